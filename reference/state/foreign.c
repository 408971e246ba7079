#include "reference/state/foreign.h"

#include "formats/base/alloc.h"
#include "reference/state/buffer.h"
#include "reference/state/framebuffer.h"
#include "reference/state/program.h"
#include "reference/state/render.h"

#include <stdlib.h>

enum {
    MOST_SETTINGS = 1024,
    DEEPEST_STACK = 64,
};

struct setting {
    struct foreign_key key; // whose object is only compared, since it may be gone
    const struct context *context;
    uint64_t object_created_at;
    struct foreign_effect effect;
    char *what;
    bool holds;
    uint64_t saved_holding; // a bit for each entry of the attribute stack
};

struct foreign_settings {
    ARRAY(struct setting) list;
};

#define EACH_SETTING(each, context)                                                              \
    for (struct setting *each = foreign_any(context) ? settings_of(context)->list.items : NULL;  \
         (each) && (each) < settings_of(context)->list.items + settings_of(context)->list.count; \
         (each)++)

static struct foreign_settings *settings_of(const struct context *context)
{
    return context->shared->foreign;
}

static bool belongs_to(const struct setting *setting, const struct context *context,
                       const struct object *object)
{
    return setting->key.object == object &&
           (object ? setting->object_created_at == object->created_at
                   : setting->context == context);
}

static bool is_about(const struct setting *setting, const struct context *context,
                     struct foreign_key key)
{
    return belongs_to(setting, context, key.object) && setting->key.family == key.family &&
           setting->key.name == key.name;
}

static struct setting *obtain(struct context *context, struct foreign_key key)
{
    EACH_SETTING(each, context)
        if (is_about(each, context, key) && each->key.selector == key.selector)
            return each;
    if (!foreign_any(context))
        context->shared->foreign = NEW(struct foreign_settings);
    struct foreign_settings *settings = settings_of(context);
    if (settings->list.count == MOST_SETTINGS)
        return NULL;
    const struct object *object = key.object;
    ARRAY_PUSH(settings->list,
               (struct setting){key, object ? NULL : context, object ? object->created_at : 0});
    return &settings->list.items[settings->list.count - 1];
}

void foreign_set(struct context *context, struct foreign_key key, struct foreign_effect effect,
                 const char *what)
{
    struct setting *setting = obtain(context, key);
    if (!setting) {
        context_note_unsupported(context, "%s", what);
        context->shared->out_of_step = true;
        return;
    }
    free(setting->what);
    setting->what = alloc_string(what);
    setting->effect = effect;
    setting->holds = true;
}

void foreign_reset(struct context *context, struct foreign_key key)
{
    EACH_SETTING(each, context)
        if (is_about(each, context, key) &&
            (key.selector == FOREIGN_EVERY || key.selector == each->key.selector))
            each->holds = false;
}

// Where it is not certain that an entry saves a setting, popping may bring it back but not end it.
void foreign_push(struct context *context, int depth, GLbitfield mask)
{
    uint64_t entry = UINT64_C(1) << (depth < DEEPEST_STACK ? depth : DEEPEST_STACK - 1);
    EACH_SETTING(each, context) {
        if (each->context && each->context != context)
            continue;
        bool saved = !each->effect.groups || each->effect.groups & mask;
        each->saved_holding = (each->saved_holding & ~entry) | (saved && each->holds ? entry : 0);
    }
}

void foreign_pop(struct context *context, int depth, GLbitfield mask)
{
    uint64_t entry = UINT64_C(1) << (depth < DEEPEST_STACK ? depth : DEEPEST_STACK - 1);
    EACH_SETTING(each, context) {
        if (each->context && each->context != context)
            continue;
        each->holds = each->saved_holding & entry || (each->holds && !(each->effect.groups & mask));
        each->saved_holding &= ~entry;
    }
}

bool foreign_holds(const struct context *context, GLenum name)
{
    EACH_SETTING(each, context)
        if (each->holds && (each->key.name == name || each->key.name == GL_NONE))
            return true;
    return false;
}

static void note(struct context *context, const struct object *object, enum foreign_reach least)
{
    EACH_SETTING(each, context)
        if (each->holds && each->effect.reach >= least && belongs_to(each, context, object) &&
            (!each->effect.only_with || capability_is_on(context, each->effect.only_with)))
            context_note_unsupported(context, "%s", each->what);
}

void foreign_note_lookups(struct context *context)
{
    for (int i = 0; foreign_any(context) && i < context->textures->unit_count; i++) {
        const struct sampler *sampler = context->textures->units[i].sampler;
        if (sampler)
            note(context, &sampler->object, REACH_LOOKUPS);
        for (enum texture_target target = 0; target < TEXTURE_TARGET_COUNT; target++)
            note(context, &texture_on_unit(context, i, target)->object, REACH_LOOKUPS);
    }
}

void foreign_note_draw(struct context *context)
{
    for (int point = 0; point < POINT_COUNT; point++)
        if (context->framebuffers->draw->attachments[point].samples)
            context_note_unsupported(context, "implicit multisampling");
    if (!foreign_any(context))
        return;
    bool all_shaders =
        program_for_stage(context, STAGE_VERTEX) && program_for_stage(context, STAGE_FRAGMENT);
    note(context, NULL, all_shaders ? REACH_DRAWS : REACH_FIXED_FUNCTION);
    foreign_note_lookups(context);
}

void foreign_note_writes(struct context *context, uint64_t start)
{
    bool reached = false;
    EACH_SETTING(each, context)
        reached |= each->holds && each->context == context && each->effect.reach == REACH_IMAGES;
    if (!reached || planes_now() == start)
        return;
    note(context, NULL, REACH_IMAGES);
    planes_forget_since(start);
    struct buffer *packed = buffer_bound(context, GL_PIXEL_PACK_BUFFER);
    if (packed)
        store_mark(&packed->store, 0, packed->store.size, CERTAINTY_UNKNOWN);
}

static void destroy(struct context *context)
{
    EACH_SETTING(each, context) {
        if (each->context == context || context->shared->references == 1) {
            free(each->what);
            *each = (struct setting){0};
        }
    }
    if (context->shared->references == 1 && foreign_any(context)) {
        free(settings_of(context)->list.items);
        free(settings_of(context));
    }
}

const struct context_part foreign_part = {.destroy = destroy};
