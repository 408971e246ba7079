#include "replayer/view/judging.h"

#include "replayer/judge/jobs.h"
#include "replayer/judge/validate.h"
#include "replayer/view/answers.h"

#include <sys/resource.h>

enum {
    BACKGROUND_PRIORITY = 8
};

// A process runs one job, and the judges' callbacks carry nothing of ours.
static struct {
    struct report report;
    struct trace_watch *watch;
    int reply;
} running;

static void send_report(enum message_kind kind, struct report *report)
{
    struct text json = {0};
    answer_append_json(&json, reports_to_json(&(struct report_set){report, 1}, false));
    channel_send_message(running.reply, kind, &json);
    text_free(&json);
}

static void announce(const struct finding *finding)
{
    (void)finding;
    send_report(MESSAGE_SO_FAR, &running.report);
}

static void follow_diff(const struct trace_watch *reading, struct report *so_far)
{
    running.watch->percent = reading->percent;
    if (so_far)
        send_report(MESSAGE_SO_FAR, so_far);
}

void judging_run(const struct workshop *workshop, const struct question *question, int reply)
{
    setpriority(PRIO_PROCESS, 0, BACKGROUND_PRIORITY);
    running.report = (struct report){alloc_string(workshop->trace), .span = workshop->judged};
    running.watch = &workshop->watches[question->watch];
    running.reply = reply;
    if (question->kind == ASK_DIFF) {
        running.report.driver = alloc_string(workshop->driver);
        diff_in_children(&running.report, 1,
                         &(struct job_options){1, workshop->timeout, .follow = follow_diff});
    } else {
        struct validation *validation = validation_open(
            &running.report, &(struct validate_options){.announce = announce}, NULL);
        if (validation) {
            validation_advance(validation);
            validation_close(validation);
        }
    }
    send_report(MESSAGE_ANSWER, &running.report);
}
