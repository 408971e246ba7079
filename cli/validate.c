#include "replayer/judge/validate.h"
#include "cli/reporting.h"

static struct reporting reporting;
static const char *api;
static bool strict, thorough;

static const struct option options[] = {
    {"api", "API", "ask whether the calls would be valid in this API, with no extensions",
     .string = &api, .choices = "gl|gles2|gles3|webgl1|webgl2"},
    {"strict", .flag = &strict, .help = "fail on portability findings too"},
    {"thorough", .flag = &thorough,
     .help = "follow undefined data through every frame, however slow"},
    REPORTING_OPTIONS(reporting),
    {0},
};

static int run(int count, char **operands)
{
    (void)count;
    if (!reporting_prepare(&reporting))
        return EXIT_USAGE;
    struct report report = {alloc_string(operands[0]), .span = reporting.span,
                            .suppressions = reporting.suppressions};
    struct validation *validation = validation_open(
        &report,
        &(struct validate_options){api, reporting.html, thorough, .prints_early = !reporting.json},
        NULL);
    if (validation) {
        validation_advance(validation);
        validation_close(validation);
    }
    return reporting_finish(&reporting, &(struct report_set){&report, 1, strict});
}

COMMAND(.name = "validate", .order = 5,
        .summary = "find the program's mistakes, and the recorded driver's", .operands = "TRACE",
        .description =
            "Checks every call against the rules, and the recorded errors, statuses and readbacks\n"
            "against the reference. It needs no driver, and runs only the draws that show whether\n"
            "undefined data reaches a frame or a readback.\n",
        .examples = "glwitness validate game.glw\n"
                    "glwitness validate game.glw --api webgl2\n"
                    "glwitness validate game.glw --write-suppressions known.json\n"
                    "glwitness validate game.glw --suppress known.json --html report.html\n",
        .least = 1, .most = 1, .options = options, .shows_progress = true, .interruptible = true,
        .run = run)
