#include "formats/api/print.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void put(struct text *text, const char *string)
{
    text_append(text, string, strlen(string));
}

static bool in_group(const struct api_enum_info *info, const char *group)
{
    size_t length = strlen(group);
    for (const char *at = info->groups; (at = strstr(at, group)); at += length) {
        if ((at == info->groups || at[-1] == ',') && (!at[length] || at[length] == ','))
            return true;
    }
    return false;
}

static const char *name_in_group(uint64_t value, const char *group)
{
    size_t low = 0;
    for (size_t high = group ? api_enum_count : 0; low < high;) {
        size_t middle = (low + high) / 2;
        if (api_enums[middle].value < value)
            low = middle + 1;
        else
            high = middle;
    }
    for (; group && low < api_enum_count && api_enums[low].value == value; low++) {
        if (in_group(&api_enums[low], group))
            return api_enums[low].name;
    }
    return NULL;
}

void api_print_enum(struct text *text, GLenum value, const char *group)
{
    const char *name = name_in_group(value, group);
    // Outside their group, small values have too many names for any to be right.
    if (!name && value && value < 0x100)
        text_print(text, "%u", value);
    else
        put(text, name ? name : api_enum_name(value));
}

void api_print_bits(struct text *text, GLbitfield bits, const char *group)
{
    const char *whole = bits ? name_in_group(bits, group) : "0";
    if (whole) {
        put(text, whole);
        return;
    }
    const char *separator = "";
    for (GLbitfield bit = 1; bit; bit <<= 1) {
        const char *name = bits & bit ? name_in_group(bit, group) : NULL;
        if (name) {
            text_print(text, "%s%s", separator, name);
            separator = " | ";
            bits &= ~bit;
        }
    }
    if (bits)
        text_print(text, "%s0x%X", separator, bits);
}

void api_print_string(struct text *text, const char *chars, size_t length)
{
    static const char special[] = "\"\\\n\t\r", escaped[] = "\"\\ntr";
    put(text, "\"");
    size_t start = 0;
    for (size_t at = 0; at < length; at++) {
        const char *found = chars[at] ? strchr(special, chars[at]) : NULL;
        if (found) {
            text_append_printable(text, chars + start, at - start);
            text_append(text, (char[]){'\\', escaped[found - special]}, 2);
            start = at + 1;
        }
    }
    text_append_printable(text, chars + start, length - start);
    put(text, "\"");
}

// With the fewest digits that give the value back.
static void print_real(struct text *text, double value, bool single)
{
    char digits[40];
    for (int precision = single ? 6 : 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, value);
        if ((single ? strtof(digits, NULL) : strtod(digits, NULL)) == value)
            break;
    }
    put(text, digits);
}

static void print_address(struct text *text, uint64_t address)
{
    if (address)
        text_print(text, "0x%" PRIx64, address);
    else
        put(text, "NULL");
}

// Whether the values that go with this parameter name are enums, though passed as numbers.
static bool takes_enum(uint64_t pname)
{
    static const char *const endings[] = {
        "_FILTER",    "_WRAP_S",    "_WRAP_T",        "_WRAP_R",     "_MODE",
        "_FUNC",      "_FORMAT",    "_TYPE",          "_SWIZZLE_R",  "_SWIZZLE_G",
        "_SWIZZLE_B", "_SWIZZLE_A", "_SWIZZLE_RGBA",  "COMBINE_RGB", "COMBINE_ALPHA",
        "0_RGB",      "1_RGB",      "2_RGB",          "0_ALPHA",     "1_ALPHA",
        "2_ALPHA",    "_CONTROL",   "_ORIGIN",        "_DECODE_EXT", "_USAGE",
        "_SRC",       "_TARGET",    "ACTIVE_TEXTURE", NULL};
    const char *name = api_enum_name((GLenum)pname);
    size_t length = strlen(name);
    for (const char *const *ending = endings; *ending; ending++) {
        if (length >= strlen(*ending) && strcmp(name + length - strlen(*ending), *ending) == 0)
            return true;
    }
    return false;
}

static const struct api_param *param_of(const struct api_call *call, int param)
{
    const struct api_function_info *info = &api_functions[call->function];
    return param < 0 ? &info->result : &info->params[param];
}

static bool holds_enum(const struct api_call *call, int param)
{
    if (param > 0 && strcmp(param_of(call, param - 1)->name, "pname") == 0)
        return takes_enum(call->args[param - 1].u);
    const char *group = param_of(call, param)->group;
    return group && strcmp(group, "InternalFormat") == 0;
}

