#include "reference/state/plane.h"

#include "formats/base/alloc.h"
#include "formats/base/integers.h"
#include "reference/state/budget.h"
#include "reference/state/provenance.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static atomic_uint_fast64_t last_serial;
static _Thread_local struct plane *tracked_planes;
static _Thread_local bool watching;
static _Thread_local ARRAY(struct plane *) written_planes;
static _Thread_local size_t planes_taken;

static size_t texel_count(const struct plane *plane)
{
    return plane_index(plane, 0, 0, plane->samples);
}

static size_t byte_count(const struct plane *plane)
{
    return texel_count(plane) * (size_t)plane->texel_size + PLANE_READABLE_PAST_END;
}

struct plane *plane_create(int width, int height, int samples, int texel_size, bool tracked)
{
    if ((double)width * height * samples * texel_size > 0x1p48)
        return NULL;
    struct plane *plane = NEW(struct plane);
    *plane = (struct plane){.references = 1,
                            .width = width,
                            .height = height,
                            .samples = samples,
                            .texel_size = texel_size,
                            .tracked = tracked};
    plane->texels = budget_allocate(byte_count(plane));
    if (!plane->texels) {
        free(plane);
        return NULL;
    }

    plane->serial = ++last_serial;
    if (tracked) {
        plane->uniform_certainty = certainty_with(0, COMPONENT_ALL, CERTAINTY_UNDEFINED);
        plane->next_tracked = tracked_planes;
        if (tracked_planes)
            tracked_planes->previous_tracked = plane;
        tracked_planes = plane;
    }
    return plane;
}

struct plane *plane_retain(struct plane *plane)
{
    if (plane)
        plane->references++;
    return plane;
}

static void collapse(struct plane *plane, uint8_t certainty)
{
    free(plane->certainty);
    free(plane->low);
    free(plane->high);
    plane->certainty = plane->low = plane->high = NULL;
    plane->uniform_certainty = certainty;
}

void plane_release(struct plane *plane)
{
    if (!plane || --plane->references > 0)
        return;
    if (plane->next_tracked)
        plane->next_tracked->previous_tracked = plane->previous_tracked;
    if (plane->previous_tracked)
        plane->previous_tracked->next_tracked = plane->next_tracked;
    else if (plane->tracked)
        tracked_planes = plane->next_tracked;

    collapse(plane, 0);
    free(plane->replaced);
    if (plane->provenance)
        provenance_free(plane->provenance);
    budget_free(plane->texels, byte_count(plane));
    free(plane);
}

static void note_written(struct plane *plane, struct rect rect)
{
    rect = rect_intersect(rect, plane_rect(plane));
    if (!watching || !plane->tracked || !rect.width)
        return;
    if (!plane->written.width)
        ARRAY_PUSH(written_planes, plane_retain(plane));
    plane->written = rect_union(plane->written, rect);
}

void plane_renew_serial(struct plane *plane)
{
    plane->serial = ++last_serial;
}

uint64_t planes_last_serial(void)
{
    return last_serial;
}

void plane_touch_rect(struct plane *plane, struct rect rect)
{
    plane_renew_serial(plane);
    note_written(plane, rect);
}

void plane_touch(struct plane *plane)
{
    plane_touch_rect(plane, plane_rect(plane));
}

struct plane *planes_next_written(struct rect *written)
{
    if (planes_taken == written_planes.count) {
        planes_taken = written_planes.count = 0;
        return NULL;
    }
    struct plane *plane = written_planes.items[planes_taken++];
    *written = plane->written;
    plane->written = (struct rect){0};
    return plane;
}

void planes_watch(bool watch)
{
    watching = watch;
    struct rect unused;
    for (struct plane *plane; (plane = planes_next_written(&unused));)
        plane_release(plane);
    free(written_planes.items);
    memset(&written_planes, 0, sizeof written_planes);
}

void plane_expand(struct plane *plane, bool bounds)
{
    if (!plane->certainty) {
        plane->certainty = alloc_bytes(texel_count(plane) + PLANE_READABLE_PAST_END);
        memset(plane->certainty, plane->uniform_certainty, texel_count(plane));
        memset(plane->certainty + texel_count(plane), 0, PLANE_READABLE_PAST_END);
    }
    if (bounds && !plane->low) {
        plane->low = alloc_bytes(byte_count(plane));
        plane->high = alloc_bytes(byte_count(plane));
    }
}

