#include "replayer/look/state/stamp_call.h"

#include "formats/api/names.h"
#include "formats/api/roles.h"
#include "reference/legacy/state.h"
#include "reference/state/assembly.h"
#include "replayer/look/state/fields.h"

static void bind_texture(const struct setting_call *set)
{
    struct texture_state *textures = set->context->textures;
    int unit = subject_unit(set->context, set->call);
    struct index_range range = argument_named(set->call, "target")
                                   ? (struct index_range){unit, unit + 1}
                                   : subject_indices(set->call, textures->unit_count);
    for (int i = range.first; i < range.end; i++)
        for (int target = 0; target < TEXTURE_TARGET_COUNT; target++)
            if (textures->units[i].bound_at[target] == set->context->call)
                STAMP(textures->units[i].bound[target]);
}

static void bind_sampler(const struct setting_call *set)
{
    struct index_range range = subject_indices(set->call, MAX_TEXTURE_UNITS);
    for (int i = range.first; i < range.end; i++)
        STAMP(set->context->textures->units[i].sampler);
}

static void bind_image(const struct setting_call *set)
{
    struct index_range range = subject_indices(set->call, MAX_TEXTURE_UNITS);
    for (int i = range.first; i < range.end; i++)
        STAMP(set->context->textures->image_units[i]);
}

static void bind_buffer(const struct setting_call *set)
{
    GLenum given = (GLenum)argument_or(set->call, "target", GL_ELEMENT_ARRAY_BUFFER);
    enum buffer_target target = buffer_target_of(set->context, given);
    struct vertex_array *array = subject_vertex_array(set->context, set->call);
    bool several = argument_named(set->call, "first");
    if (target == BUFFER_ELEMENT_ARRAY && array)
        STAMP(array->elements);
    else if (target < BUFFER_ELEMENT_ARRAY && !several)
        STAMP(set->context->buffers->bound[target]);
    if (!several && !argument_named(set->call, "index"))
        return;
    int count = 0;
    struct buffer_range *ranges = buffer_ranges(set->context, given, &count);
    struct index_range range = subject_indices(set->call, count);
    for (int i = range.first; ranges && i < range.end; i++)
        STAMP(ranges[i]);
}

static void bind_framebuffer(const struct setting_call *set)
{
    if (enum_argument(set, "target") != GL_READ_FRAMEBUFFER)
        STAMP(set->context->framebuffers->draw);
    if (enum_argument(set, "target") != GL_DRAW_FRAMEBUFFER)
        STAMP(set->context->framebuffers->read);
}

static void attach(const struct setting_call *set)
{
    struct framebuffer *framebuffer = subject_framebuffer(set->context, set->call, GL_FRAMEBUFFER);
    GLenum given = enum_argument(set, "attachment");
    for (enum attachment_point point = 0; framebuffer && point < POINT_COUNT; point++)
        if (attachment_point_name(point) == given ||
            (given == GL_DEPTH_STENCIL_ATTACHMENT && point >= POINT_DEPTH))
            STAMP(framebuffer->attachments[point]);
}

static void choose_draw_buffers(const struct setting_call *set)
{
    struct framebuffer *framebuffer = subject_framebuffer(set->context, set->call, GL_FRAMEBUFFER);
    if (framebuffer)
        STAMP(framebuffer->draw_buffers);
}

static void choose_read_buffer(const struct setting_call *set)
{
    struct framebuffer *framebuffer =
        subject_framebuffer(set->context, set->call, GL_READ_FRAMEBUFFER);
    if (framebuffer)
        STAMP(framebuffer->read_buffer);
}

static void define_texture(const struct setting_call *set)
{
    const struct texture *texture = subject_texture(set->context, set->call);
    for (int level = 0; texture && level < MAX_TEXTURE_LEVELS; level++) {
        const struct image *image = texture_image(texture, level, 0);
        if (image->format && image->defined_at == set->context->call)
            STAMP(image->defined_at);
    }
}

static void define_renderbuffer(const struct setting_call *set)
{
    const struct renderbuffer *renderbuffer = subject_renderbuffer(set->context, set->call);
    if (renderbuffer)
        STAMP(renderbuffer->image.defined_at);
}

static void stamp_named_field(const struct setting_call *set, const struct field *table,
                              const void *holder)
{
    GLenum name = enum_argument(set, "pname");
    bool one_swizzle = name >= GL_TEXTURE_SWIZZLE_R && name <= GL_TEXTURE_SWIZZLE_A;
    const struct field *field = field_find(table, one_swizzle ? GL_TEXTURE_SWIZZLE_RGBA : name);
    if (field)
        stamps_put(set->stamps, field_place(field, holder, 0));
}

