// Objects that one context writes and another uses.
//
// The specification asks for a fence or glFinish in between. Programs commonly make do with a
// flush, such as the one that releasing a context implies, and drivers honour that. So only a write
// that was not even flushed is reported.
#include "reference/legacy/stages.h"
#include "validator/hazards/mistakes/reach.h"

HAZARD(unflushed, "share/unflushed-write", "glFlush glFenceSync glWaitSync",
       "a context uses what another wrote, with no flush or fence in between",
       "call glFenceSync and glFlush after writing, and glWaitSync before use");

PORTABILITY(not_rebound, "share/not-bound-again", "glBindTexture",
            "a texture is sampled that another context has given a new image since it was bound",
            "bind it again after waiting for the other context, or the old image may stay in use");

enum {
    // No driver holds back this many calls.
    MOST_UNFLUSHED_WRITES = 4096
};

static void forget_writes(struct group_history *group)
{
    size_t kept = 0;
    for (size_t i = 0; i < group->writes.count; i++) {
        struct plane_writes writes = group->writes.items[i];
        if (deed_is_flushed(&writes.deed) || i + MOST_UNFLUSHED_WRITES < group->writes.count)
            timeline_release(writes.deed.timeline);
        else
            group->writes.items[kept++] = writes;
    }
    group->writes.count = kept;
}

// Serials only grow, so those given out during a call are of the planes that it wrote.
void note_plane_writes(const struct context *context)
{
    struct group_history *group = group_history(context);
    uint64_t before = group->last_serial;
    group->last_serial = planes_last_serial();
    if (before == group->last_serial || !before || context->shared->references == 1)
        return;
    if (group->writes.count == 2 * MOST_UNFLUSHED_WRITES ||
        (group->writes.count &&
         deed_is_flushed(&group->writes.items[group->writes.count - 1].deed)))
        forget_writes(group);
    ARRAY_PUSH(group->writes, (struct plane_writes){before + 1, group->last_serial});
    deed_set(&group->writes.items[group->writes.count - 1].deed, context);
}

void note_definition(struct context *context, const struct api_call *call)
{
    if (context->shared->references == 1 || names_its_object(call))
        return;
    enum texture_target target = texture_target_of(context, (GLenum)call->args[0].u);
    if (target != TEXTURE_TARGET_COUNT)
        deed_set(&object_history(texture_bound(context, target))->definition, context);
}

void note_buffer_write(const struct context *context, const struct buffer *buffer)
{
    if (context->shared->references > 1)
        deed_set(&buffer_history(buffer)->written, context);
}

static bool is_unseen(const struct context *context, const struct deed *write)
{
    const struct context_history *history = context_history(context);
    return write && write->timeline != history->timeline && !deed_is_flushed(write) &&
           !history->trimmed;
}

static void report(const struct context *context, const char *user, const void *object,
                   const struct deed *write)
{
    report_mistake(context, &unflushed, object,
                   "%s %s, which another context wrote and has not flushed, so its contents are "
                   "undefined\nthe write was %s",
                   user, object_describe(object), setter_describe(write->by));
}

void examine_shared_buffer(const struct context *context, const struct buffer *buffer)
{
    if (is_unseen(context, &buffer_history(buffer)->written))
        report(context, "this reads", buffer, &buffer_history(buffer)->written);
}

static const struct deed *find_write(const struct group_history *group, uint64_t serial)
{
    size_t low = 0, high = group->writes.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const struct plane_writes *writes = &group->writes.items[middle];
        if (serial < writes->first_serial)
            high = middle;
        else if (serial > writes->last_serial)
            low = middle + 1;
        else
            return &writes->deed;
    }
    return NULL;
}

// Storage that was only allocated has nothing to be seen.
static const struct deed *unseen_write(const struct context *context, const struct image *image)
{
    for (int layer = 0; image->planes && layer < image->layers; layer++) {
        const struct plane *plane = image->planes[layer];
        const struct deed *write = find_write(group_history(context), plane->serial);
        if (is_unseen(context, write) &&
            (plane->certainty ||
             plane->uniform_certainty != certainty_with(0, COMPONENT_ALL, CERTAINTY_UNDEFINED)))
            return write;
    }
    return NULL;
}

