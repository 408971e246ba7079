#include "wrapper/mapped/shadow.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifndef MADV_POPULATE_WRITE
#define MADV_POPULATE_WRITE 23
#endif

#if defined(__x86_64__) || defined(__i386__)
#include <smmintrin.h>
#define HAS_STREAMING_LOADS
#endif

enum {
    LINE = SHADOW_LINE,
    WORD = 4,
    PIECE = 4096 // the bytes that are fetched at once
};

// The bytes that are due to the listener, and may yet be joined by more.
struct run {
    const struct shadow_listener *listener;
    size_t start, end;
};

bool shadow_create(struct shadow *shadow, const uint8_t *memory, size_t size)
{
    *shadow = (struct shadow){memory, size, calloc(1, size),
                              calloc(size / LINE + 1, sizeof *shadow->lines)};
    if (!shadow->bytes || !shadow->lines)
        shadow_free(shadow);
    return shadow->bytes != NULL;
}

static void populate(void *memory, size_t size)
{
    size_t skipped = -(uintptr_t)memory % (size_t)getpagesize();
    if (size > skipped + (size_t)getpagesize())
        madvise((char *)memory + skipped, size - skipped, MADV_POPULATE_WRITE);
}

void shadow_populate(struct shadow *shadow)
{
    populate(shadow->bytes, shadow->size);
    populate(shadow->lines, shadow->size / LINE * sizeof *shadow->lines);
}

void shadow_free(struct shadow *shadow)
{
    free(shadow->bytes);
    free(shadow->lines);
    *shadow = (struct shadow){0};
}

#ifdef HAS_STREAMING_LOADS
// A GPU's memory is often write-combined. An ordinary load then goes to the device each time, while
// these fetch a whole line. The fence orders them after the program's stores.
__attribute__((target("sse4.1"))) static void stream(uint8_t *to, const uint8_t *from, size_t size)
{
    const size_t step = sizeof(__m128i);
    size_t done = -(uintptr_t)from % step;
    memcpy(to, from, done);
    _mm_mfence();
    for (; done + step <= size; done += step)
        _mm_storeu_si128((void *)(to + done), _mm_stream_load_si128((void *)(from + done)));
    memcpy(to + done, from + done, size - done);
}
#endif

// Returns where the piece that begins at `start` ends.
static size_t fetch_piece(const struct shadow *shadow, size_t start, size_t end, uint8_t *piece)
{
    size_t size = PIECE - start % PIECE < end - start ? PIECE - start % PIECE : end - start;
#ifdef HAS_STREAMING_LOADS
    if (size >= LINE && __builtin_cpu_supports("sse4.1")) {
        stream(piece, shadow->memory + start, size);
        return start + size;
    }
#endif
    memcpy(piece, shadow->memory + start, size);
    return start + size;
}

static size_t end_of_line(size_t start, size_t end)
{
    return LINE - start % LINE < end - start ? start - start % LINE + LINE : end;
}

// For a range within one line.
static uint64_t mask_of(size_t start, size_t end)
{
    return UINT64_MAX >> (LINE - (end - start)) << start % LINE;
}

// Whole words, since another driver's GL may have left other bytes in the rest of one.
static uint64_t differing_words(const uint8_t *fresh, const uint8_t *old, size_t start, size_t end)
{
    uint64_t mask = 0;
    for (size_t at = start; at < end; at++)
        if (fresh[at - start] != old[at - start])
            mask |= (uint64_t)((1 << WORD) - 1) << (at % LINE - at % WORD);
    return mask & mask_of(start, end);
}

// From the first byte that differs to the last, of which there must be one.
static uint64_t differing_span(const uint8_t *fresh, const uint8_t *old, size_t start, size_t end)
{
    size_t first = 0, last = end - start - 1;
    while (fresh[first] == old[first])
        first++;
    while (fresh[last] == old[last])
        last--;
    return mask_of(start + first, start + last + 1);
}

static void end_run(const struct run *run)
{
    if (run->start < run->end)
        run->listener->changed(run->listener->user, run->start, run->end);
}

// A short gap costs less than another record, but must hold nothing of GL's.
static void add_to_run(struct run *run, const struct shadow *shadow, size_t start, size_t end)
{
    bool joins = run->start < run->end && start - run->end < LINE &&
                 (start == run->end ||
                  !(shadow->lines[run->end / LINE].by_gl | shadow->lines[start / LINE].by_gl));
    if (!joins) {
        end_run(run);
        run->start = start;
    }
    run->end = end;
}

static void add_bytes(struct run *run, const struct shadow *shadow, size_t line_start, uint64_t due)
{
    while (due) {
        size_t first = (size_t)__builtin_ctzll(due);
        uint64_t beyond = ~(due >> first);
        size_t count = beyond ? (size_t)__builtin_ctzll(beyond) : LINE;
        add_to_run(run, shadow, line_start + first, line_start + first + count);
        due &= ~mask_of(first, first + count);
    }
}

void shadow_compare(struct shadow *shadow, size_t start, size_t end, enum shadow_search search,
                    const struct shadow_listener *listener)
{
    struct run run = {listener};
    _Alignas(LINE) uint8_t piece[PIECE];
    while (start < end) {
        size_t piece_start = start, piece_end = fetch_piece(shadow, start, end, piece);
        bool may_differ = !shadow->lines[start / LINE].known ||
                          memcmp(piece, shadow->bytes + start, piece_end - start) != 0;
        for (size_t next; start < piece_end; start = next) {
            next = end_of_line(start, piece_end);
            struct shadow_line *line = &shadow->lines[start / LINE];
            const uint8_t *fresh = piece + (start - piece_start);
            uint8_t *old = shadow->bytes + start;
            uint64_t due = search == SHADOW_ALL_NEWS ? mask_of(start, next) & ~line->known : 0;
            if (due == mask_of(start, next)) {
                memcpy(old, fresh, next - start);
            } else if (may_differ && memcmp(fresh, old, next - start) != 0) {
                due |= line->by_gl ? differing_words(fresh, old, start, next)
                                   : differing_span(fresh, old, start, next);
                memcpy(old, fresh, next - start);
            }
            if (!due)
                continue;
            line->known |= due;
            line->by_gl &= ~due;
            add_bytes(&run, shadow, start - start % LINE, due);
        }
    }
    end_run(&run);
}

void shadow_absorb(struct shadow *shadow, size_t start, size_t end)
{
    _Alignas(LINE) uint8_t piece[PIECE];
    while (start < end) {
        size_t piece_start = start, piece_end = fetch_piece(shadow, start, end, piece);
        for (size_t next; start < piece_end; start = next) {
            next = end_of_line(start, piece_end);
            struct shadow_line *line = &shadow->lines[start / LINE];
            const uint8_t *fresh = piece + (start - piece_start);
            uint8_t *old = shadow->bytes + start;
            line->known |= mask_of(start, next);
            if (memcmp(fresh, old, next - start) == 0)
                continue;
            line->by_gl |= differing_words(fresh, old, start, next);
            memcpy(old, fresh, next - start);
        }
    }
}

// Lines that were never used are not written to, so that they still take no memory.
void shadow_forget(struct shadow *shadow, size_t start, size_t end)
{
    for (size_t next; start < end; start = next) {
        next = end_of_line(start, end);
        struct shadow_line *line = &shadow->lines[start / LINE];
        if (line->known) {
            line->known &= ~mask_of(start, next);
            line->by_gl &= ~mask_of(start, next);
        }
    }
}
