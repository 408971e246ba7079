// What a lookup inherits from its operands: their being undefined, and their integers' ranges.
#include "reference/bounds/evaluator_access.h"
#include "reference/bounds/memory/journal.h"
#include "reference/raster/lookup_exceptions.h"

enum {
    // With more combinations of integer operands, a lookup is not tried for each.
    MOST_CANDIDATES = 16,
    COST_OF_LOOKUP = 24, // to a journal's budget
    COORDINATES = 15 << IR_TEXTURE_COORDINATE,
    GRADIENTS = 63 << IR_TEXTURE_DX,
    OFFSETS = 7 << IR_TEXTURE_OFFSET,
    LEVEL = 1 << IR_TEXTURE_LOD,
    REFERENCE = 1 << IR_TEXTURE_REFERENCE,
};

struct job {
    const struct plan *plan;
    const struct bounded_texture *bounded;
    const struct ir_texture *lookup;
    const struct intervals *operands[IR_TEXTURE_OPERAND_COUNT];
};

#define EACH_OPERAND(operand, set) EACH_LANE(operand, set)

// The level of detail counts only if the result can depend on it.
static vint inherited_certainty(const struct job *job)
{
    const struct sampled_texture *texture = job->bounded->sampled;
    enum texture_operation operation = job->lookup->operation;
    vint certainty = {0};
    if (!texture->level_count)
        return certainty;
    bool filters = operation <= TEXTURE_GRAD;
    bool by_detail = operation == TEXTURE_QUERY_LOD || (filters && lookup_depends_on_lod(texture));
    unsigned counting = COORDINATES | OFFSETS | REFERENCE;
    if (by_detail || !filters)
        counting |= LEVEL | GRADIENTS;
    EACH_OPERAND(operand, counting & job->lookup->present)
    certainty |= job->operands[operand]->certainty;
    if (!by_detail || operation == TEXTURE_LOD || operation == TEXTURE_GRAD)
        return certainty;
    // GLSL 4.60, section 8.9: implicit derivatives are undefined where the quad's lanes have
    // parted.
    struct interval parted = quad_parted(job->operands[IR_TEXTURE_MASK]);
    certainty |= truth_of(parted) == ALWAYS ? CERTAINTY_UNDEFINED : parted.certainty;
    for (int i = 0; i < texture->dimensions + texture->cube; i++)
        certainty |= quad_certainty(job->operands[IR_TEXTURE_COORDINATE + i]);
    return certainty;
}

static unsigned integer_operands(const struct ir_texture *lookup)
{
    return lookup->present & (lookup->operation == TEXTURE_FETCH  ? OFFSETS | COORDINATES | LEVEL
                              : lookup->operation == TEXTURE_SIZE ? LEVEL
                                                                  : OFFSETS);
}

// Looks up one lane for each combination of the values that its integer operands may have.
static void try_candidates(const struct job *job, unsigned lane, struct intervals result[4])
{
    unsigned integers = integer_operands(job->lookup);
    struct integer_range ranges[IR_TEXTURE_OPERAND_COUNT];
    int64_t count = 1;
    EACH_OPERAND(operand, integers)
    {
        ranges[operand] = interval_integers(intervals_lane(job->operands[operand], lane));
        if (count <= MOST_CANDIDATES)
            count *= ranges[operand].high - ranges[operand].low + 1;
    }
    struct intervals all[4], one[4] = {0}, chosen[IR_TEXTURE_OPERAND_COUNT];
    for (int c = 0; c < 4; c++)
        all[c] = intervals_endless(CERTAINTY_EXACT);
    struct job candidate = *job;
    for (int64_t i = 0; count <= MOST_CANDIDATES && i < count; i++) {
        int64_t rest = i;
        EACH_OPERAND(operand, integers)
        {
            int64_t choices = ranges[operand].high - ranges[operand].low + 1;
            chosen[operand] =
                intervals_all(interval_of_bits((uint32_t)(ranges[operand].low + rest % choices)));
            candidate.operands[operand] = &chosen[operand];
            rest /= choices;
        }
        bound_lookup(job->plan, job->bounded, job->lookup, candidate.operands, 1U << lane, one);
        for (int c = 0; c < 4; c++)
            all[c] = i ? intervals_either(all[c], one[c]) : one[c];
    }
    for (int c = 0; c < 4; c++)
        intervals_set(&result[c], lane, intervals_lane(&all[c], lane));
}

static void lose(struct intervals result[4], unsigned lanes, vint certainty)
{
    for (int c = 0; lanes && c < 4; c++)
        result[c] = intervals_where(lanes_from_bits(lanes),
                                    intervals_tainted(intervals_of(0), certainty), result[c]);
}

