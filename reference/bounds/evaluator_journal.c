// Accesses to storage blocks, counters, images and shared variables, whose address may be a range.
#include "reference/bounds/evaluator_access.h"
#include "reference/bounds/memory/journal.h"
#include "reference/state/unknown.h"

enum {
    // An access that may go to more places is not tried at each.
    MOST_PLACES = 32,
    // A run that only views the journal remembers so many of its own writes.
    MOST_OWN_WRITES = 1024,
    MOST_PAGES = 1 << 15,
    COST_OF_ACCESS = 8,
};

// One lane's access to one resource.
struct job {
    struct evaluator *evaluator;
    struct journal *journal;
    const struct ir_access *access;
    unsigned lane, observed;
    bool records, helper;
    struct memory_path path;
    struct cell_access cell; // but for its value
    struct interval values[4];
    bool has_results;
    struct interval results[4];
};

static struct interval operand_of(const struct job *job, int operand)
{
    return intervals_lane(&job->evaluator->values[job->access->operands[operand]], job->lane);
}

static void doubt(struct job *job, int certainty)
{
    job->cell.happens = interval_endless(job->cell.happens.certainty | certainty);
}

static void add_results(struct job *job, const struct interval *words)
{
    for (int i = 0; i < 4; i++)
        job->results[i] = job->has_results ? interval_either(job->results[i], words[i]) : words[i];
    job->has_results = true;
}

static void add_any_results(struct job *job, int certainty)
{
    struct interval any = interval_endless(certainty);
    add_results(job, (struct interval[]){any, any, any, any});
}

static struct interval view_cell(const struct job *job, const struct region *region, size_t index,
                                 const struct cell_access *access)
{
    struct evaluator *evaluator = job->evaluator;
    struct own_write own = {region, index, region_before(region, index), job->lane};
    size_t i = evaluator->own_writes.count;
    if (i == MOST_OWN_WRITES)
        return interval_endless(CERTAINTY_EXACT);
    while (i--) {
        const struct own_write *earlier = &evaluator->own_writes.items[i];
        if (earlier->index == index && earlier->region == region && earlier->lane == job->lane)
            return order_view(region, index, access, &evaluator->own_writes.items[i].value);
    }
    struct interval seen = order_view(region, index, access, &own.value);
    if (access_writes(access->operation))
        ARRAY_PUSH(evaluator->own_writes, own);
    return seen;
}

static struct memory_span span_of(const struct region *region, size_t first, size_t last)
{
    if (!region->plane)
        return (struct memory_span){region->buffer, 4 * first, 4 * last + 4};
    size_t count = region->codec.encoding.count, size = region->codec.encoding.size;
    if (region->buffer)
        return (struct memory_span){region->buffer, region->start + first / count * size,
                                    region->start + (last / count + 1) * size};
    return (struct memory_span){region_home_plane(region), first / count, last / count + 1};
}

// Accesses that a lock or a flag may put in order are not taken to race.
static bool may_race(const struct job *job, const struct cell_access *access)
{
    const struct evaluator *evaluator = job->evaluator;
    bool guarded = job->path.space == SPACE_SHARED
                       ? evaluator->may_lock
                       : job->path.coherent && (evaluator->may_lock || evaluator->may_poll);
    return interval_is_exact(access->happens) && !guarded;
}

static struct interval record_cell(const struct job *job, struct region *region, size_t index,
                                   const struct cell_access *access)
{
    struct journal *journal = job->journal;
    struct interval seen = order_access(&journal->ordering, region, index, access);
    if (journal->ordering.pages > MOST_PAGES)
        journal_lose(journal, "shaders that reach more than 33554432 words in one call");
    if (journal->log && may_race(job, access) && (access->observed || job->path.writes))
        log_races(journal->log, &journal->ordering, region, index, access,
                  (struct race){{{access->invocation, journal->ordering.epoch, job->path}},
                                .floats = job->access->form.scalar == GL_FLOAT,
                                .place = span_of(region, index, index)});
    return seen;
}

