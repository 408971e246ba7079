// What the bounds of a call's draws leave to be judged once the call is over. The driver's images
// and buffers are read only then, and one call may be many draws.
#pragma once

#include "reference/bounds/dispute.h"
#include "reference/bounds/memory/awaited.h"
#include "reference/bounds/shapes.h"
#include "reference/state/buffer.h"

enum line_fault {
    LINE_BROKEN_RUN,    // a column has other than one run of `expected` fragments
    LINE_WRONG_SAMPLES, // a column has too few or too many of them
    LINE_TOO_SHORT,     // it has at most `found` columns, and needs `expected`
    LINE_TOO_LONG,      // it has at least `found`, and may have `expected`
};

struct refutation {
    enum line_fault fault;
    int major; // 1 if its columns are rows of the image
    int found, expected;
    float ends[2][2];
};

// A pixel that is within its own bounds, but whose line as a whole no driver may have drawn.
struct refuted_pixel {
    int x, y;
    struct rect evidence; // the pixels that say so
    struct refutation why;
    size_t first_target, target_count;
};

struct refuted_target {
    struct plane *plane; // with a reference
    unsigned components;
    uint64_t serial; // at the end of the last draw
};

struct captured_word {
    int offset; // in words, within a vertex's record
    bool integer;
    bool of_double;   // the low word if `component` is even, and else the high one
    char varying[64]; // its name, perhaps cut short
    int component;
};

// What one draw may have captured in one buffer.
struct capture {
    uint64_t call;
    struct buffer *buffer; // with a reference
    size_t start, stride;  // in bytes
    size_t vertex_count;
    int corners;
    bool rotates; // a triangle may start at any of its corners
    ARRAY(struct captured_word) words;
    ARRAY(struct interval) values; // of each word of each vertex
    // With tessellation, the vertex at which each patch ends. Its vertices may come in any order,
    // and those of the last are all in `values`, even if they did not all fit in the buffer.
    ARRAY(size_t) patch_ends;
};

struct aftermath {
    ARRAY(struct refuted_pixel) pixels;
    ARRAY(struct refuted_target) targets;
    ARRAY(struct capture) captures; // their words are unknown in the buffers until they are judged
    awaited_list buffers;           // that shaders reach
    stage_set storing_stages;       // those shaders

    struct journal *journal; // of the draw or dispatch in hand; or NULL
    struct access_log *log;  // in `validate`, of the last dispatch that was followed; or NULL
    struct id_map credits;   // see memory/credit.c
};

struct aftermath *aftermath_of(struct raster_state *raster);
// Withdraws what a new draw may cover the evidence of, or anything else has written to.
void aftermath_begin_draw(struct aftermath *aftermath, const struct shape_list *list);
void aftermath_end_draw(struct aftermath *aftermath);
// Takes the bounds away from the refuted pixels, so that only the reference's values are allowed.
void aftermath_end_call(struct aftermath *aftermath);
// Why that was done to a pixel, or NULL if it was not. `aftermath` may be NULL.
const struct refutation *aftermath_refutation(const struct aftermath *aftermath,
                                              const struct plane *plane, int x, int y);
// Once the call's images have been judged.
void aftermath_withdraw_all(struct aftermath *aftermath);
void aftermath_drop_capture(struct aftermath *aftermath, size_t index);
