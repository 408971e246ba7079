// What some or all of the invocations of a draw or dispatch were seen to do, for `validate`.
#pragma once

#include "reference/bounds/memory/order.h"
#include "reference/bounds/memory/spans.h"

// A way in which a stage gets at memory.
struct memory_path {
    enum shader_stage stage;
    enum memory_space space;
    int resource; // as in a request; or an index into executable.samplers
    bool sampler, writes, atomic, coherent;
    bool vague; // it reaches some part of each span, which depends on data that is not known
};

struct memory_use {
    struct memory_path path;
    span_list spans;
};

// What names an invocation: its global id, its pixel, or its vertex and instance.
struct invocation_place {
    uint32_t at[3];
};

struct racer {
    uint32_t invocation, epoch;
    struct memory_path path;
};

// The last accesses to a cell that surely happened.
struct race_trail {
    struct racer writer, readers[2];
    struct interval stored;
};

// Two accesses to one place, with no order between them. The first is a write.
struct race {
    struct racer racers[2];
    struct interval values[2]; // if both are plain stores
    bool floats, same_group;
    struct memory_span place;
};

// What the lookups through one sampler reach.
struct lookup_reach {
    enum shader_stage stage;
    int sampler;
    struct integer_range levels, layers; // the former count from the base level
    float low[3], high[3];               // as fractions of the size
};

struct access_log {
    uint64_t call;
    ARRAY(struct memory_use) uses;
    ARRAY(struct lookup_reach) lookups;    // they become uses when the log is closed
    ARRAY(struct invocation_place) places; // by invocation, less 1
    ARRAY(struct race) races;              // at most one of each kind
};

struct plan;

// The span may be empty, for an access that reaches no memory.
void log_use(struct access_log *log, struct memory_path path, struct memory_span span);
// One lane of a lookup; `operands` are by enum ir_texture_operand.
void log_lookup(struct access_log *log, enum shader_stage stage, int sampler,
                const struct sampled_texture *texture, enum texture_operation operation,
                const struct interval *operands);
// After order_access, for an access that surely happens.
void log_races(struct access_log *log, const struct ordering *ordering, struct region *region,
               size_t index, const struct cell_access *access, struct race seen);
void log_close(struct access_log *log, const struct plan *plan);
// Accepts NULL.
void log_destroy(struct access_log *log);
