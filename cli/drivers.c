#include "cli/command.h"
#include "formats/base/integers.h"
#include "replayer/drivers/list.h"

static bool json;
static int64_t timeout = 30;

static const struct option options[] = {
    {"timeout", "SECONDS", "give up on a driver that takes longer to open (default 30)",
     .number = &timeout},
    {"json", .flag = &json, .help = "print one JSON object"},
    {0},
};

static int run(int count, char **operands)
{
    if (!timeout)
        return command_misused("--timeout must be 1 or more");
    return drivers_list(operands, count, clamp_int(timeout, 1, INT32_MAX), json)
               ? EXIT_CLEAN
               : command_fail("a driver that was named cannot be opened");
}

COMMAND(.name = "drivers", .order = 10, .summary = "list the drivers that can be opened",
        .operands = "[DRIVER]...",
        .description =
            "Each name in the list can be passed to --driver. So can the path of an EGL library,\n"
            "and the folder of a Mesa build: an install prefix, a meson build folder or unpacked\n"
            "packages. Name one here to see what it offers, such as FOLDER:softpipe.\n",
        .examples = "glwitness drivers\n"
                    "glwitness drivers ~/mesa/build\n"
                    "glwitness drivers --json | jq -r '.drivers[].name'\n",
        .least = 0, .most = ANY_NUMBER, .options = options, .run = run)
