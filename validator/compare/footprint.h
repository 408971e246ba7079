// Whether an image's wrong texels are those that the baseline has wrong, and wrong in the same way.
#pragma once

#include "validator/compare/texels.h"

// Records them or asks about them, whichever is the run's part. If only some are new, `wrong` is
// moved to one of those.
enum baseline_verdict footprint_weigh(const struct judge *judge, const struct rule *rule,
                                      const struct texel_comparison *comparison, bool exact,
                                      struct wrong_texels *wrong);
