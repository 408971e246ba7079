// Orders a function's blocks by a reverse postorder that reaches a construct's merge block first,
// so that it comes out after the whole construct.
#include <stdlib.h>

#include "reference/shader/front/spirv.h"

// Successor number `index`, or 0 if it is none; `*more` says whether there may be others.
static uint32_t successor(const struct spirv_block *block, int index, bool *more)
{
    *more = true;
    if (index < 2)
        return index ? block->continues : block->merge;
    index -= 2;
    const uint32_t *last = block->last;
    if (spirv_op(last) == SpvOpBranch && index == 0)
        return last[1];
    if (spirv_op(last) == SpvOpBranchConditional && index < 2)
        return last[3 - index];
    if (spirv_op(last) == SpvOpSwitch && 2 + 2 * index < spirv_length(last))
        return last[spirv_length(last) - 1 - 2 * index];
    *more = false;
    return 0;
}

void spirv_order_blocks(struct spirv_module *module, const struct spirv_block *blocks, int count)
{
    int *visited = alloc_zeroed((size_t)count, sizeof *visited); // successors tried
    int *stack = alloc_zeroed((size_t)count, sizeof *stack);
    int *finished = alloc_zeroed((size_t)count, sizeof *finished);
    int depth = count > 0, finished_count = 0;
    while (depth) {
        int block = stack[depth - 1];
        bool more;
        uint32_t label = successor(&blocks[block], visited[block]++, &more);
        if (!more)
            finished[finished_count++] = stack[--depth];
        else if (label && !visited[module->ids[label].block])
            stack[depth++] = module->ids[label].block;
    }
    while (finished_count--) {
        const struct spirv_block *block = &blocks[finished[finished_count]];
        module->ids[block->label].block = (int)module->blocks.count;
        ARRAY_PUSH(module->blocks, *block);
    }
    free(visited);
    free(stack);
    free(finished);
}
