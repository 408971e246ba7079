#include "cli/command.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct option options[] = {{0}};

static int run(int count, char **operands)
{
    (void)count;
    char *vendor = command_installed_file("lib/glwitness/vendor.json");
    if (!vendor)
        return EXIT_USAGE;
    if (strpbrk(vendor, ":;"))
        return command_fail("the loader cannot use %s, as its path has a colon or semicolon",
                            vendor);
    // glvnd then loads this vendor and no other, and finds its library in the same folder.
    setenv("__EGL_VENDOR_LIBRARY_FILENAMES", vendor, 1);
    *strrchr(vendor, '/') = '\0';
    const char *earlier = getenv("LD_LIBRARY_PATH");
    struct text path = {0};
    text_print(&path, "%s%s%s", earlier ? earlier : "", earlier && *earlier ? ":" : "", vendor);
    setenv("LD_LIBRARY_PATH", path.chars, 1);
    text_free(&path);
    free(vendor);

    execvp(operands[0], operands);
    return command_cannot_run(operands[0], errno);
}

COMMAND(.name = "run", .order = 7, .summary = "run a headless EGL program on the reference",
        .operands = "-- PROGRAM ARG...",
        .description =
            "The program gets OpenGL 3.3 or OpenGL ES 3.0, on pbuffers or with no surface, and\n"
            "the same pixels on every machine. The command ends as the program does.\n",
        .examples = "glwitness run -- ./render-tests\n"
                    "GLWITNESS_THREADS=1 glwitness run -- ./render-tests\n",
        .least = 1, .most = ANY_NUMBER, .runs_program = true, .options = options, .run = run)
