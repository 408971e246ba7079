#include "formats/api/api.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Both tables have rows that begin with their name.
static int compare_name(const void *name, const void *row)
{
    return strcmp(name, *(const char *const *)row);
}

enum api_function api_find_function(const char *name)
{
    const struct api_function_info *row =
        bsearch(name, api_functions, API_FUNCTION_COUNT, sizeof *row, compare_name);
    return row ? (enum api_function)(row - api_functions) : API_FUNCTION_COUNT;
}

enum api_extension api_find_extension(const char *name)
{
    const char *const *row =
        bsearch(name, api_extension_names, API_EXTENSION_COUNT, sizeof *row, compare_name);
    return row ? (enum api_extension)(row - api_extension_names) : API_EXTENSION_COUNT;
}

const char *api_enum_name(GLenum value)
{
    if (value == GL_NONE)
        return "GL_NONE";
    size_t low = 0;
    for (size_t high = api_enum_count; low < high;) {
        size_t middle = (low + high) / 2;
        if (api_enums[middle].value < value)
            low = middle + 1;
        else
            high = middle;
    }
    if (low < api_enum_count && api_enums[low].value == value && !api_enums[low].is_bit)
        return api_enums[low].name;

    static _Thread_local char numbers[8][12];
    static _Thread_local unsigned next;
    char *number = numbers[next++ % 8];
    snprintf(number, sizeof numbers[0], "0x%04X", value);
    return number;
}
