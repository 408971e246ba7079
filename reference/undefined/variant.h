// What shaders leave unwritten, and their code with other values there.
#pragma once

#include "reference/shader/unwritten.h"
#include "reference/undefined/inputs.h"

enum omitted {
    OMITTED_VARIABLE,   // on some path
    OMITTED_VARYING,    // that the fragment stage reads, by the whole of the stage before
    OMITTED_OUTPUT,     // for a draw buffer that is written
    OMITTED_COMPONENTS, // of such an output, by its declaration
};

struct omission {
    enum omitted what;
    enum shader_stage stage;
    unwritten_set variable;
    int first_input, input_count; // of a varying
    int location;                 // of an output
};

typedef ARRAY(struct omission) omission_list;

// Adds those of the programs in use.
void omissions_find(const struct context *context, const struct drawn_images *images,
                    omission_list *list);
void omission_describe(const struct context *context, const struct omission *omission,
                       struct text *text);
// A stage's code with other values for those of the omissions that are its own. With none, it is
// the code to compare that with. NULL if it is too large. It lasts as long as `kept` holds it.
const struct stage_code *variant_obtain(struct id_map *kept, const struct context *context,
                                        const struct stage_code *code,
                                        const struct omission *const *omissions, size_t count);
void variants_forget(struct id_map *kept);
