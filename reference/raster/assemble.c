// Primitive assembly: from a draw's indices to batches of primitives and their distinct vertices.
#include "reference/raster/batch.h"

#include "formats/base/integers.h"

#include <string.h>

// The indices between two restarts.
struct run {
    const uint8_t *indices; // NULL without them
    int index_size;
    uint32_t base;
    uint32_t count;
    uint32_t instance;
    uint32_t next_id;
};

// A mode makes a primitive of its first `needed` vertices, and another after each `step` more.
static const struct topology {
    uint8_t needed, step, corners;
} topologies[] = {
    [GL_POINTS] = {1, 1, 1},
    [GL_LINES] = {2, 2, 2},
    [GL_LINE_LOOP] = {2, 1, 2},
    [GL_LINE_STRIP] = {2, 1, 2},
    [GL_TRIANGLES] = {3, 3, 3},
    [GL_TRIANGLE_STRIP] = {3, 1, 3},
    [GL_TRIANGLE_FAN] = {3, 1, 3},
    [GL_QUADS] = {4, 4, 3},
    [GL_QUAD_STRIP] = {4, 2, 3},
    [GL_POLYGON] = {3, 1, 3},
    [GL_LINES_ADJACENCY] = {4, 4, 4},
    [GL_LINE_STRIP_ADJACENCY] = {4, 1, 4},
    [GL_TRIANGLES_ADJACENCY] = {6, 6, 6},
    [GL_TRIANGLE_STRIP_ADJACENCY] = {6, 2, 6},
};

static inline uint32_t index_at(const struct run *run, uint32_t position)
{
    if (!run->indices)
        return position;
    if (run->index_size == 2) {
        uint16_t index;
        memcpy(&index, run->indices + 2 * (size_t)position, sizeof index);
        return index;
    }
    if (run->index_size == 1)
        return run->indices[position];
    uint32_t index;
    memcpy(&index, run->indices + 4 * (size_t)position, sizeof index);
    return index;
}

// `count` stands for the batch's count of vertices, so that a loop can keep that in a register.
static inline uint16_t batch_vertex(struct assembler *assembler, struct batch *batch, int *count,
                                    uint32_t element, uint32_t instance)
{
    uint16_t *cached = &assembler->cache[(element + (element >> 12) * 1021) % VERTEX_CACHE_SIZE];
    int next = *count, found = *cached;
    // Without branches, since a mesh's hits and misses cannot be predicted.
    bool hit = (found < next) & (batch->elements[found] == element) &
               (batch->instances[found] == instance);
    batch->elements[next] = element;
    batch->instances[next] = instance;
    *count = next + !hit;
    return *cached = (uint16_t)(next + ((found - next) & -hit));
}

static bool next_batch(struct assembler *assembler)
{
    int corners = assembler->batch->corners;
    assembler->batch = assembler->submit(assembler);
    if (!assembler->batch)
        return false;
    assembler->batch->vertex_count = assembler->batch->assembled_count = 0;
    assembler->batch->corners = corners;
    return true;
}

static inline void add(struct assembler *assembler, const struct run *run,
                       const uint32_t *positions, unsigned edges, bool reset)
{
    struct batch *batch = assembler->batch;
    struct assembled *assembled = &batch->assembled[batch->assembled_count++];
    for (int i = 0, corners = batch->corners; i < corners; i++)
        assembled->vertices[i] =
            batch_vertex(assembler, batch, &batch->vertex_count,
                         index_at(run, positions[i]) + run->base, run->instance);
    assembled->edges = (uint8_t)edges;
    assembled->reset = reset;
    assembled->id = run->next_id;
}

#define POSITIONS(...) ((const uint32_t[6]){__VA_ARGS__})

// The corners are in order, with the provoking one at the end that the convention says.
static void add_quad(struct assembler *assembler, const struct run *run, const uint32_t *corners)
{
    if (assembler->plan->first_provokes) {
        add(assembler, run, corners, 3, true);
        add(assembler, run, POSITIONS(corners[0], corners[2], corners[3]), 6, false);
    } else {
        add(assembler, run, POSITIONS(corners[0], corners[1], corners[3]), 5, true);
        add(assembler, run, corners + 1, 3, false);
    }
}

