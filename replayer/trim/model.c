// Follows contexts and display lists, and hands each call to its rule.
#include "replayer/trim/model.h"

#include "formats/outside/update.h"
#include "reference/state/framebuffer.h"

#include <stdlib.h>

enum {
    LIST_PLAIN,
    LIST_TANGLED
};

struct model *model_create(void)
{
    return NEW(struct model);
}

void model_destroy(struct model *model)
{
    flow_free(&model->flow);
    bindings_free(&model->bindings);
    id_map_clear(&model->contexts, free);
    id_map_clear(&model->threads, NULL);
    id_map_clear(&model->images_by_key, free);
    id_map_clear(&model->values, NULL);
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

void model_keep_if_created(struct model *model, const void *object)
{
    if (object && ((const struct object *)object)->created_at == model->gl->call)
        model_add(model, FLOW_KEEP, 0);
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
    const struct api_role *role = role_of(model);
    bool binds_at_once = role->listing == API_LIST_EXECUTED && role->writes & API_BINDINGS &&
                         role->kind != API_KIND_CREATE && role->kind != API_KIND_RECORD_LIST;
    model->lost |=
        !plain && rule->describe != describe_matrix && (context->list_executes || binds_at_once);
    model_add(model, FLOW_KEEP, 0);
    if (context->list_executes || (role->reads | role->writes) & API_CONTENTS)
        model_read_everything(model);
    if (function == API_glEndList) {
        model->lost |= context->list_executes && model_value(model, list_key(model, context->list));
        context->list = 0;
    }
}

// The reference has not carried out a call that the driver may have.
static void describe_unfollowed(struct model *model)
{
    enum api_kind kind = role_of(model)->kind;
    // These have functions for objects, capabilities and attachments that it does not know.
    model->lost |= kind != API_KIND_CREATE && kind != API_KIND_DELETE && kind != API_KIND_ENABLE &&
                   kind != API_KIND_ATTACH && kind != API_KIND_OTHER_FRAMEBUFFER_STATE;
    if (kind == API_KIND_ENABLE)
        describe_enable(model);
    else
        describe_unknown(model);
}

static void describe_call(struct model *model, const struct trace_call *call, bool followed)
{
    enum api_function function = api_functions[call->api.function].canonical;
    struct model_context *context = model->context;
    const struct trim_rule *rule = trim_rule_for(function);
    model->call = call;
    model->args = call->api.args;
    if (call->error && !(call->flags & TRACE_CALL_ERROR_DEFERRED)) {
        if (model->wanted)
            describe_unknown(model);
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
        if (framebuffer_is_window(model->gl->framebuffers->draw)) {
            model_framebuffer(model, false);
            flow_begin_event(&model->flow);
            model_add(model, FLOW_JOINS, 0);
        }
        describe_draw(model);
    } else if (function == API_glCallLists) {
        model->lost = true;
    } else if (followed) {
        rule->describe(model);
    } else {
        describe_unfollowed(model);
    }
}

static void describe_window_system(struct model *model, const struct trace_event *event)
{
    if (event->kind == TRACE_CREATE_CONTEXT && !id_map_get(&model->contexts, event->context.id)) {
        struct model_context *context = NEW(struct model_context);
        context->id = event->context.id;
        context->group = event->context.share_group;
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
    if (event->kind != TRACE_OTHER_CALL)
        model_add(model, FLOW_KEEP, 0);
}

static void describe_in_context(struct model *model, const struct trace_event *event, bool followed)
{
    switch (event->kind) {
    case TRACE_CALL:
        if (event->call.api.function < API_FUNCTION_COUNT)
            describe_call(model, &event->call, followed);
        else
            model->lost = true;
        break;
    case TRACE_PRESENT:
        // Frames before the range go, even when everything else stays.
        if (model->wanted)
            model_read_image(model, model_window_colors(model, event->present.surface));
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
    bool followed = was_lost || bindings_follow(&model->bindings, event);
    model->gl = bindings_context(&model->bindings, event->thread);
    model->lost |= event->kind != TRACE_MAKE_CURRENT && model->context && !model->gl;
    model->lost |= outside_is_update(event) ||
                   (event->kind == TRACE_CALL && event->call.api.function < API_FUNCTION_COUNT &&
                    outside_is_bindless(event->call.api.function));
    if (event->kind == TRACE_MAPPED_READ)
        model_add(model, FLOW_READS, 0);
    else if (!needs_context[event->kind])
        describe_window_system(model, event);
    else if (model->context && !model->lost)
        describe_in_context(model, event, followed);
    if (model->lost && !was_lost)
        model_read_all_images(model);
    if (wanted && alone && model->context && model->gl && !model->lost)
        model_read_everything(model);
    if (wanted ||
        (model->lost && event->kind != TRACE_PRESENT && event->kind != TRACE_MAPPED_READ)) {
        model_add(model, FLOW_KEEP, 0);
        model_add(model, FLOW_READS_SETTINGS, 0);
        model_add(model, FLOW_READS_UPLOADS, 0);
    }
}
