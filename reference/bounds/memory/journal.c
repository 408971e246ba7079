#include "reference/bounds/memory/journal.h"

#include "reference/bounds/aftermath.h"
#include "reference/state/live_driver.h"

#include <stdlib.h>

enum {
    MOST_PASSES = 12,
};

stage_set stages_using_memory(const struct plan *plan)
{
    stage_set using = 0;
    EACH_STAGE(stage, ALL_STAGES) {
        const struct stage_code *code = plan->stages[stage].code;
        if (code && (code->reads_memory || code->writes_memory))
            using |= 1U << stage;
    }
    return using;
}

int memory_resource_count(const struct stage_plan *stage, enum memory_space space)
{
    const int counts[] = {[SPACE_STORAGE] = stage->executable->storage_block_count,
                          [SPACE_COUNTERS] = stage->executable->counter_buffer_count,
                          [SPACE_IMAGE] = stage->executable->image_count,
                          [SPACE_SHARED] = 1};
    return counts[space];
}

void journal_lose(struct journal *journal, const char *obstacle)
{
    journal->lost = true;
    journal->obstacle = journal->obstacle ? journal->obstacle : obstacle;
}

// What a stage's code may do to a resource, as a region that has nothing else filled in.
static struct region usage_of(const struct stage_code *code, enum memory_space space, int resource)
{
    const struct ir_program *program = code->ir->annotated ? code->ir->annotated : code->ir;
    return (struct region){.readable = ir_accesses(program, space, resource, access_reads),
                           .writable = ir_accesses(program, space, resource, access_writes)};
}

static const void *home_of(const struct region *region)
{
    return region->buffer ? (const void *)region->buffer : region_home_plane(region);
}

static bool views_are_same(const struct region *a, const struct region *b)
{
    return pixel_encodings_equal(&a->codec.encoding, &b->codec.encoding) &&
           (!a->codec.encoding.count || (a->start == b->start && a->end == b->end));
}

// `homes` has the first region of each buffer and plane.
static struct region *region_for(struct journal *journal, struct id_map *homes,
                                 const struct region *wanted)
{
    struct region *first = id_map_get(homes, (uintptr_t)home_of(wanted)), *region = first;
    if (!first || !views_are_same(first, wanted)) {
        region = alloc_copy(wanted, sizeof *wanted);
        ARRAY_PUSH(journal->regions, region);
    }
    if (!first)
        id_map_put(homes, (uintptr_t)home_of(wanted), region);
    region->start = wanted->start < region->start ? wanted->start : region->start;
    region->end = wanted->end > region->end ? wanted->end : region->end;
    region->readable |= wanted->readable;
    region->writable |= wanted->writable;
    if (first)
        first->aliased |= region != first;
    if (first && first->aliased && (first->writable || region->writable))
        journal_lose(journal, "shaders that write to memory which they see in several formats");
    return region;
}

static struct reached reach_words(struct journal *journal, struct id_map *homes,
                                  const struct bound_buffer *bound, struct region wanted)
{
    if (!bound->size)
        return (struct reached){0};
    if (bound->offset % 4)
        journal_lose(journal, "shaders that use a buffer from the middle of a word");
    wanted.buffer = bound->buffer;
    wanted.start = bound->offset;
    wanted.end = bound->offset + bound->size;
    wanted.size = bound->buffer->store.size / 4;
    wanted.earlier =
        awaited_find(&journal->plan->context->raster->aftermath->buffers, wanted.buffer);
    struct region *region = region_for(journal, homes, &wanted);
    return (struct reached){alloc_copy(&region, sizeof(struct region *))};
}

static struct reached reach_image(struct journal *journal, struct id_map *homes,
                                  const struct bound_image *image, struct region wanted)
{
    if (!image->format || !image->width)
        return (struct reached){0};
    if (!image->planes && image->format->encoding.channels[0].bits == 32)
        return reach_words(journal, homes, &image->buffer, wanted);
    const struct pixel_format *held =
        image->planes
            ? texture_image(image->binding.texture, image->binding.level, ALL_FACES)->format
            : NULL;
    bool recast = !held || !pixel_encodings_equal(&held->encoding, &image->format->encoding);
    int samples = max_int(image->samples, 1);
    wanted.codec = codec_of_format(image->format);
    wanted.size = (size_t)image->width * (size_t)image->height * (size_t)samples *
                  image->format->encoding.count;
    wanted.buffer = image->buffer.buffer;
    wanted.start = image->buffer.offset;
    wanted.end = image->buffer.offset + image->buffer.size;
    struct reached reached = {alloc_zeroed((size_t)image->layers, sizeof(struct region *))};
    for (int layer = 0; layer < image->layers; layer++) {
        struct plane *plane = image->planes ? image->planes[layer] : NULL;
        // What a view shares is kept in the format of the texture that is found first.
        bool copied = recast || plane->reinterpreted;
        wanted.original = copied ? plane : NULL;
        wanted.plane = copied ? NULL : plane;
        struct region *region = reached.layers[layer] = region_for(journal, homes, &wanted);
        if (!region->plane && !region_recast(region, image->width, image->height, samples)) {
            journal_lose(journal, "shader images that are too large to be copied");
            free(reached.layers);
            return (struct reached){0};
        }
    }
    return reached;
}

