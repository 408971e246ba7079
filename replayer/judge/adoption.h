// Making a driver's texels the reference's own, once they have been judged.
#pragma once

#include "validator/compare/texels.h"

// `plane` is the comparison's expected one, and `agreed` says that none of its texels was wrong.
void adopt_texels(const struct texel_comparison *comparison, struct plane *plane,
                  const struct pixel_format *format, bool agreed);
