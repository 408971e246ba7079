// What a program wrote to a mapped buffer, or could read from it. The driver is asked for the
// mapping each time, so one that has ended in any way is never used.
#include "formats/api/roles.h"
#include "replayer/engine/engine.h"

#include <string.h>

static int64_t parameter(const struct api_state *state, GLenum name)
{
    GLint64 wide = 0;
    GLint narrow = 0;
    if (state->features->functions[API_glGetBufferParameteri64v])
        API_ASK(state, glGetBufferParameteri64v, {GL_ARRAY_BUFFER}, {name}, {.p = &wide});
    else
        API_ASK(state, glGetBufferParameteriv, {GL_ARRAY_BUFFER}, {name}, {.p = &narrow});
    return wide | narrow;
}

static struct live_mapping find_mapping(const struct api_state *state, GLuint buffer)
{
    struct live_mapping mapping = {buffer};
    if (!API_ASK(state, glIsBuffer, {buffer}).u)
        return mapping;
    GLuint bound = api_bound_buffer(state, GL_ARRAY_BUFFER);
    API_ASK(state, glBindBuffer, {GL_ARRAY_BUFFER}, {buffer});
    API_ASK(state, glGetBufferPointerv, {GL_ARRAY_BUFFER}, {GL_BUFFER_MAP_POINTER},
            {.p = &mapping.bytes});
    if (api_features_have_enum(state->features, GL_BUFFER_MAP_LENGTH) ||
        state->features->extensions[API_GL_ARB_map_buffer_range] ||
        state->features->extensions[API_GL_EXT_map_buffer_range]) {
        mapping.offset = parameter(state, GL_BUFFER_MAP_OFFSET);
        mapping.length = parameter(state, GL_BUFFER_MAP_LENGTH);
        mapping.access = (GLbitfield)parameter(state, GL_BUFFER_ACCESS_FLAGS);
    } else {
        int64_t access = parameter(state, GL_BUFFER_ACCESS);
        mapping.length = parameter(state, GL_BUFFER_SIZE);
        mapping.access = (access != GL_READ_ONLY ? GL_MAP_WRITE_BIT : 0) |
                         (access != GL_WRITE_ONLY ? GL_MAP_READ_BIT : 0);
    }
    API_ASK(state, glBindBuffer, {GL_ARRAY_BUFFER}, {bound});
    return mapping;
}

// Nothing can be asked between glBegin and glEnd, where glArrayElement may read what is written.
void mappings_before_begin(struct replay *replay)
{
    struct replay_context *context = replay->context;
    if (!context->group->maps_persistently || context->inside_begin)
        return;
    struct api_client_array arrays[API_MAX_CLIENT_ARRAYS];
    int count = api_find_buffer_arrays(&replay->state, arrays);
    context->array_mappings.count = 0;
    for (int i = 0; i < count; i++) {
        struct live_mapping mapping = find_mapping(&replay->state, arrays[i].buffer);
        ARRAY_PUSH(context->array_mappings, mapping);
    }
    context->mappings_found_at = context->group->mapping_changes;
}

void mappings_note_change(struct replay *replay, const struct api_call *call)
{
    struct share_group *group = replay->context->group;
    group->mapping_changes++;
    group->maps_persistently |= api_kind_of(call->function) == API_KIND_MAP &&
                                api_functions[call->function].param_count == 4 &&
                                call->args[3].u & GL_MAP_PERSISTENT_BIT &&
                                !replay->driver->follows_trace;
}

// Another context may have ended a mapping since this one's glBegin.
static struct live_mapping recall_mapping(const struct replay_context *context, GLuint buffer)
{
    bool is_current = context->mappings_found_at == context->group->mapping_changes;
    for (size_t i = 0; is_current && i < context->array_mappings.count; i++)
        if (context->array_mappings.items[i].buffer == buffer)
            return context->array_mappings.items[i];
    return (struct live_mapping){buffer};
}

static uint8_t *locate(struct replay *replay, const struct trace_mapped *mapped, GLbitfield access)
{
    GLuint buffer = (GLuint)replay_live_name(replay, API_NAME_BUFFER, mapped->buffer);
    struct live_mapping mapping = replay->context->inside_begin
                                      ? recall_mapping(replay->context, buffer)
                                      : find_mapping(&replay->state, buffer);
    uint64_t start = mapped->buffer_offset - (uint64_t)mapping.offset;
    if (mapping.bytes && (mapping.access & access) && mapping.length >= 0 &&
        start <= (uint64_t)mapping.length && mapped->bytes.size <= (uint64_t)mapping.length - start)
        return mapping.bytes + start;
    replay_unsupported(replay, "the part of buffer %u that the program used is not mapped",
                       mapped->buffer);
    return NULL;
}

void mappings_write(struct replay *replay, const struct trace_event *event)
{
    const struct trace_bytes *written = &event->mapped.bytes;
    uint8_t *bytes = written->size ? locate(replay, &event->mapped, GL_MAP_WRITE_BIT) : NULL;
    if (bytes)
        memcpy(bytes,
               replay->context->group->handles.count
                   ? handles_translate_bytes(replay, written->data, written->size, false)
                   : written->data,
               written->size);
}

void mappings_read(struct replay *replay, const struct trace_event *event)
{
    replay->step.bytes = locate(replay, &event->mapped, GL_MAP_READ_BIT);
}
