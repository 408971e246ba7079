// The lists of a context's textures, renderbuffers and buffers.
#include "reference/state/renderbuffer.h"
#include "reference/state/texture.h"
#include "replayer/look/select.h"

#include <stdlib.h>

static int compare_names(const void *a, const void *b)
{
    GLuint left = (*(struct object *const *)a)->name, right = (*(struct object *const *)b)->name;
    return (left > right) - (left < right);
}

object_list look_sorted_objects(const struct context *context, enum object_kind kind)
{
    object_list list = {0};
    size_t cursor = 0;
    for (struct object *object; (object = object_next(context, kind, &cursor));)
        ARRAY_PUSH(list, object);
    if (list.count)
        qsort(list.items, list.count, sizeof(struct object *), compare_names);
    return list;
}

void look_add_shape(cJSON *json, const struct image *image)
{
    cJSON_AddItemToObject(json, "format",
                          image->format
                              ? cJSON_CreateString(api_enum_name(image->format->internal_format))
                              : cJSON_CreateNull());
    cJSON_AddNumberToObject(json, "width", image->width);
    cJSON_AddNumberToObject(json, "height", image->height);
    cJSON_AddNumberToObject(json, "layers", image->layers);
    cJSON_AddNumberToObject(json, "samples", image->samples);
}

static void describe_texture(cJSON *json, const void *object)
{
    const struct texture *texture = object;
    int first = MAX_TEXTURE_LEVELS, levels = 0;
    for (int level = 0; level < MAX_TEXTURE_LEVELS; level++) {
        if (texture_image(texture, level, 0)->format) {
            first = min_int(first, level);
            levels = level + 1;
        }
    }
    struct image image = *texture_image(texture, first, 0);
    if (texture->target == TEXTURE_CUBE)
        image.layers = CUBE_FACES;
    json_add_text(json, "target", api_enum_name(texture_gl_target(texture)));
    look_add_shape(json, &image);
    cJSON_AddNumberToObject(json, "levels", levels);
    cJSON_AddNumberToObject(json, "base_level", texture_base_level(texture));
    cJSON_AddNumberToObject(json, "defined_at", (double)image.defined_at);
}

static void describe_renderbuffer(cJSON *json, const void *object)
{
    const struct renderbuffer *renderbuffer = object;
    look_add_shape(json, &renderbuffer->image);
    cJSON_AddNumberToObject(json, "defined_at", (double)renderbuffer->image.defined_at);
}

static void describe_buffer(cJSON *json, const void *object)
{
    const struct buffer *buffer = object;
    cJSON_AddNumberToObject(json, "size", (double)buffer->store.size);
    json_add_text(json, "usage", api_enum_name(buffer->usage));
    cJSON_AddNumberToObject(json, "defined_at", (double)buffer->defined_at);
}

cJSON *look_objects(struct look *look)
{
    static const struct {
        const char *key;
        enum object_kind kind;
        void (*describe)(cJSON *json, const void *object);
    } kinds[] = {
        {"textures", OBJECT_TEXTURE, describe_texture},
        {"renderbuffers", OBJECT_RENDERBUFFER, describe_renderbuffer},
        {"buffers", OBJECT_BUFFER, describe_buffer},
    };
    const struct context *context = look_context(look);
    cJSON *json = cJSON_CreateObject();
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        cJSON *array = cJSON_AddArrayToObject(json, kinds[k].key);
        object_list list = context ? look_sorted_objects(context, kinds[k].kind) : (object_list){0};
        for (size_t i = 0; i < list.count; i++) {
            cJSON *entry = cJSON_CreateObject();
            cJSON_AddNumberToObject(entry, "name", list.items[i]->name);
            json_add_text(entry, "label", list.items[i]->label);
            kinds[k].describe(entry, list.items[i]);
            cJSON_AddItemToArray(array, entry);
        }
        free(list.items);
    }
    return json;
}
