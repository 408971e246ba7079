// Runs a stage over many vertices, primitives or fragments at once, one in each lane.
//
// Fragments come as quads: lanes 4n to 4n + 3 are (x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)
// in window coordinates. Quads need not be neighbours, nor of one primitive.
#pragma once

#include <stddef.h>

#include "reference/shader/stage.h"

enum {
    LANE_COUNT = 64,
    // A run is stopped when its loops have repeated this often in all.
    SHADER_LOOP_LIMIT = 1 << 20,
};

typedef uint64_t lane_mask;

static inline lane_mask whole_quads(lane_mask mask)
{
    mask |= mask >> 1;
    mask |= mask >> 2;
    return (mask & 0x1111111111111111U) * 15;
}

// A register: one word for each lane.
union lanes {
    _Alignas(64) float f[LANE_COUNT];
    int32_t i[LANE_COUNT];
    uint32_t u[LANE_COUNT];
};

enum texture_operation {
    TEXTURE_SAMPLE,    // level of detail from the quads; only in fragment stages
    TEXTURE_BIAS,      // the same, plus `lod`
    TEXTURE_LOD,       // at `lod`
    TEXTURE_GRAD,      // by `dx` and `dy`
    TEXTURE_FETCH,     // integer coordinates; `lod` is the level, or the sample if multisampled
    TEXTURE_GATHER,    // `component` of four texels
    TEXTURE_QUERY_LOD, // 2 results, from the quads
    TEXTURE_SIZE,      // integers, as textureSize gives them, of level `lod`
    TEXTURE_LEVELS,    // 1 integer
    TEXTURE_SAMPLES,   // 1 integer
};

// What an operation lacks is NULL, except `lod`, which then holds zeroes. Lanes outside `mask` may
// hold any bits, but with implicit derivatives those in a quad with a masked lane are meaningful.
struct texture_request {
    enum texture_operation operation;
    int sampler; // index into executable.samplers
    lane_mask mask;
    // Already divided if the lookup is projective. An array's layer follows the coordinates.
    const union lanes *coordinates[4];
    const union lanes *reference; // of a shadow lookup, whose result is result[0]
    const union lanes *lod;
    const union lanes *dx[3], *dy[3];
    const union lanes *offset[3]; // integers; the same in all lanes except for a gather
    int component;
    unsigned wanted; // 1 << i for each result that the shader uses
    // Never NULL, and never an operand. Any of their lanes may be written.
    union lanes *result[4];
};

struct block_memory {
    const void *bytes;
    size_t size;               // reads beyond it give 0
    const struct store *store; // that it is in, for its certainty; may be NULL
};

struct memory_request;

struct shader_bindings {
    const uint32_t *words;             // executable.word_count of them
    const struct block_memory *blocks; // executable.block_count of them
    void (*texture)(void *user, const struct texture_request *request);
    // EmitVertex: the lanes of `mask` emit what their output registers hold. The callee enforces
    // max_vertices.
    void (*emit_vertex)(void *user, lane_mask mask, const union lanes *outputs);
    void (*end_primitive)(void *user, lane_mask mask);
    // Each access to a storage block, an image, a counter or a shared variable; see access.h.
    void (*access)(void *user, const struct memory_request *request);
    void *user;
    // Other machines run the rest of the work group, so a run pauses for them.
    bool pauses;
};

// Why a run has returned.
enum run_state {
    RUN_ENDED,
    RUN_AT_BARRIER,
    RUN_YIELDED, // it has looped for a while, and may be waiting for another machine
};

// The registers of one stage on one thread. Keep it from draw to draw.
struct shader_machine;

struct shader_machine *shader_machine_create(void);
// Accepts NULL.
void shader_machine_destroy(struct shader_machine *machine);
// Once for each draw: does the work that depends only on uniforms. The code, and the memory that
// the bindings point to, must stay until the last run.
void shader_machine_bind(struct shader_machine *machine, const struct stage_code *code,
                         const struct shader_bindings *bindings);
// These stay in place until the next bind. A run leaves the inputs as they were.
union lanes *shader_machine_inputs(struct shader_machine *machine);
const union lanes *shader_machine_outputs(const struct shader_machine *machine);
// Runs the lanes of `mask`, which for fragments must hold whole quads if the code needs_quads, and
// returns those that were not discarded. The time follows the highest lane, in steps of 16.
lane_mask shader_machine_run(struct shader_machine *machine, lane_mask mask);
// Names the lanes of later runs that only serve derivatives, and so write no memory.
void shader_machine_set_helpers(struct shader_machine *machine, lane_mask helpers);
// Only with bindings that pause is this ever not RUN_ENDED.
enum run_state shader_machine_state(const struct shader_machine *machine);
// Goes on with a run that has paused.
void shader_machine_resume(struct shader_machine *machine);
// Whether a run since the bind met SHADER_LOOP_LIMIT. Its outputs mean nothing, and later runs
// return at once: abandon the draw and report SHADER_LOOP_MESSAGE.
bool shader_machine_stopped(const struct shader_machine *machine);
#define SHADER_LOOP_MESSAGE "a shader was stopped after 1048576 loop iterations"