static struct interval access_cell(const struct job *job, struct region *region, size_t index,
                                   int word)
{
    const struct journal *journal = job->journal;
    if (!region->writable)
        return region_before(region, index);
    if (job->helper || (journal->lost && !journal->log))
        return interval_endless(journal->obstacle ? unknown_because(journal->obstacle)
                                                  : CERTAINTY_EXACT);
    struct cell_access access = job->cell;
    access.observed = job->observed >> word & 1;
    access.value = job->values[word];
    if (region->plane && job->path.writes)
        access.value = channel_stored(region->codec.sources[word], access.value);
    // The store of an earlier draw of the call may come after this one.
    if (journal->after_draws && !job->path.atomic && interval_is_exact(access.happens) &&
        (region->plane || awaited_word_at(region->earlier, index)))
        access.happens = interval_endless(CERTAINTY_EXACT);
    struct interval seen = job->records ? record_cell(job, region, index, &access)
                                        : view_cell(job, region, index, &access);
    return journal->among_draws && job->path.atomic ? interval_endless(seen.certainty) : seen;
}

// The first pass is one order that a driver may take, so the log has that.
static void log_cells(const struct job *job, const struct region *region, size_t first, size_t last,
                      bool vague)
{
    struct memory_path path = job->path;
    path.vague = vague;
    if (job->journal->log && job->records && !job->journal->pass && !region_is_shared(region) &&
        job->cell.happens.certainty != CERTAINTY_UNDEFINED)
        log_use(job->journal->log, path, span_of(region, first, last));
}

// The access goes to `words` cells from one of those of the range on.
static void access_range(struct job *job, struct region *region, struct cell_range range, int words,
                         bool each)
{
    if (range.first != range.last)
        doubt(job, CERTAINTY_EXACT);
    for (size_t index = range.first; each && index <= range.last; index += range.step) {
        const struct interval zero = interval_of_bits(0);
        struct interval read[4] = {zero, zero, zero,
                                   job->access->form.scalar == GL_FLOAT ? interval_at(1)
                                                                        : interval_of_bits(1)};
        for (int i = 0; i < words; i++) {
            if (!job->path.writes && !(job->observed >> i & 1))
                continue;
            read[i] = access_cell(job, region, index + (size_t)i, i);
            if (region->plane && job->observed)
                read[i] = channel_loaded(region->codec.sources[i], read[i]);
            log_cells(job, region, index + (size_t)i, index + (size_t)i, false);
        }
        add_results(job, read);
    }
    if (each)
        return;
    add_any_results(job, CERTAINTY_EXACT);
    for (int i = 0; job->records && job->path.writes && i < words; i++) {
        struct cell_access access = job->cell;
        access.site = 4 * access.site + (uint32_t)i;
        access.value = region->plane ? channel_stored(region->codec.sources[i], job->values[i])
                                     : job->values[i];
        order_spread(
            region,
            (struct cell_range){range.first + (size_t)i, range.last + (size_t)i, range.step},
            &access);
    }
    if (job->path.writes)
        log_cells(job, region, range.first, range.last + (size_t)words - 1, true);
}

// A write whose result is undefined may leave anything anywhere in its region.
static void spoil_region(const struct job *job, struct region *region)
{
    if (!region || !region->size || !job->records || !job->path.writes)
        return;
    order_spread(region, (struct cell_range){0, region->size - 1, 1},
                 &(struct cell_access){ACCESS_STORE, interval_endless(CERTAINTY_EXACT),
                                       .happens = job->cell.happens, .site = UINT32_MAX});
}

// `start` and `size` are in bytes.
static void access_words(struct job *job, struct region *region, size_t start, size_t size)
{
    const struct access_form *form = &job->access->form;
    struct interval address = operand_of(job, IR_ACCESS_ADDRESS);
    struct integer_range at = interval_integers(address);
    int64_t step = job->access->step >= 4 ? job->access->step : 4;
    int64_t last = (int64_t)size - form->offset - 4 * (int64_t)form->words;
    if (at.low < 0 || at.high > last || !region) {
        bool surely = at.low > last || at.high < 0 || address.certainty == CERTAINTY_UNDEFINED;
        add_any_results(job, surely ? address.certainty | CERTAINTY_UNDEFINED : address.certainty);
        if (address.certainty != CERTAINTY_UNKNOWN)
            spoil_region(job, region);
        if (surely || !region)
            return;
        doubt(job, address.certainty);
        at = (struct integer_range){at.low > 0 ? at.low : 0, at.high < last ? at.high : last};
    }
    if (at.low < at.high)
        at = (struct integer_range){(at.low + step - 1) / step * step, at.high / step * step};
    if (at.low > at.high)
        return;
    start += form->offset;
    access_range(job, region,
                 (struct cell_range){(start + (size_t)at.low) / 4, (start + (size_t)at.high) / 4,
                                     (size_t)step / 4},
                 form->words, !address.certainty && (at.high - at.low) / step < MOST_PLACES);
}

