// What became of one call's draws.
#include "formats/api/roles.h"
#include "reference/history/fate.h"
#include "reference/state/program.h"
#include "reference/transfer/observer.h"
#include "replayer/look/pixel.h"
#include "replayer/look/pixel_json.h"

#include <inttypes.h>

struct onlooker {
    struct observer observer;
    struct fate fate;
    struct plane *covered;
};

static const struct replay_step *step_watched(struct look *look, struct onlooker *onlooker)
{
    thread_observer = &onlooker->observer;
    const struct replay_step *step = look_step(look);
    thread_observer = NULL;
    return step;
}

static void add_coverage(struct observer *observer, struct raster_state *raster)
{
    coverage_add_draw(&((struct onlooker *)observer)->covered, raster);
    plan_run(raster);
}

void look_draw_coverage(struct look *look, struct draw_coverage *coverage)
{
    struct onlooker onlooker = {{.draw = add_coverage}};
    step_watched(look, &onlooker);
    const struct plane *plane = onlooker.covered;
    *coverage = (struct draw_coverage){0};
    if (!plane)
        return;
    size_t pixels = plane_index(plane, 0, 0, 1);
    *coverage =
        (struct draw_coverage){plane->width, plane->height, alloc_copy(plane->texels, pixels)};
    for (size_t i = pixels; i < pixels * (size_t)plane->samples; i++)
        coverage->pixels[i % pixels] |= plane->texels[i];
    plane_release(onlooker.covered);
}

static void add_fate(struct observer *observer, struct raster_state *raster)
{
    fate_add_draw(&((struct onlooker *)observer)->fate, raster);
}