static void look_up(const struct job *job, unsigned lanes, struct intervals result[4])
{
    vint certainty = inherited_certainty(job);
    unsigned lost = lanes & bits_from_lanes(certainty != 0), exact = lanes & ~lost;
    lose(result, lost, certainty);
    EACH_OPERAND(operand, integer_operands(job->lookup))
    exact &= bits_from_lanes(intervals_exact(*job->operands[operand]));
    if (exact)
        bound_lookup(job->plan, job->bounded, job->lookup, job->operands, exact, result);
    EACH_LANE(lane, lanes & ~lost & ~exact)
        try_candidates(job, lane, result);
    bool gives_floats = !job->bounded->sampled->integer && job->lookup->operation < TEXTURE_SIZE;
    for (int c = 0; gives_floats && c < 4; c++)
        result[c] = intervals_where(lanes_from_bits(lanes), intervals_flush(result[c]), result[c]);
}

// EXT_texture_sRGB_decode: whether a filter decodes is undefined if texelFetch shares its sampler.
static bool decoding_is_undefined(const struct ir_program *program, const struct job *job)
{
    if (job->lookup->operation == TEXTURE_FETCH || job->lookup->operation > TEXTURE_GATHER ||
        !skips_srgb_decoding(job->bounded->sampled))
        return false;
    for (size_t i = 0; i < program->code.count; i++) {
        const struct ir_instruction *instruction = &program->code.items[i];
        const struct ir_texture *other =
            instruction->op == IR_TEXTURE ? &program->textures.items[instruction->immediate] : NULL;
        if (other && other->operation == TEXTURE_FETCH &&
            other->operands[IR_TEXTURE_SAMPLER] == job->lookup->operands[IR_TEXTURE_SAMPLER])
            return true;
    }
    return false;
}

// Whether the last bit of a float may reach a buffer or an integer image.
static bool shows_bits(const struct evaluator *evaluator)
{
    const struct plan *plan = evaluator->plan;
    bool shows = (evaluator->journal && plan->writes_memory) || plan->capture;
    for (int i = 0; !plan->fixed_point && plan->fragment.code && i < MAX_COLOR_ATTACHMENTS; i++)
        shows |= plan->fragment.code->color_scalar[i] == GL_INT ||
                 plan->fragment.code->color_scalar[i] == GL_UNSIGNED_INT;
    return shows;
}

// A fraction's conversion to a float need not be the nearest.
static void allow_conversion(const struct job *job, unsigned lanes, struct intervals result[4])
{
    const struct sampled_texture *texture = job->bounded->sampled;
    if (!texture->level_count || texture->integer || job->lookup->operation > TEXTURE_GATHER ||
        texture->format->component_type == GL_FLOAT)
        return;
    for (int c = 0; c < 4; c++) {
        vfloat size = intervals_magnitude(result[c]);
        vint is_one = intervals_exact(result[c]) & (size == 1);
        result[c] =
            intervals_where(lanes_from_bits(lanes) & ~is_one,
                            intervals_widen(result[c], size * (float)FLOAT_PRECISION), result[c]);
    }
}

static void log_lanes(const struct evaluator *evaluator, const struct job *job, int sampler,
                      unsigned lanes)
{
    struct journal *journal = evaluator->journal;
    EACH_LANE(lane, lanes & evaluator->lanes) {
        struct interval operands[IR_TEXTURE_OPERAND_COUNT];
        for (int i = 0; i < IR_TEXTURE_OPERAND_COUNT; i++)
            operands[i] = intervals_lane(job->operands[i], lane);
        journal->budget -= COST_OF_LOOKUP;
        if (!journal->pass)
            log_lookup(journal->log, evaluator->stage->code->stage, sampler, job->bounded->sampled,
                       job->lookup->operation, operands);
    }
}

void evaluate_lookup(struct evaluator *evaluator, uint32_t index, unsigned lanes)
{
    const struct ir_program *program = evaluator->program;
    struct job job;
    job.plan = evaluator->plan;
    job.lookup = &program->textures.items[index];
    for (int i = 0; i < IR_TEXTURE_OPERAND_COUNT; i++)
        job.operands[i] = &evaluator->values[job.lookup->operands[i]];
    const struct intervals *words = job.operands[IR_TEXTURE_SAMPLER];
    struct intervals *result = &evaluator->looked_up[4 * index];
    lanes &= lanes_possible(job.operands[IR_TEXTURE_MASK]);
    while (lanes) {
        struct interval word = intervals_lane(words, (unsigned)__builtin_ctz(lanes));
        unsigned alike = lanes & bits_from_lanes(((vint)words->low == word.low.i) &
                                                 ((vint)words->high == word.high.i) &
                                                 (words->certainty == word.certainty));
        int sampler = interval_is_exact(word) ? ir_sampler_at(program, word.low.u) : -1;
        if (sampler >= 0) {
            job.bounded = &evaluator->textures[sampler];
            if (decoding_is_undefined(program, &job))
                lose(result, alike, (vint){0} | CERTAINTY_UNDEFINED);
            else
                look_up(&job, alike, result);
            if (shows_bits(evaluator))
                allow_conversion(&job, alike, result);
            if (evaluator_records(evaluator) && evaluator->journal->log)
                log_lanes(evaluator, &job, sampler, alike);
        } else {
            // Rounding leaves it open which sampler is meant, so the result may be anything.
            for (int c = 0; c < 4; c++)
                result[c] = intervals_where(lanes_from_bits(alike),
                                            intervals_endless(word.certainty), result[c]);
        }
        lanes &= ~alike;
    }
}
