#include "cli/command.h"
#include "replayer/inspect/inspect.h"

static bool json;

static const struct option options[] = {
    {"json", .flag = &json, .help = "print one JSON object"},
    {0},
};

static int run(int count, char **operands)
{
    (void)count;
    struct text error = {0};
    return command_finish((int)inspect_summary(operands[0], json, &error), &error);
}

COMMAND(.name = "info", .order = 2, .summary = "summarise a trace", .operands = "TRACE", .least = 1,
        .most = 1,
        .examples = "glwitness info game.glw\nglwitness info game.glw --json | jq .frames\n",
        .options = options, .shows_progress = true, .interruptible = true, .run = run)