static void print_count(struct text *text, uint64_t count, const char *noun)
{
    text_print(text, "%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}

static void explain_clipping(const struct fate *fate, struct text *text)
{
    static const char *const causes[CLIP_CAUSE_COUNT] = {
        [CLIP_NOT_FINITE] = "a position is infinite or not a number",
        [CLIP_BEHIND] = "behind the eye, with w at or below 0",
        [CLIP_NEAR] = "before the near plane",
        [CLIP_FAR] = "beyond the far plane",
        [CLIP_SIDES] = "beside the view",
        [CLIP_DISTANCE] = "outside a clip plane or a cull distance",
        [CLIP_VIEWPORT] = "the viewport is empty, or off the framebuffer",
    };
    const char *separator = "";
    for (int cause = 0; cause < CLIP_CAUSE_COUNT; cause++) {
        if (!fate->clipped[cause])
            continue;
        text_print(text, "%s%s", separator, causes[cause]);
        if (fate->clipped[cause] < fate->lost[END_CLIPPED])
            text_print(text, " for %" PRIu64, fate->clipped[cause]);
        separator = "; ";
    }
}

// Such as "Of 12 primitives, 6 are culled (...)." Returns the last stage that loses any.
static enum ending tell_losses(const struct fate *fate, bool of_fragments, struct text *text)
{
    static const char *const verbs[END_MASKED][2] = {
        [END_CLIPPED] = {"is clipped", "are clipped"},
        [END_DEGENERATE] = {"is degenerate", "are degenerate"},
        [END_CULLED] = {"is culled", "are culled"},
        [END_SCISSOR] = {"fails the scissor test", "fail the scissor test"},
        [END_DISCARDED] = {"is discarded", "are discarded"},
        [END_STENCIL_TEST] = {"fails the stencil test", "fail the stencil test"},
        [END_DEPTH_TEST] = {"fails the depth test", "fail the depth test"},
    };
    enum ending last = END_WRITTEN;
    for (enum ending ending = of_fragments ? END_SCISSOR : END_CLIPPED;
         ending < (of_fragments ? END_MASKED : END_SCISSOR); ending++) {
        uint64_t lost = fate->lost[ending];
        if (!lost)
            continue;
        if (last == END_WRITTEN) {
            text_print(text, " Of ");
            print_count(text, of_fragments ? fate->fragments : fate->primitives,
                        !of_fragments        ? "primitive"
                        : fate->multisampled ? "covered sample"
                                             : "fragment");
        }
        text_print(text, ", %" PRIu64 " %s (", lost, verbs[ending][lost > 1]);
        if (ending == END_CLIPPED)
            explain_clipping(fate, text);
        else
            text_print(text, "%s",
                       ending == END_DEGENERATE ? "without area, or between the pixels' centres"
                                                : fate->reasons[ending]);
        text_print(text, ")");
        last = ending;
    }
    text_print(text, "%s", last == END_WRITTEN ? "" : ".");
    return last;
}

// These return the name of the stage at which the last of the draw is lost; NULL if some shows.
static const char *tell_writes(const struct fate *fate, struct text *text)
{
    bool writes = fate->has_colors ? fate->writes_colors : fate->writes_others;
    uint64_t changed = fate->has_colors ? fate->changed_colors : fate->changed_others;
    if (changed) {
        text_print(text, "It changes ");
        print_count(text, changed, "pixel");
        text_print(text, ".");
        return NULL;
    }
    text_print(text, "Its fragments pass the tests and change %s: %s.",
               fate->has_colors ? "no colour" : "nothing",
               fate->reasons[writes ? END_WRITTEN : END_MASKED]);
    if (fate->changed_others) {
        text_print(text, " They change the depth or stencil of ");
        print_count(text, fate->changed_others, "pixel");
        text_print(text, ".");
    }
    return writes ? "unchanged" : ending_name(END_MASKED);
}

static const char *tell_fate(const struct fate *fate, struct text *text)
{
    if (!fate->primitives) {
        text_print(text, "It shows nothing: %s.",
                   fate->discards
                       ? "GL_RASTERIZER_DISCARD is on, or GL is in feedback or selection mode"
                       : "its vertices make no whole primitive, or a shader emits none");
        return fate->discards ? "rasterizer-discard" : "no-primitives";
    }
    const char *lost_at = fate->passed ? tell_writes(fate, text) : NULL;
    if (!fate->passed)
        text_print(text, "It shows nothing.");
    enum ending last = tell_losses(fate, false, text);
    if (fate->fragments)
        last = tell_losses(fate, true, text);
    if (last <= END_DEGENERATE && !fate->fragments && fate->has_position)
        text_print(text, " The first vertex is at (%g, %g, %g, %g) in clip coordinates.",
                   fate->position[0], fate->position[1], fate->position[2], fate->position[3]);
    return fate->passed ? lost_at : ending_name(last);
}

static const char *tell_absence(const struct context *context, struct text *text)
{
    const struct outcome *outcome = layer_outcome();
    if (outcome->refused) {
        text_print(text, "It draws nothing, since it raises %s; `glwitness validate` says why.",
                   outcome->error ? api_enum_name(outcome->error) : "an error");
        return "error";
    }
    if (query_render_condition(context) == CONDITION_DISCARD) {
        text_print(text, "It draws nothing, since conditional rendering leaves it out.");
        return "conditional-rendering";
    }
    if (context->unsupported.length || !outcome->implemented) {
        text_print(text, "The reference cannot run it.");
        return "unsupported";
    }
    if (!context_has_fixed_function(context) && !program_for_stage(context, STAGE_VERTEX)) {
        text_print(text, "It draws nothing, since no program with a vertex shader is in use.");
        return "no-program";
    }
    text_print(text, "It draws nothing, since it has no vertices or no instances.");
    return "no-vertices";
}

static cJSON *counts_to_json(const struct fate *fate)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "vertices", (double)fate->vertices);
    cJSON_AddNumberToObject(json, "primitives", (double)fate->primitives);
    for (enum ending ending = 0; ending < END_MASKED; ending++) {
        if (ending == END_SCISSOR)
            cJSON_AddNumberToObject(json, "fragments", (double)fate->fragments);
        cJSON_AddNumberToObject(json, ending_name(ending), (double)fate->lost[ending]);
    }
    cJSON_AddNumberToObject(json, "passed", (double)fate->passed);
    cJSON_AddNumberToObject(
        json, "changed", (double)(fate->has_colors ? fate->changed_colors : fate->changed_others));
    return json;
}

cJSON *look_draw_fate(struct look *look)
{
    struct onlooker onlooker = {{.draw = add_fate}};
    struct fate *fate = &onlooker.fate;
    const struct replay_step *step = step_watched(look, &onlooker);
    const struct context *context = step && step->called ? look_context(look) : NULL;
    enum api_kind kind = context ? api_kind_of(step->call.function) : API_KIND_COUNT;
    bool is_draw = (kind == API_KIND_DRAW || kind == API_KIND_END) && !context->compiling_list;
    cJSON *json = NULL;
    if (fate->draws || is_draw) {
        struct text summary = {0};
        fate_finish(fate);
        const char *lost_at =
            fate->draws ? tell_fate(fate, &summary) : tell_absence(context, &summary);
        json = cJSON_CreateObject();
        cJSON_AddItemToObject(json, "lost_at",
                              lost_at ? cJSON_CreateString(lost_at) : cJSON_CreateNull());
        json_add_text(json, "summary", summary.chars);
        cJSON_AddItemToObject(json, "counts", counts_to_json(fate));
        text_free(&summary);
    }
    fate_free(fate);
    return json;
}
