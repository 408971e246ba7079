// Subroutines, which glslang lacks. A subroutine uniform becomes an int uniform, and a call through
// it becomes a call to a dispatcher for its type, whose body is written when the stage is linked.
#pragma once

#include "reference/shader/front/shader.h"

#define SUBROUTINE_UNIFORM_PREFIX "glwitness_subroutine_"
#define SUBROUTINE_DISPATCHER_PREFIX "glwitness_dispatch_"

enum {
    SUBROUTINE_NUMBER_LIMIT = 1 << 16 // no index or location is as high, whatever the context
};

struct subroutine_type {
    char *name, *result;
    char *parameters; // each starts with a comma, and they are named as `arguments` says
    char *arguments;
    char *signature; // the same for all spellings of one result and list of parameters
};

struct subroutine_function {
    char *name;
    char *types; // each is followed by a space
    int index;   // from a layout qualifier, or -1
};

struct subroutine_uniform {
    char *name, *type;
    int location; // from a layout qualifier, or -1
};

struct shader_subroutines {
    ARRAY(struct subroutine_type) types;
    ARRAY(struct subroutine_function) functions;
    ARRAY(struct subroutine_uniform) uniforms;
};

// Replaces preprocessed text and its tokens, and sets `shader->subroutines`, if it has any.
enum shader_status subroutines_respell(struct compiled_shader *shader, char **text,
                                       token_list *tokens, struct text *log);
// Accepts NULL.
void subroutines_free(struct shader_subroutines *subroutines);

// The subroutines of a stage by their indices, with NULL where an index is not used.
typedef ARRAY(const struct subroutine_function *) subroutine_table;

// False if two have the same index.
bool subroutines_number(struct compiled_shader *const *shaders, int count, subroutine_table *table);
bool subroutine_has_type(const struct subroutine_function *function, const char *type);
void subroutine_print_dispatcher_head(struct text *out, const struct subroutine_type *type);
// Appends the dispatchers of the types that shader number `which` is the first to declare.
void subroutines_print_dispatchers(struct text *out, struct compiled_shader *const *shaders,
                                   int count, int which);
