#include "cli/command.h"
#include "replayer/play/play.h"

static struct play_options play = {.driver = "reference", .timeout = DEFAULT_TIMEOUT};

static const struct option options[] = {
    {"driver", "D", "where to replay; reference unless given", .string = &play.driver},
    {"verify", .flag = &play.verify,
     .help = "compare errors, readbacks and snapshots with the recorded ones"},
    {"png", "DIR", "write each frame to DIR/frame-NUMBER.png", .string = &play.png_folder},
    {"window", .flag = &play.window, .help = "show the frames in a window"},
    SPAN_OPTIONS(play.span, "run earlier calls, and verify and show"),
    {"profile", .flag = &play.profile, .help = "list the calls that take longest"},
    TIMEOUT_OPTION(play.timeout),
    {"json", .flag = &play.json, .help = "print one JSON object, with a hash of each frame"},
    {0},
};

static int run(int count, char **operands)
{
    (void)count;
    if (!play.timeout)
        return command_misused("--timeout must be 1 or more");
    play.trace = operands[0];
    struct text error = {0};
    return command_finish((int)play_trace(&play, &error), &error);
}

COMMAND(.name = "replay", .order = 4, .summary = "make a trace's calls again, on any driver",
        .operands = "TRACE", .least = 1, .most = 1,
        .description = "`glwitness drivers` lists the drivers. None needs a display.\n",
        .examples = "glwitness replay game.glw --png frames\n"
                    "glwitness replay game.glw --driver llvmpipe --verify\n"
                    "glwitness replay game.glw --driver system --window\n"
                    "glwitness replay game.glw --frames 200-210 --profile\n",
        .options = options, .shows_progress = true, .interruptible = true, .run = run)
