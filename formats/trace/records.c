#include "formats/trace/records.h"

char trace_value_code(const struct api_param *param)
{
    static const char codes[API_TYPE_HANDLE + 1] = {
        [API_TYPE_VOID] = 'v',  [API_TYPE_CHAR] = 'i',   [API_TYPE_I8] = 'i',
        [API_TYPE_I16] = 'i',   [API_TYPE_I32] = 'i',    [API_TYPE_I64] = 'i',
        [API_TYPE_FLOAT] = 'f', [API_TYPE_DOUBLE] = 'd',
    };
    if (param->indirection)
        return 'p';
    return codes[param->type] ? codes[param->type] : 'u';
}

void trace_signature(enum api_function function, char signature[TRACE_PARAM_LIMIT + 2])
{
    const struct api_function_info *info = &api_functions[function];
    *signature++ = trace_value_code(&info->result);
    for (int i = 0; i < info->param_count; i++)
        *signature++ = trace_value_code(&info->params[i]);
    *signature = '\0';
}

// clang-format off
#define MEMBER(name) (((struct OWNER *)0)->name)
#define FIELD(name)                                                                          \
    {_Generic(MEMBER(name), bool: TRACE_FIELD_BOOL, int: TRACE_FIELD_I32,                    \
              uint32_t: TRACE_FIELD_U32, int64_t: TRACE_FIELD_I64, uint64_t: TRACE_FIELD_U64, \
              const char *: TRACE_FIELD_STRING, struct trace_bytes: TRACE_FIELD_BYTES),      \
     offsetof(struct OWNER, name)}
#define STRUCT(name, members) {TRACE_FIELD_STRUCT, offsetof(struct OWNER, name), members, 0, 1}
#define EACH(name, members)                                                     \
    {TRACE_FIELD_STRUCT, offsetof(struct OWNER, name), members, sizeof *MEMBER(name), \
     sizeof MEMBER(name) / sizeof *MEMBER(name)}
#define LIST(name, members) \
    {TRACE_FIELD_LIST, offsetof(struct OWNER, name), members, sizeof *MEMBER(name).items}
#define FIELDS(...) (const struct trace_field[]){__VA_ARGS__, {TRACE_FIELD_END}}
#define DEFINE_FIELDS(name, ...) \
    static const struct trace_field name[] = {__VA_ARGS__, {TRACE_FIELD_END}}

// Fields are only ever added, and only at the end of an event.

DEFINE_FIELDS(one_int, {TRACE_FIELD_I32});
DEFINE_FIELDS(one_enum, {TRACE_FIELD_U32});
DEFINE_FIELDS(one_double, {TRACE_FIELD_DOUBLE});

#define OWNER trace_config
DEFINE_FIELDS(config, FIELD(red_bits), FIELD(green_bits), FIELD(blue_bits), FIELD(alpha_bits),
              FIELD(depth_bits), FIELD(stencil_bits), FIELD(accum_bits), FIELD(samples),
              FIELD(srgb), FIELD(double_buffered), FIELD(floating_point));
#undef OWNER

#define OWNER trace_api
DEFINE_FIELDS(api, FIELD(es), FIELD(version), FIELD(core), FIELD(forward_compatible), FIELD(debug),
              FIELD(robust), FIELD(no_error));
#undef OWNER

#define OWNER trace_limit
DEFINE_FIELDS(limit, FIELD(name), LIST(values, one_double));
#undef OWNER

#define OWNER trace_client_array
DEFINE_FIELDS(client_array, FIELD(array), FIELD(index), FIELD(size), FIELD(type), FIELD(stride),
              FIELD(normalized), FIELD(integer), FIELD(doubles), FIELD(offset));
#undef OWNER

#define OWNER trace_resource
DEFINE_FIELDS(resource, FIELD(interface), FIELD(name), FIELD(type), FIELD(size), FIELD(index),
              FIELD(output_index), LIST(locations, one_int));
#undef OWNER

#define OWNER trace_shader_source
DEFINE_FIELDS(shader_source, FIELD(stage), FIELD(text));
#undef OWNER

#define OWNER trace_stack_frame
DEFINE_FIELDS(stack_frame, FIELD(module), FIELD(build_id), FIELD(offset));
#undef OWNER

