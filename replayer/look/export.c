#include "replayer/look/export.h"

#include "replayer/output.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// The same facts are gathered in both forms.
struct export
{
    const struct export_options *options;
    struct look *look;
    enum look_source source;
    cJSON *json;
    struct text text;
};

static void print_inert(struct text *text, const char *string)
{
    text_append_printable(text, string, strlen(string));
}

static double number_in(const cJSON *object, const char *key)
{
    const cJSON *member = cJSON_GetObjectItemCaseSensitive(object, key);
    return member ? member->valuedouble : 0;
}

static const char *string_in(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, key));
}

static void print_object(struct text *text, const char *plural, const cJSON *object)
{
    text_print(text, "%.*s %.0f", (int)strlen(plural) - 1, plural, number_in(object, "name"));
    if (string_in(object, "label")) {
        text_print(text, " \"");
        print_inert(text, string_in(object, "label"));
        text_print(text, "\"");
    }
    text_print(text, ": ");
    if (string_in(object, "target"))
        text_print(text, "%s, ", string_in(object, "target"));
    if (string_in(object, "format"))
        text_print(text, "%s, %.0f x %.0f", string_in(object, "format"), number_in(object, "width"),
                   number_in(object, "height"));
    else if (string_in(object, "usage"))
        text_print(text, "%.0f bytes, %s", number_in(object, "size"), string_in(object, "usage"));
    else
        text_print(text, "no image");
    static const char *const counts[] = {"layers", "levels", "samples"};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (number_in(object, counts[i]) > 1)
            text_print(text, ", %.0f %s", number_in(object, counts[i]), counts[i]);
    if (number_in(object, "defined_at"))
        text_print(text, ", from call %.0f", number_in(object, "defined_at"));
    text_print(text, "\n");
}

static bool export_list(struct export *export)
{
    cJSON *objects = look_objects(export->look);
    while (objects->child) {
        cJSON *list = cJSON_DetachItemViaPointer(objects, objects->child);
        for (const cJSON *object = list->child; object; object = object->next)
            print_object(&export->text, list->string, object);
        cJSON_AddItemToObject(export->json, list->string, list);
    }
    cJSON_Delete(objects);
    if (!export->text.length)
        text_print(&export->text, "there is no texture, renderbuffer or buffer\n");
    return true;
}

static bool write_output(struct export *export, const void *bytes, size_t size, struct text *error)
{
    const struct export_options *options = export->options;
    json_add_text(export->json, "file", options->output);
    text_print(&export->text, "wrote ");
    print_inert(&export->text, options->output);
    text_print(&export->text, ": after call %" PRIu64 " ", export->look->call);
    print_inert(&export->text, export->look->function);
    text_print(&export->text, " on ");
    print_inert(&export->text, options->driver);
    text_print(&export->text, ", ");
    return derived_file_write(options->output, options->trace, bytes, size, error);
}

static bool export_buffer(struct export *export, const struct context *context, struct text *error)
{
    const struct buffer *buffer =
        look_find_object(context, OBJECT_BUFFER, export->options->buffer, error);
    uint8_t *bytes = buffer ? look_read_buffer(export->look, buffer, export->source, error) : NULL;
    if (!bytes)
        return false;
    bool written = write_output(export, bytes, buffer->store.size, error);
    free(bytes);
    json_add_text(export->json, "kind", "buffer");
    cJSON_AddNumberToObject(export->json, "name", buffer->object.name);
    json_add_text(export->json, "label", buffer->object.label);
    cJSON_AddNumberToObject(export->json, "size", (double)buffer->store.size);
    print_inert(&export->text, object_describe(buffer));
    text_print(&export->text, "\n  %zu bytes\n", buffer->store.size);
    return written;
}

static void describe_target(struct export *export, const struct look_target *target)
{
    cJSON *facts = look_target_to_json(target);
    print_inert(&export->text, string_in(facts, "description"));
    text_print(&export->text, "\n  %s, %d x %d", string_in(facts, "format"), target->image.width,
               target->image.height);
    if (target->plane->samples > 1)
        text_print(&export->text, ", %d samples", target->plane->samples);
    text_print(&export->text, "\n");
    while (facts->child) {
        cJSON *fact = cJSON_DetachItemViaPointer(facts, facts->child);
        cJSON_AddItemToObject(export->json, fact->string, fact);
    }
    cJSON_Delete(facts);
}

