#include "replayer/look/state/tree.h"

#include "validator/report/output.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

cJSON *tree_branch(cJSON *parent, const char *key)
{
    cJSON *branch = cJSON_GetObjectItemCaseSensitive(parent, key);
    return branch ? branch : cJSON_AddObjectToObject(parent, key);
}

const char *tree_key(const char *format, ...)
{
    static _Thread_local char keys[4][1024];
    static _Thread_local unsigned next;
    struct text raw = {0}, inert = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&raw, format, arguments);
    va_end(arguments);
    // A byte may become four.
    text_append_printable(&inert, text_string(&raw),
                          strnlen(text_string(&raw), sizeof *keys / 4 - 1));
    char *key = memcpy(keys[next++ % COUNT_OF(keys)], text_string(&inert), inert.length + 1);
    text_free(&raw);
    text_free(&inert);
    return key;
}

cJSON *value_of_text(const char *format, ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&text, format, arguments);
    va_end(arguments);
    cJSON *holder = cJSON_CreateObject();
    json_add_text(holder, "", text_string(&text));
    cJSON *value = cJSON_DetachItemViaPointer(holder, holder->child);
    cJSON_Delete(holder);
    text_free(&text);
    return value;
}

cJSON *value_of_enum(GLenum value)
{
    return cJSON_CreateString(value == GL_NONE   ? "GL_NONE"
                              : value == GL_TRUE ? "GL_TRUE"
                                                 : api_enum_name(value));
}

// A float is given as the shortest decimal that stands for it.
static cJSON *value_of_real(double value, bool single)
{
    if (!isfinite(value))
        return cJSON_CreateString(isnan(value) ? "nan" : value > 0 ? "inf" : "-inf");
    for (int precision = 6; single && precision <= 9; precision++) {
        char digits[32];
        snprintf(digits, sizeof digits, "%.*g", precision, value);
        if (strtof(digits, NULL) == value)
            return cJSON_CreateNumber(strtod(digits, NULL));
    }
    return cJSON_CreateNumber(value);
}

static cJSON *value_of_scalar(GLenum scalar, const void *bytes)
{
    // JSON's readers keep 53 bits of a number.
    const int64_t exact = INT64_C(1) << 53;
    union {
        float f;
        double d;
        int32_t i;
        uint32_t u;
        int64_t wide;
    } value = {.wide = 0};
    memcpy(&value, bytes, 4 * (size_t)glsl_scalar_words(scalar));
    switch (scalar) {
    case GL_FLOAT:
        return value_of_real(value.f, true);
    case GL_DOUBLE:
        return value_of_real(value.d, false);
    case GL_BOOL:
        return cJSON_CreateBool(value.u != 0);
    case GL_INT:
        return cJSON_CreateNumber(value.i);
    case GL_INT64_ARB:
        return value.wide > -exact && value.wide < exact ? cJSON_CreateNumber((double)value.wide)
                                                         : value_of_text("%" PRId64, value.wide);
    case GL_UNSIGNED_INT64_ARB:
        return value.wide >= 0 && value.wide < exact
                   ? cJSON_CreateNumber((double)value.wide)
                   : value_of_text("%" PRIu64, (uint64_t)value.wide);
    default:
        return cJSON_CreateNumber(value.u);
    }
}

cJSON *value_of_scalars(GLenum scalar, const void *values, int count)
{
    if (count == 1)
        return value_of_scalar(scalar, values);
    size_t size = 4 * (size_t)glsl_scalar_words(scalar);
    cJSON *array = cJSON_CreateArray();
    for (int i = 0; i < count; i++)
        cJSON_AddItemToArray(array,
                             value_of_scalar(scalar, (const char *)values + (size_t)i * size));
    return array;
}

struct stamp tree_stamp_linked(const struct tree *tree, const struct linkage *linkage,
                               const void *value, size_t size)
{
    if (!tree->setters)
        return (struct stamp){0};
    struct stamp stamp = stamps_get(&tree->setters->stamps, place_of(value, 1), linkage->linked_at);
    const struct kept_sources *link = origins_of_linkage(&tree->setters->origins, linkage);
    for (size_t i = 0; link && !stamp.function && i < size; i++)
        if (((const uint8_t *)value)[i])
            stamp = link->built;
    return stamp;
}

cJSON *tree_fact(cJSON *parent, const char *key, cJSON *value)
{
    cJSON *leaf = cJSON_AddObjectToObject(parent, key);
    cJSON_AddItemToObject(leaf, "value", value);
    return leaf;
}

cJSON *tree_leaf(cJSON *parent, const char *key, cJSON *value, struct stamp stamp,
                 enum showing showing)
{
    cJSON *leaf = tree_fact(parent, key, value);
    cJSON_AddItemToObject(
        leaf, "call", stamp.function ? cJSON_CreateNumber((double)stamp.call) : cJSON_CreateNull());
    json_add_text(leaf, "function", stamp.function);
    if (stamp.perhaps)
        cJSON_AddTrueToObject(leaf, "perhaps");
    if (!stamp.function && showing == SHOW_IF_SET)
        cJSON_AddTrueToObject(leaf, "initial");
    return leaf;
}

