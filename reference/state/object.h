// What all GL objects have in common: a name, a label and a count of references.
#pragma once

#include "formats/api/api.h"
#include "formats/base/id_map.h"

struct context;

// Each kind is a name space. Those before OBJECT_FRAMEBUFFER belong to the share group.
enum object_kind {
    OBJECT_BUFFER,
    OBJECT_TEXTURE,
    OBJECT_SAMPLER,
    OBJECT_RENDERBUFFER,
    OBJECT_PROGRAM, // and shaders
    OBJECT_SYNC,
    OBJECT_DISPLAY_LIST,
    OBJECT_ASSEMBLY_PROGRAM,
    OBJECT_COMBINER_SHADER, // of ATI_fragment_shader
    OBJECT_FRAMEBUFFER,
    OBJECT_VERTEX_ARRAY,
    OBJECT_QUERY,
    OBJECT_TRANSFORM_FEEDBACK,
    OBJECT_PIPELINE,
    OBJECT_KIND_COUNT
};

// The first member of what the validator remembers of an object, a context or a share group. It
// ends with its owner.
struct annex {
    void (*destroy)(struct annex *annex);
};

// Accepts NULL.
static inline void annex_destroy(struct annex *annex)
{
    if (annex)
        annex->destroy(annex);
}

// The first member of every object.
struct object {
    enum object_kind kind;
    GLuint name;
    int references;
    bool deleted; // its name is gone, but something still holds it
    char *label;
    uint64_t created_at, named_at, deleted_at; // call numbers; the last call to name it
    // Releases what the object holds; its label and its own memory are freed afterwards.
    void (*destroy)(struct object *object);
    struct annex *annex;
};

struct name_table {
    struct id_map objects;
    GLuint last_generated;
};

// Reserves unused names, as glGen* does. When following a driver, these are the driver's names,
// which it left in `recorded`; else that is NULL.
void names_generate(struct context *context, enum object_kind kind, GLsizei count, GLuint *names,
                    const GLuint *recorded);
// Whether the name was generated or bound, and not deleted since.
bool name_is_in_use(const struct context *context, enum object_kind kind, GLuint name);
// Frees the name and drops its reference to the object, if it has one. Unbinding is the caller's.
void name_delete(struct context *context, enum object_kind kind, GLuint name);
void name_table_clear(struct name_table *table);

// A zeroed object of `size` bytes with one reference: the name's, or the caller's if name is 0.
void *object_create(struct context *context, enum object_kind kind, GLuint name, size_t size,
                    void (*destroy)(struct object *object));
// NULL for 0, an unused name, or a name that was only generated.
void *object_find(const struct context *context, enum object_kind kind, GLuint name);
// Walks the objects of a kind from *cursor = 0 until it returns NULL.
void *object_next(const struct context *context, enum object_kind kind, size_t *cursor);
// Both accept NULL.
void *object_retain(void *object);
void object_release(void *object);
// 0 for NULL.
GLuint object_name(const void *object);
// Such as `texture 7 "crate.png"`, in a buffer that the thread's fourth-next call reuses.
const char *object_describe(const void *object);

// Points a binding at an object or NULL, keeping the counts.
#define OBJECT_BIND(binding, object)       \
    do {                                   \
        void *previous_ = (binding);       \
        (binding) = object_retain(object); \
        object_release(previous_);         \
    } while (0)
