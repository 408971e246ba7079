#include "validator/layer/names.h"

#include "validator/rules/names.h"

#include <stdio.h>
#include <string.h>

GLsizei layer_gen(enum object_kind kind, GLsizei count, GLuint *names)
{
    check_count(layer_context(), count);
    if (!layer_accepts() || !names)
        return 0;
    layer_generate_names(kind, count, names);
    return count;
}

void layer_delete(enum object_kind kind, GLsizei count, const GLuint *names,
                  void (*erase)(struct context *context, GLuint name))
{
    struct context *context = layer_context();
    check_count(context, count);
    if (!layer_accepts() || !names)
        return;
    for (GLsizei i = 0; i < count; i++) {
        if (names[i] && erase)
            erase(context, names[i]);
        else
            name_delete(context, kind, names[i]);
    }
}

GLboolean layer_is(enum object_kind kind, GLuint name)
{
    return (GLboolean)layer_result(object_find(layer_context(), kind, name) != NULL);
}

void layer_answer_integer(int64_t value, void *output)
{
    struct answer answer;
    answer_integer(&answer, value);
    if (layer_accepts())
        layer_answer(&answer, output);
}

bool layer_chooses(void)
{
    return layer_accepts() && !layer_witnessed();
}

void layer_return_string(const char *string, const char *suffix, GLsizei size, GLsizei *length,
                         GLchar *output)
{
    if (!layer_chooses())
        return;
    bool room = size > 0 && output;
    if (room)
        snprintf(output, (size_t)size, "%s%s", string ? string : "", suffix);
    if (length)
        *length = room ? (GLsizei)strlen(output) : 0;
}

char *layer_copy_string(const GLchar *string, GLsizei length)
{
    struct text text = {0};
    if (string)
        text_append(&text, string, length < 0 ? strlen(string) : strnlen(string, (size_t)length));
    return text_take(&text);
}
