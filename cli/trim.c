#include "replayer/trim/trim.h"
#include "cli/command.h"
#include "replayer/progress.h"
#include "validator/report/output.h"

#include <inttypes.h>

static struct trim_request request;
static struct trace_range frames, calls;
static int64_t call = -1;
static bool json, history, state;

static const struct option options[] = {
    {"output", "FILE", "the trace to write", 'o', .required = true, .string = &request.output},
    {"frames", "A-B", "keep these frames, counted from 0", .range = &frames},
    {"call", "N", "keep this call, which becomes the last", .number = &call},
    {"calls", "A-B", "keep these calls", .range = &calls},
    {"state", .flag = &state,
     .help = "begin with the state as it then stands (usual for --frames)"},
    {"history", .flag = &history,
     .help = "begin with the earlier calls that matter (usual for --call)"},
    {"driver", "D", "take the state from D; else from the driver that recorded, or the reference",
     .string = &request.driver},
    {"json", .flag = &json, .help = "print one JSON object"},
    {0},
};

static void print_result(const struct trim_result *result)
{
    if (!json) {
        printf("kept %" PRIu64 " of %" PRIu64 " calls; what was asked for begins at call %" PRIu64
               "\n",
               result->calls_kept, result->calls_read, result->first_call);
        if (result->state_driver)
            printf("the calls before that make the state that %s had\n", result->state_driver);
        return;
    }
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "calls", (double)result->calls_kept);
    cJSON_AddNumberToObject(object, "frames", (double)result->frames_kept);
    cJSON_AddNumberToObject(object, "calls_read", (double)result->calls_read);
    cJSON_AddNumberToObject(object, "first_call", (double)result->first_call);
    json_add_text(object, "state_from", result->state_driver);
    json_write(object, stdout);
}

static int run(int count, char **operands)
{
    (void)count;
    request.input = operands[0];
    if (frames.given + calls.given + (call >= 0) != 1)
        return command_misused("give either --frames, --call or --calls");
    if (call >= 0)
        calls = (struct trace_range){true, (uint64_t)call, (uint64_t)call};
    request.by_call = calls.given;
    if (history && (state || request.driver))
        return command_misused("--history goes with neither --state nor --driver");
    request.start = state                                             ? TRIM_STATE
                    : history || (request.by_call && !request.driver) ? TRIM_HISTORY
                                                                      : TRIM_STATE_IF_EXACT;
    request.first = request.by_call ? calls.first : frames.first;
    request.last = request.by_call ? calls.last : frames.last;
    struct trim_result result;
    struct text error = {0};
    enum report_status status = trim_trace(&request, &result, &error);
    progress_hide();
    if (status != REPORT_FAILURE)
        print_result(&result);
    return command_finish((int)status, &error);
}

COMMAND(.name = "trim", .order = 8,
        .summary = "cut a trace down to some frames or one call, and what they need",
        .operands = "TRACE", .least = 1, .most = 1,
        .examples = "glwitness trim game.glw -o last.glw --frames 299\n"
                    "glwitness trim game.glw -o cause.glw --frames 299 --history\n"
                    "glwitness trim game.glw -o bug.glw --call 1841\n",
        .options = options, .shows_progress = true, .run = run)
