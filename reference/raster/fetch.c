// Vertex fetch: from arrays of any format to the lanes of the vertex stage.
#include "reference/raster/batch.h"
#include "reference/raster/lanes/texel.h"
#include "reference/state/vertex_array.h"

enum {
    LOADED_BYTES = 16, // at once, of each element
    LARGEST_ELEMENT = 4 * sizeof(double),
};

struct located {
    const uint8_t *addresses[LANE_COUNT];
    uint8_t copies[LANE_COUNT][LOADED_BYTES];
};

// How far it is safe to read. Of the program's memory, only what the draw uses is known to be
// there.
static size_t readable_size(const struct attribute_plan *attribute, const uint32_t *elements,
                            int count, size_t element_size)
{
    if (attribute->source.size != SIZE_MAX)
        return attribute->source.size;
    uint32_t last = 0;
    for (int lane = 0; lane < count; lane++)
        last =
            elements[lane] > last && elements[lane] < attribute->elements ? elements[lane] : last;
    return last * attribute->source.stride + element_size;
}

// Finds LOADED_BYTES or more that start with each vertex's element, for whole vectors of lanes.
// Zeroes stand in for an element that is out of bounds.
static void locate(const struct plan *plan, const struct attribute_plan *attribute,
                   const uint32_t *elements, const uint32_t *instances, int count,
                   struct located *located)
{
    static const uint8_t zeroes[LARGEST_ELEMENT];
    const struct vertex_source source = attribute->source;
    uint32_t limit = attribute->elements, instanced[LANE_COUNT];
    if (source.divisor) {
        for (int lane = 0; lane < count; lane++)
            instanced[lane] = instances[lane] / source.divisor + plan->draw->base_instance;
        elements = instanced;
    }
    size_t size =
        (size_t)vertex_format_size(&(struct vertex_format){source.type, source.components});
    size_t readable = readable_size(attribute, elements, count, size);
    for (int lane = 0; lane < count; lane++) {
        size_t offset = elements[lane] * source.stride;
        if (elements[lane] >= limit) {
            located->addresses[lane] = zeroes;
        } else if (offset + LOADED_BYTES <= readable || size >= LOADED_BYTES) {
            located->addresses[lane] = source.bytes + offset;
        } else {
            memset(located->copies[lane], 0, LOADED_BYTES);
            located->addresses[lane] = memcpy(located->copies[lane], source.bytes + offset, size);
        }
    }
    for (int lane = count; lane % WIDTH; lane++)
        located->addresses[lane] = zeroes;
}

static void load_words(const struct located *located, int count, union lanes *const words_of[4])
{
    union lanes *const to[4] = {words_of[0], words_of[1], words_of[2], words_of[3]};
    for (int lane = 0; lane < count; lane += WIDTH) {
        ints found[4];
        gather_four_words(&located->addresses[lane], 1, all_ints(0), found);
        UNROLLED
        for (int word = 0; word < 4; word++)
            INTS_AT(to[word], lane) = found[word];
    }
}

static void load_doubles(const struct located *located, int index, int count, union lanes *to)
{
    for (int lane = 0; lane < count; lane++) {
        double value;
        memcpy(&value, located->addresses[lane] + (size_t)index * sizeof value, sizeof value);
        to->f[lane] = (float)value;
    }
}

// Where a component is in the words of its element, and what it means.
static struct field field_of(const struct vertex_source *source, int component)
{
    GLenum type = source->type;
    if (type == GL_UNSIGNED_INT_10F_11F_11F_REV)
        return (struct field){FIELD_FLOAT, 0, 11 * component, component < 2 ? 11 : 10};
    if (type == GL_FLOAT)
        return (struct field){FIELD_FLOAT, component, 0, 32};
    if (type == GL_HALF_FLOAT || type == GL_HALF_FLOAT_OES)
        return (struct field){FIELD_FLOAT, component / 2, component % 2 * 16, 16};
    bool is_signed = type == GL_BYTE || type == GL_SHORT || type == GL_INT || type == GL_FIXED ||
                     type == GL_INT_2_10_10_10_REV;
    struct field field = {is_signed ? FIELD_SIGNED : FIELD_UNSIGNED};
    if (source->normalized && !source->integer && type != GL_FIXED)
        field.kind = is_signed ? FIELD_SNORM : FIELD_UNORM;
    if (vertex_type_is_packed(type)) {
        field.shift = 10 * component;
        field.bits = component < 3 ? 10 : 2;
    } else {
        field.bits = 8 * vertex_type_size(type);
        field.word = component * field.bits / 32;
        field.shift = component * field.bits % 32;
    }
    return field;
}

static void convert(const struct vertex_source *source, int component, int count,
                    const union lanes loaded[4], union lanes *to)
{
    struct field field = field_of(source, component);
    const union lanes *from = &loaded[field.word];
    field.word = 0;
    float scale = source->type == GL_FIXED ? 0x1p-16F : 1;
    for (int lane = 0; lane < count; lane += WIDTH) {
        ints word = INTS_AT(from, lane);
        floats value = decode_field(field, &word);
        if (field.kind == FIELD_SIGNED && !source->integer)
            value = to_floats((ints)value) * scale;
        else if (field.kind == FIELD_UNSIGNED && !source->integer)
            value = __builtin_convertvector((words)value, floats);
        FLOATS_AT(to, lane) = value;
    }
}

static void fill(union lanes *to, int count, union word value)
{
    for (int lane = 0; lane < count; lane += WIDTH)
        INTS_AT(to, lane) = all_ints(value.i);
}

void fetch_attribute(const struct plan *plan, const struct attribute_plan *attribute,
                     const uint32_t *elements, const uint32_t *instances, int count,
                     union lanes *const to[4])
{
    const struct vertex_source *source = &attribute->source;
    // Whole words need no converting, and go straight to their registers.
    bool direct =
        !source->bgra &&
        (source->type == GL_FLOAT ||
         (source->integer && (source->type == GL_INT || source->type == GL_UNSIGNED_INT)));
    struct located located;
    union lanes loaded[4], *words_of[4];
    for (int word = 0; word < 4; word++)
        words_of[word] = direct && to[word] ? to[word] : &loaded[word];
    if (source->type)
        locate(plan, attribute, elements, instances, count, &located);
    if (source->type && source->type != GL_DOUBLE)
        load_words(&located, count, words_of);
    for (int component = 0; component < 4; component++) {
        int stored = source->bgra && component < 3 ? 2 - component : component;
        if (!to[component])
            continue;
        if (component >= source->components)
            fill(to[component], count, attribute->current[component]);
        else if (source->type == GL_DOUBLE)
            load_doubles(&located, stored, count, to[component]);
        else if (!direct)
            convert(source, stored, count, loaded, to[component]);
    }
}
