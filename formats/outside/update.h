// The contents of an object that shares its memory with something outside GL: an X pixmap, a
// dma-buf, another API's memory. A trace holds them as updates, so a replay needs none of those.
// An update is stored as a TRACE_MAPPED_WRITE to buffer 0; docs/trace-format.md has its layout.
#pragma once

#include "formats/trace/event.h"

// One more trace_call_flag. The call gave an object such memory, and updates stand in for it.
#define TRACE_CALL_FROM_OUTSIDE 16U

#define OUTSIDE_MOST_LEVELS 16
#define OUTSIDE_MOST_PIECES (6 * OUTSIDE_MOST_LEVELS)

struct outside_storage {
    uint32_t target; // GL_BUFFER, GL_RENDERBUFFER or a texture's target
    uint32_t name;
    uint32_t internal_format;
    uint32_t format, type;         // of its texels in updates
    uint32_t width, height, depth; // a buffer has only a width, in bytes
    uint32_t levels;               // 0 unless it is an immutable texture
    uint32_t samples;
};

// The layout is part of the format.
struct outside_header {
    struct outside_storage storage;
    uint32_t defines; // 1 if the object is given this storage anew
    uint32_t piece;   // level * 6 + a cube's face
    uint32_t offset;  // of the bytes in the piece, whose rows have no padding
    uint32_t reserved[3];
};

struct outside_update {
    struct outside_header header;
    struct trace_bytes bytes; // may be empty
};

// A buffer, or one face of one level.
struct outside_piece {
    GLenum target;
    int level, dimensions;
    int width, height, depth;
    size_t size;
    size_t step; // an update begins and ends at multiples of this
};

static inline bool outside_is_update(const struct trace_event *event)
{
    return event->kind == TRACE_MAPPED_WRITE && !event->mapped.buffer;
}

// False if the event is none, or is too short.
bool outside_update_read(const struct trace_event *event, struct outside_update *update);
// Returns the memory behind the event, which the caller frees; NULL if there is not enough.
void *outside_update_write(const struct outside_update *update, struct trace_event *event);
// False if the storage has no such piece, or one that is too large.
bool outside_piece_of(const struct outside_storage *storage, uint32_t number,
                      struct outside_piece *piece);

// Nothing can be uploaded to these, so they get an EGL image of the whole at each change.
static inline bool outside_takes_only_images(GLenum target)
{
    return target == GL_TEXTURE_EXTERNAL_OES || target == GL_RENDERBUFFER;
}

// Of the functions of API_KIND_FOREIGN that can be recorded, these deal in bindless handles. The
// others deal in memory objects and semaphores.
bool outside_is_bindless(enum api_function function);
