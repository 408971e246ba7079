#include "replayer/look/select.h"

#include "reference/state/framebuffer.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char *const kind_names[OBJECT_KIND_COUNT] = {
    [OBJECT_BUFFER] = "buffer",
    [OBJECT_TEXTURE] = "texture",
    [OBJECT_RENDERBUFFER] = "renderbuffer",
    [OBJECT_FRAMEBUFFER] = "framebuffer",
};
static const char *const aspect_names[] = {"color", "depth", "stencil"};

static bool refuse(struct text *error, const char *format, ...) PRINTF_LIKE(2);
static bool refuse(struct text *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vprint(error, format, arguments);
    va_end(arguments);
    return false;
}

static bool parse_number(const char *string, GLuint *number)
{
    char *end;
    unsigned long long value = strtoull(string, &end, 10);
    *number = (GLuint)value;
    return isdigit((unsigned char)*string) && !*end && value <= UINT32_MAX;
}

static void *find_numbered(const struct context *context, enum object_kind kind, GLuint number)
{
    if (!number && kind == OBJECT_TEXTURE)
        return context->textures->defaults[TEXTURE_2D];
    if (!number && kind == OBJECT_FRAMEBUFFER)
        return context->framebuffers->window;
    return object_find(context, kind, number);
}

static void list_objects(const object_list *objects, const char *label, struct text *text)
{
    enum {
        MOST_LISTED = 12
    };
    size_t listed = 0;
    for (size_t i = 0; i < objects->count; i++) {
        const struct object *object = objects->items[i];
        if (label && (!object->label || strcmp(object->label, label) != 0))
            continue;
        if (listed++ == MOST_LISTED) {
            text_print(text, " and more");
            return;
        }
        text_print(text, "%s%u", listed > 1 ? ", " : "", object->name);
        if (object->label && !label)
            text_print(text, " \"%s\"", object->label);
    }
}

void *look_find_object(const struct context *context, enum object_kind kind, const char *name,
                       struct text *error)
{
    GLuint number;
    void *found = parse_number(name, &number) ? find_numbered(context, kind, number) : NULL;
    if (found)
        return found;
    object_list objects = look_sorted_objects(context, kind);
    size_t matches = 0;
    for (size_t i = 0; i < objects.count; i++) {
        if (objects.items[i]->label && strcmp(objects.items[i]->label, name) == 0) {
            found = objects.items[i];
            matches++;
        }
    }
    const char *noun = kind_names[kind] ? kind_names[kind] : "object";
    if (matches > 1)
        text_print(error, "more than one %s has the label \"%s\"; give its number: ", noun, name);
    else if (!matches)
        text_print(error, "there is no %s \"%s\" after this call; there %s", noun, name,
                   objects.count == 1 ? "is only "
                   : objects.count    ? "are "
                                      : "is none at all");
    if (matches != 1)
        list_objects(&objects, matches ? name : NULL, error);
    free(objects.items);
    return matches == 1 ? found : NULL;
}

static bool take_image(struct look_target *target, const struct image *image, int64_t layer,
                       struct text *error)
{
    if (!image->format || !image->planes || !image->width || !image->height) {
        look_target_describe(target, error);
        return refuse(error, " has no image");
    }
    if (layer < 0 || layer >= image->layers) {
        look_target_describe(target, error);
        return refuse(error, " has no layer %" PRId64 "; its last is %d", layer, image->layers - 1);
    }
    target->image = *image;
    target->layer = (int)layer;
    target->plane = image->planes[layer];
    return true;
}

static bool select_texture(const struct texture *texture, int64_t level, int64_t layer,
                           struct look_target *target, struct text *error)
{
    target->object = &texture->object;
    if (texture->target == TEXTURE_BUFFER)
        return refuse(error, "%s is a buffer texture; its texels are in buffer %u",
                      object_describe(texture), object_name(texture->buffer.buffer));
    if (texture->from_egl_image)
        return refuse(error, "%s is an EGL image, whose texels are not known",
                      object_describe(texture));
    if (level < 0 || level >= MAX_TEXTURE_LEVELS)
        return refuse(error, "%s has no level %" PRId64, object_describe(texture), level);
    target->level = (int)level;
    const struct image *whole = texture_image(texture, target->level, ALL_FACES);
    if (texture->target != TEXTURE_CUBE || whole->format || layer < 0 || layer >= CUBE_FACES)
        return take_image(target, whole, layer, error);
    // The faces differ, so this one stands alone.
    bool found = take_image(target, texture_image(texture, target->level, (int)layer), 0, error);
    target->layer = (int)layer;
    return found;
}