static void access_buffer(struct job *job, const struct bound_buffer *bound,
                          struct region *const *regions)
{
    if (job->access->form.operation == ACCESS_SIZE)
        add_results(job, (struct interval[4]){bound->buffer
                                                  ? interval_of_bits(bound->size < INT32_MAX
                                                                         ? (uint32_t)bound->size
                                                                         : INT32_MAX)
                                                  : interval_endless(CERTAINTY_UNDEFINED)});
    else
        access_words(job, regions ? *regions : NULL, bound->offset, bound->size);
}

// GL 4.6, section 8.26: an invalid access reads zero. ES leaves its alpha undefined, and a driver
// may fill in 1 as for any format without one.
static void add_invalid_results(struct job *job, const struct bound_image *image)
{
    const struct interval zero = interval_of_bits(0);
    struct interval one =
        job->access->form.scalar == GL_FLOAT ? interval_at(1) : interval_of_bits(1);
    struct interval alpha =
        job->journal->plan->context->features.es ? interval_endless(CERTAINTY_UNDEFINED)
        : image->format && image->format->encoding.count == 4 ? zero
                                                              : interval_either(zero, one);
    add_results(job, (struct interval[]){zero, zero, zero, alpha});
}

static bool is_undefined_access(const struct job *job, const struct bound_image *image)
{
    enum access_operation operation = job->access->form.operation;
    return image->mismatched || (job->path.writes && image->binding.access == GL_READ_ONLY) ||
           (access_reads(operation) && image->binding.access == GL_WRITE_ONLY);
}

enum {
    AXIS_X,
    AXIS_Y,
    AXIS_SAMPLE,
    AXIS_LAYER,
    AXIS_COUNT
};

// Returns the number of texels that the access may go to.
static int64_t find_box(struct job *job, const struct bound_image *image,
                        struct integer_range box[AXIS_COUNT], int *certainty)
{
    bool rows_are_layers = image->target == TEXTURE_1D_ARRAY;
    const int operands[AXIS_COUNT] = {IR_ACCESS_ADDRESS, IR_ACCESS_ADDRESS + 1 + rows_are_layers,
                                      IR_ACCESS_SAMPLE, IR_ACCESS_ADDRESS + 2 - rows_are_layers};
    const int sizes[AXIS_COUNT] = {image->width, image->height, max_int(image->samples, 1),
                                   image->layers};
    int64_t count = 1;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        struct interval at = operand_of(job, operands[axis]);
        struct integer_range *range = &box[axis];
        *range = interval_integers(at);
        *certainty |= at.certainty;
        if (range->low < 0 || range->high >= sizes[axis]) {
            add_invalid_results(job, image);
            doubt(job, at.certainty);
            // Which sample that is, is undefined.
            if (axis == AXIS_SAMPLE)
                *range = (struct integer_range){0, sizes[axis] - 1};
        }
        range->low = range->low > 0 ? range->low : 0;
        range->high = range->high < sizes[axis] ? range->high : sizes[axis] - 1;
        count *= range->low <= range->high ? range->high - range->low + 1 : 0;
    }
    return count;
}

static void access_box(struct job *job, const struct bound_image *image,
                       struct region *const *layers)
{
    struct integer_range box[AXIS_COUNT];
    int certainty = CERTAINTY_EXACT;
    int64_t count = find_box(job, image, box, &certainty);
    if (certainty)
        add_any_results(job, certainty);
    if (count > 1)
        doubt(job, CERTAINTY_EXACT);
    size_t channels = image->format->encoding.count, width = (size_t)image->width;
    int words = min_int((int)channels, job->access->form.words);
    size_t start = layers[0]->plane ? 0 : image->buffer.offset / 4;
    bool each = !certainty && count <= MOST_PLACES;
    for (int64_t layer = box[AXIS_LAYER].low; count && layer <= box[AXIS_LAYER].high; layer++) {
        for (int64_t sample = box[AXIS_SAMPLE].low; sample <= box[AXIS_SAMPLE].high; sample++) {
            size_t row = (size_t)(sample * image->height + box[AXIS_Y].low);
            size_t end = (size_t)(sample * image->height + box[AXIS_Y].high);
            for (; row <= end; row = each ? row + 1 : end + 1) {
                struct cell_range cells = {
                    start + (row * width + (size_t)box[AXIS_X].low) * channels,
                    start + ((each ? row : end) * width + (size_t)box[AXIS_X].high) * channels,
                    channels};
                access_range(job, layers[layer], cells, words, each);
            }
        }
    }
}

