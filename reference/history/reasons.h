// Says why a part of the pipeline takes fragments away, in the terms of the program's settings.
#pragma once

#include "reference/history/rehearsal.h"
#include "reference/history/spot.h"

// Each appends a clause.
void explain_culling(const struct plan *plan, struct text *text);
void explain_scissor(const struct plan *plan, int viewport, struct text *text);
void explain_gate(const struct plan *plan, enum gate gate, bool back, struct text *text);
// False, with nothing appended, if the plan writes those components of that plane.
bool explain_masks(const struct plan *plan, const struct plane *plane, int layer,
                   unsigned components, bool back, struct text *text);
// For a draw that writes colours, and leaves them as they were.
void explain_no_change(const struct plan *plan, struct text *text);
