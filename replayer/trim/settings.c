// Rules for the calls that overwrite a setting, and for buffers.
#include "replayer/trim/model.h"

#include "reference/legacy/capability.h"
#include "reference/legacy/state.h"
#include "reference/state/texture.h"
#include "reference/state/vertex_array.h"

static uint64_t read_selector(struct model *model, enum slot slot, uint64_t value)
{
    model_add(model, FLOW_READS, model_key(model, slot, 0));
    return value;
}

static flow_key buffer_binding_key(struct model *model, GLenum target)
{
    uint64_t scope =
        target == GL_ELEMENT_ARRAY_BUFFER ? model_read_scope(model, API_PER_VERTEX_ARRAY) : 0;
    return model_key(model, SLOT_BUFFER, target ^ scope);
}

GLuint model_read_buffer_binding(struct model *model, GLenum target)
{
    model_add(model, FLOW_READS, buffer_binding_key(model, target));
    return object_name(buffer_bound(model->gl, target));
}

static flow_key stack_key(const struct model *model, GLenum mode)
{
    return model_key(model, SLOT_MATRIX,
                     (uint64_t)(mode == GL_TEXTURE ? model->gl->textures->active_unit : 0) << 32 |
                         mode);
}

static void read_matrix(struct model *model, flow_key stack)
{
    model_add(model, FLOW_READS, flow_setting(SLOT_MATRIX, stack, model_value(model, stack)));
    model_add(model, FLOW_READS, flow_setting(SLOT_MATRIX_LEVEL, stack, model_value(model, stack)));
}

// The reference would have to compile a program before it could use it.
static uint64_t program_in_use(const struct model *model)
{
    return model_value(model, model_key(model, SLOT_PROGRAM, 0));
}

uint64_t model_read_scope(struct model *model, unsigned scope)
{
    const struct context *gl = model->gl;
    uint64_t first = 0, second = 0;
    if (scope & API_PER_UNIT)
        first = read_selector(model, SLOT_UNIT, (uint64_t)gl->textures->active_unit);
    if (scope & API_PER_CLIENT_UNIT)
        first = read_selector(model, SLOT_CLIENT_UNIT, (uint64_t)gl->legacy->client_unit);
    if (scope & API_PER_VERTEX_ARRAY)
        second = read_selector(model, SLOT_VERTEX_ARRAY, object_name(gl->vertices->bound));
    if (scope & API_PER_PROGRAM)
        second = read_selector(model, SLOT_PROGRAM, program_in_use(model));
    if (scope & API_PER_TEXTURE) {
        second = (uintptr_t)model_bound_texture(model, (GLenum)model->args[0].u);
        model_add(model, FLOW_PART_OF, flow_content(SLOT_IMAGE, second, 0));
    }
    if (scope & API_PER_ARRAY_BUFFER)
        model_read_buffer_binding(model, GL_ARRAY_BUFFER);
    if (scope & API_PER_MODELVIEW)
        read_matrix(model, stack_key(model, GL_MODELVIEW));
    return flow_setting(model->context->id, first, second);
}

void describe_setting(struct model *model)
{
    const struct api_role *role = role_of(model);
    // A program of a pipeline is not followed.
    if ((role->scope & API_PER_PROGRAM) && !program_in_use(model)) {
        describe_unknown(model);
        return;
    }
    flow_key key =
        flow_setting(SLOT_RULE, function_of(model), model_read_scope(model, role->scope));
    for (int i = 0; i < role->key_args; i++)
        key = flow_setting(SLOT_RULE, key, model->args[i].u);
    model_add(model, FLOW_SETS, key);
    if (role->kind == API_KIND_MATERIAL)
        model_add(model, FLOW_READS, model_key(model, SLOT_ENABLE, GL_COLOR_MATERIAL));
}

// With GL_COLOR_MATERIAL, a colour also leaves its mark on the material.
void describe_color(struct model *model)
{
    model_add(model, FLOW_SETS, model_key(model, SLOT_COLOR, 0));
    model_add(model, FLOW_READS, model_key(model, SLOT_ENABLE, GL_COLOR_MATERIAL));
    bool marks_material;
    if (legacy_get_capability(model->gl, GL_COLOR_MATERIAL, &marks_material) && marks_material)
        model_add(model, FLOW_SETS, model_key(model, SLOT_COLOR, 1));
}

void describe_enable(struct model *model)
{
    enum api_function function = function_of(model);
    GLenum capability = (GLenum)model->args[0].u;
    bool on = function == API_glEnable || function == API_glEnablei;
    bool indexed = function == API_glEnablei || function == API_glDisablei;
    if (capability >= GL_VERTEX_ARRAY && capability <= GL_EDGE_FLAG_ARRAY) {
        describe_unknown(model);
        return;
    }
    uint64_t which = indexed ? model->args[1].u + 1
                     : legacy_capability_is_per_unit(capability)
                         ? model_read_scope(model, API_PER_UNIT)
                         : 0;
    model_add(model, FLOW_SETS, model_key(model, SLOT_ENABLE, which << 32 ^ capability));
    if (on && capability == GL_COLOR_MATERIAL) {
        model_add(model, FLOW_SETS, model_key(model, SLOT_COLOR, 2));
        model_add(model, FLOW_READS, model_key(model, SLOT_COLOR, 0));
    }
}

