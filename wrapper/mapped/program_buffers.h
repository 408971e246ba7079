// Through which blocks and uniforms each program reaches buffers.
#pragma once

#include "wrapper/reflection.h"

enum buffer_reader_kind {
    READER_UNIFORM_BLOCK,
    READER_STORAGE_BLOCK,
    READER_COUNTERS,
    READER_SAMPLER,
    READER_IMAGE,
    READER_UNKNOWN,
};

struct buffer_reader {
    enum buffer_reader_kind kind;
    GLint index;   // of a block; the binding of counters; else a location, or -1 if it has none
    uint64_t size; // 0 if it takes all that is bound
    bool writes;
};

struct program_buffers {
    ARRAY(struct buffer_reader) readers;
};

// After a link. `reflection` is NULL if that failed. There are no sources for SPIR-V.
void program_buffers_learn(struct context *context, GLuint program,
                           const struct reflection *reflection,
                           const struct trace_shader_source *sources, size_t source_count);
// After a call that gave a texture a buffer, or made a bindless handle.
void program_buffers_note_texture(struct context *context, const struct api_call *call);
void program_buffers_free(struct share_group *group);
