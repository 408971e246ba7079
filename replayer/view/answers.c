#include "replayer/view/answers.h"

#include "reference/state/framebuffer.h"
#include "replayer/look/picture.h"
#include "replayer/look/pixel.h"
#include "replayer/look/state.h"
#include "replayer/view/aims.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void answer_append_json(struct text *answer, cJSON *json)
{
    char *printed = cJSON_PrintUnformatted(json);
    text_print(answer, "%s", printed ? printed : "null");
    cJSON_free(printed);
    cJSON_Delete(json);
}

static const char *unless_empty(const char *string)
{
    return *string ? string : NULL;
}

static struct look_selector selector_of(const struct chosen_image *image)
{
    return (struct look_selector){.texture = unless_empty(image->texture),
                                  .renderbuffer = unless_empty(image->renderbuffer),
                                  .attachment = unless_empty(image->attachment),
                                  .framebuffer = unless_empty(image->framebuffer),
                                  .aspect = unless_empty(image->aspect),
                                  .level = image->level,
                                  .layer = image->layer,
                                  .sample = image->sample,
                                  .has_sample = image->has_sample};
}

// The parameters that choose the same image at another call, whatever is bound then.
static cJSON *lasting_selector(const struct look_target *target)
{
    static const char *const aspects[] = {[LOOK_DEPTH] = "depth", [LOOK_STENCIL] = "stencil"};
    cJSON *json = cJSON_CreateObject();
    if (target->object) {
        cJSON_AddNumberToObject(json,
                                target->object->kind == OBJECT_TEXTURE ? "texture" : "renderbuffer",
                                target->object->name);
        cJSON_AddNumberToObject(json, "level", target->level);
        cJSON_AddNumberToObject(json, "layer", target->layer);
        json_add_text(json, "aspect", aspects[target->aspect]);
    } else {
        json_add_text(json, "attachment",
                      target->aspect != LOOK_COLOR        ? aspects[target->aspect]
                      : target->window_buffer == GL_FRONT ? "front"
                                                          : "back");
        cJSON_AddNumberToObject(json, "framebuffer", 0);
    }
    if (target->sample >= 0 && target->image.samples)
        cJSON_AddNumberToObject(json, "sample", target->sample);
    return json;
}

static cJSON *list_attachments(struct look *look)
{
    cJSON *names = cJSON_CreateArray();
    struct text name = {0}, ignored = {0};
    for (int point = 0; point <= POINT_STENCIL; point++) {
        struct look_target target;
        text_clear(&name);
        if (point < POINT_DEPTH)
            text_print(&name, "color%d", point);
        else
            text_print(&name, "%s", point == POINT_DEPTH ? "depth" : "stencil");
        if (look_select(look, &(struct look_selector){.attachment = name.chars}, &target, &ignored))
            cJSON_AddItemToArray(names, cJSON_CreateString(name.chars));
    }
    text_free(&name);
    text_free(&ignored);
    return names;
}

// Stepping goes through passes of every shape, so a missing attachment gives way to another.
static bool select_shown(struct look *look, const struct look_selector *selector, bool presents,
                         const cJSON *attachments, struct look_target *target, struct text *error)
{
    if (selector->texture || selector->renderbuffer || selector->framebuffer)
        return look_select(look, selector, target, error);
    struct look_selector wanted = *selector;
    if (presents && !wanted.attachment)
        wanted.attachment = "window";
    const struct look_selector choices[] = {
        wanted, {0}, {.attachment = cJSON_GetStringValue(attachments->child)}};
    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        text_clear(error);
        if (look_select(look, &choices[i], target, error))
            return true;
    }
    return false;
}

static int component_of(char channel)
{
    const char *colours = "RGBA", *found = strchr(colours, channel);
    return found ? (int)(found - colours) : 0;
}

// Most images hold only multiples of 1/255, and travel in a quarter of the room.
static bool append_as_bytes(struct text *answer, const struct picture *picture)
{
    size_t channels = strlen(picture->channels), count = (size_t)picture->width * picture->height;
    uint8_t *bytes = picture->type == GL_FLOAT ? malloc(count * channels) : NULL;
    bool fits = bytes;
    for (size_t c = 0; fits && c < channels; c++) {
        int component = component_of(picture->channels[c]);
        for (size_t i = 0; fits && i < count; i++) {
            float value = picture->values[i].f[component];
            uint8_t byte = value >= 0 && value <= 1 ? (uint8_t)lrintf(value * 255) : 0;
            bytes[c * count + i] = byte;
            fits = (float)byte / 255 == value;
        }
    }
    if (fits)
        text_append(answer, (const char *)bytes, count * channels);
    free(bytes);
    return fits;
}

// Returns the name of their type.
static const char *append_values(struct text *answer, const struct picture *picture)
{
    if (append_as_bytes(answer, picture))
        return "unorm8";
    uint32_t *row = alloc_zeroed((size_t)picture->width, sizeof *row);
    for (const char *channel = picture->channels; *channel; channel++) {
        int component = component_of(*channel);
        for (int y = 0; y < picture->height; y++) {
            for (int x = 0; x < picture->width; x++)
                row[x] = picture->values[(size_t)y * picture->width + x].u[component];
            text_append(answer, (const char *)row, (size_t)picture->width * sizeof *row);
        }
    }
    free(row);
    return picture->type == GL_FLOAT ? "float" : picture->type == GL_INT ? "int" : "uint";
}