static void add_from_adjacency_strip(struct assembler *assembler, const struct run *run, uint32_t n,
                                     bool last)
{
    uint32_t i = 2 * n, behind = n ? i - 2 : 1, ahead = last ? i + 5 : i + 6;
    if (n % 2 == 0)
        add(assembler, run, POSITIONS(i, behind, i + 2, ahead, i + 4, i + 3), 7, true);
    else if (assembler->plan->first_provokes)
        add(assembler, run, POSITIONS(i, i + 3, i + 4, ahead, i + 2, behind), 7, true);
    else
        add(assembler, run, POSITIONS(i + 2, behind, i, i + 3, i + 4, ahead), 7, true);
}

// Primitive `n` of a run, which starts at position `i`.
static inline void add_nth(struct assembler *assembler, const struct run *run, GLenum mode,
                           uint32_t n, uint32_t i, bool last)
{
    bool first = assembler->plan->first_provokes;
    unsigned opens = n == 0, closes = last, odd = n % 2;
    switch (mode) {
    case GL_LINE_LOOP:
    case GL_LINE_STRIP:
        add(assembler, run, POSITIONS(i, i + 1 == run->count ? 0 : i + 1), 0, opens);
        break;
    case GL_TRIANGLE_STRIP:
        add(assembler, run,
            first ? POSITIONS(i, i + 1 + odd, i + 2 - odd) : POSITIONS(i + odd, i + 1 - odd, i + 2),
            7, true);
        break;
    case GL_TRIANGLE_FAN:
        add(assembler, run, first ? POSITIONS(i + 1, i + 2, 0) : POSITIONS(0, i + 1, i + 2), 7,
            true);
        break;
    case GL_POLYGON:
        add(assembler, run, first ? POSITIONS(0, i + 1, i + 2) : POSITIONS(i + 1, i + 2, 0),
            first ? opens | 2 | closes << 2 : 1 | closes << 1 | opens << 2, opens);
        break;
    case GL_QUADS:
        add_quad(assembler, run, POSITIONS(i, i + 1, i + 2, i + 3));
        break;
    case GL_QUAD_STRIP:
        add_quad(assembler, run,
                 first ? POSITIONS(i, i + 1, i + 3, i + 2) : POSITIONS(i + 2, i, i + 1, i + 3));
        break;
    case GL_TRIANGLE_STRIP_ADJACENCY:
        add_from_adjacency_strip(assembler, run, n, last);
        break;
    default:
        add(assembler, run, POSITIONS(i, i + 1, i + 2, i + 3, i + 4, i + 5), 7,
            opens || mode != GL_LINE_STRIP_ADJACENCY);
    }
}

_Static_assert(BATCH_PATCHES *MAX_PATCH_VERTICES <= BATCH_VERTICES, "patches share no vertices");

static bool assemble_patches(struct assembler *assembler, struct run *run)
{
    uint32_t corners = (uint32_t)assembler->batch->corners;
    for (uint32_t first = 0; run->count - first >= corners; first += corners) {
        if (assembler->batch->assembled_count == BATCH_PATCHES && !next_batch(assembler))
            return false;
        struct batch *batch = assembler->batch;
        batch->assembled[batch->assembled_count++] =
            (struct assembled){{(uint16_t)batch->vertex_count}, .id = run->next_id++};
        for (uint32_t i = first; i < first + corners; i++, batch->vertex_count++) {
            batch->elements[batch->vertex_count] = index_at(run, i) + run->base;
            batch->instances[batch->vertex_count] = run->instance;
        }
    }
    return true;
}

static inline bool is_full(int primitives, int most, int vertices)
{
    return primitives >= most || vertices + 6 > BATCH_VERTICES;
}

