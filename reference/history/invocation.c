#include "reference/history/invocation.h"

#include "reference/state/program.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_LOOKUPS = 256
};

struct tracer {
    struct invocation *invocation;
    const struct worker *worker;
    int lane;
    uint32_t *mirror;
    uint64_t *first_stored; // for each word, the number of its first store, from 1; or 0
    uint64_t stores;
};

static double number_of(GLenum scalar, const uint32_t *words)
{
    union {
        uint32_t words[2];
        float f;
        int32_t i;
        double d;
        int64_t wide;
        uint64_t unsigned_wide;
    } value = {{words[0], glsl_scalar_words(scalar) == 2 ? words[1] : 0}};
    return scalar == GL_FLOAT                ? (double)value.f
           : scalar == GL_INT                ? (double)value.i
           : scalar == GL_DOUBLE             ? value.d
           : scalar == GL_INT64_ARB          ? (double)value.wide
           : scalar == GL_UNSIGNED_INT64_ARB ? (double)value.unsigned_wide
                                             : (double)words[0];
}

static char *sampler_name(const struct executable *executable, const struct sampler_info *sampler)
{
    const struct uniform_info *uniform = &executable->uniforms[sampler->uniform];
    struct text name = {0};
    text_print(&name, "%s", uniform->name);
    if (uniform->is_array)
        text_print(&name, "[%d]", sampler->element);
    return text_take(&name);
}

static void add_texels(struct seen_lookup *seen, const struct texture *texture,
                       const struct sampled_texture *sampled, const struct texel_list *list)
{
    bool stencil = !pixel_format_is_color(sampled->format) && sampled->codec.integer;
    for (int i = 0; i < list->count; i++) {
        const struct listed_texel *at = &list->texels[i];
        struct seen_texel texel = {.border = at->border, at->weight};
        struct spot spot = {sampled->levels[at->level].sources[at->layer],
                            sampled->format,
                            at->x,
                            at->y,
                            at->sample,
                            pixel_format_is_color(sampled->format) ? COMPONENT_ALL
                            : stencil                              ? COMPONENT_STENCIL
                                                                   : COMPONENT_DEPTH};
        if (!at->border) {
            texel.value = spot_read(&spot);
            texel.name = spot_name_in_texture(texture, texture_base_level(texture) + at->level,
                                              at->layer, at->x, at->y);
            texel.name.found = texture->target != TEXTURE_BUFFER;
            texel.name.sample = sampled->multisample ? at->sample : -1;
            texel.name.stencil = stencil && pixel_format_has_depth(sampled->format);
        }
        ARRAY_PUSH(seen->texels, texel);
    }
}

// The shader's own request may want only some of the results.
static struct spot_value whole_result(const struct tracer *tracer, const struct glsl_type *type,
                                      const struct texture_request *request)
{
    const struct plan *plan = tracer->worker->plan;
    union lanes results[4];
    struct texture_request whole = *request;
    whole.wanted = COMPONENT_ALL;
    for (int c = 0; c < 4; c++)
        whole.result[c] = &results[c];
    plan->kernels->sample(&plan->fragment.textures[request->sampler], &whole);
    struct spot_value result = {type->shadow && request->operation != TEXTURE_GATHER ? 1 : 4};
    for (int c = 0; c < result.count; c++)
        result.numbers[c] = number_of(type->scalar, &results[c].u[tracer->lane]);
    return result;
}

static void note_lookup(const struct tracer *tracer, const struct texture_request *request)
{
    const struct plan *plan = tracer->worker->plan;
    const struct stage_plan *stage = &plan->fragment;
    const struct sampler_info *sampler = &stage->executable->samplers[request->sampler];
    const struct sampled_texture *sampled = &stage->textures[request->sampler];
    uint32_t unit = stage->words[sampler->word];
    enum texture_target target = texture_target_named(sampler->type->target);
    bool has_unit =
        target != TEXTURE_TARGET_COUNT && unit < (uint32_t)plan->context->textures->unit_count;
    const struct texture *texture =
        has_unit ? texture_on_unit(plan->context, (int)unit, target) : NULL;
    struct texel_list list = texel_list_of(sampled, request, tracer->lane);
    struct seen_lookup seen = {
        sampler_name(stage->executable, sampler),
        texture && texture->object.label ? alloc_string(texture->object.label) : NULL,
        (int)unit,
        object_name(texture),
        request->operation,
        sampled->level_count > 0,
        sampled->mismatched,
        .result = whole_result(tracer, sampler->type, request),
        .compares = request->reference,
        .has_lod = list.has_lod,
        .reference = request->reference ? request->reference->f[tracer->lane] : 0,
        .lod = list.lod,
    };
    for (int i = 0; i < 4 && request->coordinates[i]; i++)
        seen.coordinates.numbers[seen.coordinates.count++] =
            number_of(request->operation == TEXTURE_FETCH ? GL_INT : GL_FLOAT,
                      &request->coordinates[i]->u[tracer->lane]);
    if (list.count)
        add_texels(&seen, texture, sampled, &list);
    ARRAY_PUSH(tracer->invocation->lookups, seen);
}