static bool is_attached(struct look *look, const struct look_target *target,
                        const cJSON *attachments)
{
    struct text ignored = {0};
    bool found = false;
    for (const cJSON *name = attachments->child; name && !found; name = name->next) {
        struct look_target other;
        found = look_select(look, &(struct look_selector){.attachment = name->valuestring}, &other,
                            &ignored) &&
                other.plane == target->plane;
    }
    text_free(&ignored);
    return found;
}

// A byte for each texel, with the bits of the channels that nothing has defined. Only a look beside
// a driver keeps track of that.
static void append_undefined(struct text *answer, const struct look_target *target,
                             const struct picture *picture, cJSON *json)
{
    const struct plane *plane = target->plane;
    if (!plane->tracked || plane->width != picture->width || plane->height != picture->height ||
        !plane_count_undefined(plane, plane_rect(plane), COMPONENT_ALL))
        return;
    cJSON_AddNumberToObject(json, "undefined_offset", (double)answer->length);
    for (size_t i = 0; i < (size_t)plane->width * plane->height; i++) {
        unsigned components = certainty_components(plane_certainty(plane, i), CERTAINTY_UNDEFINED);
        char channels = 0;
        for (int c = 0; picture->channels[c]; c++)
            if (components &
                (target->aspect == LOOK_STENCIL ? COMPONENT_STENCIL
                                                : 1U << component_of(picture->channels[c])))
                channels |= (char)(1 << c);
        text_append(answer, &channels, 1);
    }
}

// The description comes last, and then its length, so that the values start at an aligned place.
static void append_picture(struct text *answer, const struct look_target *target,
                           const struct picture *picture, const struct draw_coverage *coverage,
                           cJSON *json)
{
    json_add_text(json, "channels", picture->channels);
    json_add_text(json, "type", append_values(answer, picture));
    cJSON_AddNumberToObject(json, "width", picture->width);
    cJSON_AddNumberToObject(json, "height", picture->height);
    append_undefined(answer, target, picture, json);
    if (coverage && coverage->pixels) {
        cJSON *covered = cJSON_AddObjectToObject(json, "coverage");
        cJSON_AddNumberToObject(covered, "offset", (double)answer->length);
        cJSON_AddNumberToObject(covered, "width", coverage->width);
        cJSON_AddNumberToObject(covered, "height", coverage->height);
        text_append(answer, (const char *)coverage->pixels,
                    (size_t)coverage->width * coverage->height);
    }
    size_t start = answer->length;
    answer_append_json(answer, json);
    uint32_t length = (uint32_t)(answer->length - start);
    text_append(answer, (const char *)&length, sizeof length);
}

// A swap leaves the back buffer undefined, so it is shown as it was just before.
static void answer_picture(struct look *look, const struct question *question, struct text *answer,
                           struct text *error)
{
    bool from_driver = question->kind == ASK_DRIVER_PICTURE,
         pending = look->calls <= question->call;
    if (pending && !look_advance_before(look, question->call, error))
        return;
    bool presents = pending && look_peek(look)->kind == TRACE_PRESENT;
    struct draw_coverage coverage = {0};
    if (!presents && !from_driver)
        look_draw_coverage(look, &coverage);
    bool reached = presents || look_advance(look, question->call, error);

    cJSON *attachments = list_attachments(look);
    struct look_selector selector = selector_of(&question->image);
    struct look_target target;
    struct picture picture;
    if (reached && select_shown(look, &selector, presents, attachments, &target, error) &&
        look_read(look, &target, look->live ? LOOK_FROM_DRIVER : LOOK_FROM_REFERENCE, &picture,
                  error)) {
        cJSON *json = cJSON_CreateObject();
        cJSON_AddNumberToObject(json, "call", (double)look->call);
        cJSON_AddItemToObject(json, "target", look_target_to_json(&target));
        cJSON_AddItemToObject(json, "selector", lasting_selector(&target));
        cJSON_AddItemReferenceToObject(json, "attachments", attachments);
        cJSON_AddItemToObject(json, "unsupported", look_gaps_to_json(look));
        append_picture(answer, &target, &picture,
                       is_attached(look, &target, attachments) ? &coverage : NULL, json);
        picture_free(&picture);
    }
    cJSON_Delete(attachments);
    free(coverage.pixels);
}

static void answer_state(struct look *look, const struct question *question, struct text *answer,
                         struct text *error)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddItemToObject(json, "fate", look_draw_fate(look));
    if (look_advance(look, question->call, error)) {
        cJSON_AddItemToObject(json, "state", look_state(look));
        cJSON_AddItemToObject(json, "objects", look_objects(look));
    }
    answer_append_json(answer, json);
}

static void answer_history(struct look *look, const struct question *question, struct text *answer,
                           struct text *error)
{
    struct pixel_query query = {
        selector_of(&question->image), question->x, question->y, question->call, .from_here = true,
        .ranges = question->ranges};
    cJSON *json = look_pixel_history(look, &query, error);
    struct look_target target;
    if (json && look_select(look, &query.selector, &target, error))
        cJSON_AddItemToObject(json, "aimed", aims_to_json(&target));
    answer_append_json(answer, json);
}

void answer_question(struct look *look, const struct question *question, struct text *answer,
                     struct text *error)
{
    if (question->kind == ASK_WALK)
        text_print(answer, "{}");
    else if (question->kind == ASK_STATE)
        answer_state(look, question, answer, error);
    else if (question->kind == ASK_HISTORY)
        answer_history(look, question, answer, error);
    else
        answer_picture(look, question, answer, error);
}
