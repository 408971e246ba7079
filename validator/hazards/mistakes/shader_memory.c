// What the invocations of a draw or dispatch do to memory: races among them, and reads of what
// earlier calls wrote.
#include "reference/bounds/aftermath.h"
#include "reference/bounds/memory/invocations.h"
#include "reference/bounds/memory/names.h"
#include "reference/undefined/inputs.h"
#include "validator/hazards/mistakes/barriers.h"

HAZARD(racing_writes, "race/conflicting-writes", "barrier atomicAdd imageStore",
       "invocations of one call write different values to one place, with no order between them",
       "give each invocation a place of its own, or use atomic operations for all of the writes");
HAZARD(
    racing_read, "race/read-while-written", "barrier memoryBarrierShared atomicAdd",
    "an invocation reads what another of the same call writes, with no order between them",
    "put barrier() between the two within a work group; otherwise use atomic operations, or read "
    "from one buffer or image and write to another");

static void describe_invocation(const struct access_log *log, const struct racer *racer,
                                struct text *text)
{
    const uint32_t *at = log->places.items[racer->invocation - 1].at;
    enum shader_stage stage = racer->path.stage;
    if (stage == STAGE_COMPUTE)
        text_print(text, "invocation (%u, %u, %u)", at[0], at[1], at[2]);
    else if (stage == STAGE_FRAGMENT)
        text_print(text, "a fragment at (%u, %u)", at[0], at[1]);
    else if (stage == STAGE_VERTEX)
        text_print(text, "vertex %u of instance %u", at[0], at[1]);
    else
        text_print(text, "a %s invocation", shader_stage_name(stage));
}

static void describe_deed(const struct race *race, int which, struct text *text)
{
    const struct memory_path *path = &race->racers[which].path;
    bool both_store =
        race->racers[1].path.writes && !race->racers[0].path.atomic && !race->racers[1].path.atomic;
    union word value = race->values[which].low;
    if (!path->writes)
        text_print(text, " reads it");
    else if (!both_store)
        text_print(text, " %s it", path->atomic ? "makes an atomic change to" : "writes");
    else if (race->floats)
        text_print(text, " writes %g", ((double)value.f + race->values[which].high.f) / 2);
    else
        text_print(text, " writes %" PRId32, value.i);
}

// Returns the object, if the place has one.
static const void *describe_place(const struct context *context, const struct race *race,
                                  struct text *text)
{
    struct memory_path path = race->racers[0].path;
    size_t at = race->place.start;
    const struct texture *texture =
        path.space == SPACE_IMAGE ? path_image_unit(context, path)->texture : NULL;
    if (path.space == SPACE_SHARED) {
        text_print(text, "word %zu of the shared variables", at / 4);
        return NULL;
    }
    if (texture && texture->target != TEXTURE_BUFFER) {
        const struct plane *plane = race->place.memory;
        text_print(text, "texel (%zu, %zu) of %s", at % (size_t)plane->width,
                   at / (size_t)plane->width % (size_t)plane->height, object_describe(texture));
        return texture;
    }
    if (buffer_word_describe(context, 1U << path.stage, race->place.memory, at, text))
        text_print(text, ", ");
    text_print(text, "at byte %zu of %s", at, object_describe(race->place.memory));
    return race->place.memory;
}

static void report_race(const struct context *context, const struct access_log *log,
                        const struct race *race)
{
    enum shader_stage stage = race->racers[0].path.stage;
    bool writes = race->racers[1].path.writes;
    struct text text = {0};
    text_print(&text, "in the %s shader of %s, invocations race for ", shader_stage_name(stage),
               object_describe(program_for_stage(context, stage)));
    path_describe(context, race->racers[0].path, &text);
    text_print(&text, "\nthe first place seen is ");
    const void *object = describe_place(context, race, &text);
    for (int which = 0; which < 2; which++) {
        text_print(&text, which ? " and " : "\n");
        describe_invocation(log, &race->racers[which], &text);
        describe_deed(race, which, &text);
    }
    text_print(&text, "%s",
               stage != STAGE_COMPUTE ? ", in either order"
               : race->same_group     ? ", with no barrier() in between"
                                      : ", and nothing orders their work groups");
    report_mistake(context, writes ? &racing_writes : &racing_read,
                   object ? object : program_for_stage(context, stage), "%s", text.chars);
    text_free(&text);
}

static GLbitfield bit_of(const struct memory_path *path)
{
    static const GLbitfield bits[] = {[SPACE_STORAGE] = GL_SHADER_STORAGE_BARRIER_BIT,
                                      [SPACE_COUNTERS] = GL_ATOMIC_COUNTER_BARRIER_BIT,
                                      [SPACE_IMAGE] = GL_SHADER_IMAGE_ACCESS_BARRIER_BIT};
    return path->sampler ? GL_TEXTURE_FETCH_BARRIER_BIT : bits[path->space];
}

