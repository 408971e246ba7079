// Reads a command's arguments by its table of options, and prints its help from the same table.
#pragma once

#include "cli/command.h"

#define FOR_EACH_OPTION(command) \
    for (const struct option *option = (command)->options; option && option->name; option++)

enum parse_outcome {
    PARSE_RUN,
    PARSE_HELP,
    PARSE_MISUSED, // the message has been printed
};

// Stores the options, and moves the operands to the front of `words`, which ends with NULL.
enum parse_outcome options_parse(const struct command *command, char **words, int *operand_count);
void options_print_help(const struct command *command);