static const struct deed *unseen_texture_write(const struct context *context,
                                               const struct texture *texture)
{
    return texture->target == TEXTURE_BUFFER
               ? NULL
               : unseen_write(context,
                              texture_image(texture, texture_base_level(texture), ALL_FACES));
}

// Binding it to any unit will do.
static bool has_stale_binding(const struct context *context, const struct texture *texture)
{
    const struct context_history *history = context_history(context);
    const struct deed *definition = &object_history(texture)->definition;
    if (!definition->timeline || definition->timeline == history->timeline || history->trimmed)
        return false;
    for (int i = 0; i < context->textures->unit_count; i++) {
        const struct texture_unit *unit = &context->textures->units[i];
        if (unit->bound[texture->target] == texture &&
            unit->bound_at[texture->target] > definition->by.call)
            return false;
    }
    return true;
}

static void examine_sampler(struct drawing *drawing, const struct program *program, int index)
{
    const struct context *context = drawing->context;
    const struct executable *executable = program->linkage->executable;
    const struct sampler_info *sampler = &executable->samplers[index];
    enum texture_target target = texture_target_of(context, sampler->type->target);
    uint32_t unit = program->linkage->words[sampler->word];
    if (target == TEXTURE_TARGET_COUNT || unit >= (uint32_t)context->textures->unit_count)
        return;
    const struct texture *texture = texture_on_unit(context, (int)unit, target);
    if (texture->buffer.buffer)
        examine_shared_buffer(context, texture->buffer.buffer);
    const struct deed *write = unseen_texture_write(context, texture);
    if (!write && !has_stale_binding(context, texture))
        return;
    // A texture may be left on a unit that the shader, as it is set, does not look at.
    const struct reach *reach = reach_of(drawing);
    if (reach ? index < MOST_FOLLOWED_SAMPLERS && !(reach->possible.samplers >> index & 1)
              : reach_can_follow(drawing))
        return;
    struct text user = {0};
    text_print(&user, "sampler \"%s\" reads", executable->uniforms[sampler->uniform].name);
    if (write)
        report(context, user.chars, texture, write);
    else
        report_mistake(
            context, &not_rebound, texture,
            "%s %s, which another context has given a new image\nthat was %s, and it was "
            "last bound here at call %" PRIu64,
            user.chars, object_describe(texture),
            setter_describe(object_history(texture)->definition.by),
            context->textures->units[unit].bound_at[target]);
    text_free(&user);
}

static void examine_attachments(const struct context *context,
                                const struct framebuffer *framebuffer, const char *user)
{
    for (int point = 0; group_history(context)->writes.count && point < POINT_COUNT; point++) {
        const struct attachment *attachment = &framebuffer->attachments[point];
        struct image image = attachment_image(attachment);
        const struct deed *write = unseen_write(context, &image);
        if (write)
            report(context, user, attachment_object(attachment), write);
    }
}

void examine_shared_images(struct drawing *drawing)
{
    const struct context *context = drawing->context;

    EACH_DRAW_STAGE(stage) {
        const struct executable *executable = drawing_executable(drawing, stage);
        for (int i = 0; executable && i < executable->sampler_count; i++)
            examine_sampler(drawing, drawing->programs[stage], i);
    }
    bool fixed_fragments =
        context_has_fixed_function(context) && !drawing->programs[STAGE_FRAGMENT];
    for (int unit = 0; fixed_fragments && unit < MAX_LEGACY_TEXTURE_UNITS; unit++) {
        enum texture_target target =
            texture_target_of(context, legacy_enabled_target(context, unit));
        const struct texture *texture =
            target == TEXTURE_TARGET_COUNT ? NULL : texture_on_unit(context, unit, target);
        const struct deed *write = texture ? unseen_texture_write(context, texture) : NULL;
        if (write)
            report(context, "this samples", texture, write);
    }
    examine_attachments(context, drawing->framebuffer, "this draws over");
}

void examine_shared_source(const struct context *context, const struct framebuffer *framebuffer)
{
    if (context->shared->references > 1)
        examine_attachments(context, framebuffer, "this reads");
}
