// Display list objects. Compiling and running them is the layer's work, as they hold calls.
#pragma once

#include "formats/api/memory.h"
#include "reference/legacy/state.h"

// A call with copies of its memory, or one attribute of a vertex that was read from an array.
struct list_item {
    enum api_function function; // API_FUNCTION_COUNT for an attribute
    union {
        struct {
            union api_value *args;
            struct pixel_store *unpack; // as it was, for a call that takes an image
        };
        struct {
            int slot;
            struct current_attribute value;
        };
    };
};

struct display_list {
    struct object object;
    ARRAY(struct list_item) items;
    ARRAY(void *) allocations;
};

struct list_state {
    struct display_list *open; // the one being compiled; it gets its name at glEndList
    GLuint open_name;
    GLenum mode;
    int nesting;
    uint64_t items_run; // within the outermost glCallList
};

// An empty list that replaces any other of that name; the caller's if the name is 0.
struct display_list *display_list_create(struct context *context, GLuint name);
// A copy that lives as long as the list.
void *display_list_keep(struct display_list *list, const void *bytes, size_t size);
// glGenLists. `preferred` is where a driver put the range, or 0.
GLuint display_lists_generate(struct context *context, GLsizei count, GLuint preferred);
void display_lists_delete(struct context *context, GLuint first, GLsizei count);
void display_list_open(struct context *context, GLuint name, GLenum mode);
void display_list_close(struct context *context);
