#include "replayer/judge/against_baseline.h"

#include "replayer/scratch.h"
#include "validator/report/baseline.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    // Each trace's baseline holds a file open until its comparisons are done.
    MOST_TRACES_AT_ONCE = 256
};

static struct report baseline_run_for(const struct report *report)
{
    struct report run = {alloc_string(report->trace), alloc_string(report->baseline_driver),
                         .span = report->span};
    struct text failure = {0};
    int file = scratch_file_open(&failure);
    if (file >= 0 && !(run.baseline = baseline_create(file)))
        text_print(&failure, "cannot share memory with it: %s", strerror(errno));
    run.failure = failure.length ? text_take(&failure) : NULL;
    return run;
}

// Why nothing can be held against the baseline, for the caller to free; or NULL.
static char *seal(const struct report *run)
{
    struct text failure = {0};
    int error = run->baseline ? baseline_seal(run->baseline) : 0;
    if (run->failure)
        text_print(&failure, "the baseline %s did not run: %s", run->driver, run->failure);
    else if (error)
        text_print(&failure, "cannot keep the baseline's results in TMPDIR: %s", strerror(error));
    return failure.length ? text_take(&failure) : NULL;
}

static void compare_batch(struct report *reports, size_t traces, size_t drivers,
                          const struct job_options *options)
{
    struct report *runs = alloc_zeroed(traces, sizeof *runs);
    for (size_t i = 0; i < traces; i++)
        runs[i] = baseline_run_for(&reports[i * drivers]);
    diff_in_children(runs, traces,
                     &(struct job_options){options->jobs, options->timeout, options->exact,
                                           .shard = options->shard});
    for (size_t i = 0; i < traces; i++) {
        char *failure = seal(&runs[i]);
        for (size_t j = i * drivers; j < (i + 1) * drivers; j++) {
            reports[j].baseline = runs[i].baseline;
            reports[j].failure = failure ? alloc_string(failure) : NULL;
        }
        free(failure);
    }
    diff_in_children(reports, traces * drivers, options);
    for (size_t i = 0; i < traces * drivers; i++)
        reports[i].baseline = NULL;
    for (size_t i = 0; i < traces; i++) {
        baseline_destroy(runs[i].baseline);
        report_free(&runs[i]);
    }
    free(runs);
}

void diff_against_baseline(struct report *reports, size_t count, size_t drivers,
                           const struct job_options *options)
{
    // The batches are of one size, so that none is a lone run, whose findings would have no title.
    size_t traces = count / drivers;
    for (size_t left = (traces + MOST_TRACES_AT_ONCE - 1) / MOST_TRACES_AT_ONCE; left; left--) {
        size_t batch = traces / left;
        compare_batch(reports, batch, drivers, options);
        reports += batch * drivers;
        traces -= batch;
    }
}
