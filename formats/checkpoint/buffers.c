// Buffers, whose bytes are read from the driver.
#include "formats/checkpoint/calls.h"

#include <stdlib.h>
#include <string.h>

static bool can_read_buffers(struct ledger *ledger)
{
    const struct api_features *features = ledger_features(ledger);
    return !features->es || features->version >= 30;
}

static void shadow_write(struct ledger_buffer *buffer, uint64_t offset, const void *bytes,
                         size_t size)
{
    if (buffer->shadow && offset <= buffer->size && size <= buffer->size - offset)
        memcpy(buffer->shadow + offset, bytes, size);
}

static void note_in_shadow(struct ledger_buffer *buffer, const struct trace_call *call)
{
    enum api_function function = api_functions[call->api.function].canonical;
    if (function != API_glBufferData && function != API_glBufferSubData)
        return;
    bool defines = function == API_glBufferData;
    int data = defines ? 2 : 3;
    if (defines) {
        free(buffer->shadow);
        buffer->size = (size_t)call->api.args[1].u;
        buffer->shadow = calloc(1, buffer->size + 1);
    }
    if (call->pointers[data].kind == TRACE_POINTER_INPUT)
        shadow_write(buffer, defines ? 0 : call->api.args[1].u, call->api.args[data].p,
                     call->pointers[data].size);
}

void note_buffer_call(struct ledger *ledger, const struct trace_event *event)
{
    const struct trace_call *call = &event->call;
    const struct api_role *role = &api_roles[call->api.function];
    bool shadows = !can_read_buffers(ledger);
    if (role->kind == API_KIND_UPDATE_BUFFER && !shadows)
        return;
    struct ledger_object *object =
        role->flags & API_DIRECT
            ? object_named(ledger, call, API_NAME_BUFFER)
            : object_of(ledger, API_NAME_BUFFER,
                        bound_name(ledger, API_NAME_BUFFER, (GLenum)call->api.args[0].u));
    if (!object)
        return;
    if (role->kind != API_KIND_UPDATE_BUFFER)
        kept_replace(&object->buffer.mapping,
                     role->kind == API_KIND_MAP ? kept_create(event, ++ledger->order) : NULL);
    if (shadows)
        note_in_shadow(&object->buffer, call);
}

void note_mapped_write(struct ledger *ledger, const struct trace_mapped *mapped)
{
    struct ledger_object *object = object_of(ledger, API_NAME_BUFFER, mapped->buffer);
    if (object)
        shadow_write(&object->buffer, mapped->buffer_offset, mapped->bytes.data,
                     mapped->bytes.size);
}

// ES reads only by mapping, and the program may have the buffer mapped, so a copy is mapped.
static bool read_copy(struct ledger *ledger, GLenum target, size_t size, uint8_t *bytes)
{
    size_t mark = borrow_mark(ledger);
    GLuint copy = spare_create(ledger, ON_DRIVER, API_NAME_BUFFER);
    borrow_binding(ledger, ON_DRIVER, API_NAME_BUFFER, GL_COPY_WRITE_BUFFER, copy);
    union api_value mapped = {0};
    if (CALL(ledger, ON_DRIVER, glBufferData, {GL_COPY_WRITE_BUFFER}, {size}, {0},
             {GL_STREAM_READ}) &&
        CALL(ledger, ON_DRIVER, glCopyBufferSubData, {target}, {GL_COPY_WRITE_BUFFER}, {0}, {0},
             {size}))
        call_with(ledger, ON_DRIVER, API_glMapBufferRange,
                  (union api_value[]){{GL_COPY_WRITE_BUFFER}, {0}, {size}, {GL_MAP_READ_BIT}}, 0,
                  &mapped);
    if (mapped.p) {
        memcpy(bytes, mapped.p, size);
        CALL(ledger, ON_DRIVER, glUnmapBuffer, {GL_COPY_WRITE_BUFFER});
    }
    give_back(ledger, mark);
    spare_delete(ledger, ON_DRIVER, API_NAME_BUFFER, copy);
    return mapped.p != NULL;
}

// GL reads no buffer while it is mapped, unless persistently; but the mapping itself can be read.
static bool read_mapping(struct ledger *ledger, GLenum target, size_t size, uint8_t *bytes)
{
    union answer_room mapping;
    GLint length = ASK_INTEGER(ledger, glGetBufferParameteriv, {target}, {GL_BUFFER_MAP_LENGTH});
    return length > 0 && (size_t)length == size &&
           ASK(ledger, &mapping, glGetBufferPointerv, {target}, {GL_BUFFER_MAP_POINTER}) &&
           mapping.p && memcpy(bytes, mapping.p, size);
}

// The caller frees them. NULL if they cannot be read.
static uint8_t *read_bytes(struct ledger *ledger, const struct ledger_buffer *buffer, GLenum target,
                           size_t size)
{
    uint8_t *bytes = calloc(1, size);
    bool read = false;
    if (bytes && buffer->shadow && buffer->size == size)
        read = memcpy(bytes, buffer->shadow, size);
    else if (bytes && ledger_features(ledger)->es)
        read = can_read_buffers(ledger) && read_copy(ledger, target, size, bytes);
    else if (bytes)
        read = CALL_WITH(ledger, ON_DRIVER, glGetBufferSubData, size, {target}, {0}, {size},
                         {.p = bytes});
    if (read || (bytes && buffer->mapping && read_mapping(ledger, target, size, bytes)))
        return bytes;
    free(bytes);
    write_loss(ledger, LOSS_CERTAIN,
               "the bytes of a buffer that cannot be read, as while a part of it is mapped");
    return NULL;
}

static void write_mapping(struct ledger *ledger, const struct kept *mapping, GLenum target)
{
    if (!(api_roles[mapping->event.call.api.function].flags & API_DIRECT))
        mapping->event.call.api.args[0].u = target;
    write_kept(ledger, mapping);
}

void write_buffer(struct ledger *ledger, struct ledger_object *object)
{
    // WebGL lets a buffer hold either indices or other data, by its first binding.
    GLenum target = object->target == GL_ELEMENT_ARRAY_BUFFER ? object->target : GL_ARRAY_BUFFER;
    size_t mark = borrow_mark(ledger);
    write_creation(ledger, API_NAME_BUFFER, (GLuint)object->name);
    borrow_binding(ledger, IN_BOTH, API_NAME_BUFFER, target, (GLuint)object->name);
    union answer_room room;
    int64_t size = ASK(ledger, &room, glGetBufferParameteri64v, {target}, {GL_BUFFER_SIZE})
                       ? room.wide[0]
                       : ASK_INTEGER(ledger, glGetBufferParameteriv, {target}, {GL_BUFFER_SIZE});
    uint8_t *bytes = size > 0 ? read_bytes(ledger, &object->buffer, target, (size_t)size) : NULL;
    bool immutable =
        ledger_has_function(ledger, API_glBufferStorage) &&
        ASK_INTEGER(ledger, glGetBufferParameteriv, {target}, {GL_BUFFER_IMMUTABLE_STORAGE});
    GLint usage = ASK_INTEGER(ledger, glGetBufferParameteriv, {target},
                              {immutable ? GL_BUFFER_STORAGE_FLAGS : GL_BUFFER_USAGE});
    if (size > 0)
        call_with(ledger, IN_TRACE, immutable ? API_glBufferStorage : API_glBufferData,
                  (union api_value[]){{target}, {.i = size}, {.p = bytes}, {.i = usage}},
                  (size_t)size, NULL);
    free(bytes);
    if (object->buffer.mapping)
        write_mapping(ledger, object->buffer.mapping, target);
    give_back(ledger, mark);
}
