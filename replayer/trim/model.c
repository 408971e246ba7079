// Follows contexts and display lists, and hands each call to its rule.
#include "replayer/trim/model.h"

#include <stdlib.h>

enum {
    LIST_PLAIN,
    LIST_TANGLED
};

struct model *model_create(void)
{
    return NEW(struct model);
}

static void free_context(void *value)
{
    struct model_context *context = value;
    free(context->stacks[0].items);
    free(context->stacks[1].items);
    free(context);
}

void model_destroy(struct model *model)
{
    flow_free(&model->flow);
    id_map_clear(&model->contexts, free_context);
    id_map_clear(&model->threads, NULL);
    id_map_clear(&model->objects, NULL);
    id_map_clear(&model->values, NULL);
    for (size_t i = 0; i < model->owned.count; i++)
        free(model->owned.items[i]);
    free(model->owned.items);
    free(model->pinned.items);
    free(model->images.items);
    free(model);
}

uint64_t model_value(const struct model *model, flow_key key)
{
    return (uintptr_t)id_map_get(&model->values, key);
}

void model_set_value(struct model *model, flow_key key, uint64_t value)
{
    if (value)
        id_map_put(&model->values, key, (void *)(uintptr_t)value);
    else
        id_map_remove(&model->values, key);
}

void *model_object(struct model *model, flow_key name, size_t size)
{
    void *object = id_map_get(&model->objects, name);
    if (!object) {
        object = alloc_zeroed(1, size);
        ARRAY_PUSH(model->owned, object);
        id_map_put(&model->objects, name, object);
    }
    return object;
}

void model_keep_if_first(struct model *model, flow_key name)
{
    flow_key seen = flow_setting(SLOT_SEEN, name, 0);
    if (!model_value(model, seen))
        model_add(model, FLOW_KEEP, 0);
    model_set_value(model, seen, true);
}

static flow_key list_key(const struct model *model, uint64_t list)
{
    return flow_setting(SLOT_LIST, model->context->group, list);
}

// A list is plain if running it only draws, and overwrites the same settings each time.
static void compile(struct model *model, const struct trim_rule *rule, enum api_function function)
{
    struct model_context *context = model->context;
    context->list_matrix_depth += (function == API_glPushMatrix) - (function == API_glPopMatrix);
    bool plain = rule->in_plain_list ||
                 (function == API_glEndList && !context->list_matrix_depth) ||
                 (rule->describe == describe_matrix &&
                  context->list_matrix_depth >= (function != API_glPopMatrix)) ||
                 (function == API_glCallList &&
                  model_value(model, list_key(model, model->args[0].u)) == LIST_PLAIN);
    if (!plain)
        model_set_value(model, list_key(model, context->list), LIST_TANGLED);
    // Much that is not compiled takes effect at once, such as a binding.
    model->lost |=
        !plain && rule->describe != describe_matrix &&
        (context->list_executes || !rule->describe || rule->describe == describe_bind_buffer ||
         rule->describe == describe_selector || rule->describe == describe_bind_framebuffer ||
         rule->describe == describe_attach);
    model_add(model, FLOW_KEEP, 0);
    if (context->list_executes || rule->describe == describe_draw ||
        rule->describe == describe_upload)
        model_read_everything(model);
    if (function == API_glEndList) {
        model->lost |= context->list_executes && model_value(model, list_key(model, context->list));
        context->list = 0;
    }
}

static void describe_call(struct model *model, const struct trace_call *call)
{
    enum api_function function = api_functions[call->api.function].canonical;
    struct model_context *context = model->context;
    if (!model->rules[function])
        model->rules[function] = trim_rule_for(function);
    const struct trim_rule *rule = model->rules[function];
    model->call = call;
    model->args = call->api.args;
    if (call->error && !(call->flags & TRACE_CALL_ERROR_DEFERRED)) {
        if (model->wanted)
            describe_unknown(model, rule);
    } else if (context->list) {
        compile(model, rule, function);
    } else if (function == API_glNewList) {
        context->list = (GLuint)model->args[0].u;
        context->list_executes = model->args[1].u != GL_COMPILE;
        context->list_matrix_depth = 0;
        model_set_value(model, list_key(model, context->list), LIST_PLAIN);
        model_add(model, FLOW_KEEP, 0);
    } else if (function == API_glCallList) {
        model->lost |= model_value(model, list_key(model, model->args[0].u)) != LIST_PLAIN;
        model_add(model, FLOW_SETS, model_key(model, SLOT_LIST, model->args[0].u));
        // If it is kept only for what it sets, what it draws in the window is cleared unseen.
        if (!context->draw_framebuffer) {
            model_framebuffer(model, false);
            flow_begin_event(&model->flow);
            model_add(model, FLOW_JOINS, 0);
        }
        describe_draw(model, rule);
    } else if (rule->describe) {
        rule->describe(model, rule);
    } else {
        model->lost = true;
    }
}