static void set_texture_parameter(const struct setting_call *set)
{
    const struct texture *texture = subject_texture(set->context, set->call);
    if (!texture)
        return;
    stamp_named_field(set, sampler_fields, &texture->parameters.sampler);
    stamp_named_field(set, texture_fields, &texture->parameters);
}

static void set_uniform(const struct setting_call *set, int64_t given)
{
    const struct program *program = subject_program(set->context, set->call);
    const struct linkage *linkage = program ? program->linkage : NULL;
    const struct uniform_location *first = linkage ? linkage_locate(linkage, (GLint)given) : NULL;
    if (!first || !linkage_uniform_words(linkage, first))
        return;
    int size = linkage->executable->uniforms[linkage->uniforms.items[first->uniform].index].size;
    int count = clamp_int(argument_or(set->call, "count", 1), 0, size - first->element);
    for (int i = 0; i < count; i++) {
        const struct uniform_location at = {first->uniform, first->element + i};
        STAMP(*linkage_uniform_words(linkage, &at));
    }
}

static void bind_block(const struct setting_call *set)
{
    const struct program *program = subject_program(set->context, set->call);
    if (!program || !program->linkage)
        return;
    const struct linkage *linkage = program->linkage;
    bool storage = argument_named(set->call, "storageBlockIndex");
    const block_indices *indices = storage ? &linkage->storage_blocks : &linkage->blocks;
    uint64_t given = set->call->args[1].u;
    if (given < indices->count && indices->items[given] >= 0)
        STAMP(
            (storage ? linkage->storage_bindings : linkage->block_bindings)[indices->items[given]]);
}

static void choose_subroutines(const struct setting_call *set)
{
    enum shader_stage stage = shader_stage_of(enum_argument(set, "shadertype"));
    if (stage < STAGE_COUNT)
        STAMP(set->context->programs->subroutines[stage]);
}

static void bind_assembly(const struct setting_call *set)
{
    STAMP(assembly_target_of(set->context, enum_argument(set, "target"))->bound);
}

static void load_assembly(const struct setting_call *set)
{
    STAMP(assembly_target_of(set->context, enum_argument(set, "target"))->bound->text);
}

static void stamp_assembly_parameters(const struct setting_call *set, bool local)
{
    const struct assembly_target *target =
        assembly_target_of(set->context, enum_argument(set, "target"));
    const assembly_parameters *list = local ? &target->bound->locals : &target->environment;
    struct index_range range = subject_indices(set->call, (int)(list->count / 4));
    for (int i = range.first; i < range.end; i++)
        stamps_put(set->stamps, place_in_list(list, (size_t)i));
}

static void set_environment_parameter(const struct setting_call *set)
{
    stamp_assembly_parameters(set, false);
}

static void set_local_parameter(const struct setting_call *set)
{
    stamp_assembly_parameters(set, true);
}

// For the settings that have no row of their own.
static void set_other(const struct setting_call *set)
{
    const struct api_names *names = &api_names[set->call->function];
    for (const struct api_name *name = names->names; name < names->names + names->count; name++) {
        if (name->param < 0 || name->array)
            continue;
        const union api_value *value = &set->call->args[name->param];
        const struct sampler *sampler =
            name->kind == API_NAME_SAMPLER ? sampler_find(set->context, (GLuint)value->u) : NULL;
        if (name->kind == API_NAME_LOCATION)
            set_uniform(set, value->i);
        else if (name->kind == API_NAME_TEXTURE)
            set_texture_parameter(set);
        else if (sampler)
            stamp_named_field(set, sampler_fields, &sampler->state);
    }
    if (api_roles[set->call->function].scope & API_PER_TEXTURE)
        set_texture_parameter(set);
}

static void stamp_source(const struct setting_call *set, const struct vertex_binding *binding)
{
    STAMP(binding->buffer);
    STAMP(binding->offset);
    STAMP(binding->stride);
}

static void enable_array(const struct setting_call *set)
{
    const struct vertex_array *array = subject_vertex_array(set->context, set->call);
    int64_t slot = argument_or(set->call, "index", -1);
    if (slot < 0 && context_has_fixed_function(set->context))
        slot = legacy_array_slot(set->context, (GLenum)set->call->args[0].u);
    if (array && slot >= 0 && slot < ARRAY_SLOT_COUNT)
        stamps_put(set->stamps, place_of_bit(&array->enabled, (size_t)slot));
}

