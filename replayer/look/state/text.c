// A tree as text, with a line for each value.
#include "replayer/look/state.h"

#include <string.h>

enum {
    VALUE_COLUMN = 36,
    SETTER_COLUMN = 72,
    INDENT = 2,
    MOST_LINES = 60, // of a source, in a short listing
};

struct printer {
    struct text *text;
    bool all;
    size_t line_start;
};

static const cJSON *member(const cJSON *node, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(node, key);
}

static void put(struct printer *printer, const char *string)
{
    text_append_printable(printer->text, string, strlen(string));
}

static void end_line(struct printer *printer)
{
    text_append(printer->text, "\n", 1);
    printer->line_start = printer->text->length;
}

// Past the column, two spaces must do.
static void move_to(struct printer *printer, int column)
{
    int at = (int)(printer->text->length - printer->line_start);
    text_print(printer->text, "%*s", at && column - at < 2 ? 2 : column - at, "");
}

static void put_scalar(struct printer *printer, const cJSON *value)
{
    if (cJSON_IsNumber(value))
        text_print(printer->text, "%.15g", value->valuedouble);
    else
        put(printer, cJSON_IsString(value) ? value->valuestring
                     : cJSON_IsBool(value) ? (cJSON_IsTrue(value) ? "true" : "false")
                                           : "none");
}

static void put_setter(struct printer *printer, const cJSON *leaf)
{
    const cJSON *call = member(leaf, "call");
    if (call)
        move_to(printer, SETTER_COLUMN);
    if (cJSON_IsNumber(call)) {
        text_print(printer->text, "call %.0f ", call->valuedouble);
        put(printer, member(leaf, "function")->valuestring);
        put(printer, member(leaf, "perhaps") ? ", perhaps" : "");
    } else if (call) {
        put(printer, "never set");
    }
    end_line(printer);
}

// A matrix gets a line for each row, as it is written in mathematics.
static void put_value(struct printer *printer, const cJSON *leaf)
{
    const cJSON *value = look_leaf_value(leaf);
    if (!cJSON_IsArray(value)) {
        put_scalar(printer, value);
        put_setter(printer, leaf);
        return;
    }
    int count = cJSON_GetArraySize(value);
    int rows = member(leaf, "columns") ? count / member(leaf, "columns")->valueint : 1;
    for (int row = 0; row < rows; row++) {
        if (row)
            move_to(printer, VALUE_COLUMN);
        for (int i = row; i < count; i += rows) {
            put(printer, i > row ? ", " : "");
            put_scalar(printer, cJSON_GetArrayItem(value, i));
        }
        if (row)
            end_line(printer);
        else
            put_setter(printer, leaf);
    }
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line != '\0');
}

static void put_line(struct printer *printer, int depth, const char *mark, int number,
                     const char *line)
{
    move_to(printer, INDENT * (depth + 1));
    text_print(printer->text, "%s%4d  ", mark, number);
    for (const char *end = line + strcspn(line, "\r\n"); line < end;) {
        size_t length = strcspn(line, "\t\r\n");
        text_append_printable(printer->text, line, length);
        line += length;
        for (; *line == '\t'; line++)
            put(printer, "    ");
    }
    end_line(printer);
}

static void put_lines(struct printer *printer, const char *source, int depth)
{
    int number = 0;
    for (const char *line = source; *line; line = next_line(line))
        if (++number <= MOST_LINES || printer->all)
            put_line(printer, depth, "", number, line);
    if (number <= MOST_LINES || printer->all)
        return;
    move_to(printer, INDENT * (depth + 1));
    text_print(printer->text, "and %d more lines, which --all shows", number - MOST_LINES);
    end_line(printer);
}

static void put_first_difference(struct printer *printer, const char *source, const char *other,
                                 int depth)
{
    int number = 1;
    for (; *source && strncmp(source, other, (size_t)(next_line(source) - source)) == 0; number++) {
        other += next_line(source) - source;
        source = next_line(source);
    }
    put_line(printer, depth, "+", number, source);
    put_line(printer, depth, "-", number, other);
}

static void put_text(struct printer *printer, const cJSON *leaf, int depth)
{
    const cJSON *against = member(leaf, "against");
    const char *source = cJSON_GetStringValue(look_leaf_value(leaf));
    const char *other = cJSON_GetStringValue(look_leaf_value(against));
    if (against) {
        move_to(printer, VALUE_COLUMN);
        put(printer, !source ? "none" : other ? "differs, first in this line" : "is new");
    }
    put_setter(printer, leaf);
    if (source && other)
        put_first_difference(printer, source, other, depth);
    else if (source && !against)
        put_lines(printer, source, depth);
}

static void put_leaf(struct printer *printer, const cJSON *leaf, int depth)
{
    const cJSON *against = member(leaf, "against");
    const cJSON *type = member(leaf, "type") ? member(leaf, "type") : member(against, "type");
    if (type)
        text_print(printer->text, " (%s)", type->valuestring);
    if (member(leaf, "text") || member(against, "text")) {
        put_text(printer, leaf, depth);
        return;
    }
    move_to(printer, VALUE_COLUMN);
    put_value(printer, leaf);
    if (!against)
        return;
    move_to(printer, VALUE_COLUMN - (int)strlen("against  "));
    put(printer, "against  ");
    put_value(printer, against);
}

static bool is_shown(const struct printer *printer, const cJSON *node)
{
    if (look_leaf_value(node))
        return printer->all || !member(node, "initial");
    for (const cJSON *child = node->child; child; child = child->next)
        if (is_shown(printer, child))
            return true;
    return false;
}

static void put_members(struct printer *printer, const cJSON *branch, int depth)
{
    for (const cJSON *node = branch->child; node; node = node->next) {
        if (!is_shown(printer, node))
            continue;
        if (!depth)
            end_line(printer);
        move_to(printer, INDENT * depth);
        put(printer, node->string);
        if (look_leaf_value(node)) {
            put_leaf(printer, node, depth);
        } else {
            end_line(printer);
            put_members(printer, node, depth + 1);
        }
    }
}

void look_state_to_text(const cJSON *state, bool all, struct text *text)
{
    put_members(&(struct printer){text, all, text->length}, state, 0);
}