static void describe_window_system(struct model *model, const struct trace_event *event)
{
    if (event->kind == TRACE_CREATE_CONTEXT && !id_map_get(&model->contexts, event->context.id)) {
        struct model_context *context = NEW(struct model_context);
        context->id = event->context.id;
        context->group = event->context.share_group;
        context->now.matrix_mode = GL_MODELVIEW;
        id_map_put(&model->contexts, context->id, context);
    } else if (event->kind == TRACE_MAKE_CURRENT) {
        struct model_context *context = id_map_get(&model->contexts, event->make_current.context);
        id_map_remove(&model->threads, event->thread);
        if (context) {
            context->draw_surface = event->make_current.draw;
            context->read_surface = event->make_current.read;
            id_map_put(&model->threads, event->thread, context);
        }
    }
    model->lost |= event->kind == TRACE_CREATE_IMAGE || event->kind == TRACE_BIND_SURFACE_TEXTURE;
    model_add(model, FLOW_KEEP, 0);
}

static void describe_in_context(struct model *model, const struct trace_event *event)
{
    switch (event->kind) {
    case TRACE_CALL:
        if (event->call.api.function < API_FUNCTION_COUNT)
            describe_call(model, &event->call);
        else
            model->lost = true;
        break;
    case TRACE_PRESENT:
        // Frames before the range go, even when everything else stays.
        if (model->wanted)
            model_read_image(model, model_surface(model, event->present.surface)->attachments[0]);
        break;
    case TRACE_MAPPED_WRITE:
        model_add(model, FLOW_CHANGES,
                  flow_setting(SLOT_STORE, model->context->group, event->mapped.buffer));
        break;
    case TRACE_CLIENT_ARRAYS:
        model_add(model, FLOW_CHANGES, flow_content(SLOT_CLIENT_ARRAYS, model->context->id, 0));
        model_add(model, FLOW_READS_SETTINGS, 0);
        break;
    default:
        model_add(model, FLOW_WITH, model->last_call_event);
        break;
    }
}

void model_describe(struct model *model, const struct trace_event *event, bool wanted, bool alone)
{
    static const bool needs_context[TRACE_KIND_END] = {
        [TRACE_CALL] = true,          [TRACE_PRESENT] = true,     [TRACE_MAPPED_WRITE] = true,
        [TRACE_CLIENT_ARRAYS] = true, [TRACE_SHADER_INFO] = true, [TRACE_PROGRAM_INFO] = true,
        [TRACE_IMAGE_FORMAT] = true};
    flow_begin_event(&model->flow);
    model->context = id_map_get(&model->threads, event->thread);
    model->wanted = wanted;
    if (event->kind == TRACE_CALL)
        model->last_call_event = model->flow.events - 1;
    bool was_lost = model->lost;
    if (event->kind == TRACE_MAPPED_READ)
        model_add(model, FLOW_READS, 0);
    else if (!needs_context[event->kind])
        describe_window_system(model, event);
    else if (model->context && !was_lost)
        describe_in_context(model, event);
    if (model->lost && !was_lost)
        model_read_all_images(model);
    if (wanted && alone && model->context && !model->lost)
        model_read_everything(model);
    if (wanted ||
        (model->lost && event->kind != TRACE_PRESENT && event->kind != TRACE_MAPPED_READ)) {
        model_add(model, FLOW_KEEP, 0);
        model_add(model, FLOW_READS_SETTINGS, 0);
        model_add(model, FLOW_READS_UPLOADS, 0);
    }
}
