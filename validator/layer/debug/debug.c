// KHR_debug, EXT_debug_label and EXT_debug_marker.
#include "validator/rules/debug.h"
#include "validator/layer/names.h"
#include "validator/rules/names.h"
#include "validator/rules/query.h"

#include <stdlib.h>
#include <string.h>

// EXT_debug_marker has no limit, but a program that never pops must not use up our memory.
enum {
    MOST_MARKERS = 1024
};

void debug_announce_error(struct context *context, GLenum error, const char *message)
{
    debug_emit(context, &(struct debug_message){GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR,
                                                GL_DEBUG_SEVERITY_HIGH, error, (char *)message});
}

ENTRY(void, glDebugMessageCallback, GLDEBUGPROC callback, const void *data)
{
    if (!layer_chooses())
        return;
    layer_context()->debugging->callback = callback;
    layer_context()->debugging->callback_data = data;
}

ENTRY(void, glDebugMessageControl, GLenum source, GLenum type, GLenum severity, GLsizei count,
      const GLuint *ids, GLboolean enabled)
{
    struct context *context = layer_context();
    struct debug_filter filter = {source, type, severity, count > 0, 0, enabled};
    check_debug_filter(context, &filter, count);
    if (!layer_chooses())
        return;
    if (!count)
        debug_add_filter(context, filter);
    for (GLsizei i = 0; ids && i < count; i++) {
        filter.id = ids[i];
        debug_add_filter(context, filter);
    }
}

ENTRY(void, glDebugMessageInsert, GLenum source, GLenum type, GLuint id, GLenum severity,
      GLsizei length, const GLchar *text)
{
    struct debug_message message = {source, type, severity, id, layer_copy_string(text, length)};
    check_debug_message(layer_context(), &message, length);
    if (layer_chooses())
        debug_emit(layer_context(), &message);
    free(message.text);
}

static void put(void *array, GLuint index, GLuint value)
{
    if (array)
        ((GLuint *)array)[index] = value;
}

ENTRY(GLuint, glGetDebugMessageLog, GLuint count, GLsizei room, GLenum *sources, GLenum *types,
      GLuint *ids, GLenum *severities, GLsizei *lengths, GLchar *texts)
{
    struct context *context = layer_context();
    if (texts)
        check_output_size(context, room);
    GLuint taken = 0;
    for (size_t used = 0; layer_chooses() && taken < count && context->debugging->log.count;
         taken++) {
        const struct debug_message *message = context->debugging->log.items;
        size_t size = strlen(message->text) + 1;
        if (texts && used + size > (size_t)room)
            break;
        if (texts)
            memcpy(texts + used, message->text, size);
        used += size;
        put(sources, taken, message->source);
        put(types, taken, message->type);
        put(ids, taken, message->id);
        put(severities, taken, message->severity);
        put(lengths, taken, (GLuint)size);
        debug_drop_oldest_message(context);
    }
    return taken;
}

ENTRY(void, glPushDebugGroup, GLenum source, GLuint id, GLsizei length, const GLchar *text)
{
    check_push_group(layer_context(), source, text, length);
    if (layer_accepts())
        debug_push_group(layer_context(), source, id, layer_copy_string(text, length));
}

ENTRY(void, glPopDebugGroup, void)
{
    check_pop_group(layer_context());
    if (layer_accepts())
        debug_pop_group(layer_context());
}

static void set_label(struct object *object, GLsizei length, const GLchar *label)
{
    if (!layer_accepts() || !object)
        return;
    free(object->label);
    object->label = label ? layer_copy_string(label, length) : NULL;
}

static void get_label(const struct object *object, GLsizei room, GLsizei *length, GLchar *label)
{
    const char *text = object && object->label ? object->label : "";
    check_output_size(layer_context(), room);
    layer_return_string(text, "", room, length, label);
    if (layer_chooses() && (!label || !room) && length)
        *length = (GLsizei)strlen(text);
}

ENTRY(void, glObjectLabel, GLenum identifier, GLuint name, GLsizei length, const GLchar *label)
{
    struct object *object = check_labelled(layer_context(), identifier, name, false);
    check_label(layer_context(), label, length);
    set_label(object, length, label);
}

ENTRY(void, glObjectPtrLabel, const void *handle, GLsizei length, const GLchar *label)
{
    struct object *sync = check_sync(layer_context(), (GLsync)handle);
    check_label(layer_context(), label, length);
    set_label(sync, length, label);
}

ENTRY(void, glLabelObjectEXT, GLenum type, GLuint name, GLsizei length, const GLchar *label)
{
    check_count(layer_context(), length);
    set_label(check_labelled(layer_context(), type, name, true), length ? length : -1, label);
}

ENTRY(void, glGetObjectLabel, GLenum identifier, GLuint name, GLsizei room, GLsizei *length,
      GLchar *label)
{
    get_label(check_labelled(layer_context(), identifier, name, false), room, length, label);
}

ENTRY(void, glGetObjectPtrLabel, const void *handle, GLsizei room, GLsizei *length, GLchar *label)
{
    get_label(check_sync(layer_context(), (GLsync)handle), room, length, label);
}

ENTRY(void, glGetObjectLabelEXT, GLenum type, GLuint name, GLsizei room, GLsizei *length,
      GLchar *label)
{
    get_label(check_labelled(layer_context(), type, name, true), room, length, label);
}

ENTRY(void, glPushGroupMarkerEXT, GLsizei length, const GLchar *marker)
{
    struct debug_state *state = layer_context()->debugging;
    if (state->markers.count < MOST_MARKERS)
        ARRAY_PUSH(state->markers, layer_copy_string(marker, length ? length : -1));
}

ENTRY(void, glPopGroupMarkerEXT, void)
{
    struct debug_state *state = layer_context()->debugging;
    if (state->markers.count)
        free(state->markers.items[--state->markers.count]);
}

// It is there to be read in the trace, and changes no state.
ENTRY(void, glInsertEventMarkerEXT, GLsizei length, const GLchar *marker)
{
    (void)length, (void)marker;
}

ENTRY(void, glStringMarkerGREMEDY, GLsizei length, const void *marker)
{
    (void)length, (void)marker;
}