void plane_simplify(struct plane *plane)
{
    const uint8_t *all = plane->certainty;
    size_t last = texel_count(plane) - 1;
    // The last texel of an atlas is the likeliest to be undefined still.
    if (all && all[0] == all[last] && !certainty_components(all[0], CERTAINTY_BOUNDED) &&
        !memcmp(all, all + 1, last))
        collapse(plane, all[0]);
}

void plane_keep_replaced(struct plane *plane)
{
    if (!plane->replaced)
        plane->replaced = alloc_zeroed(byte_count(plane), 1);
}

void plane_copy_row(struct plane *to, size_t to_index, const struct plane *from, size_t from_index,
                    int count)
{
    size_t size = (size_t)to->texel_size;
    size_t bytes = (size_t)count * size;
    memmove(to->texels + to_index * size, from->texels + from_index * size, bytes);
    if (!to->tracked ||
        (!to->certainty && !from->certainty && to->uniform_certainty == from->uniform_certainty))
        return;
    plane_expand(to, from->low);
    if (from->certainty)
        memmove(to->certainty + to_index, from->certainty + from_index, (size_t)count);
    else
        memset(to->certainty + to_index, from->uniform_certainty, (size_t)count);
    if (from->low) {
        memmove(to->low + to_index * size, from->low + from_index * size, bytes);
        memmove(to->high + to_index * size, from->high + from_index * size, bytes);
    }
}

typedef uint8_t sixteen_bytes __attribute__((vector_size(16), aligned(1), may_alias));

static void mark_row(uint8_t *row, size_t count, uint8_t kept, uint8_t added)
{
    size_t x = kept ? 0 : count;
    if (!kept)
        memset(row, added, count);
    for (; x + sizeof(sixteen_bytes) <= count; x += sizeof(sixteen_bytes))
        *(sixteen_bytes *)(row + x) = (*(sixteen_bytes *)(row + x) & kept) | added;
    for (; x < count; x++)
        row[x] = (row[x] & kept) | added;
}

void plane_mark(struct plane *plane, struct rect rect, unsigned components,
                enum certainty certainty)
{
    rect = rect_intersect(rect, plane_rect(plane));
    if (!plane->tracked || !rect.width || !rect.height)
        return;
    if (certainty == CERTAINTY_UNKNOWN)
        note_written(plane, rect);
    bool whole = rect.width == plane->width && rect.height == plane->height;
    if (plane->provenance)
        provenance_marked(plane->provenance,
                          whole && certainty != CERTAINTY_UNKNOWN ? components : 0);
    uint8_t marked = certainty_with(plane->uniform_certainty, components, certainty);
    bool uniform = plane->certainty ? whole && components == COMPONENT_ALL
                                    : whole || marked == plane->uniform_certainty;
    if (uniform && certainty != CERTAINTY_BOUNDED) { // collapsing drops the bounds
        collapse(plane, marked);
        return;
    }
    plane_expand(plane, false);
    uint8_t kept = certainty_with(0xFF, components, CERTAINTY_EXACT);
    uint8_t added = certainty_with(0, components, certainty);
    for (int sample = 0; sample < plane->samples; sample++) {
        for (int y = rect.y; y < rect.y + rect.height; y++) {
            uint8_t *row = plane->certainty + plane_index(plane, rect.x, y, sample);
            mark_row(row, (size_t)rect.width, kept, added);
        }
    }
}

// Those past the `count` that are left read as exact.
static inline uint64_t eight_certainties(const uint8_t *certainties, int count)
{
    uint64_t eight;
    memcpy(&eight, certainties, sizeof eight);
    return count < 8 ? eight & ~(UINT64_MAX << 8 * count) : eight;
}

// In eight certainties, the lower of the two bits of some components.
static inline uint64_t low_bits_of(unsigned components)
{
    return certainty_with(0, components, CERTAINTY_BOUNDED) * EACH_BYTE;
}

// The top bit of each byte must be clear.
static inline uint64_t bytes_with_any(uint64_t bits)
{
    return ((bits + 0x7F * EACH_BYTE) >> 7 & EACH_BYTE) * EACH_BYTE >> 56;
}

uint64_t plane_count_undefined(const struct plane *plane, struct rect rect, unsigned components)
{
    if (!plane->certainty)
        return certainty_has_undefined(plane->uniform_certainty, components)
                   ? (uint64_t)rect.width * (uint64_t)rect.height
                   : 0;
    uint64_t count = 0;
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        const uint8_t *row = plane->certainty + plane_index(plane, rect.x, y, 0);
        for (int x = 0; x < rect.width; x += 8) {
            uint64_t eight = eight_certainties(row + x, rect.width - x);
            count += bytes_with_any(eight >> 1 & ~eight & low_bits_of(components));
        }
    }
    return count;
}

