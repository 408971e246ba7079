#include "cli/command.h"
#include "replayer/inspect/inspect.h"

static struct dump_options dump;

static const struct option options[] = {
    SPAN_OPTIONS(dump.span, "print"),
    {"grep", "TEXT", "only the calls whose line has this text", .string = &dump.containing},
    {"full", .flag = &dump.full,
     .help = "whole arrays and strings, and what was recorded between calls"},
    {"json", .flag = &dump.json, .help = "print one JSON object a line"},
    {0},
};

static int run(int count, char **operands)
{
    (void)count;
    struct text error = {0};
    return command_finish((int)inspect_dump(operands[0], &dump, &error), &error);
}

COMMAND(.name = "dump", .order = 3, .summary = "print a trace's calls", .operands = "TRACE",
        .least = 1, .most = 1,
        .examples = "glwitness dump game.glw --frames 3\n"
                    "glwitness dump game.glw --calls 1800-1841\n"
                    "glwitness dump game.glw --grep GL_INVALID\n",
        .options = options, .run = run)
