#include "replayer/judge/lockstep.h"

#include "reference/state/renderbuffer.h"
#include "reference/state/texture.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/readback.h"
#include "replayer/judge/probe.h"
#include "validator/compare/texels.h"

#include <stdlib.h>
#include <string.h>

enum {
    // A small image is read whole, and a large one with a margin, to catch writes that stray.
    WHOLE_IMAGE_TEXELS = 256 * 256,
    MARGIN = 8,
    MOST_HOMES = 1 << 16,
};

struct home {
    struct live_image image; // with the reference's name
    const void *object;
};

static bool is_in_image(const struct image *image, const struct plane *plane, struct home *home)
{
    for (int layer = 0; image->planes && layer < image->layers; layer++) {
        if (image->planes[layer] != plane)
            continue;
        home->image.layer = layer;
        home->image.layers = image->layers;
        home->image.rows_are_layers = image->rows_are_layers;
        home->image.format = image->format;
        return true;
    }
    return false;
}

static bool is_in_texture(const struct texture *texture, const struct plane *plane,
                          struct home *home)
{
    if (!texture || texture->target == TEXTURE_BUFFER || texture->from_egl_image)
        return false;
    int faces = texture->target == TEXTURE_CUBE ? CUBE_FACES : 1;
    for (int i = 0; i < MAX_TEXTURE_LEVELS * faces; i++) {
        const struct texture_image *level = texture_level(texture, i / faces, i % faces);
        *home =
            (struct home){{texture_gl_target(texture), texture->object.name, i / faces}, texture};
        if (!level->border && is_in_image(&level->image, plane, home)) {
            home->image.layer += i % faces;
            return true;
        }
    }
    return false;
}

static bool is_in_renderbuffer(const struct renderbuffer *renderbuffer, const struct plane *plane,
                               struct home *home)
{
    *home = (struct home){{GL_RENDERBUFFER, object_name(renderbuffer), -1}, renderbuffer};
    return renderbuffer && is_in_image(&renderbuffer->image, plane, home);
}

// A driver reads the window that is current for reading.
static bool is_in_window(const struct surface *surface, const struct plane *plane,
                         struct home *home)
{
    static const GLenum targets[] = {GL_BACK, GL_FRONT, GL_DEPTH, GL_DEPTH};
    const struct image *images[] = {&surface->back, &surface->front, &surface->depth,
                                    &surface->stencil};
    for (size_t i = 0; i < COUNT_OF(images); i++) {
        *home = (struct home){{targets[i], 0, -1}};
        if (is_in_image(images[i], plane, home))
            return true;
    }
    return false;
}

static bool search(const struct context *context, const struct plane *plane, struct home *home)
{
    size_t cursor = 0;
    for (const void *object; (object = object_next(context, OBJECT_RENDERBUFFER, &cursor));)
        if (is_in_renderbuffer(object, plane, home))
            return true;
    cursor = 0;
    for (const void *object; (object = object_next(context, OBJECT_TEXTURE, &cursor));)
        if (is_in_texture(object, plane, home))
            return true;
    for (int target = 0; target < TEXTURE_TARGET_COUNT; target++)
        if (is_in_texture(context->textures->defaults[target], plane, home))
            return true;
    return false;
}

// The name that a plane last had is tried first, as a texture's and as a renderbuffer's.
static bool find_home(struct lockstep *lockstep, const struct plane *plane, struct home *home)
{
    const struct context *context = layer_context();
    GLuint hint = (GLuint)(uintptr_t)id_map_get(&lockstep->homes, (uintptr_t)plane);
    if ((context->read_surface && is_in_window(context->read_surface, plane, home)) ||
        is_in_renderbuffer(object_find(context, OBJECT_RENDERBUFFER, hint), plane, home) ||
        is_in_texture(texture_find(context, hint), plane, home))
        return true;
    if (!search(context, plane, home))
        return false;
    if (lockstep->homes.count > MOST_HOMES)
        id_map_clear(&lockstep->homes, NULL);
    if (home->image.name)
        id_map_put(&lockstep->homes, (uintptr_t)plane, (void *)(uintptr_t)home->image.name);
    return true;
}

