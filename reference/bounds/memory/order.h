// What a cell may hold whatever the order of the invocations.
//
// A pass runs the invocations in one order, and notes for each cell whether several touch it with
// no barrier() between them. If one of those reads what another writes, the cell is contested, and
// in the next pass its readers get all that it may hold at any time. Passes follow each other until
// they find nothing new.
#pragma once

#include "reference/bounds/memory/region.h"

// For an invocation that may run any number of times.
#define ENDLESS_RUNS UINT32_MAX

// One invocation's access to one cell.
struct cell_access {
    enum access_operation operation;
    struct interval value, comparand;
    struct interval happens; // a bool that may hold
    uint32_t invocation;     // from 1 on
    uint32_t most_runs;      // of the instruction, for this one evaluation of it
    uint32_t site;           // stands for the instruction
    bool observed;           // the shader uses the result
};

// An epoch is what lies between two barriers of one work group. A draw has just one.
struct ordering {
    uint32_t epoch, group_epoch; // the latter is the work group's first
    size_t pages;                // that the pass has made
};

struct contest {
    struct interval seen; // what readers get
    struct interval held; // by the end of this pass
    unsigned kinds;       // likewise
    bool only_adds;       // to what `seen` started as
    int passes;           // that have added to `seen`
};

// These two return what the access reads.
struct interval order_access(struct ordering *ordering, struct region *region, size_t index,
                             const struct cell_access *access);
// Records nothing. `own` is what the cell holds if no other invocation writes it, and is updated.
struct interval order_view(const struct region *region, size_t index,
                           const struct cell_access *access, struct interval *own);
// For a write that may go to any one of many cells.
void order_spread(struct region *region, struct cell_range cells, const struct cell_access *access);
// Returns whether another pass is needed.
bool order_end_pass(struct region *region);
// False if the last pass cannot have written the cell.
bool order_result(const struct region *region, size_t index, struct interval *result);