static void sample_texture(void *user, const struct texture_request *request)
{
    const struct tracer *tracer = user;
    const struct plan *plan = tracer->worker->plan;
    plan->kernels->sample(&plan->fragment.textures[request->sampler], request);
    if (!(request->mask >> tracer->lane & 1) || request->operation > TEXTURE_GATHER)
        return;
    if (tracer->invocation->lookups.count < MOST_LOOKUPS)
        note_lookup(tracer, request);
    else
        tracer->invocation->omitted_lookups++;
}

static void access_memory(void *user, const struct memory_request *request)
{
    struct tracer *tracer = user;
    if (request->form.space != SPACE_SHARED) {
        memory_access(&tracer->worker->fragment, request);
        return;
    }
    if (!(request->mask >> tracer->lane & 1))
        return;
    // The code holds each index within its array.
    size_t first = (request->form.offset + request->address[0]->u[tracer->lane]) / 4;
    for (int i = 0; i < request->form.words; i++) {
        tracer->mirror[first + i] = request->values[i]->u[tracer->lane];
        if (!tracer->first_stored[first + i])
            tracer->first_stored[first + i] = ++tracer->stores;
    }
}

struct ordered_value {
    uint64_t order;
    struct seen_value value;
};

static int compare_orders(const void *left, const void *right)
{
    const struct ordered_value *a = left, *b = right;
    return (a->order > b->order) - (a->order < b->order);
}

static void collect_values(const struct tracer *tracer, const struct watched_stage *watched)
{
    // The variables of a shader that stands for fixed function mean nothing to the program's
    // author.
    bool is_generated = !program_for_stage(tracer->worker->plan->context, STAGE_FRAGMENT);
    ARRAY(struct ordered_value) found = {0};
    for (size_t i = 0; i < watched->values.count; i++) {
        const struct watched_value *value = &watched->values.items[i];
        struct ordered_value one = {UINT64_MAX, {.role = value->role, value->type}};
        for (int n = 0; n < value->type->columns * value->type->rows; n++) {
            int word = value->word + n * glsl_scalar_words(value->type->scalar);
            uint64_t order = tracer->first_stored[word];
            one.value.numbers[n] = number_of(value->type->scalar, &tracer->mirror[word]);
            one.value.known |= (unsigned)(order > 0) << n;
            one.order = order && order < one.order ? order : one.order;
        }
        if (!one.value.known || (is_generated && value->role == WATCHED_VARIABLE))
            continue;
        one.value.name = alloc_string(value->name);
        one.value.function = value->function ? alloc_string(value->function) : NULL;
        ARRAY_PUSH(found, one);
    }
    if (found.count)
        qsort(found.items, found.count, sizeof *found.items, compare_orders);
    for (size_t i = 0; i < found.count; i++)
        ARRAY_PUSH(tracer->invocation->values, found.items[i].value);
    free(found.items);
}

void invocation_trace(struct invocation *invocation, const struct worker *worker, int lane,
                      const struct watched_stage *watched)
{
    const struct stage_plan *stage = &worker->plan->fragment;
    size_t words = watched ? (size_t)watched->word_count + 1 : 1;
    struct tracer tracer = {invocation, worker, lane, alloc_zeroed(words, sizeof(uint32_t)),
                            alloc_zeroed(words, sizeof(uint64_t))};
    struct shader_machine *machine = shader_machine_create();
    shader_machine_bind(machine, stage->code,
                        &(struct shader_bindings){stage->words, stage->blocks, sample_texture,
                                                  .access = access_memory, .user = &tracer});
    memcpy(shader_machine_inputs(machine), worker->fragment.inputs,
           (size_t)stage->code->input_count * sizeof(union lanes));
    shader_machine_run(machine, stage->code->needs_quads ? (lane_mask)15 << (lane & ~3)
                                                         : (lane_mask)1 << lane);
    shader_machine_destroy(machine);
    if (watched)
        collect_values(&tracer, watched);
    free(tracer.mirror);
    free(tracer.first_stored);
}

void invocation_free(struct invocation *invocation)
{
    for (size_t i = 0; i < invocation->values.count; i++) {
        free(invocation->values.items[i].name);
        free(invocation->values.items[i].function);
    }
    for (size_t i = 0; i < invocation->lookups.count; i++) {
        free(invocation->lookups.items[i].sampler);
        free(invocation->lookups.items[i].label);
        free(invocation->lookups.items[i].texels.items);
    }
    free(invocation->values.items);
    free(invocation->lookups.items);
}
