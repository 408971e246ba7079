// Processes, and the ways in which they end.
#include "tests/programs/recording/habits.h"

#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static int *volatile nowhere;

HABIT(nothing)
{
}

HABIT(aborts)
{
    abort();
}

HABIT(exits_at_once)
{
    _exit(7);
}

HABIT(exits_well_at_once)
{
    _exit(0);
}

static void exit_from_handler(int number)
{
    _exit(number);
}

HABIT(handles_its_crash)
{
    signal(SIGSEGV, exit_from_handler);
    glGenTextures(1, (GLuint *)nowhere + 1);
}

HABIT(crashes_in_the_driver)
{
    signal(SIGSEGV, SIG_DFL);
    glLoadMatrixf((GLfloat *)nowhere + 1);
}

// Prints each call's number once it has returned.
HABIT(counts_until_killed)
{
    for (int call = 0;; call++) {
        glScissor(call, 0, 1, 1);
        dprintf(STDOUT_FILENO, "%d\n", call);
    }
}

HABIT(forks)
{
    for (int ending = 0; ending < 3; ending++) {
        pid_t child = fork();
        if (!child && ending == 2 && chdir("/") == 0)
            execl("/bin/true", "true", (char *)NULL);
        if (!child)
            ending ? _exit(0) : exit(0);
        int status;
        EXPECT(waitpid(child, &status, 0) == child && status == 0);
        paint((GLubyte)(10 + ending));
    }
}

HABIT(closes_descriptors)
{
    for (int descriptor = 3; descriptor < 4096; descriptor++)
        close(descriptor);
    FILE *own = tmpfile();
    for (int call = 0; call < 500000; call++)
        glScissor(call, 0, 1, 1);
    EXPECT(fseek(own, 0, SEEK_END) == 0 && ftell(own) == 0);
    fclose(own);
}

HABIT(keeps_errno)
{
    errno = EDOM;
    define_texel(1, "rgba");
    EXPECT(errno == EDOM);
}
