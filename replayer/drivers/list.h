// `glwitness drivers`.
#pragma once

#include <stdbool.h>

// Prints what these names can open, with all the renderers of a folder or a library among them;
// with no names, what this machine can. Returns whether each name stands for something that opens.
bool drivers_list(char **names, int count, int seconds, bool json);
