// Rules for the calls that overwrite a setting, and for buffers.
#include "replayer/trim/model.h"

#include <stddef.h>
#include <string.h>

static uint64_t read_selector(struct model *model, enum slot slot, uint64_t value)
{
    model_add(model, FLOW_READS, model_key(model, slot, 0));
    return value;
}

static flow_key buffer_binding_key(struct model *model, GLenum target)
{
    uint64_t scope =
        target == GL_ELEMENT_ARRAY_BUFFER ? model_read_scope(model, BY_VERTEX_ARRAY) : 0;
    return model_key(model, SLOT_BUFFER, target ^ scope);
}

// Those that an attribute stack restores; NULL for the rest.
static uint32_t *stacked_binding(struct model *model, GLenum target)
{
    struct model_attributes *now = &model->context->now;
    return target == GL_ARRAY_BUFFER          ? &now->array_buffer
           : target == GL_PIXEL_PACK_BUFFER   ? &now->pack_buffer
           : target == GL_PIXEL_UNPACK_BUFFER ? &now->unpack_buffer
                                              : NULL;
}

GLuint model_read_buffer_binding(struct model *model, GLenum target)
{
    flow_key key = buffer_binding_key(model, target);
    model_add(model, FLOW_READS, key);
    return stacked_binding(model, target) ? *stacked_binding(model, target)
                                          : (GLuint)model_value(model, key);
}

static flow_key stack_key(const struct model *model, GLenum mode)
{
    return model_key(model, SLOT_MATRIX,
                     (uint64_t)(mode == GL_TEXTURE ? model->context->now.unit : 0) << 32 | mode);
}

static void read_matrix(struct model *model, flow_key stack)
{
    model_add(model, FLOW_READS, flow_setting(SLOT_MATRIX, stack, model_value(model, stack)));
    model_add(model, FLOW_READS, flow_setting(SLOT_MATRIX_LEVEL, stack, model_value(model, stack)));
}

uint64_t model_read_scope(struct model *model, unsigned scope)
{
    const struct model_context *context = model->context;
    uint64_t first = 0, second = 0;
    if (scope & BY_UNIT)
        first = read_selector(model, SLOT_UNIT, context->now.unit);
    if (scope & BY_CLIENT_UNIT)
        first = read_selector(model, SLOT_CLIENT_UNIT, context->now.client_unit);
    if (scope & BY_VERTEX_ARRAY)
        second = read_selector(model, SLOT_VERTEX_ARRAY, context->vertex_array);
    if (scope & BY_PROGRAM)
        second = read_selector(model, SLOT_PROGRAM, context->program);
    if (scope & BY_TEXTURE) {
        second = (uintptr_t)model_bound_texture(model, (GLenum)model->args[0].u);
        model_add(model, FLOW_PART_OF, flow_content(SLOT_IMAGE, second, 0));
    }
    if (scope & USES_ARRAY_BUFFER)
        model_read_buffer_binding(model, GL_ARRAY_BUFFER);
    if (scope & USES_MODELVIEW)
        read_matrix(model, stack_key(model, GL_MODELVIEW));
    return flow_setting(context->id, first, second);
}

void describe_setting(struct model *model, const struct trim_rule *rule)
{
    // A program of a pipeline is not followed.
    if ((rule->scope & BY_PROGRAM) && !model->context->program) {
        describe_unknown(model, rule);
        return;
    }
    flow_key key =
        flow_setting(SLOT_RULE, function_of(model), model_read_scope(model, rule->scope));
    for (int i = 0; i < rule->key_args; i++)
        key = flow_setting(SLOT_RULE, key, model->args[i].u);
    model_add(model, FLOW_SETS, key);
    if (rule->key_args == 2 && rule->in_plain_list)
        model_add(model, FLOW_READS, model_key(model, SLOT_ENABLE, GL_COLOR_MATERIAL));
}

// With GL_COLOR_MATERIAL, a colour also leaves its mark on the material.
void describe_color(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    model_add(model, FLOW_SETS, model_key(model, SLOT_COLOR, 0));
    model_add(model, FLOW_READS, model_key(model, SLOT_ENABLE, GL_COLOR_MATERIAL));
    if (model->context->now.color_material)
        model_add(model, FLOW_SETS, model_key(model, SLOT_COLOR, 1));
}