static void set_array(const struct setting_call *set)
{
    const struct vertex_array *array = subject_vertex_array(set->context, set->call);
    if (!array)
        return;
    int64_t attribute = argument_or(set->call, "attribindex", -1);
    bool divides = argument_named(set->call, "divisor");
    bool binds = argument_named(set->call, "bindingindex") || argument_named(set->call, "buffers");
    if (attribute >= 0 && attribute < ARRAY_SLOT_COUNT) {
        stamps_put(set->stamps, binds ? PLACE(array->attributes[attribute].binding)
                                      : PLACE(array->attributes[attribute].format.type));
        return;
    }
    struct index_range range = subject_indices(set->call, ARRAY_SLOT_COUNT);
    for (int i = range.first; i < range.end; i++) {
        if (divides) {
            STAMP(array->bindings[i].divisor);
        } else if (binds) {
            stamp_source(set, &array->bindings[i]);
        } else if (array->attributes[i].set_at == set->context->call) {
            STAMP(array->attributes[i].format.type);
            stamp_source(set, &array->bindings[i]);
        }
    }
}

static void set_attribute(const struct setting_call *set)
{
    if (set->call->args[0].u < MAX_VERTEX_ATTRIBS)
        STAMP(set->context->vertices->current[set->call->args[0].u].type);
}

static void enable_on_unit(const struct setting_call *set)
{
    int unit = subject_unit(set->context, set->call);
    if (!context_has_fixed_function(set->context) || unit >= MAX_LEGACY_TEXTURE_UNITS ||
        argument_named(set->call, "index"))
        return;
    for (int i = 0; i < UNIT_SWITCH_COUNT; i++)
        if (unit_capabilities[i] == set->call->args[0].u)
            STAMP(set->context->legacy->now.switches.units[unit][i]);
    enable_array(set);
}

static stamper *const by_kind[API_KIND_COUNT] = {
    [API_KIND_DEFINE_IMAGE] = define_texture,
    [API_KIND_ALLOCATE_TEXTURE] = define_texture,
    [API_KIND_GENERATE_MIPMAPS] = define_texture,
    [API_KIND_ALLOCATE_RENDERBUFFER] = define_renderbuffer,
    [API_KIND_BIND_BUFFER] = bind_buffer,
    [API_KIND_BIND_TEXTURE] = bind_texture,
    [API_KIND_BIND_FRAMEBUFFER] = bind_framebuffer,
    [API_KIND_ATTACH] = attach,
    [API_KIND_CHOOSE_BUFFERS] = choose_draw_buffers,
    [API_KIND_ENABLE] = enable_on_unit,
    [API_KIND_ATTRIBUTE] = set_attribute,
    [API_KIND_SETTING] = set_other,
    [API_KIND_ARRAY_SETTING] = set_array,
    [API_KIND_OTHER_ARRAY_STATE] = set_array,
    [API_KIND_OTHER_PROGRAM_STATE] = set_other,
    [API_KIND_OTHER_TEXTURE_STATE] = set_other,
};

// clang-format off
#define EACH_VECTOR(stem, body) \
    [API_##stem##4fARB] = (body), [API_##stem##4fvARB] = (body), [API_##stem##4dARB] = (body), \
    [API_##stem##4dvARB] = (body), [API_##stem##s4fvEXT] = (body)
#define EITHER_WAY(stem) [API_glEnable##stem] = enable_array, [API_glDisable##stem] = enable_array
// clang-format on

// These come before the kinds.
static stamper *const by_function[API_FUNCTION_COUNT] = {
    [API_glBindSampler] = bind_sampler,
    [API_glBindSamplers] = bind_sampler,
    [API_glBindImageTexture] = bind_image,
    [API_glBindImageTextures] = bind_image,
    [API_glReadBuffer] = choose_read_buffer,
    [API_glReadBufferNV] = choose_read_buffer,
    [API_glNamedFramebufferReadBuffer] = choose_read_buffer,
    [API_glFramebufferReadBufferEXT] = choose_read_buffer,
    [API_glTextureView] = define_texture,
    [API_glUniformBlockBinding] = bind_block,
    [API_glShaderStorageBlockBinding] = bind_block,
    [API_glUniformSubroutinesuiv] = choose_subroutines,
    [API_glBindProgramARB] = bind_assembly,
    [API_glProgramStringARB] = load_assembly,
    EACH_VECTOR(glProgramEnvParameter, set_environment_parameter),
    EACH_VECTOR(glProgramLocalParameter, set_local_parameter),
    EITHER_WAY(VertexAttribArray),
    EITHER_WAY(VertexArrayAttrib),
    EITHER_WAY(ClientState),
};

void stamp_call(struct stamps *stamps, const struct context *context, const struct api_call *call)
{
    stamper *stamp = by_function[api_functions[call->function].canonical];
    if (!stamp)
        stamp = by_kind[api_kind_of(call->function)];
    if (context_has_fixed_function(context) && fixed_function_stamper(call->function))
        stamp = fixed_function_stamper(call->function);
    if (stamp)
        stamp(&(struct setting_call){stamps, context, call});
}