// The usual mode has a loop of its own. It adds triangles from `n` on while they fit, and returns
// the next.
static uint32_t add_triangles(struct assembler *assembler, struct run *whole, uint32_t n,
                              uint32_t count, int most)
{
    const struct run run = *whole;
    struct batch *batch = assembler->batch;
    int vertices = batch->vertex_count, primitives = batch->assembled_count;
    uint32_t id = run.next_id;
    for (; n < count && !is_full(primitives, most, vertices); n++) {
        struct assembled *assembled = &batch->assembled[primitives++];
        UNROLLED
        for (uint32_t i = 0; i < 3; i++)
            assembled->vertices[i] = batch_vertex(
                assembler, batch, &vertices, index_at(&run, 3 * n + i) + run.base, run.instance);
        assembled->edges = 7;
        assembled->reset = true;
        assembled->id = id++;
    }
    batch->vertex_count = vertices;
    batch->assembled_count = primitives;
    whole->next_id = id;
    return n;
}

static bool assemble_run(struct assembler *assembler, struct run *run)
{
    GLenum mode = assembler->plan->draw->mode;
    if (mode == GL_PATCHES)
        return assemble_patches(assembler, run);
    struct topology topology = topologies[mode];
    if (run->count < topology.needed)
        return true;
    uint32_t count = (run->count - topology.needed) / topology.step + 1 + (mode == GL_LINE_LOOP);
    // A geometry shader may make a great deal of each primitive.
    int most = assembler->plan->geometry.code ? LANE_COUNT : BATCH_PRIMITIVES - 1;
    for (uint32_t n = 0; n < count;) {
        const struct batch *batch = assembler->batch;
        if (is_full(batch->assembled_count, most, batch->vertex_count) && !next_batch(assembler))
            return false;
        if (mode == GL_TRIANGLES) {
            n = add_triangles(assembler, run, n, count, most);
            continue;
        }
        add_nth(assembler, run, mode, n, n * topology.step, n + 1 == count);
        n++;
        run->next_id += mode != GL_POLYGON || n == count;
    }
    return true;
}

static bool assemble_instance(struct assembler *assembler, struct run run)
{
    const struct plan *plan = assembler->plan;
    if (!plan->restart)
        return assemble_run(assembler, &run);
    for (uint32_t left = run.count;;) {
        run.count = 0;
        while (run.count < left && index_at(&run, run.count) != plan->restart_index)
            run.count++;
        if (!assemble_run(assembler, &run))
            return false;
        if (run.count == left)
            return true;
        left -= run.count + 1;
        run.indices += (size_t)run.index_size * (run.count + 1);
    }
}

// Indices past the end of their buffer are left out.
static struct run whole_draw(const struct draw *draw)
{
    struct run run = {.base = (uint32_t)draw->first, .count = (uint32_t)draw->count};
    if (!draw->index_type)
        return run;
    run.base = (uint32_t)draw->base_vertex;
    run.index_size = draw->index_type == GL_UNSIGNED_INT     ? 4
                     : draw->index_type == GL_UNSIGNED_SHORT ? 2
                                                             : 1;
    const struct store *buffer = draw->index_buffer;
    uintptr_t offset = (uintptr_t)draw->indices;
    if (!buffer) {
        run.indices = draw->indices;
    } else if (offset < buffer->size) {
        size_t held = (buffer->size - offset) / (size_t)run.index_size;
        run.indices = buffer->bytes + offset;
        run.count = held < run.count ? (uint32_t)held : run.count;
    }
    run.count = run.indices ? run.count : 0;
    return run;
}

void assemble_draw(struct assembler *assembler)
{
    const struct draw *draw = assembler->plan->draw;
    bool tessellates = assembler->plan->tess_evaluation.code;
    if (tessellates ? draw->mode != GL_PATCHES : draw->mode >= COUNT_OF(topologies))
        return;
    struct run run = whole_draw(draw);
    assembler->batch->vertex_count = assembler->batch->assembled_count = 0;
    assembler->batch->corners =
        tessellates ? assembler->plan->tessellation.patch_vertices : topologies[draw->mode].corners;
    for (; run.instance < (uint32_t)draw->instances; run.instance++)
        if (!assemble_instance(assembler, run))
            return;
    if (assembler->batch->assembled_count)
        assembler->submit(assembler);
}