void describe_selector(struct model *model)
{
    static const struct {
        enum api_function function;
        enum slot slot;
    } selectors[] = {
        {API_glActiveTexture, SLOT_UNIT},           {API_glClientActiveTexture, SLOT_CLIENT_UNIT},
        {API_glMatrixMode, SLOT_MATRIX_MODE},       {API_glUseProgram, SLOT_PROGRAM},
        {API_glBindVertexArray, SLOT_VERTEX_ARRAY}, {API_glBindVertexArrayAPPLE, SLOT_VERTEX_ARRAY},
    };
    for (size_t i = 0; i < COUNT_OF(selectors); i++)
        if (selectors[i].function == function_of(model))
            model_add(model, FLOW_SETS, model_key(model, selectors[i].slot, 0));
    if (function_of(model) == API_glUseProgram)
        model_set_value(model, model_key(model, SLOT_PROGRAM, 0), (GLuint)model->args[0].u);
    else
        model_keep_if_created(model, model->gl->vertices->bound);
}

void describe_pixel_store(struct model *model)
{
    model_add(model, FLOW_SETS, model_key(model, SLOT_PIXEL_STORE, model->args[0].u));
}

void describe_matrix(struct model *model)
{
    if (role_of(model)->flags & API_DIRECT) {
        model->lost = true;
        return;
    }
    GLenum mode = (GLenum)read_selector(model, SLOT_MATRIX_MODE,
                                        model->gl->legacy->now.transform.matrix_mode);
    if (mode == GL_TEXTURE)
        model_read_scope(model, API_PER_UNIT);
    flow_key stack = stack_key(model, mode);
    uint64_t depth = model_value(model, stack);
    enum api_function function = function_of(model);
    if (function == API_glPushMatrix) {
        read_matrix(model, stack);
        model_set_value(model, stack, ++depth);
    }
    flow_key matrix = flow_setting(SLOT_MATRIX, stack, depth),
             level = flow_setting(SLOT_MATRIX_LEVEL, stack, depth);
    if (function == API_glPushMatrix) {
        model_set_value(model, level, model->flow.events - 1);
        model_add(model, FLOW_SETS, matrix);
        model_add(model, FLOW_SETS, level);
    } else if (function != API_glPopMatrix) {
        model_add(model, role_of(model)->kind == API_KIND_LOAD_MATRIX ? FLOW_SETS : FLOW_CHANGES,
                  matrix);
        model_add(model, FLOW_READS, level);
    } else if (depth) {
        model_add(model, FLOW_WITH, model_value(model, level));
        model_add(model, FLOW_ENDS, matrix);
        model_add(model, FLOW_ENDS, level);
        model_set_value(model, stack, depth - 1);
    }
}

// A push saves every setting, whichever its pop brings back.
void describe_attribute_stack(struct model *model)
{
    model_add(model, FLOW_KEEP, 0);
    if (function_of(model) == API_glPushAttrib || function_of(model) == API_glPushClientAttrib)
        model_add(model, FLOW_READS_SETTINGS, 0);
}

void describe_bind_buffer(struct model *model)
{
    GLenum target = (GLenum)model->args[0].u;
    enum api_function function = function_of(model);
    bool indexed = function == API_glBindBufferBase || function == API_glBindBufferRange;
    model->context->draws_may_store |=
        target == GL_SHADER_STORAGE_BUFFER || target == GL_ATOMIC_COUNTER_BUFFER;
    model->lost |= target == GL_QUERY_BUFFER;
    if (function != API_glBindBuffer && !(indexed && target == GL_UNIFORM_BUFFER)) {
        describe_unknown(model);
        return;
    }
    model_add(model, FLOW_SETS, buffer_binding_key(model, target));
    model_keep_if_created(model, buffer_bound(model->gl, target));
    if (indexed)
        model_add(model, FLOW_SETS, model_key(model, SLOT_BUFFER, (model->args[1].u + 1) << 32));
}

void describe_buffer_data(struct model *model)
{
    const union api_value *args = model->args;
    if (function_of(model) == API_glCopyBufferSubData) {
        describe_unknown(model);
        return;
    }
    flow_key store = flow_setting(SLOT_STORE, model->context->group,
                                  model_read_buffer_binding(model, (GLenum)args[0].u));
    if (function_of(model) == API_glBufferSubData) {
        model_add(model, FLOW_PART_OF, store);
        model_add(model, FLOW_SETS, flow_setting(store, args[1].u, args[2].u));
    } else {
        model_add(model, function_of(model) == API_glBufferData ? FLOW_SETS : FLOW_CHANGES, store);
    }
}

// An imported trace has nothing else to tell its locations by.
void describe_location_query(struct model *model)
{
    uint64_t links = model_value(model, flow_setting(SLOT_PROGRAM, 0, 0));
    flow_key question =
        flow_setting(links << 16 | function_of(model), model->args[0].u, model->call->api.result.u);
    // The second of three arguments is an interface or a stage.
    if (api_functions[function_of(model)].param_count > 2)
        question = flow_setting(SLOT_SEEN, question, model->args[1].u);
    flow_key seen = flow_setting(SLOT_SEEN, question, 0);
    if (!model_value(model, seen))
        model_add(model, FLOW_KEEP, 0);
    model_set_value(model, seen, true);
}
