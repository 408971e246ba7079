#include "cli/options.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Takes the digits at *cursor, and moves past them.
static bool take_number(const char **cursor, uint64_t *number)
{
    if (!isdigit((unsigned char)**cursor))
        return false;
    char *end;
    errno = 0;
    *number = strtoull(*cursor, &end, 10);
    *cursor = end;
    return !errno && *number <= INT64_MAX;
}

static bool parse_range(const char *value, struct trace_range *range)
{
    *range = (struct trace_range){true, 0, UINT64_MAX};
    bool has_first = *value != '-';
    if (has_first && !take_number(&value, &range->first))
        return false;
    if (*value != '-')
        range->last = range->first;
    else if ((*++value || !has_first) && !take_number(&value, &range->last))
        return false;
    return !*value && range->first <= range->last;
}

static bool is_choice(const char *value, const char *choices)
{
    for (const char *at = choices;; at++) {
        size_t length = strcspn(at, "|");
        if (length == strlen(value) && memcmp(at, value, length) == 0)
            return true;
        at += length;
        if (!*at)
            return false;
    }
}

// Returns what was expected instead, or NULL if the value is good.
static const char *store_value(const struct option *option, const char *value)
{
    if (!*value)
        return "a value";
    if (option->choices && !is_choice(value, option->choices))
        return option->choices;
    if (option->range && !parse_range(value, option->range))
        return "a range such as 10-20, 10- or 10";
    if (option->number) {
        uint64_t number;
        if (!take_number(&value, &number) || *value)
            return "a whole number";
        *option->number = (int64_t)number;
    }
    if (option->string)
        *option->string = value;
    if (option->list)
        ARRAY_PUSH(*option->list, value);
    return NULL;
}

// Also finds the value, if it is in the same word.
static const struct option *find_option(const struct command *command, const char *word,
                                        const char **value)
{
    size_t length = strcspn(word + 2, "=");
    FOR_EACH_OPTION(command) {
        if (word[1] == '-' && strlen(option->name) == length &&
            memcmp(option->name, word + 2, length) == 0) {
            *value = word[2 + length] ? word + 3 + length : NULL;
            return option;
        }
        if (word[1] == option->letter) {
            *value = word[2] ? word + 2 : NULL;
            return option;
        }
    }
    return NULL;
}

// Takes the option at **cursor and its value. NULL after a message.
static const struct option *take_option(const struct command *command, char ***cursor)
{
    const char *value = NULL;
    const struct option *option = find_option(command, **cursor, &value);
    if (!option) {
        command_misused("unknown option %s", **cursor);
        return NULL;
    }
    if (option->flag && value) {
        command_misused("--%s takes no value", option->name);
        return NULL;
    }
    if (option->flag) {
        *option->flag = true;
        return option;
    }
    if (!value)
        value = (*cursor)[1] ? *++*cursor : "";
    const char *expected = store_value(option, value);
    if (expected)
        command_misused("--%s needs %s, not \"%s\"", option->name, expected, value);
    return expected ? NULL : option;
}

static bool is_complete(const struct command *command, uint64_t given, char **operands, int count)
{
    if (count < command->least)
        return !command_misused("missing %s", command->operands);
    if (count > command->most)
        return !command_misused("unexpected argument \"%s\"", operands[command->most]);
    FOR_EACH_OPTION(command) {
        if (option->required && !(given >> (option - command->options) & 1))
            return !command_misused("missing --%s %s", option->name, option->value);
    }
    return true;
}

enum parse_outcome options_parse(const struct command *command, char **words, int *operand_count)
{
    int count = 0;
    uint64_t given = 0;
    bool options_ended = false;
    for (char **cursor = words; *cursor; cursor++) {
        const char *word = *cursor;
        if (options_ended || word[0] != '-' || !word[1]) {
            words[count++] = *cursor;
            options_ended |= command->runs_program;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            return PARSE_HELP;
        } else {
            const struct option *option = take_option(command, &cursor);
            if (!option)
                return PARSE_MISUSED;
            given |= UINT64_C(1) << (option - command->options);
        }
    }
    words[count] = NULL;
    *operand_count = count;
    return is_complete(command, given, words, count) ? PARSE_RUN : PARSE_MISUSED;
}

static void print_option(const struct option *option)
{
    enum {
        HELP_COLUMN = 24
    };
    int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    width += printf("--%s %s", option->name, option->value ? option->value : "");
    printf("%*s %s", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", option->help);
    if (option->choices)
        printf(" (%s)", option->choices);
    putchar('\n');
}

void options_print_help(const struct command *command)
{
    printf("glwitness %s: %s\n\nUsage: glwitness %s [OPTION]... %s\n\n", command->name,
           command->summary, command->name, command->operands ? command->operands : "");
    if (command->description)
        printf("%s\n", command->description);
    puts("Options:");
    FOR_EACH_OPTION(command)
        print_option(option);
    print_option(&(struct option){"help", .letter = 'h', .help = "print this help"});
    puts("\nExamples:");
    for (const char *line = command->examples; line && *line;) {
        int length = (int)strcspn(line, "\n");
        printf("  %.*s\n", length, line);
        line += length + (line[length] == '\n');
    }
}
