#include "cli/command.h"
#include "validator/report/frames.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *png_folder;

static const struct option options[] = {
    {"png", "DIR", "write each presented frame there", .string = &png_folder},
    {0},
};

// The path must hold wherever the program goes.
static bool save_frames_in(const char *folder)
{
    struct text error = {0};
    char *absolute = frame_folder_create(folder, &error) ? realpath(folder, NULL) : NULL;
    if (absolute)
        setenv("GLWITNESS_PNG", absolute, 1);
    else
        command_fail("%s", error.length ? error.chars : strerror(errno));
    text_free(&error);
    free(absolute);
    return absolute != NULL;
}

static int run(int count, char **operands)
{
    (void)count;
    if (png_folder && !save_frames_in(png_folder))
        return EXIT_USAGE;
    char *vendor = command_installed_file("lib/glwitness/vendor.json");
    if (!vendor)
        return EXIT_USAGE;
    if (strpbrk(vendor, ":;"))
        return command_fail("the loader cannot use %s, as its path has a colon or semicolon",
                            vendor);
    // glvnd then loads this vendor and no other, and finds its library in the same folder.
    setenv("__EGL_VENDOR_LIBRARY_FILENAMES", vendor, 1);
    setenv("__GLX_VENDOR_LIBRARY_NAME", "glwitness", 1);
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

COMMAND(.name = "run", .order = 7, .summary = "run a program on the reference",
        .operands = "-- PROGRAM ARG...",
        .description =
            "The program gets OpenGL 4.6 or OpenGL ES 3.2 through EGL or GLX, in X11 windows or\n"
            "with no display, and the same pixels on every machine. The command ends as the\n"
            "program does.\n",
        .examples = "glwitness run -- ./render-tests\n"
                    "xvfb-run glwitness run --png golden -- ./game --frames 10\n"
                    "GLWITNESS_THREADS=1 glwitness run -- ./render-tests\n",
        .least = 1, .most = ANY_NUMBER, .runs_program = true, .options = options, .run = run)
