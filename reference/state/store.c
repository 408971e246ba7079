#include "reference/state/store.h"

#include "formats/base/alloc.h"
#include "reference/state/budget.h"
#include "reference/state/context.h"

#include <stdlib.h>
#include <string.h>

enum {
    ALIGNMENT = 64,
    READABLE_PAST_END = 16,
};
static const size_t LARGEST_STORE = (size_t)4 << 30;

bool store_allocate(struct context *context, struct store *store, size_t size, const void *bytes)
{
    // calloc leaves untouched pages unmapped, which aligned_alloc and memset would not.
    uint8_t *block =
        size <= LARGEST_STORE ? budget_allocate(size + ALIGNMENT + READABLE_PAST_END) : NULL;
    struct store fresh = {.serial = store->serial + 1};
    if (block) {
        uint8_t padding = (uint8_t)(ALIGNMENT - (uintptr_t)block % ALIGNMENT);
        fresh.bytes = block + padding;
        fresh.bytes[-1] = padding;
        fresh.size = size;
        fresh.tracked = context->pixel_mode != PIXELS_RENDER;
        fresh.undefined = (struct undefined_cause){context->call, context->function};
        if (bytes)
            memcpy(fresh.bytes, bytes, size);
        else if (fresh.tracked)
            fresh.uniform_certainty = CERTAINTY_UNDEFINED;
    }
    store_release(store);
    *store = fresh;
    context->out_of_memory |= !block;
    return block;
}

void store_release(struct store *store)
{
    if (store->bytes)
        budget_free(store->bytes - store->bytes[-1], store->size + ALIGNMENT + READABLE_PAST_END);
    free(store->certainty);
    *store = (struct store){.serial = store->serial + 1};
}

static void expand(struct store *store)
{
    if (store->certainty)
        return;
    store->certainty = store->uniform_certainty
                           ? memset(alloc_bytes(store->size), store->uniform_certainty, store->size)
                           : alloc_zeroed(store->size, 1);
}

void store_mark(struct store *store, size_t offset, size_t size, enum certainty certainty)
{
    store->serial++;
    if (!store->tracked || !size || (!store->certainty && store->uniform_certainty == certainty))
        return;
    if (size == store->size) {
        free(store->certainty);
        store->certainty = NULL;
        store->uniform_certainty = certainty;
        return;
    }
    expand(store);
    memset(store->certainty + offset, (int)certainty, size);
}

void store_undefine(const struct context *context, struct store *store, size_t offset, size_t size)
{
    store_mark(store, offset, size, CERTAINTY_UNDEFINED);
    store->undefined = (struct undefined_cause){context->call, context->function};
}

void store_write(struct store *store, size_t offset, size_t size, const void *bytes)
{
    if (size)
        memmove(store->bytes + offset, bytes, size);
    store_mark(store, offset, size, CERTAINTY_EXACT);
}

void store_copy(struct store *to, size_t to_offset, const struct store *from, size_t from_offset,
                size_t size)
{
    if (!size)
        return;
    memmove(to->bytes + to_offset, from->bytes + from_offset, size);
    if (store_certainty(from, from_offset, size) == CERTAINTY_UNDEFINED)
        to->undefined = from->undefined;
    if (!from->certainty || !to->tracked) {
        store_mark(to, to_offset, size, from->uniform_certainty);
        return;
    }
    expand(to);
    memmove(to->certainty + to_offset, from->certainty + from_offset, size);
    to->serial++;
}

enum certainty store_certainty(const struct store *store, size_t offset, size_t size)
{
    if (!store->certainty)
        return size ? store->uniform_certainty : CERTAINTY_EXACT;
    uint8_t least = CERTAINTY_EXACT;
    for (size_t i = offset; i < offset + size; i++)
        least = store->certainty[i] > least ? store->certainty[i] : least;
    return least;
}