static bool select_single_level(const struct image *image, const struct look_selector *selector,
                                struct look_target *target, struct text *error)
{
    if (!selector->level)
        return take_image(target, image, selector->layer, error);
    look_target_describe(target, error);
    return refuse(error, " has no mipmap levels");
}

static bool select_renderbuffer(const struct renderbuffer *renderbuffer,
                                const struct look_selector *selector, struct look_target *target,
                                struct text *error)
{
    target->object = &renderbuffer->object;
    return select_single_level(&renderbuffer->image, selector, target, error);
}

// `buffer` is as for window_image.
static bool select_window(const struct context *context, GLenum buffer,
                          const struct look_selector *selector, struct look_target *target,
                          struct text *error)
{
    const struct surface *surface = context->draw_surface;
    if (!surface)
        return refuse(error, "the context has no window or other surface");
    struct image image = window_image(context, surface, buffer);
    target->surface = surface;
    target->window_buffer = buffer == GL_DEPTH || buffer == GL_STENCIL ? buffer
                            : image.planes == surface->front.planes    ? GL_FRONT
                                                                       : GL_BACK;
    return select_single_level(&image, selector, target, error);
}

static bool select_attached(const struct framebuffer *framebuffer, enum attachment_point point,
                            const struct look_selector *selector, struct look_target *target,
                            struct text *error)
{
    const struct attachment *attachment = &framebuffer->attachments[point];
    if (point >= POINT_DEPTH && !attachment_object(attachment))
        attachment = &framebuffer->attachments[POINT_DEPTH_STENCIL];
    if (attachment->renderbuffer)
        return select_renderbuffer(attachment->renderbuffer, selector, target, error);
    if (!attachment->texture)
        return refuse(error, "%s has nothing at %s", object_describe(framebuffer),
                      api_enum_name(attachment_point_name(point)));
    int first = attachment->layered                           ? 0
                : attachment->texture->target == TEXTURE_CUBE ? attachment->face
                                                              : attachment->layer;
    return select_texture(attachment->texture,
                          (int64_t)attachment->level + clamp_int(selector->level, 0, INT32_MAX),
                          (int64_t)first + clamp_int(selector->layer, 0, INT32_MAX), target, error);
}

// The first draw buffer that has an image, or failing that the depth buffer.
static enum attachment_point default_point(const struct framebuffer *framebuffer)
{
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++) {
        enum attachment_point point = attachment_point_of(framebuffer->draw_buffers[i]);
        if (point < POINT_DEPTH && attachment_object(&framebuffer->attachments[point]))
            return point;
    }
    bool only_stencil = attachment_object(&framebuffer->attachments[POINT_STENCIL]) &&
                        !attachment_object(&framebuffer->attachments[POINT_DEPTH]);
    return only_stencil ? POINT_STENCIL : POINT_DEPTH;
}

// POINT_COUNT if it is none.
static enum attachment_point parse_point(const char *name)
{
    GLuint index;
    if (strncmp(name, "color", 5) == 0 && parse_number(name + 5, &index) &&
        index < MAX_COLOR_ATTACHMENTS)
        return (enum attachment_point)index;
    return strcmp(name, "depth") == 0     ? POINT_DEPTH
           : strcmp(name, "stencil") == 0 ? POINT_STENCIL
                                          : POINT_COUNT;
}

static GLenum parse_window_buffer(const char *name)
{
    return strcmp(name, "front") == 0                                 ? GL_FRONT
           : strcmp(name, "back") == 0 || strcmp(name, "window") == 0 ? GL_COLOR
                                                                      : GL_NONE;
}

bool look_is_attachment(const char *name)
{
    return parse_point(name) != POINT_COUNT || parse_window_buffer(name);
}