static void add_link(cJSON *leaf, const struct object *object)
{
    static const char *const keys[OBJECT_KIND_COUNT] = {[OBJECT_BUFFER] = "buffer",
                                                        [OBJECT_TEXTURE] = "texture",
                                                        [OBJECT_RENDERBUFFER] = "renderbuffer"};
    if (object && object->name && !object->deleted && keys[object->kind])
        cJSON_AddNumberToObject(leaf, keys[object->kind], object->name);
}

cJSON *tree_object(cJSON *parent, const char *key, const void *object, struct stamp stamp,
                   enum showing showing)
{
    const struct object *base = object;
    cJSON *value = base ? value_of_text("%s%s", object_describe(base),
                                        base->deleted ? ", which is deleted" : "")
                        : cJSON_CreateNull();
    cJSON *leaf = tree_leaf(parent, key, value, stamp, showing);
    add_link(leaf, base);
    return leaf;
}

cJSON *tree_range(const struct tree *tree, cJSON *parent, const char *key,
                  const struct buffer_range *range, const void *owner, enum showing showing)
{
    cJSON *value = range->buffer
                       ? value_of_text("%s, %zu bytes from %td", object_describe(range->buffer),
                                       buffer_range_size(range), (ptrdiff_t)range->offset)
                       : cJSON_CreateNull();
    cJSON *leaf = tree_leaf(parent, key, value, tree_stamp(tree, owner, PLACE(*range)), showing);
    add_link(leaf, range->buffer ? &range->buffer->object : NULL);
    return leaf;
}

void tree_image(const struct tree *tree, cJSON *parent, const char *key, const struct image *image,
                const void *owner)
{
    if (!image->format) {
        tree_fact(parent, key, cJSON_CreateNull());
        return;
    }
    struct text text = {0};
    text_print(&text, "%s, %d x %d", api_enum_name(image->format->internal_format), image->width,
               image->height);
    if (image->layers > 1)
        text_print(&text, " x %d", image->layers);
    if (image->samples)
        text_print(&text, ", %d samples", image->samples);
    cJSON *value = cJSON_CreateString(text.chars);
    text_free(&text);
    struct stamp stamp = tree_stamp(tree, owner, PLACE(image->defined_at));
    if (owner && stamp.function)
        tree_leaf(parent, key, value, stamp, SHOW_ALWAYS);
    else
        tree_fact(parent, key, value);
}

static cJSON *value_of_word(enum field_type type, uint32_t word)
{
    if (type == FIELD_MASK)
        return value_of_text("0x%X", word);
    if (type == FIELD_FACTOR && word <= GL_ONE)
        return cJSON_CreateString(word ? "GL_ONE" : "GL_ZERO");
    return value_of_enum(word);
}

static cJSON *value_of_field(const struct field *field, const void *holder, int index)
{
    size_t bit = field->bit + (size_t)index * field->stride;
    const uint8_t *bytes = (const uint8_t *)holder + bit / 8;
    if (field->type == FIELD_BIT || field->type == FIELD_BOOL)
        return cJSON_CreateBool(*bytes >> bit % 8 & 1);
    if (field->type == FIELD_INTEGER || field->type == FIELD_FLOAT)
        return value_of_scalars(field->type == FIELD_FLOAT ? GL_FLOAT : GL_INT, bytes,
                                field->count);
    uint32_t words[4];
    memcpy(words, bytes, (size_t)field->count * sizeof *words);
    if (field->type == FIELD_COMPONENTS)
        return value_of_scalars(GL_BOOL,
                                (uint32_t[]){*words & 1, *words & 2, *words & 4, *words & 8}, 4);
    if (field->count == 1)
        return value_of_word(field->type, *words);
    cJSON *array = cJSON_CreateArray();
    for (int i = 0; i < field->count; i++)
        cJSON_AddItemToArray(array, value_of_word(field->type, words[i]));
    return array;
}

void tree_field(const struct tree *tree, cJSON *parent, const struct field *field,
                const void *holder, const void *owner)
{
    enum showing showing = field->essential ? SHOW_ALWAYS : SHOW_IF_SET;
    struct stamp stamp = tree_stamp(tree, owner, field_place(field, holder, 0));
    if (field->type == FIELD_OBJECT) {
        const void *object;
        memcpy(&object, (const char *)holder + field->bit / 8, sizeof object);
        tree_object(parent, field->key, object, stamp, showing);
        return;
    }
    cJSON *first = value_of_field(field, holder, 0);
    tree_leaf(parent, field->key, first, stamp, showing);
    int indices =
        min_int(field->indices, context_limit(tree->context, field->indices == MAX_VIEWPORTS
                                                                 ? GL_MAX_VIEWPORTS
                                                                 : GL_MAX_DRAW_BUFFERS));
    // The other indices are listed where they differ from the first.
    for (int index = 1; index < indices; index++) {
        cJSON *value = value_of_field(field, holder, index);
        if (cJSON_Compare(value, first, true))
            cJSON_Delete(value);
        else
            tree_leaf(parent, tree_key("%s[%d]", field->key, index), value,
                      tree_stamp(tree, owner, field_place(field, holder, index)), SHOW_IF_SET);
    }
}
