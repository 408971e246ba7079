// The invocations of a dispatch, four at a time and from one barrier to the next.
#include "reference/base/pool.h"
#include "reference/bounds/aftermath.h"
#include "reference/bounds/evaluator.h"
#include "reference/bounds/memory/invocations.h"
#include "reference/state/query.h"

#include <stdlib.h>

struct work {
    const struct dispatch *dispatch;
    bool complete;
    uint32_t groups, group_size;
    // Without a barrier, one evaluator serves each quad of a group in turn.
    int evaluator_count;
    struct evaluator *evaluators;
    const struct group_share *share; // NULL for all the groups
};

static uint32_t global_id(const struct dispatch *dispatch, uint32_t group, uint32_t index, int axis)
{
    return dispatch_input(dispatch, &(struct stage_input){INPUT_GLOBAL_ID, .component = axis},
                          group, index);
}

static void load_inputs(const struct work *work, struct evaluator *evaluator, uint32_t group,
                        uint32_t first)
{
    const struct stage_code *code = evaluator->stage->code;
    for (unsigned lane = 0; lane < QUAD_LANES; lane++) {
        uint32_t index = first + lane < work->group_size ? first + lane : first;
        for (int i = 0; i < code->input_count; i++)
            intervals_set(&evaluator->inputs[i], lane,
                          code->inputs[i].source == INPUT_GROUP_COUNT && !work->complete
                              ? interval_endless(CERTAINTY_UNKNOWN)
                              : interval_of_bits(dispatch_input(work->dispatch, &code->inputs[i],
                                                                group, index)));
        for (int axis = 0; evaluator->journal->log && axis < 3; axis++)
            evaluator->places[lane].at[axis] = global_id(work->dispatch, group, index, axis);
    }
}

static struct evaluator *evaluator_for(const struct journal *journal, const struct work *work,
                                       int index)
{
    struct evaluator *evaluator = &work->evaluators[index];
    if (!evaluator->plan) {
        evaluator_open(evaluator, journal->plan, &journal->plan->compute);
        evaluator->pauses = true;
    }
    return evaluator;
}

static void record_group(struct journal *journal, const struct work *work, uint32_t group)
{
    journal->ordering.group_epoch = ++journal->ordering.epoch;
    int waiting = 0;
    for (uint32_t first = 0; first < work->group_size && journal_goes_on(journal);
         first += QUAD_LANES) {
        struct evaluator *evaluator =
            evaluator_for(journal, work, (int)(first / QUAD_LANES) % work->evaluator_count);
        load_inputs(work, evaluator, group, first);
        evaluator_run(evaluator, (1U << min_int((int)(work->group_size - first), QUAD_LANES)) - 1);
        waiting += evaluator->paused;
    }
    while (waiting && journal_goes_on(journal)) {
        // GLSL 4.60, section 8.16: all of a group's invocations must come to a barrier.
        if (waiting < work->evaluator_count)
            journal_lose(journal, NULL);
        journal->ordering.epoch++;
        waiting = 0;
        for (int i = 0; i < work->evaluator_count && journal_goes_on(journal); i++) {
            if (work->evaluators[i].paused)
                evaluator_resume(&work->evaluators[i]);
            waiting += work->evaluators[i].paused;
        }
    }
}

// If not all groups get their turn, those that do are the first two, the last, and others from all
// over the dispatch.
static uint32_t sampled_group(uint32_t turn, uint32_t groups)
{
    const uint64_t prime = 2654435761U; // and more than the number of groups
    if (turn < 3)
        return turn < 2 ? turn : groups - 1;
    return 2 + (uint32_t)((turn - 3) * prime % (groups - 3));
}

static void begin_recording(struct journal *journal)
{
    journal->recording = STAGE_COMPUTE;
    journal->most_runs = 1;
    journal->may_not_run = query_render_condition(journal->plan->context) == CONDITION_UNKNOWN;
}

static void record_groups(struct journal *journal, void *user)
{
    const struct work *work = user;
    begin_recording(journal);
    for (uint32_t turn = 0; turn < work->groups && journal_goes_on(journal); turn++)
        record_group(journal, work,
                     work->share    ? work->share->groups[turn]
                     : journal->log ? sampled_group(turn, work->groups)
                                    : turn);
}

static struct work work_of(const struct plan *plan, const struct dispatch *dispatch, bool complete)
{
    const struct ir_program *program = plan->compute.code->ir->annotated;
    struct work work = {dispatch, complete,
                        dispatch->groups[0] * dispatch->groups[1] * dispatch->groups[2],
                        dispatch->size[0] * dispatch->size[1] * dispatch->size[2], 1};
    if (program && program->has_barrier && work.group_size)
        work.evaluator_count = (int)(work.group_size - 1) / QUAD_LANES + 1;
    work.evaluators = alloc_zeroed((size_t)work.evaluator_count, sizeof *work.evaluators);
    return work;
}

static void work_free(const struct work *work)
{
    for (int i = 0; i < work->evaluator_count; i++)
        evaluator_close(&work->evaluators[i]);
    free(work->evaluators);
}

static void settle_share(void *user, int job, int thread)
{
    (void)thread;
    struct work *work = (struct work *)user + job;
    journal_settle(work->share->journal, INT64_MAX, record_groups, work);
}

void record_shares(struct raster_state *raster, const struct dispatch *dispatch,
                   struct group_share *shares, int count)
{
    struct work *works = alloc_zeroed((size_t)count, sizeof *works);
    for (int i = 0; i < count; i++) {
        works[i] = work_of(&raster->plan, dispatch, true);
        works[i].share = &shares[i];
        works[i].groups = (uint32_t)shares[i].count;
        // An evaluator uses the journal that was opened last before it.
        shares[i].journal = journal_open(raster);
        begin_recording(shares[i].journal);
        for (int n = 0; n < works[i].evaluator_count; n++)
            evaluator_for(shares[i].journal, &works[i], n);
    }
    pool_run(count, count, settle_share, works);
    for (int i = 0; i < count; i++)
        work_free(&works[i]);
    free(works);
}

void bound_dispatch(struct raster_state *raster, const struct dispatch *dispatch)
{
    struct context *context = raster->plan.context;
    struct journal *journal = journal_open(raster);
    if (!journal_commit_if_near(journal, dispatch)) {
        struct work work = work_of(&raster->plan, dispatch, true);
        if (context->unsupported.length)
            journal_lose(journal, "what the reference could not run");
        journal_settle(journal, INT64_MAX, record_groups, &work);
        work_free(&work);
        journal_commit(journal);
    }
    journal_close(journal);
}

void follow_dispatch(struct raster_state *raster, const struct dispatch *dispatch, bool complete)
{
    struct aftermath *aftermath = aftermath_of(raster);
    struct journal *journal = journal_open(raster);
    journal->partial = !complete;
    if (log_has_credit(raster->plan.context, STAGE_COMPUTE)) {
        struct work work = work_of(&raster->plan, dispatch, complete);
        log_destroy(aftermath->log);
        aftermath->log = log_passes(journal, STAGE_COMPUTE, record_groups, &work);
        work_free(&work);
    } else {
        journal->partial = true;
    }
    journal_mark_unknown(journal);
    journal_close(journal);
}