#define OWNER trace_event
DEFINE_FIELDS(mapped, FIELD(mapped.buffer), FIELD(mapped.buffer_offset), FIELD(mapped.mapping),
              FIELD(mapped.mapping_offset), FIELD(mapped.bytes));

const struct trace_field *const trace_event_fields[TRACE_KIND_END] = {
    [TRACE_CREATE_CONTEXT] = FIELDS(
        FIELD(function), FIELD(context.id), FIELD(context.share_with), FIELD(context.share_group),
        STRUCT(context.requested, api), STRUCT(context.config, config)),
    [TRACE_DESTROY_CONTEXT] = FIELDS(FIELD(function), FIELD(context.id)),
    [TRACE_MAKE_CURRENT] = FIELDS(
        FIELD(function), FIELD(make_current.context), FIELD(make_current.draw),
        FIELD(make_current.read)),
    [TRACE_SURFACE] = FIELDS(
        FIELD(function), FIELD(surface.id), FIELD(surface.type), FIELD(surface.width),
        FIELD(surface.height), STRUCT(surface.config, config), FIELD(surface.egl),
        FIELD(surface.guessed)),
    [TRACE_DESTROY_SURFACE] = FIELDS(FIELD(function), FIELD(surface.id)),
    [TRACE_PRESENT] = FIELDS(
        FIELD(function), FIELD(present.surface), FIELD(present.preserved), FIELD(present.width),
        FIELD(present.height), FIELD(present.snapshot)),
    [TRACE_CREATE_IMAGE] = FIELDS(
        FIELD(function), FIELD(image.id), FIELD(image.context), FIELD(image.target),
        FIELD(image.name), FIELD(image.level), FIELD(image.layer)),
    [TRACE_DESTROY_IMAGE] = FIELDS(FIELD(function), FIELD(image.id)),
    [TRACE_BIND_SURFACE_TEXTURE] = FIELDS(
        FIELD(function), FIELD(surface_texture.surface), FIELD(surface_texture.bound)),
    [TRACE_CONTEXT_INFO] = FIELDS(
        FIELD(context_info.context), STRUCT(context_info.api, api), FIELD(context_info.vendor),
        FIELD(context_info.renderer), FIELD(context_info.version),
        FIELD(context_info.glsl_version), FIELD(context_info.extensions),
        LIST(context_info.limits, limit), FIELD(context_info.partial),
        FIELD(context_info.more_extensions)),
    [TRACE_MAPPED_WRITE] = mapped,
    [TRACE_MAPPED_READ] = mapped,
    [TRACE_CLIENT_ARRAYS] = FIELDS(
        LIST(client_arrays.arrays, client_array), FIELD(client_arrays.bytes)),
    [TRACE_SHADER_INFO] = FIELDS(
        FIELD(shader_info.shader), FIELD(shader_info.compiled), FIELD(shader_info.log)),
    [TRACE_PROGRAM_INFO] = FIELDS(
        FIELD(program_info.program), FIELD(program_info.linked), FIELD(program_info.log),
        LIST(program_info.resources, resource), LIST(program_info.sources, shader_source),
        FIELD(program_info.partial)),
    [TRACE_IMAGE_FORMAT] = FIELDS(
        FIELD(image_format.target), FIELD(image_format.name), FIELD(image_format.level),
        FIELD(image_format.requested), FIELD(image_format.format), FIELD(image_format.type),
        FIELD(image_format.internal_format), FIELD(image_format.compressed),
        FIELD(image_format.samples), EACH(image_format.bits, one_int),
        EACH(image_format.types, one_enum)),
    [TRACE_NOTICE] = FIELDS(FIELD(notice.text), FIELD(notice.incomplete)),
    [TRACE_STACK] = FIELDS(
        FIELD(stack_info.id), LIST(stack_info.frames, stack_frame), FIELD(stack_info.text)),
    [TRACE_PROCESS] = FIELDS(FIELD(process.program), FIELD(process.recorder), FIELD(process.pid)),
    [TRACE_OTHER_CALL] = FIELDS(FIELD(function), FIELD(other_call)),
};
// clang-format on