static void reach_stage(struct journal *journal, struct id_map *homes,
                        const struct stage_plan *stage)
{
    for (enum memory_space space = 0; space < SPACE_SHARED; space++) {
        int count = memory_resource_count(stage, space);
        struct reached *reached = journal->reached[stage->code->stage][space] =
            alloc_zeroed((size_t)count + 1, sizeof *reached);
        for (int i = 0; i < count; i++) {
            struct region usage = usage_of(stage->code, space, i);
            if (!usage.readable && !usage.writable)
                continue;
            if (space == SPACE_IMAGE)
                reached[i] = reach_image(journal, homes, &stage->images[i], usage);
            else
                reached[i] = reach_words(
                    journal, homes,
                    space == SPACE_STORAGE ? &stage->storage[i] : &stage->counters[i], usage);
        }
    }
}

struct journal *journal_open(struct raster_state *raster)
{
    const struct plan *plan = &raster->plan;
    struct journal *journal = aftermath_of(raster)->journal = NEW(struct journal);
    *journal = (struct journal){plan, .recording = STAGE_COUNT,
                                .among_draws = plan->draw && plan->draw->one_of_many,
                                .after_draws = plan->draw && plan->draw->draw_id};
    struct live_driver *driver = plan->context->live_driver;
    if (driver && plan->writes_memory) {
        driver->await_writes(driver);
        raster->aftermath->storing_stages = stages_using_memory(plan);
    }
    struct id_map homes = {0};
    EACH_STAGE(stage, stages_using_memory(plan))
        reach_stage(journal, &homes, &plan->stages[stage]);
    id_map_clear(&homes, NULL);
    if (plan->compute.code && plan->compute.code->shared_bytes) {
        journal->shared = NEW(struct region);
        *journal->shared = (struct region){.size = (size_t)plan->compute.code->shared_bytes / 4,
                                           .readable = true,
                                           .writable = true};
        ARRAY_PUSH(journal->regions, journal->shared);
    }
    return journal;
}

void journal_close(struct journal *journal)
{
    if (!journal)
        return;
    EACH_STAGE(stage, stages_using_memory(journal->plan)) {
        for (enum memory_space space = 0; space < SPACE_SHARED; space++) {
            for (int i = 0; i < memory_resource_count(&journal->plan->stages[stage], space); i++)
                free(journal->reached[stage][space][i].layers);
            free(journal->reached[stage][space]);
        }
    }
    for (size_t i = 0; i < journal->regions.count; i++)
        region_free(journal->regions.items[i]);
    journal->plan->context->raster->aftermath->journal = NULL;
    free(journal->regions.items);
    free(journal);
}

static void begin_pass(struct journal *journal, int64_t budget)
{
    for (size_t i = 0; i < journal->regions.count; i++)
        region_clear_pages(journal->regions.items[i]);
    journal->ordering = (struct ordering){1, 1};
    journal->invocations = 0;
    journal->budget = budget;
    if (journal->log)
        journal->log->races.count = journal->log->places.count = 0;
}

int64_t journal_settle(struct journal *journal, int64_t budget,
                       void (*record)(struct journal *journal, void *user), void *user)
{
    int64_t spent = 0;
    bool again = true;
    for (journal->pass = 0; again && journal->pass < MOST_PASSES; journal->pass++) {
        begin_pass(journal, budget);
        record(journal, user);
        journal->recording = STAGE_COUNT;
        spent += budget - journal->budget;
        again = false;
        for (size_t i = 0; (journal->log || !journal->lost) && i < journal->regions.count; i++)
            again |= order_end_pass(journal->regions.items[i]);
    }
    if (again)
        journal_lose(journal, NULL);
    if (again && journal->log)
        journal->log->races.count = 0;
    return spent;
}
