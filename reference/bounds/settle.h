// Works out bounds for a draw's disputed pixels, from the cheapest to the widest.
#pragma once

#include "reference/bounds/dispute.h"
#include "reference/bounds/shapes.h"

// Sets the list's obstacle if that cannot be done.
void settle_dispute(struct dispute *dispute, struct shape_list *list);
