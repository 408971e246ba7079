#include "replayer/look/pixel_json.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *ending_name(enum ending ending)
{
    static const char *const names[] = {
        [END_CLIPPED] = "clipped",       [END_DEGENERATE] = "degenerate",
        [END_CULLED] = "culled",         [END_SCISSOR] = "scissor",
        [END_DISCARDED] = "discarded",   [END_STENCIL_TEST] = "stencil-test",
        [END_DEPTH_TEST] = "depth-test", [END_MASKED] = "masked",
        [END_WRITTEN] = "written",
    };
    return names[ending];
}

// A float is given the fewest digits that tell it from the others, so that 0.2 reads as 0.2.
static cJSON *number_to_json(double number)
{
    if (!isfinite(number))
        return cJSON_CreateString(isnan(number) ? "nan" : number < 0 ? "-inf" : "inf");
    bool is_fraction = number != floor(number) && (double)(float)number == number;
    for (int digits = 6; is_fraction && digits <= 9; digits++) {
        char printed[32];
        snprintf(printed, sizeof printed, "%.*g", digits, number);
        if ((float)strtod(printed, NULL) == (float)number)
            return cJSON_CreateNumber(strtod(printed, NULL));
    }
    return cJSON_CreateNumber(number);
}

static void add_number(cJSON *json, const char *key, double number)
{
    cJSON_AddItemToObject(json, key, number_to_json(number));
}

cJSON *spot_value_to_json(const struct spot_value *value)
{
    cJSON *json = value->count ? cJSON_CreateArray() : cJSON_CreateNull();
    for (int c = 0; c < value->count; c++)
        cJSON_AddItemToArray(json, number_to_json(value->numbers[c]));
    return json;
}

static void append_shell_word(struct text *text, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,:@";
    if (*word && !word[strspn(word, plain)]) {
        text_print(text, "%s", word);
        return;
    }
    text_print(text, "'");
    for (; *word; word++)
        text_print(text, *word == '\'' ? "'\\%c'" : "%c", *word);
    text_print(text, "'");
}

void spot_name_add_to_json(cJSON *json, const struct spot_name *name, struct pixel_moment moment)
{
    struct text command = {0};
    text_print(&command, "glwitness pixel ");
    append_shell_word(&command, moment.trace);
    text_print(&command, " --call %" PRIu64, moment.call);
    if (name->kind == GL_TEXTURE || name->kind == GL_RENDERBUFFER) {
        const char *kind = name->kind == GL_TEXTURE ? "texture" : "renderbuffer";
        add_number(json, kind, name->name);
        text_print(&command, " --%s %u%s", kind, name->name,
                   name->stencil ? " --aspect stencil" : "");
    } else {
        bool color = name->kind == GL_FRONT || name->kind == GL_BACK;
        const char *buffer = color ? name->kind == GL_FRONT ? "front" : "back"
                             : name->stencil || name->kind == GL_STENCIL ? "stencil"
                                                                         : "depth";
        json_add_text(json, "window", buffer);
        text_print(&command, "%s --attachment %s", color ? "" : " --framebuffer 0", buffer);
    }
    add_number(json, "level", name->level);
    add_number(json, "layer", name->layer);
    if (name->stencil)
        json_add_text(json, "aspect", "stencil");
    if (name->level)
        text_print(&command, " --level %d", name->level);
    if (name->layer)
        text_print(&command, " --layer %d", name->layer);
    if (name->sample >= 0) {
        add_number(json, "sample", name->sample);
        text_print(&command, " --sample %d", name->sample);
    }
    add_number(json, "x", name->x);
    add_number(json, "y", name->y);
    add_number(json, "call", (double)moment.call);
    text_print(&command, " --at %d,%d", name->x, name->y);
    json_add_text(json, "command", name->nameless ? NULL : command.chars);
    text_free(&command);
}

static cJSON *add_object(cJSON *array)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddItemToArray(array, json);
    return json;
}

static void add_primitive(cJSON *parent, const struct probed_fragment *fragment)
{
    static const char *const kinds[] = {"pixels", "point", "line", "triangle"};
    cJSON *json = cJSON_AddObjectToObject(parent, "primitive");
    json_add_text(json, "kind", kinds[fragment->corners]);
    add_number(json, "draw", fragment->draw);
    if (!fragment->corners)
        return;
    add_number(json, "id", fragment->id);
    if (fragment->instance >= 0)
        add_number(json, "instance", (double)fragment->instance);
    if (fragment->corners == 3)
        json_add_text(json, "facing", fragment->back ? "back" : "front");
    cJSON *vertices = cJSON_AddArrayToObject(json, "vertices");
    for (int i = 0; i < fragment->corners; i++) {
        const struct probed_vertex *vertex = &fragment->vertices[i];
        cJSON *one = add_object(vertices);
        if (vertex->index >= 0)
            add_number(one, "index", (double)vertex->index);
        cJSON *clip = cJSON_AddArrayToObject(one, "clip");
        for (int c = 0; c < 4; c++)
            cJSON_AddItemToArray(clip, number_to_json(vertex->clip[c]));
    }
}

