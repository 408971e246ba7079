// The texture objects' share of glPushAttrib(GL_TEXTURE_BIT).
#include "formats/base/alloc.h"
#include "reference/state/texture.h"

#include <stdlib.h>

struct saved_binding {
    int unit;
    struct texture *texture;
    struct texture_parameters parameters;
};

struct texture_snapshot {
    int active_unit;
    struct texture_parameters defaults[TEXTURE_TARGET_COUNT];
    ARRAY(struct saved_binding) bindings; // those of other textures than the defaults
};

struct texture_snapshot *texture_snapshot_take(const struct context *context)
{
    const struct texture_state *state = context->textures;
    struct texture_snapshot *snapshot = NEW(struct texture_snapshot);
    snapshot->active_unit = state->active_unit;
    for (int target = 0; target < TEXTURE_TARGET_COUNT; target++) {
        snapshot->defaults[target] = state->defaults[target]->parameters;
        for (int unit = 0; unit < state->unit_count; unit++) {
            struct texture *texture = state->units[unit].bound[target];
            if (texture != state->defaults[target])
                ARRAY_PUSH(snapshot->bindings, (struct saved_binding){unit, object_retain(texture),
                                                                      texture->parameters});
        }
    }
    return snapshot;
}

static void restore_parameters(struct texture *texture, const struct texture_parameters *parameters)
{
    texture->parameters = *parameters;
    texture_changed(texture);
}

void texture_snapshot_restore(struct context *context, const struct texture_snapshot *snapshot)
{
    struct texture_state *state = context->textures;
    state->active_unit = snapshot->active_unit;
    for (int target = 0; target < TEXTURE_TARGET_COUNT; target++)
        restore_parameters(state->defaults[target], &snapshot->defaults[target]);
    for (int unit = 0; unit < state->unit_count; unit++)
        texture_unbind_all(context, unit);
    for (size_t i = 0; i < snapshot->bindings.count; i++) {
        const struct saved_binding *saved = &snapshot->bindings.items[i];
        if (saved->texture->object.deleted)
            continue;
        texture_bind(context, saved->unit, saved->texture);
        restore_parameters(saved->texture, &saved->parameters);
    }
}

void texture_snapshot_free(struct texture_snapshot *snapshot)
{
    if (!snapshot)
        return;
    for (size_t i = 0; i < snapshot->bindings.count; i++)
        object_release(snapshot->bindings.items[i].texture);
    free(snapshot->bindings.items);
    free(snapshot);
}