static void access_image(struct job *job, const struct bound_image *image,
                         struct region *const *layers)
{
    enum access_operation operation = job->access->form.operation;
    if (operation == ACCESS_SIZE || operation == ACCESS_SAMPLES) {
        uint32_t measures[4];
        struct interval words[4];
        image_measure(image, operation, measures);
        for (int i = 0; i < 4; i++)
            words[i] = image->format && !image->mismatched ? interval_of_bits(measures[i])
                                                           : interval_endless(CERTAINTY_UNDEFINED);
        add_results(job, words);
        return;
    }
    if (job->journal->log && job->records && !job->journal->pass)
        log_use(job->journal->log, job->path, (struct memory_span){0});
    if (!layers || image->incomplete_if_filtered) {
        add_invalid_results(job, image);
        doubt(job, CERTAINTY_EXACT);
    }
    if (layers && is_undefined_access(job, image)) {
        add_any_results(job, CERTAINTY_UNDEFINED);
        for (int layer = 0; layer < image->layers; layer++)
            spoil_region(job, layers[layer]);
    } else if (layers) {
        access_box(job, image, layers);
    }
}

static void access_resource(struct job *job, int resource)
{
    const struct stage_plan *stage = job->evaluator->stage;
    enum memory_space space = job->path.space;
    const struct reached *reached =
        space == SPACE_SHARED ? NULL : &job->journal->reached[job->path.stage][space][resource];
    job->path.resource = resource;
    switch (space) {
    case SPACE_STORAGE:
        access_buffer(job, &stage->storage[resource], reached->layers);
        break;
    case SPACE_COUNTERS:
        access_buffer(job, &stage->counters[resource], reached->layers);
        break;
    case SPACE_IMAGE:
        access_image(job, &stage->images[resource], reached->layers);
        break;
    case SPACE_SHARED:
        access_words(job, job->journal->shared, 0, (size_t)stage->code->shared_bytes);
        break;
    }
}

static void access_lane(struct job *job)
{
    const struct ir_program *program = job->evaluator->program;
    enum memory_space space = job->path.space;
    struct interval chosen = operand_of(job, IR_ACCESS_RESOURCE);
    int count = memory_resource_count(job->evaluator->stage, space);
    int resource = interval_is_exact(chosen) ? ir_resource_at(program, space, chosen.low.u) : -1;
    if (resource >= 0 && resource < count) {
        access_resource(job, resource);
        return;
    }
    struct integer_range range = interval_integers(chosen);
    doubt(job, chosen.certainty == CERTAINTY_UNKNOWN ? CERTAINTY_UNKNOWN : CERTAINTY_EXACT);
    for (resource = 0; resource < count; resource++) {
        int64_t operand =
            space == SPACE_IMAGE ? program->image_words.items[resource] : (uint32_t)resource;
        if (operand >= range.low && operand <= range.high)
            access_resource(job, resource);
    }
    if (chosen.certainty || !job->has_results)
        add_any_results(job, chosen.certainty);
}

// A driver may flush a denormal, give a zero either sign, and have another NaN.
static struct interval stored_float(struct interval value)
{
    struct intervals flushed = intervals_flush(intervals_all(value));
    value = interval_tainted(interval_between(flushed.low[0], flushed.high[0]), value.certainty);
    if (value.low.f == 0)
        value.low.f = -0.0F;
    if (value.high.f == 0)
        value.high.f = 0;
    return value;
}