static void print_value(struct text *text, const struct api_call *call, int param,
                        union api_value value)
{
    const struct api_param *info = param_of(call, param);
    bool single = info->type == API_TYPE_FLOAT;
    switch ((enum api_type)info->type) {
    case API_TYPE_BOOLEAN:
        if (value.u > 1)
            break;
        put(text, value.u ? "GL_TRUE" : "GL_FALSE");
        return;
    case API_TYPE_ENUM:
        api_print_enum(text, (GLenum)value.u, info->group);
        return;
    case API_TYPE_BITFIELD:
        api_print_bits(text, (GLbitfield)value.u, info->group);
        return;
    case API_TYPE_FLOAT:
    case API_TYPE_DOUBLE: {
        double real = single ? value.f : value.d;
        if (real >= 0x100 && real <= 0xFFFF && real == (GLenum)real && holds_enum(call, param))
            api_print_enum(text, (GLenum)real, NULL);
        else
            print_real(text, real, single);
        return;
    }
    case API_TYPE_HANDLE:
    case API_TYPE_VOID:
        print_address(text, value.u);
        return;
    case API_TYPE_U64:
        text_print(text, "%" PRIu64, value.u);
        return;
    default:
        break;
    }
    if (value.i >= 0x100 && value.i <= UINT32_MAX && holds_enum(call, param))
        api_print_enum(text, (GLenum)value.u, info->group);
    else
        text_print(text, "%" PRId64, value.i);
}

void api_print_memory(struct text *text, const struct api_call *call, int param, const void *bytes,
                      size_t size, size_t most)
{
    // Negative for a signed type.
    static const int8_t sizes[] = {[API_TYPE_BOOLEAN] = 1,  [API_TYPE_ENUM] = 4,
                                   [API_TYPE_BITFIELD] = 4, [API_TYPE_I8] = -1,
                                   [API_TYPE_U8] = 1,       [API_TYPE_I16] = -2,
                                   [API_TYPE_U16] = 2,      [API_TYPE_I32] = -4,
                                   [API_TYPE_U32] = 4,      [API_TYPE_I64] = 8,
                                   [API_TYPE_U64] = 8,      [API_TYPE_FLOAT] = 4,
                                   [API_TYPE_DOUBLE] = 8,   [API_TYPE_HANDLE] = sizeof(void *)};
    const struct api_param *info = param_of(call, param);
    if (info->indirection == 1 && (info->type == API_TYPE_CHAR || param < 0) && info->type) {
        api_print_string(text, bytes, strnlen(bytes, size));
        return;
    }
    size_t step = info->indirection > 1 ? sizeof(void *) : (size_t)abs(sizes[info->type]);
    if (!step) {
        text_print(text, "<%zu bytes>", size);
        return;
    }
    put(text, "{");
    for (size_t i = 0; i < size / step; i++) {
        put(text, i ? ", " : "");
        if (i == most) {
            text_print(text, "... %zu more", size / step - i);
            break;
        }
        union api_value value = {0};
        memcpy(&value, (const uint8_t *)bytes + i * step, step);
        if (step < 8 && sizes[info->type] < 0 && value.u >> (8 * step - 1))
            value.u |= UINT64_MAX << 8 * step;
        print_value(text, call, param, value);
    }
    put(text, "}");
}

void api_print_argument(struct text *text, const struct api_call *call, int param,
                        const struct api_print_options *options)
{
    union api_value value = param < 0 ? call->result : call->args[param];
    if (!param_of(call, param)->indirection)
        print_value(text, call, param, value);
    else if (!options || !options->pointer || !options->pointer(options->user, text, call, param))
        print_address(text, value.u);
}

void api_print_call(struct text *text, const struct api_call *call,
                    const struct api_print_options *options)
{
    const struct api_function_info *info = &api_functions[call->function];
    put(text, info->name);
    put(text, "(");
    for (int param = 0; param < info->param_count; param++) {
        put(text, param ? ", " : "");
        if (options && options->names) {
            put(text, info->params[param].name);
            put(text, " = ");
        }
        api_print_argument(text, call, param, options);
    }
    put(text, ")");
    if (options && options->result && (info->result.type || info->result.indirection)) {
        put(text, " = ");
        api_print_argument(text, call, -1, options);
    }
}
