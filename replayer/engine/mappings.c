// What a program wrote to a mapped buffer, or could read from it. The driver is asked for the
// mapping each time, so one that has ended in any way is never used.
#include "replayer/engine/engine.h"

#include <string.h>

struct mapping {
    uint8_t *bytes;
    int64_t offset, length;
    GLbitfield access;
};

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

static struct mapping find_mapping(const struct api_state *state, GLuint buffer)
{
    struct mapping mapping = {0};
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

static uint8_t *locate(struct replay *replay, const struct trace_mapped *mapped, GLbitfield access)
{
    struct mapping mapping = find_mapping(
        &replay->state, (GLuint)replay_live_name(replay, API_NAME_BUFFER, mapped->buffer));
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
