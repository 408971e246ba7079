// The state of a look's current context, for people to read.
//
// It is a tree of JSON objects, whose keys are meant to be shown as they are. A leaf is an object
// with a member "value" that is not itself an object:
//
//   {"value": a string, number, boolean, null or array of those,
//    "call": the call that last set it, or null if none has, "function": that call's name,
//    "perhaps": true, if that call's shaders could have written it but need not have,
//    "initial": true, if it is as a new context has it, which a short listing leaves out,
//    "texture" | "renderbuffer" | "buffer": the number of the object that the value names,
//    "type": that of a shader's variable, "columns": how many a matrix has, one after another,
//    "text": true, for lines of source}
//
// Values that follow from others, such as a framebuffer's completeness, have no "call".
#pragma once

#include "replayer/look/look.h"

// The look was opened with `setters`, or there are no calls in the leaves. It has no members if no
// context is current.
cJSON *look_state(struct look *look);
// The same tree, with only the leaves that differ. Each has "against", which is the other's leaf or
// null; one that only the other has gets the value null.
cJSON *look_state_difference(const cJSON *state, const cJSON *against);
// With `all`, initial values and the whole of long sources too.
void look_state_to_text(const cJSON *state, bool all, struct text *text);
// NULL unless the node is a leaf. Accepts NULL.
const cJSON *look_leaf_value(const cJSON *node);
