// A dispatch is cut into turns. A turn is one work group, or as many small ones as fill a machine.
//
// Turns run one after another on the caller's thread. If no invocation can see what another group
// writes, threads may run them instead and log the writes, which are then made in the same order.
#include "reference/raster/dispatch.h"

#include "reference/raster/write_watch.h"
#include "reference/shader/ir/ir.h"

#include <stdlib.h>
#include <string.h>

enum {
    JOB_INVOCATIONS = 2048,
    ROUND_JOBS = 32,
    LARGEST_GROUP = 1 << 14, // whatever a trace says of its driver
};
static const uint64_t MOST_INVOCATIONS = (uint64_t)1 << 31;

_Thread_local struct watched_turn thread_turn;

struct schedule {
    struct raster_state *raster;
    const struct dispatch *dispatch;
    uint32_t groups, group_size;
    uint32_t groups_per_turn, groups_per_job;
    int runners;              // that a turn keeps going side by side
    uint32_t (*local_ids)[3]; // by gl_LocalInvocationIndex
    uint32_t first_group;     // of the round
    struct write_log logs[ROUND_JOBS];
    bool stopped[ROUND_JOBS];
    const struct write_watch *watch;
};

bool dispatch_count(const struct dispatch *dispatch, uint64_t *invocations)
{
    double size = 1, groups = 1;
    for (int axis = 0; axis < 3; axis++) {
        size *= dispatch->size[axis];
        groups *= dispatch->groups[axis];
    }
    bool fits = size <= LARGEST_GROUP && size * groups <= (double)MOST_INVOCATIONS;
    *invocations = fits ? (uint64_t)(size * groups) : 0;
    return fits;
}

static uint32_t coordinate_of(uint32_t index, const uint32_t size[3], int axis)
{
    for (int inner = 0; inner < axis; inner++)
        index /= size[inner];
    return index % size[axis];
}

// The part of an input that all invocations of a group share.
static uint32_t group_part(const struct dispatch *dispatch, const struct stage_input *input,
                           uint32_t group)
{
    int axis = input->component;
    uint32_t id = coordinate_of(group, dispatch->groups, axis);
    return input->source == INPUT_GROUP_ID      ? id
           : input->source == INPUT_GLOBAL_ID   ? id * dispatch->size[axis]
           : input->source == INPUT_GROUP_COUNT ? dispatch->groups[axis]
                                                : 0;
}

static bool adds_local_id(const struct stage_input *input)
{
    return input->source == INPUT_LOCAL_ID || input->source == INPUT_GLOBAL_ID;
}

uint32_t dispatch_input(const struct dispatch *dispatch, const struct stage_input *input,
                        uint32_t group, uint32_t index)
{
    if (input->source == INPUT_LOCAL_INDEX)
        return index;
    return group_part(dispatch, input, group) +
           (adds_local_id(input) ? coordinate_of(index, dispatch->size, input->component) : 0);
}

// Fills the lanes from `words` on with an input of some invocations of one group.
static void load_input(const struct schedule *schedule, const struct stage_input *input,
                       uint32_t group, uint32_t first, int count, uint32_t *words)
{
    enum input_source source = input->source;
    int axis = input->component;
    uint32_t base = group_part(schedule->dispatch, input, group);
    bool is_local = adds_local_id(input);
    for (uint32_t index = first; index < first + (uint32_t)count; index++)
        *words++ = source == INPUT_LOCAL_INDEX ? index
                   : is_local                  ? base + schedule->local_ids[index][axis]
                                               : base;
}

// Starts the invocations from `first` on of each of some groups.
static void start_run(const struct schedule *schedule, struct runner *runner, uint32_t group,
                      int groups, uint32_t first)
{
    const struct stage_code *code = runner->stage->code;
    int count = min_int((int)(schedule->group_size - first), LANE_COUNT);
    for (int i = 0; i < code->input_count; i++)
        for (int n = 0; n < groups; n++)
            load_input(schedule, &code->inputs[i], group + (uint32_t)n, first, count,
                       runner->inputs[i].u + (ptrdiff_t)n * count);
    runner_run(runner, first_lanes(groups * count));
}

// Those that have looped for a while go on first. A barrier opens once no others are left.
static void finish_runs(struct worker *worker, int count)
{
    while (!worker->stopped) {
        enum run_state chosen = RUN_ENDED;
        for (int i = 0; i < count && chosen != RUN_YIELDED; i++)
            if (shader_machine_state(worker->group.items[i].machine) != RUN_ENDED)
                chosen = shader_machine_state(worker->group.items[i].machine);
        if (chosen == RUN_ENDED)
            return;
        for (int i = 0; i < count && !worker->stopped; i++) {
            struct shader_machine *machine = worker->group.items[i].machine;
            if (shader_machine_state(machine) == chosen)
                shader_machine_resume(machine);
            worker->stopped |= shader_machine_stopped(machine);
        }
    }
}

static size_t shared_size(const struct schedule *schedule)
{
    return (size_t)schedule->raster->plan.compute.code->shared_bytes * schedule->groups_per_turn;
}

