// The bodies that the entry points of every kind of object share.
#pragma once

#include "validator/layer/entry.h"

// Serves one more spelling with an entry of this file, where gl.xml does not make it an alias.
#define SYNONYM(name, original)                                    \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        layer_register(API_##name, (api_proc)entry_##original);    \
    }

// glGen*: checks the count and reserves the names. Returns how many, for glCreate* to make.
GLsizei layer_gen(enum object_kind kind, GLsizei count, GLuint *names);
// glDelete*: checks the count, and deletes each name but 0. With no `erase`, it only frees them.
void layer_delete(enum object_kind kind, GLsizei count, const GLuint *names,
                  void (*erase)(struct context *context, GLuint name));
// glIs*.
GLboolean layer_is(enum object_kind kind, GLuint name);

// Defines glGen, glCreate and glIs for a kind whose objects are made by `obtain(context, name)`.
#define NAME_ENTRIES(singular, kind, obtain)                         \
    ENTRY(void, glGen##singular##s, GLsizei count, GLuint *names)    \
    {                                                                \
        layer_gen(kind, count, names);                               \
    }                                                                \
    ENTRY(void, glCreate##singular##s, GLsizei count, GLuint *names) \
    {                                                                \
        for (GLsizei i = layer_gen(kind, count, names); i-- > 0;)    \
            obtain(layer_context(), names[i]);                       \
    }                                                                \
    ENTRY(GLboolean, glIs##singular, GLuint name)                    \
    {                                                                \
        return layer_is(kind, name);                                 \
    }

// layer_answer for one integer, if the call is accepted.
void layer_answer_integer(int64_t value, void *output);
// Whether to write outputs that are the driver's to choose: the call is accepted, and the
// reference is the only driver.
bool layer_chooses(void);
// Returns `string`, which may be NULL, and then `suffix`, in GL's way, if layer_chooses.
void layer_return_string(const char *string, const char *suffix, GLsizei size, GLsizei *length,
                         GLchar *output);
// A string argument whose length is given, or else negative. The caller frees the copy.
char *layer_copy_string(const GLchar *string, GLsizei length);
