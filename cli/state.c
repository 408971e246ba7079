#include "cli/command.h"
#include "replayer/look/survey.h"

static struct survey_options survey = {.against = -1};

static const struct option options[] = {
    {"call", "N", "the moment after this call", .required = true, .number = &survey.call},
    {"against", "M", "show only what is otherwise after this call", .number = &survey.against},
    {"all", .flag = &survey.all, .help = "also what was never set, and the whole of long shaders"},
    {"quick", .flag = &survey.quick,
     .help = "run no draws, and so do not tell what became of this one"},
    {"json", .flag = &survey.json, .help = "print one JSON object, with all the values"},
    {0},
};

static int run(int count, char **operands)
{
    (void)count;
    survey.trace = operands[0];
    struct text error = {0};
    return command_finish((int)survey_state(&survey, &error), &error);
}

COMMAND(.name = "state", .order = 6, .summary = "show the state after a call, and what set it",
        .operands = "TRACE", .least = 1, .most = 1,
        .description = "For a draw that shows nothing, it also says at which stage all was lost.\n",
        .examples = "glwitness state game.glw --call 1841\n"
                    "glwitness state game.glw --call 1841 --against 1790\n",
        .options = options, .shows_progress = true, .run = run)
