// `record --validate`: the validator as a library, for glwitness-live or for the shim to load.
#include "formats/trace/live.h"

#include "replayer/judge/validate.h"
#include "validator/layer/layer.h"
#include "validator/report/output.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>

#define EXPORTED __attribute__((visibility("default")))

struct trace_live {
    struct report report;
    struct validation *validation;
    // The layer keeps its context for each thread, but here any thread may carry on.
    struct context *current;
    size_t gaps_told;
    bool trap;
};

static bool error_seen;

static void tell(struct text *text)
{
    fprintf(stderr, "glwitness: %s\n", text->chars);
    text_free(text);
}

static void announce(const struct finding *finding)
{
    struct text text = {0};
    finding_to_text(&text, finding, output_wants_colour(stderr));
    tell(&text);
    error_seen |= finding->rule->kind == FINDING_ERROR;
}

static void tell_gaps(struct trace_live *live)
{
    while (live->gaps_told < live->report.gaps.count) {
        struct text text = {0};
        gap_to_text(&text, &live->report.gaps.items[live->gaps_told++],
                    output_wants_colour(stderr));
        tell(&text);
    }
}

EXPORTED struct trace_live *
glwitness_live_open(const char *path, const struct trace_journal_header *journal, bool trap)
{
    struct trace_live *live = NEW(struct trace_live);
    live->report.trace = alloc_string(path);
    live->trap = trap;
    live->validation =
        validation_open(&live->report, &(struct validate_options){.announce = announce}, journal);
    if (live->validation)
        return live;
    fprintf(stderr, "glwitness: %s; calls are recorded but not validated\n", live->report.failure);
    report_free(&live->report);
    free(live);
    return NULL;
}

EXPORTED void glwitness_live_poll(struct trace_live *live)
{
    int program_errno = errno;
    layer_make_current(live->current);
    validation_advance(live->validation);
    live->current = layer_context();
    tell_gaps(live);
    errno = program_errno;
    if (live->trap && error_seen) {
        live->trap = false;
        raise(SIGTRAP);
    }
}

EXPORTED void glwitness_live_close(struct trace_live *live)
{
    layer_make_current(live->current);
    validation_close(live->validation);
    report_free(&live->report);
    free(live);
}
