// Which mistakes each call is examined for.
#include "reference/legacy/accum.h"
#include "reference/state/feedback.h"
#include "reference/state/query.h"
#include "reference/transfer/pixel_transfer.h"
#include "validator/hazards/mistakes/barriers.h"
#include "validator/hazards/mistakes/mistakes.h"
#include "validator/hazards/mistakes/reach.h"
#include "validator/layer/entry.h"

void report_mistake(const struct context *context, const struct rule *rule, const void *object,
                    const char *format, ...)
{
    struct text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&message, format, arguments);
    va_end(arguments);
    violate(context, rule, "%s", message.chars);
    violation_concerns(object);
    text_free(&message);
}

const char *target_describe(const struct framebuffer *framebuffer)
{
    return framebuffer_is_window(framebuffer) ? "the window" : object_describe(framebuffer);
}

bool is_left_over(const struct context *context, struct setter setter,
                  const struct framebuffer *framebuffer, const struct draw_targets *targets)
{
    const struct context_history *history = context_history(context);
    const struct target_use *last = &history->last_draw;
    bool elsewhere = last->framebuffer != framebuffer->object.name ||
                     last->width != targets->width || last->height != targets->height;
    return setter.function &&
           (setter.call < history->swapped_at || (setter.call < last->call && elsewhere));
}

bool drawing_has_other_effects(const struct drawing *drawing)
{
    const struct context *context = drawing->context;
    bool found = feedback_capturing(context) || !legacy_is_rendering(context);
    for (int kind = 0; kind < QUERY_KIND_COUNT; kind++)
        for (int stream = 0; stream < MAX_FEEDBACK_BUFFERS; stream++)
            found |= kind != QUERY_TIME_ELAPSED && context->queries->active[kind][stream];
    EACH_DRAW_STAGE(stage) {
        const struct program *program = drawing->programs[stage];
        const struct executable *executable = program ? program->linkage->executable : NULL;
        found |=
            program && (!executable || executable->side_effects || executable->partial_reflection);
    }
    return found;
}

static const struct stage_code *code_of(const struct drawing *drawing, enum shader_stage stage)
{
    const struct program *program = drawing->programs[stage];
    return program && !program->linkage->unsupported ? program->linkage->executable->code[stage]
                                                     : NULL;
}

static void examine_pixels(struct drawing *drawing)
{
    if (render_enabled(drawing->context, CAP_RASTERIZER_DISCARD)) {
        examine_discarded_draw(drawing);
        return;
    }
    if (!examine_draw_region(drawing))
        return;
    examine_outputs(drawing);
    examine_positions(drawing);
    examine_depth_and_stencil(drawing);
    examine_missed_clears(drawing);
    examine_samplers(drawing);
    framebuffer_history(drawing->framebuffer)->was_drawn_to = true;
}

struct drawing drawing_of(struct context *context, const struct draw *draw)
{
    struct drawing drawing = {context, context_history(context), draw, context->framebuffers->draw};
    framebuffer_draw_targets(context, drawing.framebuffer, &drawing.targets);
    EACH_DRAW_STAGE(stage)
        drawing.programs[stage] = program_for_stage(context, stage);
    drawing.reshaped = program_reshapes_primitives(context);
    drawing.vertex = code_of(&drawing, STAGE_VERTEX);
    drawing.fragment = code_of(&drawing, STAGE_FRAGMENT);
    drawing.fixed_vertices = context_has_fixed_function(context) && !drawing.programs[STAGE_VERTEX];
    return drawing;
}

static void before_draw(struct context *context, const struct draw *draw)
{
    if (context->pixel_mode != PIXELS_JUDGE_TRANSFERS || draw->count < 0 || draw->first < 0)
        return;
    struct reach reach;
    struct drawing drawing = drawing_of(context, draw);
    drawing.reach = &reach;
    if (drawing.vertex)
        reach_count_draw(&drawing);

    if (!draw->sources) {
        examine_vertex_ranges(&drawing);
        examine_attributes(&drawing);
    }
    examine_late_bindings(&drawing);
    examine_blocks(&drawing);
    examine_subroutines(&drawing);
    examine_pixels(&drawing);
    if (context->shared->references > 1)
        examine_shared_images(&drawing);
    examine_draw_memory(&drawing);

    struct context_history *history = drawing.history;
    history->last_draw = (struct target_use){context->call, drawing.framebuffer->object.name,
                                             drawing.targets.width, drawing.targets.height};
    if (draw->instances > 1) {
        history->last_instanced_at = context->call;
        history->last_instanced_program = object_name(drawing.programs[STAGE_VERTEX]);
    }
    if (feedback_capturing(context))
        history->captured_at = context->call;
}