static void add_values(cJSON *parent, const struct invocation *invocation)
{
    cJSON *lists[3];
    lists[WATCHED_INPUT] = cJSON_AddArrayToObject(parent, "inputs");
    lists[WATCHED_VARIABLE] = cJSON_AddArrayToObject(parent, "variables");
    lists[WATCHED_OUTPUT] = cJSON_AddArrayToObject(parent, "outputs");
    for (size_t i = 0; i < invocation->values.count; i++) {
        const struct seen_value *value = &invocation->values.items[i];
        cJSON *json = add_object(lists[value->role]);
        json_add_text(json, "name", value->name);
        json_add_text(json, "type", value->type->spelling);
        json_add_text(json, "function", value->function);
        cJSON *numbers = cJSON_AddArrayToObject(json, "value");
        for (int n = 0; n < value->type->columns * value->type->rows; n++)
            cJSON_AddItemToArray(numbers, !(value->known >> n & 1) ? cJSON_CreateNull()
                                          : value->type->scalar == GL_BOOL
                                              ? cJSON_CreateBool(value->numbers[n] != 0)
                                              : number_to_json(value->numbers[n]));
    }
}

static const char *lookup_note(const struct seen_lookup *lookup)
{
    if (!lookup->complete)
        return "the texture is incomplete, so no texel is read";
    if (lookup->mismatched)
        return "the sampler's type does not fit the texture, so the result is undefined";
    return lookup->texels.count ? NULL : "it is outside the texture, so the result is undefined";
}

static void add_lookup(cJSON *lookups, const struct seen_lookup *lookup, struct pixel_moment moment)
{
    static const char *const operations[] = {
        [TEXTURE_SAMPLE] = "texture",   [TEXTURE_BIAS] = "texture",
        [TEXTURE_LOD] = "textureLod",   [TEXTURE_GRAD] = "textureGrad",
        [TEXTURE_FETCH] = "texelFetch", [TEXTURE_GATHER] = "textureGather",
    };
    cJSON *json = add_object(lookups);
    json_add_text(json, "sampler", lookup->sampler);
    add_number(json, "unit", lookup->unit);
    json_add_text(json, "operation", operations[lookup->operation]);
    add_number(json, "texture", lookup->texture);
    json_add_text(json, "label", lookup->label);
    cJSON_AddItemToObject(json, "coordinates", spot_value_to_json(&lookup->coordinates));
    if (lookup->compares)
        add_number(json, "reference", lookup->reference);
    if (lookup->has_lod)
        add_number(json, "lod", lookup->lod);
    cJSON_AddItemToObject(json, "result", spot_value_to_json(&lookup->result));
    json_add_text(json, "note", lookup_note(lookup));
    cJSON *texels = cJSON_AddArrayToObject(json, "texels");
    for (size_t i = 0; i < lookup->texels.count; i++) {
        const struct seen_texel *texel = &lookup->texels.items[i];
        cJSON *one = add_object(texels);
        if (texel->name.found)
            spot_name_add_to_json(one, &texel->name, moment);
        else if (texel->border)
            cJSON_AddTrueToObject(one, "border");
        else
            add_number(one, "x", texel->name.x);
        add_number(one, "weight", texel->weight);
        cJSON_AddItemToObject(one, "value", spot_value_to_json(&texel->value));
    }
}

cJSON *fragment_to_json(const struct probed_fragment *fragment, struct pixel_moment moment)
{
    const struct invocation *invocation = &fragment->invocation;
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "outcome", ending_name(fragment->ending));
    json_add_text(json, "reason", fragment->reason);
    add_primitive(json, fragment);
    add_number(json, "depth", fragment->depth);
    cJSON *samples = fragment->samples ? cJSON_AddArrayToObject(json, "samples") : NULL;
    for (unsigned rest = fragment->samples; rest; rest &= rest - 1)
        cJSON_AddItemToArray(samples, cJSON_CreateNumber(__builtin_ctz(rest)));
    cJSON_AddItemToObject(json, "before", spot_value_to_json(&fragment->before));
    cJSON_AddItemToObject(json, "after", spot_value_to_json(&fragment->after));
    if (!invocation->values.count && !invocation->lookups.count)
        return json;
    add_values(json, invocation);
    cJSON *lookups = cJSON_AddArrayToObject(json, "lookups");
    for (size_t i = 0; i < invocation->lookups.count; i++)
        add_lookup(lookups, &invocation->lookups.items[i], moment);
    if (invocation->omitted_lookups)
        add_number(json, "omitted_lookups", (double)invocation->omitted_lookups);
    return json;
}