static bool is_per_unit(GLenum capability)
{
    return strncmp(api_enum_name(capability), "GL_TEXTURE_", strlen("GL_TEXTURE_")) == 0;
}

void describe_enable(struct model *model, const struct trim_rule *rule)
{
    struct model_attributes *now = &model->context->now;
    enum api_function function = function_of(model);
    GLenum capability = (GLenum)model->args[0].u;
    bool on = function == API_glEnable || function == API_glEnablei;
    bool indexed = function == API_glEnablei || function == API_glDisablei;
    uint32_t *followed = capability == GL_SCISSOR_TEST     ? &now->scissor_test
                         : capability == GL_DEPTH_TEST     ? &now->depth_test
                         : capability == GL_STENCIL_TEST   ? &now->stencil_test
                         : capability == GL_COLOR_MATERIAL ? &now->color_material
                                                           : NULL;
    if (followed && (on || !indexed))
        *followed = on;
    model->context->may_discard |= on && capability == GL_RASTERIZER_DISCARD;
    if (capability >= GL_VERTEX_ARRAY && capability <= GL_EDGE_FLAG_ARRAY) {
        describe_unknown(model, rule);
        return;
    }
    uint64_t which = indexed                   ? model->args[1].u + 1
                     : is_per_unit(capability) ? model_read_scope(model, BY_UNIT)
                                               : 0;
    model_add(model, FLOW_SETS, model_key(model, SLOT_ENABLE, which << 32 ^ capability));
    if (on && capability == GL_COLOR_MATERIAL) {
        model_add(model, FLOW_SETS, model_key(model, SLOT_COLOR, 2));
        model_add(model, FLOW_READS, model_key(model, SLOT_COLOR, 0));
    }
}

void describe_mask(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    struct model_attributes *now = &model->context->now;
    const union api_value *args = model->args;
    enum api_function function = function_of(model);
    bool partial = function == API_glColorMaski || function == API_glStencilMaskSeparate;
    if (function == API_glDepthMask)
        now->depth_masked = !args[0].u;
    else if (function == API_glColorMask)
        now->color_masked = !(args[0].u && args[1].u && args[2].u && args[3].u);
    else if (function == API_glColorMaski)
        now->color_masked |= !(args[1].u && args[2].u && args[3].u && args[4].u);
    else
        now->stencil_masked =
            (partial && now->stencil_masked) || (uint8_t)args[partial].u != UINT8_MAX;
    describe_setting(model, &(struct trim_rule){.key_args = partial});
}

void describe_selector(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    struct model_context *context = model->context;
    uint32_t value = (uint32_t)model->args[0].u;
    const struct {
        enum api_function function;
        enum slot slot;
        uint32_t *field, base;
    } selectors[] = {
        {API_glActiveTexture, SLOT_UNIT, &context->now.unit, GL_TEXTURE0},
        {API_glClientActiveTexture, SLOT_CLIENT_UNIT, &context->now.client_unit, GL_TEXTURE0},
        {API_glMatrixMode, SLOT_MATRIX_MODE, &context->now.matrix_mode},
        {API_glUseProgram, SLOT_PROGRAM, &context->program},
        {API_glBindVertexArray, SLOT_VERTEX_ARRAY, &context->vertex_array},
    };
    for (size_t i = 0; i < COUNT_OF(selectors); i++) {
        if (selectors[i].function == function_of(model)) {
            *selectors[i].field = value - selectors[i].base;
            model_add(model, FLOW_SETS, model_key(model, selectors[i].slot, 0));
        }
    }
    if (function_of(model) == API_glBindVertexArray)
        model_keep_if_first(model, model_key(model, SLOT_VERTEX_ARRAY, value));
}

void describe_pixel_store(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    model_add(model, FLOW_SETS, model_key(model, SLOT_PIXEL_STORE, model->args[0].u));
}

void describe_matrix(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    GLenum mode = (GLenum)read_selector(model, SLOT_MATRIX_MODE, model->context->now.matrix_mode);
    if (mode == GL_TEXTURE)
        model_read_scope(model, BY_UNIT);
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
        model_add(model, api_functions[function].name[2] == 'L' ? FLOW_SETS : FLOW_CHANGES, matrix);
        model_add(model, FLOW_READS, level);
    } else if (depth) {
        model_add(model, FLOW_WITH, model_value(model, level));
        model_add(model, FLOW_ENDS, matrix);
        model_add(model, FLOW_ENDS, level);
        model_set_value(model, stack, depth - 1);
    }
}

