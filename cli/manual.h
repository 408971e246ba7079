// The man page and shell completions, made from what the commands say of themselves.
#pragma once

#include "cli/options.h"

typedef ARRAY(const struct command *) command_list;

void print_man_page(const command_list *commands);
// False for a shell that it has none for.
bool print_completion(const command_list *commands, const char *shell);
