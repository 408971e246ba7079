// Child processes that do not outlive their parent.
#pragma once

#include <sys/types.h>

// As fork, but the child is killed when the calling thread ends.
pid_t fork_mortal(void);
// Waits for its end. It does nothing with the result of a fork that failed.
void await_child(pid_t child);