// Reading through floats or signed fractions may change bits that a view or a copy would show.
static bool reads_bit_for_bit(const struct pixel_format *format)
{
    return format->component_type != GL_FLOAT && format->component_type != GL_SIGNED_NORMALIZED;
}

static void adopt_texel(const struct texel_comparison *comparison, struct plane *plane,
                        size_t index)
{
    size_t offset = index * (size_t)plane->texel_size;
    uint8_t certainty = plane_certainty(plane, index);
    const struct pixel_encoding *encoding = comparison->encoding;
    int component;
    if (!certainty && texel_verdict(comparison, index, false, &component) != TEXEL_WRONG)
        return;
    // A driver may change undefined components at any time.
    if (!certainty_has_undefined(certainty, COMPONENT_ALL)) {
        memcpy(plane->texels + offset, comparison->actual->texels + offset,
               (size_t)plane->texel_size);
        range_set_certainty(plane, index, 0);
        return;
    }
    for (int i = 0; encoding && !plane->reinterpreted && i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        if (certainty_of(certainty, channel.component) == CERTAINTY_UNDEFINED)
            continue;
        pixel_channel_write(channel, plane->texels + offset,
                            pixel_channel_read(channel, comparison->actual->texels + offset));
        certainty = certainty_with(certainty, 1U << channel.component, CERTAINTY_EXACT);
    }
    range_set_certainty(plane, index, certainty);
}

static void adopt(const struct texel_comparison *comparison, struct plane *plane,
                  const struct pixel_format *format, bool agreed)
{
    struct rect rect = comparison->rect;
    if (agreed && !plane->certainty && !plane->uniform_certainty)
        return;
    if (plane->reinterpreted && !reads_bit_for_bit(format)) {
        for (int y = rect.y; !agreed && y < rect.y + rect.height; y++)
            for (int x = rect.x; x < rect.x + rect.width; x++)
                range_set_certainty(plane, plane_index(plane, x, y, 0),
                                    certainty_with(0, COMPONENT_ALL, CERTAINTY_UNKNOWN));
        return;
    }
    unsigned components = plane->reinterpreted || format->compression
                              ? COMPONENT_ALL
                              : codec_components(&(struct codec){format->encoding});
    bool defined = !plane_count_undefined(plane, rect, components);
    if (defined && (reads_bit_for_bit(format) || !plane->certainty))
        plane_mark(plane, rect, COMPONENT_ALL, CERTAINTY_EXACT);
    else
        defined = false;
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        size_t row = plane_index(plane, rect.x, y, 0);
        if (defined)
            range_copy_row(plane, row, comparison->actual, row, rect.width);
        for (size_t i = 0; !defined && i < (size_t)rect.width; i++)
            adopt_texel(comparison, plane, row + i);
    }
    plane_renew_serial(plane);
}

static const char *describe_home(const struct home *home)
{
    if (home->object)
        return object_describe(home->object);
    return home->image.target == GL_BACK    ? "the back buffer"
           : home->image.target == GL_FRONT ? "the front buffer"
                                            : "the window's depth and stencil buffer";
}

static bool holds(struct rect outer, struct rect inner)
{
    struct rect both = rect_intersect(outer, inner);
    return both.width == inner.width && both.height == inner.height;
}

static void forget_reads(struct lockstep *lockstep)
{
    for (size_t i = 0; i < COUNT_OF(lockstep->reads); i++)
        lockstep->reads[i].of = NULL;
}

static bool fits(const struct plane *buffer, const struct plane *plane)
{
    return buffer && buffer->width == plane->width && buffer->height == plane->height &&
           buffer->texel_size == plane->texel_size;
}