static bool select_attachment(const struct context *context, const struct look_selector *selector,
                              struct look_target *target, struct text *error)
{
    const char *name = selector->attachment;
    if (name && !look_is_attachment(name))
        return refuse(error, "there is no attachment \"%s\"", name);
    if (name && parse_window_buffer(name))
        return select_window(context, parse_window_buffer(name), selector, target, error);
    const struct framebuffer *framebuffer =
        selector->framebuffer
            ? look_find_object(context, OBJECT_FRAMEBUFFER, selector->framebuffer, error)
            : context->framebuffers->draw;
    if (!framebuffer)
        return false;
    bool window = framebuffer_is_window(framebuffer);
    enum attachment_point point = name     ? parse_point(name)
                                  : window ? 0
                                           : default_point(framebuffer);
    target->aspect = point == POINT_STENCIL ? LOOK_STENCIL : LOOK_COLOR;
    if (!window)
        return select_attached(framebuffer, point, selector, target, error);
    if (point > 0 && point < POINT_DEPTH)
        return refuse(error, "the window is bound, and has no %s", name);
    GLenum drawn = framebuffer->draw_buffers[0];
    GLenum buffer = point == POINT_DEPTH                          ? GL_DEPTH
                    : point == POINT_STENCIL                      ? GL_STENCIL
                    : drawn == GL_FRONT || drawn == GL_FRONT_LEFT ? GL_FRONT
                                                                  : GL_COLOR;
    return select_window(context, buffer, selector, target, error);
}

static bool select_image(const struct context *context, const struct look_selector *selector,
                         struct look_target *target, struct text *error)
{
    if (selector->texture) {
        const struct texture *texture =
            look_find_object(context, OBJECT_TEXTURE, selector->texture, error);
        return texture && select_texture(texture, selector->level, selector->layer, target, error);
    }
    if (selector->renderbuffer) {
        const struct renderbuffer *renderbuffer =
            look_find_object(context, OBJECT_RENDERBUFFER, selector->renderbuffer, error);
        return renderbuffer && select_renderbuffer(renderbuffer, selector, target, error);
    }
    return select_attachment(context, selector, target, error);
}

bool look_select(struct look *look, const struct look_selector *selector,
                 struct look_target *target, struct text *error)
{
    *target = (struct look_target){.sample = -1};
    const struct context *context = look_require_context(look, error);
    if (!context || !select_image(context, selector, target, error))
        return false;
    const struct pixel_format *format = target->image.format;
    bool has_depth = pixel_format_has_depth(format), has_stencil = pixel_format_has_stencil(format);
    if (selector->aspect)
        target->aspect = strcmp(selector->aspect, "stencil") == 0 ? LOOK_STENCIL : LOOK_DEPTH;
    else if (target->aspect == LOOK_COLOR && (has_depth || has_stencil))
        target->aspect = has_depth ? LOOK_DEPTH : LOOK_STENCIL;
    if (target->aspect != LOOK_COLOR && !(target->aspect == LOOK_DEPTH ? has_depth : has_stencil)) {
        look_target_describe(target, error);
        return refuse(error, " has no %s", aspect_names[target->aspect]);
    }
    if (!selector->has_sample)
        return true;
    if (selector->sample < 0 || selector->sample >= target->plane->samples) {
        look_target_describe(target, error);
        return refuse(error, " has no sample %" PRId64 "; its last is %d", selector->sample,
                      target->plane->samples - 1);
    }
    target->sample = (int)selector->sample;
    return true;
}

static const char *window_buffer_name(GLenum buffer)
{
    return buffer == GL_FRONT   ? "front"
           : buffer == GL_BACK  ? "back"
           : buffer == GL_DEPTH ? "depth"
                                : "stencil";
}

void look_target_describe(const struct look_target *target, struct text *text)
{
    const struct object *object = target->object;
    if (object)
        text_print(text, "%s %u", kind_names[object->kind], object->name);
    else
        text_print(text, "the window's %s buffer", window_buffer_name(target->window_buffer));
    if (object && object->label)
        text_print(text, " \"%s\"", object->label);
    if (target->level)
        text_print(text, ", level %d", target->level);
    if (target->layer || target->image.layers > 1)
        text_print(text, ", layer %d", target->layer);
    if (target->sample >= 0)
        text_print(text, ", sample %d", target->sample);
}

cJSON *look_target_to_json(const struct look_target *target)
{
    const struct object *object = target->object;
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "kind", object ? kind_names[object->kind] : "window");
    if (object) {
        cJSON_AddNumberToObject(json, "name", object->name);
        json_add_text(json, "label", object->label);
    } else {
        json_add_text(json, "buffer", window_buffer_name(target->window_buffer));
    }
    cJSON_AddNumberToObject(json, "level", target->level);
    cJSON_AddNumberToObject(json, "layer", target->layer);
    cJSON_AddItemToObject(json, "sample",
                          target->sample < 0 ? cJSON_CreateNull()
                                             : cJSON_CreateNumber(target->sample));
    json_add_text(json, "aspect", aspect_names[target->aspect]);
    look_add_shape(json, &target->image);
    struct text description = {0};
    look_target_describe(target, &description);
    json_add_text(json, "description", description.chars);
    text_free(&description);
    return json;
}
