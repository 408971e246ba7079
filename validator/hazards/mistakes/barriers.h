// What shaders have written, and which barriers have followed.
#pragma once

#include "reference/bounds/memory/access_log.h"
#include "reference/transfer/pixel_transfer.h"
#include "validator/hazards/mistakes/examine.h"

// One way in which one call wrote one buffer or image.
struct shader_write {
    struct setter by;
    struct memory_path path;
    char *through;       // the block, image or counter
    void *object;        // the buffer, or else the texture; with a reference
    uint64_t defined_at; // of the buffer's store
    int level;
    ARRAY(struct plane *) planes; // with references
    span_list spans;

    // The bits of the barriers since, and of those that order only fragments within a region.
    GLbitfield ordered, ordered_by_region;
    struct setter last_barrier;
    GLbitfield last_bits;
};

enum use_effect {
    USE_READS = 1,
    USE_OVERWRITES = 2,
};

// A use of memory, and the barrier that it needs after a shader's write.
struct consumer {
    GLbitfield bit;
    unsigned effects;
    const char *action;             // such as "the draw takes its indices from"
    GLbitfield alternatives;        // bits that will do too, where the specification names none
    bool by_fragments;              // so glMemoryBarrierByRegion may do
    const struct memory_path *path; // if it is a shader; then `action` is NULL
};

// barriers.c
void note_shader_writes(struct context *context, const struct access_log *log);
void note_memory_barrier(struct context *context, const struct api_call *call);
// The calls before this one are known to be complete.
void note_writes_finished(const struct context *context, uint64_t call);
void examine_use(const struct context *context, const struct consumer *consumer,
                 struct pieces pieces);
// For bytes that no longer hold what a shader wrote, by a call that needs no barrier.
void note_bytes_dropped(const struct context *context, struct pieces pieces);
// Whether a write to this buffer or texture still lacks the bit.
bool write_is_unordered(const struct context *context, const void *object, GLbitfield bit);

// barrier_uses.c: the uses by fixed function. The draw may be a guess.
void examine_transfer_use(struct context *context, const struct image *image, struct box box,
                          enum transfer_use use);
void examine_unordered_blocks(const struct context *context, stage_set stages);
void examine_unordered_draw(const struct drawing *drawing, bool guessed);
void examine_unordered_call(struct context *context, const struct api_call *call);

// shader_memory.c
void examine_draw_memory(const struct drawing *drawing);
void examine_unknown_draw(struct context *context, GLenum mode, GLenum index_type);
void examine_dispatch(struct context *context, const struct api_call *call);

// image_units.c: with `reports` false, it only says whether it would.
bool examine_image_unit(const struct context *context, struct memory_path path, bool reports);
