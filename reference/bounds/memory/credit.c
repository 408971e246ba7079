// How much of a program's work `validate` follows. The first calls get the most, since a mistake in
// synchronising usually shows in them.
#include "reference/bounds/aftermath.h"
#include "reference/bounds/memory/invocations.h"
#include "reference/state/program.h"

// In instructions over four lanes.
enum {
    FIRST_CREDIT = 2000000,
    CREDIT_OF_A_CALL = 2000,
    LEAST_BUDGET = 20000,
    COST_OF_STARTING = 10000,
    SHARE_OF_CREDIT = 8, // a pass may spend so small a part of it
};

static int64_t *credit_of(struct context *context, enum shader_stage stage)
{
    const struct program *program = program_for_stage(context, stage);
    struct id_map *credits = &aftermath_of(context->raster)->credits;
    uint64_t key = program ? program->linkage->linked_at + 1 : 0;
    int64_t *credit = id_map_get(credits, key);
    if (!credit) {
        credit = alloc_copy(&(int64_t){FIRST_CREDIT}, sizeof *credit);
        id_map_put(credits, key, credit);
    }
    return credit;
}

bool log_has_credit(struct context *context, enum shader_stage stage)
{
    int64_t *credit = credit_of(context, stage);
    *credit += CREDIT_OF_A_CALL;
    return *credit > 0;
}

struct access_log *log_passes(struct journal *journal, enum shader_stage stage,
                              void (*record)(struct journal *journal, void *user), void *user)
{
    int64_t *credit = credit_of(journal->plan->context, stage);
    struct access_log *log = journal->log = NEW(struct access_log);
    log->call = journal->plan->context->call;
    *credit -= COST_OF_STARTING +
               journal_settle(journal, LEAST_BUDGET + *credit / SHARE_OF_CREDIT, record, user);
    log_close(log, journal->plan);
    return log;
}