static void examine_reads(const struct context *context, const struct access_log *log)
{
    for (size_t i = 0; i < log->uses.count; i++) {
        const struct memory_use *use = &log->uses.items[i];
        const struct consumer consumer = {bit_of(&use->path), USE_READS,
                                          .by_fragments = use->path.stage == STAGE_FRAGMENT,
                                          .path = &use->path};
        if ((use->path.writes && !use->path.atomic) || use->path.vague)
            continue;
        for (size_t n = 0; n < use->spans.count; n++) {
            const struct memory_span *span = &use->spans.items[n];
            examine_use(
                context, &consumer,
                (struct pieces){span->memory, span->start, span->end - span->start, .count = 1});
        }
    }
}

static void examine_log(struct context *context, const struct access_log *log)
{
    if (context_history(context)->shader_writes.count)
        examine_reads(context, log);
    for (size_t i = 0; i < log->uses.count; i++)
        if (!log->uses.items[i].path.sampler && log->uses.items[i].path.space == SPACE_IMAGE)
            examine_image_unit(context, log->uses.items[i].path, true);
    for (size_t i = 0; i < log->races.count; i++)
        report_race(context, log, &log->races.items[i]);
    note_shader_writes(context, log);
}

void examine_dispatch(struct context *context, const struct api_call *call)
{
    (void)call;
    const struct access_log *log =
        context->raster->aftermath ? context->raster->aftermath->log : NULL;
    if (!log || log->call != context->call)
        return;
    examine_unordered_blocks(context, 1U << STAGE_COMPUTE);
    examine_log(context, log);
}

static void note_unordered_texture(const struct context *context,
                                   const struct bound_sampler *sampler, void *found)
{
    *(bool *)found |= write_is_unordered(context, sampler->texture, GL_TEXTURE_FETCH_BARRIER_BIT);
}

static bool reads_unordered_buffer(const struct context *context, const struct linkage *linkage)
{
    const struct executable *executable = linkage->executable;
    bool found = false;
    for (int i = 0; i < executable->storage_block_count; i++)
        found |= write_is_unordered(
            context,
            context->buffers->storage[linkage->storage_bindings[i] % MAX_BUFFER_BINDINGS].buffer,
            GL_SHADER_STORAGE_BARRIER_BIT);
    for (int i = 0; i < executable->counter_buffer_count; i++)
        found |= write_is_unordered(
            context,
            context->buffers->atomic[executable->counter_buffers[i].binding % MAX_BUFFER_BINDINGS]
                .buffer,
            GL_ATOMIC_COUNTER_BARRIER_BIT);
    return found;
}

// Following a draw takes time, so it is done only if something could come of it.
static bool is_worth_following(const struct context *context)
{
    bool worth = false;
    EACH_DRAW_STAGE(stage) {
        const struct stage_code *code = program_code(context, stage);
        if (!code || (!code->reads_memory && !code->writes_memory))
            continue;
        const struct linkage *linkage = program_for_stage(context, stage)->linkage;
        worth |= code->writes_memory || reads_unordered_buffer(context, linkage);
        for (int i = 0; !worth && i < linkage->executable->image_count; i++) {
            struct memory_path path = {stage, SPACE_IMAGE, i};
            worth = examine_image_unit(context, path, false) ||
                    write_is_unordered(context, path_image_unit(context, path)->texture,
                                       GL_SHADER_IMAGE_ACCESS_BARRIER_BIT);
        }
    }
    if (!worth && context_history(context)->shader_writes.count)
        bound_samplers_visit(context, note_unordered_texture, &worth);
    return worth;
}

static struct access_log *log_if_worth(const struct drawing *drawing)
{
    bool runs =
        !program_draw_unsupported(drawing->context) &&
        (!drawing->draw->index_type || drawing->draw->index_buffer || drawing->draw->indices);
    return runs && is_worth_following(drawing->context) ? log_draw(drawing->context, drawing->draw)
                                                        : NULL;
}

void examine_draw_memory(const struct drawing *drawing)
{
    if (drawing->history->shader_writes.count)
        examine_unordered_draw(drawing, false);
    struct access_log *log = log_if_worth(drawing);
    if (log)
        examine_log(drawing->context, log);
    log_destroy(log);
}

// A draw whose parameters a shader wrote is taken to have a first primitive, and to be able to
// reach any vertex.
void examine_unknown_draw(struct context *context, GLenum mode, GLenum index_type)
{
    const int vertices = 6; // of the largest primitive
    struct draw guess = {mode, 0, vertices, 1, .index_type = index_type};
    struct drawing drawing = drawing_of(context, &guess);
    examine_unordered_draw(&drawing, true);
    guess.index_type = GL_NONE;
    struct access_log *log = log_if_worth(&drawing);
    if (log)
        examine_reads(context, log);
    log_destroy(log);
}
