#include "replayer/import/import.h"
#include "cli/command.h"
#include "replayer/progress.h"
#include "validator/report/output.h"

#include <inttypes.h>

static const char *output;
static bool json;

static const struct option options[] = {
    {"output", "FILE", "the trace to write", 'o', .required = true, .string = &output},
    {"json", .flag = &json, .help = "print one JSON object"},
    {0},
};

static void print_result(const struct import_result *result)
{
    if (!json) {
        printf("imported %" PRIu64 " calls and %" PRIu64 " frames", result->calls, result->frames);
        if (result->lost)
            printf("; %" PRIu64 " of the calls could not be converted", result->lost);
        putchar('\n');
        return;
    }
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "calls", (double)result->calls);
    cJSON_AddNumberToObject(object, "frames", (double)result->frames);
    cJSON_AddNumberToObject(object, "lost", (double)result->lost);
    cJSON_AddBoolToObject(object, "complete", result->complete);
    json_write(object, stdout);
}

static int run(int count, char **operands)
{
    (void)count;
    struct import_result result;
    struct text error = {0};
    enum report_status status = import_apitrace(operands[0], output, &result, &error);
    progress_hide();
    if (status != REPORT_FAILURE)
        print_result(&result);
    return command_finish((int)status, &error);
}

COMMAND(.name = "import", .order = 9, .summary = "convert a trace of apitrace's",
        .operands = "APITRACE_FILE", .least = 1, .most = 1,
        .examples = "glwitness import game.trace -o game.glw\n", .options = options,
        .shows_progress = true, .run = run)