static void prepare_worker(const struct schedule *schedule, struct worker *worker)
{
    while (worker->group.count < (size_t)schedule->runners)
        ARRAY_PUSH(worker->group, (struct runner){0});
    RESERVE(worker->shared, shared_size(schedule) + 1);
    for (int i = 0; i < schedule->runners; i++) {
        struct runner *runner = &worker->group.items[i];
        runner->pauses = schedule->runners > 1;
        runner->shared = worker->shared.items;
        runner->group_lanes = (int)schedule->group_size;
        runner_prepare(worker, runner, &worker->plan->compute);
    }
}

static void run_groups(const struct schedule *schedule, struct worker *worker, uint32_t group,
                       uint32_t count)
{
    uint32_t end = count < schedule->groups - group ? group + count : schedule->groups;
    prepare_worker(schedule, worker);
    for (; group < end && !worker->stopped; group += schedule->groups_per_turn) {
        int groups = clamp_int(end - group, 1, (int)schedule->groups_per_turn);
        thread_turn = (struct watched_turn){schedule->watch, group};
        memset(worker->shared.items, 0, shared_size(schedule));
        for (uint32_t first = 0; first < schedule->group_size && !worker->stopped;
             first += LANE_COUNT)
            start_run(schedule, &worker->group.items[first / LANE_COUNT % schedule->runners], group,
                      groups, first);
        finish_runs(worker, schedule->runners);
    }
    thread_turn.watch = NULL;
}

static uint32_t first_group_of(const struct schedule *schedule, int job)
{
    return schedule->first_group + (uint32_t)job * schedule->groups_per_job;
}

static void run_job(void *user, int job, int thread)
{
    struct schedule *schedule = user;
    struct worker *worker = schedule_worker(schedule->raster, thread);
    worker->log = &schedule->logs[job];
    worker->log->writes.count = 0;
    run_groups(schedule, worker, first_group_of(schedule, job), schedule->groups_per_job);
    worker->log = NULL;
    schedule->stopped[job] = worker->stopped;
}

// Returns false at the first job that cannot be taken from its log, with `first_group` at that job.
static bool run_round(struct schedule *schedule)
{
    uint32_t left = schedule->groups - schedule->first_group;
    int jobs = clamp_int((left - 1) / schedule->groups_per_job + 1, 1, ROUND_JOBS);
    pool_run(schedule->raster->threads, jobs, run_job, schedule);
    int done = 0;
    for (; done < jobs && !schedule->logs[done].overflowed && !schedule->stopped[done]; done++)
        write_log_apply(&schedule->logs[done]);
    schedule->first_group = first_group_of(schedule, done);
    return done == jobs;
}

static void run_on_threads(struct schedule *schedule)
{
    struct raster_state *raster = schedule->raster;
    while (schedule->first_group < schedule->groups && run_round(schedule))
        continue;
    for (int job = 0; job < ROUND_JOBS; job++)
        free(schedule->logs[job].writes.items);
    // What is left starts afresh, even if a machine was stopped further on.
    for (int thread = 0; thread < raster->threads; thread++)
        if (raster->workers[thread])
            raster->workers[thread]->stopped = false;
    raster->plan.serial++;
}

void schedule_dispatch(struct raster_state *raster, const struct dispatch *dispatch)
{
    schedule_watched_dispatch(raster, dispatch, NULL);
}

void schedule_watched_dispatch(struct raster_state *raster, const struct dispatch *dispatch,
                               const struct write_watch *watch)
{
    const struct ir_program *program = raster->plan.compute.code->ir;
    uint32_t size = dispatch->size[0] * dispatch->size[1] * dispatch->size[2];
    struct schedule schedule = {raster, dispatch,
                                dispatch->groups[0] * dispatch->groups[1] * dispatch->groups[2],
                                size, .watch = watch};
    if (!schedule.groups || !size)
        return;
    // The lanes of a machine keep in step, so one group could not wait there for another.
    schedule.groups_per_turn = program->may_wait || size > LANE_COUNT ? 1 : LANE_COUNT / size;
    schedule.groups_per_job =
        schedule.groups_per_turn * (JOB_INVOCATIONS / (size * schedule.groups_per_turn) + 1);
    schedule.runners =
        program->has_barrier || program->may_wait ? (int)(size - 1) / LANE_COUNT + 1 : 1;
    schedule.local_ids = alloc_zeroed(size, sizeof *schedule.local_ids);
    for (uint32_t index = 0; index < size; index++)
        for (int axis = 0; axis < 3; axis++)
            schedule.local_ids[index][axis] = coordinate_of(index, dispatch->size, axis);

    if (raster->threads > 1 && schedule.groups > schedule.groups_per_job &&
        stage_is_blind_to_writes(&raster->plan.compute))
        run_on_threads(&schedule);
    if (schedule.first_group < schedule.groups)
        run_groups(&schedule, schedule_worker(raster, 0), schedule.first_group, schedule.groups);
    free(schedule.local_ids);
    schedule_collect(raster);
}