// The buffer that holds this plane's texels, else an idle one that fits, else the longest unused.
static struct driver_read *read_slot(struct lockstep *lockstep, const struct plane *plane)
{
    struct driver_read *read = lockstep->reads, *idle = NULL;
    for (size_t i = 0; i < COUNT_OF(lockstep->reads) && read->of != plane; i++) {
        struct driver_read *other = &lockstep->reads[i];
        if (!other->of && !idle && fits(other->texels, plane))
            idle = other;
        if (other->of == plane || other->last_used < read->last_used)
            read = other;
    }
    if (read->of != plane) {
        read = idle ? idle : read;
        read->of = plane;
        read->rect = (struct rect){0};
    }
    if (!fits(read->texels, plane)) {
        plane_release(read->texels);
        read->texels = plane_create(plane->width, plane->height, 1, plane->texel_size, false);
        read->rect = (struct rect){0};
    }
    read->last_used = ++lockstep->read_count;
    return read;
}

static struct rect with_margin(const struct plane *plane, struct rect rect)
{
    rect = rect_intersect(rect, plane_rect(plane));
    if ((int64_t)plane->width * plane->height <= WHOLE_IMAGE_TEXELS)
        return plane_rect(plane);
    return rect_intersect(plane_rect(plane),
                          (struct rect){rect.x - MARGIN, rect.y - MARGIN, rect.width + 2 * MARGIN,
                                        rect.height + 2 * MARGIN});
}

static const struct plane *read_driver(struct lockstep *lockstep, const struct plane *plane,
                                       struct rect rect, struct home *home)
{
    const struct context *context = layer_context();
    const struct api_state *state = replay_state(lockstep->live);
    // The probes would be errors between glBegin and glEnd, and would be compiled into a list.
    if (plane->samples > 1 || !state || replay_inside_begin(lockstep->live) ||
        context->compiling_list || !find_home(lockstep, plane, home))
        return NULL;
    struct live_image live = home->image;
    if (home->object)
        live.name = (GLuint)replay_live_name(
            lockstep->live,
            live.target == GL_RENDERBUFFER ? API_NAME_RENDERBUFFER : API_NAME_TEXTURE, live.name);
    struct driver_read *read = read_slot(lockstep, plane);
    if (!read->texels ||
        (!holds(read->rect, rect) && !probe_image(state, &live, rect, read->texels)))
        return NULL;
    read->rect = holds(read->rect, rect) ? read->rect : rect;
    return read->texels;
}

const struct plane *lockstep_driver_plane(struct context *context, const struct plane *plane,
                                          struct rect rect)
{
    struct home home;
    return read_driver(context->driver_plane_user, plane, with_margin(plane, rect), &home);
}

static void catch_up_with(struct lockstep *lockstep, struct plane *plane, struct rect rect)
{
    struct home home;
    rect = with_margin(plane, rect);
    const struct plane *actual = read_driver(lockstep, plane, rect, &home);
    if (!actual)
        return;
    const struct live_image *image = &home.image;
    struct texel_comparison comparison = {
        plane,
        actual,
        image->format->compression ? NULL : &image->format->encoding,
        rect,
        describe_home(&home),
        home.object,
        image->level,
        image->layers > 1 || image->target == GL_TEXTURE_CUBE_MAP ? image->layer : -1};
    adopt(&comparison, plane, image->format, judge_texels(lockstep->judge, &comparison));
}

void lockstep_catch_up(struct lockstep *lockstep)
{
    const struct context *context = layer_context();
    // What cannot be read yet waits its turn.
    if (!context || context->inside_begin_end || context->compiling_list)
        return;
    const struct readback *readback = context->transfer->readback;
    struct rect rect;
    uint64_t findings = lockstep->judge->divergences;
    for (struct plane *plane; (plane = planes_next_written(&rect)); plane_release(plane)) {
        // One call's fault may show in many levels and layers; the first is reported.
        lockstep->judge->muted = lockstep->judge->divergences != findings;
        if (plane->references > 1 && !(readback && readback->plane == plane))
            catch_up_with(lockstep, plane, rect);
    }
    lockstep->judge->muted = false;
    forget_reads(lockstep);
}

void lockstep_skip(void)
{
    planes_watch(true);
}

void lockstep_free(struct lockstep *lockstep)
{
    id_map_clear(&lockstep->homes, NULL);
    for (size_t i = 0; i < COUNT_OF(lockstep->reads); i++)
        plane_release(lockstep->reads[i].texels);
}