static void start_lane(struct job *job, struct intervals happens, const struct intervals *values)
{
    struct evaluator *evaluator = job->evaluator;
    const struct access_form *form = &job->access->form;
    job->helper = !(evaluator->lanes >> job->lane & 1);
    job->records = evaluator_records(evaluator) && !job->helper;
    job->has_results = false;
    job->cell.happens = intervals_lane(&happens, job->lane);
    job->cell.invocation = evaluator->first_invocation + job->lane;
    job->cell.comparand = intervals_lane(&values[1], job->lane);
    for (int i = 0; job->path.writes && i < form->words; i++) {
        struct interval value = intervals_lane(&values[i], job->lane);
        job->values[i] = form->scalar == GL_FLOAT ? stored_float(value) : value;
    }
    if (job->records)
        job->journal->budget -= COST_OF_ACCESS;
}

// For bools that may both hold.
static struct intervals both_hold(struct intervals a, struct intervals b)
{
    return intervals_tainted(intervals_where(intervals_exact(a), b, a), b.certainty);
}

void evaluate_access(struct evaluator *evaluator, uint32_t index, unsigned lanes)
{
    const struct ir_access *access = &evaluator->program->accesses.items[index];
    const struct access_form *form = &access->form;
    struct intervals *results = &evaluator->accessed[4 * index], values[4] = {0};
    struct intervals happens = evaluator->values[access->operands[IR_ACCESS_MASK]];
    struct journal *journal = evaluator->journal;
    lanes &= lanes_possible(&happens);
    for (int i = 0; !journal && i < 4; i++)
        results[i] = intervals_endless(unknown_because("what shaders read from memory"));
    if (!lanes || !journal)
        return;
    if (evaluator_records(evaluator))
        happens = both_hold(happens, journal->may_not_run ? intervals_endless(CERTAINTY_EXACT)
                                                          : evaluator->exists);
    struct job job = {evaluator, journal, access, .observed = evaluator->observed[index]};
    job.path = (struct memory_path){
        evaluator->stage->code->stage, form->space, .writes = access_writes(form->operation),
        .atomic = access_is_atomic(form->operation) || form->space == SPACE_COUNTERS,
        .coherent = form->coherent};
    job.cell = (struct cell_access){form->operation, .site = STAGE_COUNT * index + job.path.stage,
                                    .most_runs = evaluator->progress.widened_depth ? ENDLESS_RUNS
                                                 : evaluator_records(evaluator) ? journal->most_runs
                                                                                : 1};
    for (int i = 0; job.path.writes && i < 4; i++)
        values[i] =
            unless_spoilt(evaluator, evaluator->values[access->operands[IR_ACCESS_VALUE + i]]);
    EACH_LANE(lane, lanes) {
        job.lane = lane;
        start_lane(&job, happens, values);
        access_lane(&job);
        for (int i = 0; job.observed && i < form->words; i++)
            intervals_set(&results[i], lane,
                          job.has_results ? job.results[i] : interval_endless(CERTAINTY_EXACT));
    }
}

void evaluator_prepare_accesses(struct evaluator *evaluator)
{
    const struct ir_program *program = evaluator->program;
    const struct ir_instruction *code = program->code.items;
    int depth = 0;
    evaluator->accessed = alloc_zeroed(4 * program->accesses.count + 1, sizeof(struct intervals));
    evaluator->observed = alloc_zeroed(program->accesses.count + 1, sizeof *evaluator->observed);
    for (ir_value value = 0; program->accesses.count && value < program->code.count; value++) {
        depth += (code[value].op == IR_LOOP) - (code[value].op == IR_REPEAT);
        const struct ir_access *access =
            code[value].op == IR_RESULT ? ir_access_of(program, code[value].operands[0]) : NULL;
        if (!access)
            continue;
        evaluator->observed[access - program->accesses.items] |= 1U << code[value].immediate;
        evaluator->may_lock |= depth && access_is_atomic(access->form.operation);
        evaluator->may_poll |= depth && access->form.coherent;
    }
}

void evaluator_begin_invocations(struct evaluator *evaluator)
{
    struct journal *journal = evaluator->journal;
    evaluator->first_invocation = journal->invocations + 1;
    journal->invocations += QUAD_LANES;
    journal->budget -= (int64_t)evaluator->varying.count + COST_OF_ACCESS;
    for (int lane = 0; journal->log && lane < QUAD_LANES; lane++)
        ARRAY_PUSH(journal->log->places, evaluator->places[lane]);
}
