// A driver that clears wrongly, and later tells standard error that it hangs.
#include "tests/programs/support/proxy.h"

#include <stdio.h>
#include <unistd.h>

static void clear_white(GLbitfield mask)
{
    REAL(glClearColor)(1, 1, 1, 1);
    REAL(glClear)(mask);
}

static void stall(void)
{
    fputs("stalled\n", stderr);
    for (;;)
        pause();
}

CHANGES(CHANGE(clear_white, glClear), CHANGE(stall, glGenerateMipmap));
