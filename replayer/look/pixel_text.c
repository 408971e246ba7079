// A pixel's history, for people to read. It is made from the JSON, whose strings are printable.
#include "replayer/look/pixel.h"

#include <math.h>
#include <string.h>

enum {
    MOST_VARIABLES = 24,
    MOST_LOOKUPS = 6,
    MOST_LOST_FRAGMENTS = 4, // of one call
};

static const cJSON *member(const cJSON *json, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(json, key);
}

static double number_at(const cJSON *json, const char *key)
{
    return cJSON_IsNumber(member(json, key)) ? member(json, key)->valuedouble : 0;
}

static const char *string_at(const cJSON *json, const char *key)
{
    const char *string = cJSON_GetStringValue(member(json, key));
    return string ? string : "";
}

static void print_number(struct text *text, const cJSON *json)
{
    if (cJSON_IsNumber(json))
        text_print(text, json->valuedouble == floor(json->valuedouble) ? "%.10g" : "%.6g",
                   json->valuedouble);
    else
        text_print(text, "%s",
                   cJSON_IsString(json) ? json->valuestring
                   : cJSON_IsBool(json) ? cJSON_IsTrue(json) ? "true" : "false"
                                        : "_");
}

// `before` goes in front of it.
static void print_value(struct text *text, const char *before, const cJSON *value)
{
    bool several = cJSON_GetArraySize(value) > 1;
    text_print(text, "%s%s", before, several ? "(" : cJSON_IsArray(value) ? "" : "undefined");
    const cJSON *number;
    cJSON_ArrayForEach(number, value) {
        print_number(text, number);
        text_print(text, "%s", number->next ? ", " : several ? ")" : "");
    }
}

static void print_change(struct text *text, const cJSON *json)
{
    const cJSON *before = member(json, "before"), *after = member(json, "after");
    if (!cJSON_Compare(before, after, true)) {
        print_value(text, ", ", before);
        print_value(text, " -> ", after);
    } else if (strcmp(string_at(json, "outcome"), "written") == 0) {
        print_value(text, ", stays ", after);
    }
}

static void print_outcome(struct text *text, const cJSON *json, bool with_reason)
{
    text_print(text, ": %s", string_at(json, "outcome"));
    print_change(text, json);
    if (with_reason && member(json, "reason"))
        text_print(text, ": %s", string_at(json, "reason"));
    text_print(text, "\n");
}

static void print_omission(struct text *text, int indent, double count, const char *noun, bool all)
{
    if (count > 0)
        text_print(text, "%*s(%.0f more %s%s%s)\n", indent, "", count, noun, count == 1 ? "" : "s",
                   all ? "" : "; see --all");
}

// The last variables are the nearest to the result.
static void print_values(struct text *text, const cJSON *values, const char *heading, int most)
{
    int skipped = cJSON_GetArraySize(values) - most, index = 0;
    print_omission(text, 8, skipped, "variable", false);
    const cJSON *value;
    cJSON_ArrayForEach(value, values) {
        if (index++ < skipped)
            continue;
        const char *function = string_at(value, "function");
        text_print(text, "        %-4s%s %s", heading, string_at(value, "type"),
                   string_at(value, "name"));
        print_value(text, " = ", member(value, "value"));
        if (*function && strcmp(function, "main") != 0)
            text_print(text, ", in %s()", function);
        text_print(text, "\n");
    }
}

// `among` is how many it is the heaviest of, or 0.
static void print_texel(struct text *text, const cJSON *texel, int among)
{
    text_print(text, "            ");
    if (member(texel, "border"))
        text_print(text, "the border colour");
    else if (!member(texel, "texture"))
        text_print(text, "texel %.0f of the buffer", number_at(texel, "x"));
    else
        text_print(text, "texel %.0f,%.0f of level %.0f", number_at(texel, "x"),
                   number_at(texel, "y"), number_at(texel, "level"));
    if (number_at(texel, "layer") > 0)
        text_print(text, ", layer %.0f", number_at(texel, "layer"));
    if (member(texel, "sample"))
        text_print(text, ", sample %.0f", number_at(texel, "sample"));
    if (!member(texel, "border"))
        print_value(text, " = ", member(texel, "value"));
    if (number_at(texel, "weight") < 1)
        text_print(text, ", weight %.3g", number_at(texel, "weight"));
    if (among > 1)
        text_print(text, ", the heaviest of %d", among);
    text_print(text, "\n");
}

static void print_lookup(struct text *text, const cJSON *lookup, bool all)
{
    text_print(text, "        %s(%s", string_at(lookup, "operation"), string_at(lookup, "sampler"));
    print_value(text, ", ", member(lookup, "coordinates"));
    print_value(text, ") = ", member(lookup, "result"));
    text_print(text, ", from texture %.0f", number_at(lookup, "texture"));
    if (member(lookup, "label"))
        text_print(text, " \"%s\"", string_at(lookup, "label"));
    text_print(text, " on unit %.0f", number_at(lookup, "unit"));
    if (member(lookup, "lod"))
        text_print(text, ", lod %.3g", number_at(lookup, "lod"));
    if (member(lookup, "reference"))
        text_print(text, ", compared with %.6g", number_at(lookup, "reference"));
    text_print(text, "\n");
    if (member(lookup, "note"))
        text_print(text, "            %s\n", string_at(lookup, "note"));
    const cJSON *texel, *heaviest = NULL;
    cJSON_ArrayForEach(texel, member(lookup, "texels")) {
        if (member(texel, "command") && number_at(texel, "weight") > number_at(heaviest, "weight"))
            heaviest = texel;
    }
    cJSON_ArrayForEach(texel, member(lookup, "texels")) {
        if (all || texel == heaviest || !member(texel, "command"))
            print_texel(text, texel,
                        !all && texel == heaviest ? cJSON_GetArraySize(member(lookup, "texels"))
                                                  : 0);
    }
    if (heaviest)
        text_print(text, "            $ %s\n", string_at(heaviest, "command"));
}