void describe_attribute_stack(struct model *model, const struct trim_rule *rule)
{
#define FIELD(name) \
    offsetof(struct model_attributes, name), sizeof((struct model_attributes){0}.name)
    static const struct {
        bool client;
        GLbitfield bits;
        size_t offset, size;
    } fields[] = {
        {false, GL_TEXTURE_BIT, FIELD(unit)},
        {false, GL_TEXTURE_BIT, FIELD(textures)},
        {false, GL_TRANSFORM_BIT, FIELD(matrix_mode)},
        {false, GL_ENABLE_BIT | GL_SCISSOR_BIT, FIELD(scissor_test)},
        {false, GL_ENABLE_BIT | GL_DEPTH_BUFFER_BIT, FIELD(depth_test)},
        {false, GL_ENABLE_BIT | GL_STENCIL_BUFFER_BIT, FIELD(stencil_test)},
        {false, GL_ENABLE_BIT | GL_LIGHTING_BIT, FIELD(color_material)},
        {false, GL_COLOR_BUFFER_BIT, FIELD(color_masked)},
        {false, GL_DEPTH_BUFFER_BIT, FIELD(depth_masked)},
        {false, GL_STENCIL_BUFFER_BIT, FIELD(stencil_masked)},
        {true, GL_CLIENT_VERTEX_ARRAY_BIT, FIELD(client_unit)},
        {true, GL_CLIENT_VERTEX_ARRAY_BIT, FIELD(array_buffer)},
        {true, GL_CLIENT_PIXEL_STORE_BIT, FIELD(pack_buffer)},
        {true, GL_CLIENT_PIXEL_STORE_BIT, FIELD(unpack_buffer)},
    };
#undef FIELD
    enum {
        DEEPEST = 64
    };
    (void)rule;
    struct model_context *context = model->context;
    enum api_function function = function_of(model);
    bool client = function == API_glPushClientAttrib || function == API_glPopClientAttrib;
    model_add(model, FLOW_KEEP, 0);
    if (function == API_glPushAttrib || function == API_glPushClientAttrib) {
        model_add(model, FLOW_READS_SETTINGS, 0);
        model->lost |= context->stacks[client].count == DEEPEST;
        ARRAY_PUSH(context->stacks[client],
                   (struct saved_attributes){(GLbitfield)model->args[0].u, context->now});
    } else if (context->stacks[client].count) {
        const struct saved_attributes *saved =
            &context->stacks[client].items[--context->stacks[client].count];
        for (size_t i = 0; i < COUNT_OF(fields); i++) {
            if (fields[i].client == client && (fields[i].bits & saved->mask))
                memcpy((char *)&context->now + fields[i].offset,
                       (const char *)&saved->attributes + fields[i].offset, fields[i].size);
        }
    }
}

void describe_bind_buffer(struct model *model, const struct trim_rule *rule)
{
    GLenum target = (GLenum)model->args[0].u;
    bool indexed = function_of(model) != API_glBindBuffer;
    GLuint buffer = (GLuint)model->args[1 + indexed].u;
    flow_key key = buffer_binding_key(model, target);
    model_add(model, FLOW_SETS, key);
    model_set_value(model, key, buffer);
    if (stacked_binding(model, target))
        *stacked_binding(model, target) = buffer;
    model_keep_if_first(model, flow_setting(SLOT_STORE, model->context->group, buffer));
    model->context->draws_may_store |=
        target == GL_SHADER_STORAGE_BUFFER || target == GL_ATOMIC_COUNTER_BUFFER;
    model->lost |= target == GL_QUERY_BUFFER;
    if (indexed && target == GL_UNIFORM_BUFFER)
        describe_setting(model, &(struct trim_rule){.key_args = 2});
    else if (indexed)
        describe_unknown(model, rule);
}

void describe_buffer_data(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    const union api_value *args = model->args;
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
void describe_location_query(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    uint64_t links = model_value(model, flow_setting(SLOT_PROGRAM, 0, 0));
    model_keep_if_first(model, flow_setting(links << 16 | function_of(model), model->args[0].u,
                                            model->call->api.result.u));
}