typedef void examiner(struct context *context, const struct api_call *call);

static examiner *const examiners_of_kinds[API_KIND_COUNT] = {
    [API_KIND_CLEAR] = examine_clear,
    [API_KIND_BLIT] = examine_blit_buffers,
    [API_KIND_DEFINE_IMAGE] = note_definition,
    [API_KIND_DEFINE_BUFFER] = note_buffer_definition,
    [API_KIND_UPDATE_BUFFER] = examine_buffer_update,
    [API_KIND_MAP] = note_map,
    [API_KIND_FLUSH_MAP] = note_map_flush,
    [API_KIND_UNMAP] = note_unmap,
    [API_KIND_FENCE] = note_fence,
    [API_KIND_DISPATCH] = examine_dispatch,
};

// These take the place of their kind's.
static examiner *const examiners[API_FUNCTION_COUNT] = {
    [API_glDrawRangeElements] = examine_promised_range,
    [API_glDrawRangeElementsBaseVertex] = examine_promised_range,

    [API_glGetUniformLocation] = note_location_query,
    [API_glGetProgramResourceLocation] = note_location_query,
    [API_glGetProgramResourceiv] = note_location_query,
    [API_glBindAttribLocation] = note_location_binding,
    [API_glBindFragDataLocation] = note_location_binding,
    [API_glBindFragDataLocationIndexed] = note_location_binding,

    [API_glFlush] = note_flush,
    [API_glFinish] = note_finish,

    [API_glClientWaitSync] = examine_wait,
    [API_glWaitSync] = examine_wait,
    [API_glGetSynciv] = examine_wait,
    // These wait for some earlier calls, and programs use them to wait for all.
    [API_glGetBufferSubData] = note_finish,
    [API_glGetNamedBufferSubData] = note_finish,
    [API_glGetQueryObjectiv] = note_finish,
    [API_glGetQueryObjectuiv] = note_finish,
    [API_glGetQueryObjecti64v] = note_finish,
    [API_glGetQueryObjectui64v] = note_finish,
};

// A replay makes calls of its own between the program's, and they take the number of the last one.
static bool is_replays_own(struct context_history *history, uint64_t number)
{
    if (layer_witnessed()) {
        history->witnessed_at = number;
        return false;
    }
    return number && (number == history->witnessed_at || number == history->swapped_at);
}

void mistakes_of_call(struct context *context, const struct api_call *call)
{
    struct context_history *history = context_history(context);
    enum api_function function = api_functions[call->function].canonical;
    const struct api_role *role = &api_roles[function];
    context->before_draw = before_draw;
    if (is_replays_own(history, context->call))
        return;
    if (history->overwrite.reader.function)
        report_overwrite(context);
    if (history->drawn_depth)
        note_depth_drawn(context);
    setters_note_call(context, call);
    if (history->shader_writes.count)
        examine_unordered_call(context, call);
    examiner *examine = examiners[function] ? examiners[function] : examiners_of_kinds[role->kind];
    if (examine)
        examine(context, call);
    if (role->reads & API_PIXELS && role->kind != API_KIND_BLIT)
        examine_shared_source(context, context->framebuffers->read);
    if (role->kind == API_KIND_READ_PIXELS && context->transfer->readback)
        note_aspects_read_back(context);
    if (context->transfer->notes.rows.end)
        examine_pixel_store(context, call);
    if (context->transfer->readback && !context->buffers->bound[BUFFER_PIXEL_PACK]) {
        note_finish(context, call);
        history->read_back_at = context->call;
    }
    if (context->shared->references > 1 || role->writes & (API_PIXELS | API_IMAGES) ||
        role->kind == API_KIND_END)
        note_plane_writes(context);
}