static void print_shading(struct text *text, const cJSON *fragment, bool all)
{
    const cJSON *lookups = member(fragment, "lookups"), *lookup;
    print_values(text, member(fragment, "inputs"), "in", INT32_MAX);
    int printed = 0;
    cJSON_ArrayForEach(lookup, lookups) {
        if (!all && printed == MOST_LOOKUPS)
            break;
        print_lookup(text, lookup, all);
        printed++;
    }
    print_omission(text, 8,
                   cJSON_GetArraySize(lookups) - printed + number_at(fragment, "omitted_lookups"),
                   "lookup", all);
    print_values(text, member(fragment, "variables"), "var", all ? INT32_MAX : MOST_VARIABLES);
    print_values(text, member(fragment, "outputs"), "out", INT32_MAX);
}

static void print_primitive(struct text *text, const cJSON *fragment)
{
    const cJSON *primitive = member(fragment, "primitive"), *item;
    const cJSON *vertices = member(primitive, "vertices");
    text_print(text, "    %s%s%s", string_at(primitive, "facing"),
               member(primitive, "facing") ? "-facing " : "", string_at(primitive, "kind"));
    if (member(primitive, "id"))
        text_print(text, " %.0f", number_at(primitive, "id"));
    if (number_at(primitive, "instance") > 0)
        text_print(text, " of instance %.0f", number_at(primitive, "instance"));
    if (number_at(primitive, "draw") > 0)
        text_print(text, " of draw %.0f", number_at(primitive, "draw"));
    cJSON_ArrayForEach(item, vertices) {
        if (member(item, "index"))
            text_print(text, "%s%.0f%s",
                       item != vertices->child ? ", "
                       : item->next            ? " (vertices "
                                               : " (vertex ",
                       number_at(item, "index"), item->next ? "" : ")");
    }
    text_print(text, " at depth ");
    print_number(text, member(fragment, "depth"));
    const cJSON *samples = member(fragment, "samples");
    cJSON_ArrayForEach(item, samples) {
        text_print(text, item == samples->child ? ", samples %.0f" : " %.0f", item->valuedouble);
    }
}

static void print_fragments(struct text *text, const cJSON *entry, bool all)
{
    const cJSON *fragments = member(entry, "fragments"), *fragment;
    int lost = 0, omitted = 0;
    cJSON_ArrayForEach(fragment, fragments) {
        const char *outcome = string_at(fragment, "outcome");
        bool written = strcmp(outcome, "written") == 0;
        if (!all && !written && ++lost > MOST_LOST_FRAGMENTS) {
            omitted++;
            continue;
        }
        print_primitive(text, fragment);
        if (fragments->child->next)
            print_outcome(text, fragment, true);
        else
            text_print(text, "\n");
        if (all || written || strcmp(outcome, "discarded") == 0)
            print_shading(text, fragment, all);
    }
    print_omission(text, 4, omitted + number_at(entry, "omitted_fragments"), "fragment", all);
}

static void print_entry(struct text *text, const cJSON *entry, bool all)
{
    const cJSON *allowed = member(entry, "allowed");
    text_print(text, "call %.0f %s", number_at(entry, "call"), string_at(entry, "function"));
    if (number_at(entry, "program") > 0)
        text_print(text, ", program %.0f", number_at(entry, "program"));
    print_outcome(text, entry, cJSON_GetArraySize(member(entry, "fragments")) < 2);
    if (member(entry, "source"))
        text_print(text, "    it comes from:\n    $ %s\n",
                   string_at(member(entry, "source"), "command"));
    print_fragments(text, entry, all);
    if (!allowed)
        return;
    print_value(text, "    a driver may write from ", member(allowed, "low"));
    print_value(text, " to ", member(allowed, "high"));
    bool unbounded = false;
    const cJSON *low;
    cJSON_ArrayForEach(low, member(allowed, "low")) {
        unbounded |= cJSON_IsString(low) && strcmp(low->valuestring, "nan") == 0;
    }
    text_print(text, "%s\n", unbounded ? ", where nan is any value" : "");
}

void look_pixel_to_text(const cJSON *history, bool all, struct text *text)
{
    const cJSON *entries = member(history, "history"), *earlier = member(history, "earlier");
    const cJSON *target = member(history, "target"), *entry;
    text_print(text, "pixel %.0f,%.0f of %s (%s), from call %.0f to call %.0f in frame %.0f\n\n",
               number_at(history, "x"), number_at(history, "y"), string_at(target, "description"),
               string_at(target, "format"), number_at(history, "first_call"),
               number_at(history, "call"), number_at(history, "frame"));
    cJSON_ArrayForEach(entry, entries) {
        print_entry(text, entry, all);
    }
    if (!entries->child && earlier)
        text_print(text, "none of these calls touched it\n");
    else if (!entries->child)
        text_print(text, "no call has touched it since call %.0f made the image\n",
                   number_at(history, "defined_at"));
    print_value(text, "\nits value is ", member(history, "value"));
    text_print(text, "\n");
    if (earlier)
        text_print(text, "before this history, call %.0f %s in frame %.0f was aimed at it:\n$ %s\n",
                   number_at(earlier, "call"), string_at(earlier, "function"),
                   number_at(earlier, "frame"), string_at(earlier, "command"));
}
