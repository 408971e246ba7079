// Vertex fetch: from arrays of any format to the lanes of the vertex stage.
#include "reference/raster/batch.h"
#include "reference/raster/lanes/texel.h"
#include "reference/state/vertex_array.h"

// The address of each vertex's element; zeroes stand in for one that is out of bounds.
static void locate(const struct plan *plan, const struct attribute_plan *attribute,
                   const uint32_t *elements, const uint32_t *instances, int count,
                   const uint8_t **addresses)
{
    static const uint8_t zeroes[4 * sizeof(double)];
    const struct vertex_source source = attribute->source;
    uint32_t limit = attribute->elements, instanced[LANE_COUNT];
    if (source.divisor) {
        for (int lane = 0; lane < count; lane++)
            instanced[lane] = instances[lane] / source.divisor + plan->draw->base_instance;
        elements = instanced;
    }
    for (int lane = 0; lane < count; lane++)
        addresses[lane] =
            elements[lane] < limit ? source.bytes + elements[lane] * source.stride : zeroes;
}

#define LOAD_EACH(type, member)                                               \
    for (int lane = 0; lane < count; lane++) {                                \
        type value;                                                           \
        memcpy(&value, addresses[lane] + index * sizeof value, sizeof value); \
        to->member[lane] = value;                                             \
    }

// Component `index` of each element, widened to 32 bits or narrowed from a double.
static void load(GLenum type, const uint8_t *const *addresses, size_t index, int count,
                 union lanes *to)
{
    switch (type) {
    case GL_BYTE:
        LOAD_EACH(int8_t, i) // NOLINT(bugprone-signed-char-misuse): it is a number
        break;
    case GL_UNSIGNED_BYTE:
        LOAD_EACH(uint8_t, i)
        break;
    case GL_SHORT:
        LOAD_EACH(int16_t, i)
        break;
    case GL_UNSIGNED_SHORT:
    case GL_HALF_FLOAT:
    case GL_HALF_FLOAT_OES:
        LOAD_EACH(uint16_t, i)
        break;
    case GL_DOUBLE:
        LOAD_EACH(double, f)
        break;
    default:
        LOAD_EACH(uint32_t, u)
    }
    for (int lane = count; lane % WIDTH; lane++)
        to->u[lane] = 0;
}

// Where a component is in the word that `load` gave, and what it means.
static struct field field_of(const struct vertex_source *source, int component)
{
    GLenum type = source->type;
    if (type == GL_UNSIGNED_INT_10F_11F_11F_REV)
        return (struct field){FIELD_FLOAT, 0, 11 * component, component < 2 ? 11 : 10};
    if (type == GL_HALF_FLOAT || type == GL_HALF_FLOAT_OES)
        return (struct field){FIELD_FLOAT, 0, 0, 16};
    bool is_signed = type == GL_BYTE || type == GL_SHORT || type == GL_INT || type == GL_FIXED ||
                     type == GL_INT_2_10_10_10_REV;
    struct field field = {is_signed ? FIELD_SIGNED : FIELD_UNSIGNED};
    if (source->normalized && type != GL_FIXED)
        field.kind = is_signed ? FIELD_SNORM : FIELD_UNORM;
    if (vertex_type_is_packed(type)) {
        field.shift = 10 * component;
        field.bits = component < 3 ? 10 : 2;
    } else {
        field.bits = 8 * vertex_type_size(type);
    }
    return field;
}

static void convert(const struct vertex_source *source, int component, int count, union lanes *to)
{
    struct field field = field_of(source, component);
    float scale = source->type == GL_FIXED ? 0x1p-16F : 1;
    for (int lane = 0; lane < count; lane += WIDTH) {
        floats value = decode_field(field, &INTS_AT(to, lane));
        if (field.kind == FIELD_SIGNED)
            value = to_floats((ints)value) * scale;
        else if (field.kind == FIELD_UNSIGNED)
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
    const uint8_t *addresses[LANE_COUNT];
    if (source->type)
        locate(plan, attribute, elements, instances, count, addresses);
    for (int component = 0; component < 4; component++) {
        if (!to[component])
            continue;
        if (component >= source->components) {
            fill(to[component], count, attribute->current[component]);
            continue;
        }
        int stored = source->bgra && component < 3 ? 2 - component : component;
        bool packed = source->type != GL_FLOAT && vertex_type_is_packed(source->type);
        load(source->type, addresses, packed ? 0 : (size_t)stored, count, to[component]);
        if (!source->integer && source->type != GL_FLOAT && source->type != GL_DOUBLE)
            convert(source, stored, count, to[component]);
    }
}