static void describe_values(struct export *export, const struct picture *picture,
                            const struct picture_style *style)
{
    struct picture_statistics held = picture_measure(picture);
    cJSON *channels = cJSON_AddObjectToObject(export->json, "channels");
    for (const char *letter = picture->channels; *letter; letter++) {
        double least = held.least[picture_component(*letter)];
        double greatest = held.greatest[picture_component(*letter)];
        int digits = picture->type == GL_FLOAT ? 6 : 10;
        cJSON *channel = cJSON_AddObjectToObject(channels, (char[]){*letter, '\0'});
        cJSON_AddNumberToObject(channel, "least", least);
        cJSON_AddNumberToObject(channel, "greatest", greatest);
        text_print(&export->text, "%s%c %.*g", letter == picture->channels ? "  " : ", ", *letter,
                   digits, least);
        if (least != greatest)
            text_print(&export->text, " to %.*g", digits, greatest);
    }
    text_print(&export->text, "\n");
    cJSON_AddNumberToObject(export->json, "not_finite", (double)held.not_finite);
    if (held.not_finite)
        text_print(&export->text, "  texels with an infinity or a NaN: %" PRIu64 "\n",
                   held.not_finite);
    if (export->options->exact)
        return;
    cJSON_AddItemToObject(export->json, "range",
                          cJSON_CreateDoubleArray((double[]){style->low, style->high}, 2));
    if (style->low != 0 || style->high != 1)
        text_print(&export->text, "  black stands for %g and white for %g\n", style->low,
                   style->high);
    if (style->channels && strcmp(style->channels, "rgba") == 0 && held.greatest[3] < 0.5)
        text_print(&export->text, "  it is mostly transparent; --channels rgb shows its colours\n");
}

static bool export_picture(struct export *export, struct text *error)
{
    const struct export_options *options = export->options;
    struct look_target target;
    struct picture picture;
    if (!look_select(export->look, &options->selector, &target, error) ||
        !look_read(export->look, &target, export->source, &picture, error))
        return false;
    struct picture_style style = options->style;
    if (style.low == style.high)
        picture_default_range(&picture, &style.low, &style.high);
    // A screen does not show a window's alpha.
    if (!style.channels && target.object && strcmp(picture.channels, "RGBA") == 0)
        style.channels = "rgba";
    struct text file = {0};
    bool made =
        options->exact ? picture_to_exr(&picture, &file) : picture_to_png(&picture, &style, &file);
    if (!made)
        text_print(error, "there is no memory to make %s", options->output);
    bool written = made && write_output(export, file.chars, file.length, error);
    describe_target(export, &target);
    describe_values(export, &picture, &style);
    text_free(&file);
    picture_free(&picture);
    return written;
}

enum report_status export_image(const struct export_options *options, struct text *error)
{
    bool live = strcmp(options->driver, "reference") != 0;
    struct look *look = look_open(
        &(struct look_options){options->trace, options->driver,
                               live || options->list ? PIXELS_JUDGE_TRANSFERS : PIXELS_RENDER},
        error);
    const struct context *context = look && look_advance(look, (uint64_t)options->call, error)
                                        ? look_require_context(look, error)
                                        : NULL;
    enum report_status status = REPORT_FAILURE;
    if (context) {
        struct export export = {options, look, live ? LOOK_FROM_DRIVER : LOOK_FROM_REFERENCE,
                                look_moment_to_json(look)};
        json_add_text(export.json, "driver", options->driver);
        if (options->list     ? export_list(&export)
            : options->buffer ? export_buffer(&export, context, error)
                              : export_picture(&export, error))
            status = look_print(look, options->json ? export.json : NULL, &export.text);
        cJSON_Delete(export.json);
        text_free(&export.text);
    }
    look_close(look);
    return status;
}