struct doubted_components plane_doubted_components(const struct plane *plane, struct rect rect)
{
    uint64_t eight = plane->certainty || !rect.width ? 0 : plane->uniform_certainty;
    uint64_t undefined = eight >> 1 & ~eight, unknown = eight >> 1 & eight;
    for (int line = 0; plane->certainty && line < rect.height * plane->samples; line++) {
        const uint8_t *row =
            plane->certainty +
            plane_index(plane, rect.x, rect.y + line % rect.height, line / rect.height);
        // Most long rows have one certainty throughout, which memcmp finds out fastest.
        int width =
            rect.width > 64 && !memcmp(row, row + 1, (size_t)rect.width - 1) ? 1 : rect.width;
        for (int x = 0; x < width; x += 8) {
            eight = eight_certainties(row + x, width - x);
            undefined |= eight >> 1 & ~eight;
            unknown |= eight >> 1 & eight;
        }
    }
    for (int shift = 32; shift >= 8; shift /= 2) {
        undefined |= undefined >> shift;
        unknown |= unknown >> shift;
    }
    // Each component's answer is now in the lower of its two bits.
    uint8_t low = (uint8_t)low_bits_of(COMPONENT_ALL);
    return (struct doubted_components){certainty_components(undefined & low, CERTAINTY_BOUNDED),
                                       certainty_components(unknown & low, CERTAINTY_BOUNDED)};
}

void plane_count_certainties(const struct plane *plane, struct rect rect, unsigned components,
                             uint64_t counts[CERTAINTY_UNKNOWN + 1])
{
    uint64_t all = (uint64_t)rect.width * (uint64_t)rect.height, low = low_bits_of(components);
    if (!plane->certainty) {
        counts[certainty_least(plane->uniform_certainty, components)] += all;
        return;
    }
    uint64_t inexact = 0, unjudged = 0, unknown = 0;
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        const uint8_t *row = plane->certainty + plane_index(plane, rect.x, y, 0);
        for (int x = 0; x < rect.width; x += 8) {
            uint64_t eight = eight_certainties(row + x, rect.width - x);
            inexact += bytes_with_any((eight | eight >> 1) & low);
            if (!(eight >> 1 & low))
                continue;
            unjudged += bytes_with_any(eight >> 1 & low);
            unknown += bytes_with_any(eight & eight >> 1 & low);
        }
    }
    counts[CERTAINTY_EXACT] += all - inexact;
    counts[CERTAINTY_BOUNDED] += inexact - unjudged;
    counts[CERTAINTY_UNDEFINED] += unjudged - unknown;
    counts[CERTAINTY_UNKNOWN] += unknown;
}

uint64_t planes_now(void)
{
    return last_serial;
}

void planes_forget_since(uint64_t start)
{
    for (struct plane *plane = tracked_planes; plane; plane = plane->next_tracked)
        if (plane->serial > start)
            plane_mark(plane, plane_rect(plane), COMPONENT_ALL, CERTAINTY_UNKNOWN);
}

void planes_forget(void)
{
    planes_forget_since(0);
}

static int overlap(int start, int a_start, int a_size, int b_start, int b_size)
{
    int64_t a_end = (int64_t)a_start + a_size;
    int64_t b_end = (int64_t)b_start + b_size;
    return clamp_int((a_end < b_end ? a_end : b_end) - start, 0, INT32_MAX);
}

struct rect rect_intersect(struct rect a, struct rect b)
{
    struct rect both = {max_int(a.x, b.x), max_int(a.y, b.y)};
    both.width = overlap(both.x, a.x, a.width, b.x, b.width);
    both.height = overlap(both.y, a.y, a.height, b.y, b.height);
    return both.width && both.height ? both : (struct rect){0};
}

struct rect rect_union(struct rect a, struct rect b)
{
    if (a.width <= 0 || a.height <= 0)
        return b;
    if (b.width <= 0 || b.height <= 0)
        return a;
    int x = min_int(a.x, b.x), y = min_int(a.y, b.y);
    return (struct rect){x, y, max_int(a.x + a.width, b.x + b.width) - x,
                         max_int(a.y + a.height, b.y + b.height) - y};
}
