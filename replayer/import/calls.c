// GL calls. apitrace records a client array as a pointer call with the bytes, just before the draw,
// and a write to a mapped buffer as a memcpy.
#include "formats/api/memory.h"
#include "formats/api/roles.h"
#include "reference/legacy/state.h"
#include "reference/state/buffer.h"
#include "reference/state/framebuffer.h"
#include "replayer/import/converter.h"

#include <string.h>

#define MOST_MAPPINGS 65536
// Stands for the address of a client array, which apitrace does not keep.
#define SOME_ADDRESS 0x1000

static GLuint bound_buffer(const struct converter *converter, int64_t target)
{
    return object_name(buffer_bound(converter_state(converter), (GLenum)target));
}

static union api_value scalar(enum api_type type, const struct value *value)
{
    union api_value result = {.i = value->integer};
    if (type == API_TYPE_DOUBLE)
        result.d = value->real;
    if (type == API_TYPE_ENUM || type == API_TYPE_BITFIELD || type == API_TYPE_U32)
        result.u = (uint32_t)result.u;
    if (type == API_TYPE_FLOAT) {
        result.u = 0;
        result.f = (float)value->real;
    }
    return result;
}

static struct trace_pointer convert_list(struct converter *converter, const struct value *list,
                                         union api_value *out)
{
    struct trace_pointer *items =
        parser_allocate(&converter->parser, converter->call, list->size, sizeof *items);
    union api_value *members =
        parser_allocate(&converter->parser, converter->call, list->size, sizeof *members);
    if (!items || !members)
        return (struct trace_pointer){TRACE_POINTER_MISSING};
    for (size_t i = 0; i < list->size; i++) {
        const struct value *item = &list->items[i];
        items[i] = (struct trace_pointer){item->bytes ? TRACE_POINTER_INPUT : TRACE_POINTER_OFFSET,
                                          item->bytes ? item->size : 0};
        members[i] = item->bytes ? (union api_value){.p = (void *)item->bytes}
                                 : (union api_value){.i = item->integer};
    }
    out->p = members;
    return (struct trace_pointer){TRACE_POINTER_LIST, list->size, items};
}

static struct trace_pointer convert_pointer(struct converter *converter,
                                            const struct api_pointer *rule,
                                            const struct api_param *param, union api_value *out)
{
    const struct value *value = &converter->call->args[rule->param];
    bool is_output = rule->class == API_POINTER_OUTPUT || rule->class == API_POINTER_OUTPUT_STRING;
    enum trace_pointer_kind kind = is_output ? TRACE_POINTER_OUTPUT : TRACE_POINTER_INPUT;
    if (value->kind != VALUE_BYTES && value->kind != VALUE_ARRAY) {
        // apitrace keeps a mere number for an input only if that is an offset.
        bool is_offset = rule->class == API_POINTER_INPUT && value->integer;
        if (rule->buffer_target && (is_offset || bound_buffer(converter, rule->buffer_target)))
            return (struct trace_pointer){TRACE_POINTER_OFFSET};
        if (!value->integer)
            return (struct trace_pointer){TRACE_POINTER_NULL};
        if (rule->count)
            out->p = NULL;
        return (struct trace_pointer){rule->count ? TRACE_POINTER_MISSING : TRACE_POINTER_ADDRESS};
    }
    if (!rule->count || rule->class == API_POINTER_KEPT_OUTPUT) {
        out->u = SOME_ADDRESS;
        return (struct trace_pointer){TRACE_POINTER_ADDRESS};
    }
    if (value->kind == VALUE_BYTES) {
        out->p = (void *)value->bytes;
        return (struct trace_pointer){kind, value->size + (param->type == API_TYPE_CHAR)};
    }
    if (rule->class == API_POINTER_STRING_ARRAY || rule->class == API_POINTER_INDEX_ARRAYS)
        return convert_list(converter, value, out);
    uint8_t *bytes = out->p =
        parser_allocate(&converter->parser, converter->call, value->size, rule->element_size);
    for (size_t i = 0; bytes && i < value->size; i++) {
        union api_value element = scalar(param->type, &value->items[i]);
        memcpy(bytes + i * rule->element_size, &element, rule->element_size);
    }
    return (struct trace_pointer){bytes ? kind : TRACE_POINTER_MISSING,
                                  value->size * rule->element_size};
}

// The pointer functions agree on their parameters' names.
static int64_t named_argument(const struct converter *converter, const char *name, int64_t absent)
{
    const struct api_function_info *info = &api_functions[converter->call->signature->function];
    for (int i = 0; i < info->param_count; i++) {
        if (strcmp(info->params[i].name, name) == 0)
            return converter->call->args[i].integer;
    }
    return absent;
}

static void emit_client_array(struct converter *converter, enum api_function function,
                              const struct value *blob)
{
    static const struct {
        enum api_function function;
        GLenum array;
        int size;
    } arrays[] = {{API_glVertexAttribPointer},
                  {API_glVertexAttribIPointer},
                  {API_glVertexAttribLPointer},
                  {API_glVertexPointer, GL_VERTEX_ARRAY},
                  {API_glVertexPointerEXT, GL_VERTEX_ARRAY},
                  {API_glNormalPointer, GL_NORMAL_ARRAY, 3},
                  {API_glNormalPointerEXT, GL_NORMAL_ARRAY, 3},
                  {API_glColorPointer, GL_COLOR_ARRAY},
                  {API_glColorPointerEXT, GL_COLOR_ARRAY},
                  {API_glSecondaryColorPointer, GL_SECONDARY_COLOR_ARRAY},
                  {API_glTexCoordPointer, GL_TEXTURE_COORD_ARRAY},
                  {API_glTexCoordPointerEXT, GL_TEXTURE_COORD_ARRAY},
                  {API_glFogCoordPointer, GL_FOG_COORD_ARRAY, 1},
                  {API_glIndexPointer, GL_INDEX_ARRAY, 1},
                  {API_glIndexPointerEXT, GL_INDEX_ARRAY, 1},
                  {API_glEdgeFlagPointer, GL_EDGE_FLAG_ARRAY, 1},
                  {API_glEdgeFlagPointerEXT, GL_EDGE_FLAG_ARRAY, 1}};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        if (arrays[i].function != function)
            continue;
        int64_t set = arrays[i].array == GL_TEXTURE_COORD_ARRAY
                          ? converter_state(converter)->legacy->client_unit
                          : 0;
        struct trace_client_array array = {
            arrays[i].array,
            (GLuint)named_argument(converter, "index", set),
            (int)named_argument(converter, "size", arrays[i].size),
            (GLenum)named_argument(converter, "type", GL_UNSIGNED_BYTE),
            (int)named_argument(converter, "stride", 0),
            named_argument(converter, "normalized", 0) != 0,
            function == API_glVertexAttribIPointer,
            function == API_glVertexAttribLPointer};
        converter_emit(converter, &(struct trace_event){
                                      TRACE_CLIENT_ARRAYS,
                                      .client_arrays = {{&array, 1}, {blob->bytes, blob->size}}});
    }
}

static void follow_mapping(struct converter *converter, enum api_function function)
{
    const struct foreign_call *call = converter->call;
    bool by_target = !(api_roles[function].flags & API_DIRECT);
    struct imported_mapping mapping = {
        converter->context->description.share_group,
        by_target ? bound_buffer(converter, call->args[0].integer) : (GLuint)call->args[0].integer,
        (uint64_t)call->result.integer, (uint64_t)named_argument(converter, "offset", 0)};
    for (size_t i = converter->mappings.count; i-- > 0;) {
        struct imported_mapping *old = &converter->mappings.items[i];
        if ((old->group == mapping.group && old->buffer == mapping.buffer) ||
            old->address == mapping.address)
            *old = converter->mappings.items[--converter->mappings.count];
    }
    if (api_kind_of(function) == API_KIND_MAP && mapping.address &&
        converter->mappings.count < MOST_MAPPINGS)
        ARRAY_PUSH(converter->mappings, mapping);
}

void convert_memcpy(struct converter *converter)
{
    const struct value *args = converter->call->args;
    const struct imported_mapping *nearest = NULL;
    uint64_t address = (uint64_t)args[0].integer;
    for (size_t i = 0; i < converter->mappings.count; i++) {
        const struct imported_mapping *mapping = &converter->mappings.items[i];
        if (mapping->address <= address && (!nearest || mapping->address > nearest->address))
            nearest = mapping;
    }
    if (!nearest || !args[1].bytes) {
        converter_lose(converter, "it writes to no mapped buffer");
        return;
    }
    uint64_t offset = address - nearest->address;
    converter_emit(converter, &(struct trace_event){TRACE_MAPPED_WRITE,
                                                    .mapped = {nearest->buffer,
                                                               nearest->offset + offset,
                                                               nearest->address,
                                                               offset,
                                                               {args[1].bytes, args[1].size}}});
}

static int64_t far_edge(const struct value *start, const struct value *size)
{
    return (int64_t)(GLint)start->integer + (GLint)size->integer;
}

// Of a viewport's four numbers.
static void reach_viewport(struct converter *converter, const struct value *box)
{
    surface_reach(converter, far_edge(&box[0], &box[2]), far_edge(&box[1], &box[3]));
}

// Of a blit's two corners.
static void reach_corners(struct converter *converter, const struct value *corners)
{
    surface_reach(converter, corners[corners[0].integer > corners[2].integer ? 0 : 2].integer,
                  corners[corners[1].integer > corners[3].integer ? 1 : 3].integer);
}

static void follow_window_size(struct converter *converter, enum api_function function)
{
    const struct value *args = converter->call->args;
    const struct value *array = &args[function == API_glViewportArrayv ? 2 : 1];
    if (function == API_glBlitNamedFramebuffer && !args[1].integer)
        reach_corners(converter, args + 6);
    if (!framebuffer_is_window(converter_state(converter)->framebuffers->draw))
        return;
    if (function == API_glViewport)
        reach_viewport(converter, args);
    else if (function == API_glViewportIndexedf && !args[0].integer)
        reach_viewport(converter, args + 1);
    else if ((function == API_glViewportIndexedfv || function == API_glViewportArrayv) &&
             !args[0].integer && value_item(array, 3)->kind != VALUE_NULL)
        reach_viewport(converter, array->items);
    else if (function == API_glBlitFramebuffer)
        reach_corners(converter, args + 4);
}

static void emit_call(struct converter *converter)
{
    const struct foreign_call *foreign = converter->call;
    const struct api_function_info *info = &api_functions[foreign->signature->function];
    const struct api_memory *memory = &api_memory[foreign->signature->function];
    union api_value args[API_MAX_PARAMS];
    struct trace_pointer pointers[API_MAX_PARAMS] = {0};
    struct trace_event event = {TRACE_CALL, info->name};
    struct trace_call *call = &event.call;
    *call = (struct trace_call){
        {foreign->signature->function, args, scalar(info->result.type, &foreign->result)},
        pointers};
    errors_follow(converter, call);
    // apitrace records what the memory held even if the driver refused to write to it.
    bool answer_doubted = call->flags && facts_doubt_answer(converter);
    for (int i = 0; i < info->param_count; i++) {
        const struct api_pointer *rule = api_pointer_of(call->api.function, i);
        args[i] = scalar(info->params[i].indirection ? API_TYPE_HANDLE : info->params[i].type,
                         &foreign->args[i]);
        if (rule)
            pointers[i] = convert_pointer(converter, rule, &info->params[i], &args[i]);
        if (pointers[i].kind == TRACE_POINTER_OUTPUT && (answer_doubted || call->error))
            pointers[i].kind = TRACE_POINTER_MISSING;
    }
    if (info->result.indirection && foreign->result.bytes) {
        call->api.result.p = (void *)foreign->result.bytes;
        call->result_pointer =
            (struct trace_pointer){TRACE_POINTER_OUTPUT, foreign->result.size + 1};
    } else if (info->result.indirection && call->api.result.u) {
        call->result_pointer.kind = TRACE_POINTER_ADDRESS;
    }
    if (memory->support == API_UNSUPPORTED) {
        call->flags |= TRACE_CALL_NOT_RECORDABLE;
        converter->result.lost++;
    }
    converter_emit(converter, &event);
}

void convert_gl_call(struct converter *converter)
{
    enum api_function function = api_functions[converter->call->signature->function].canonical;
    const struct api_memory *memory = &api_memory[function];
    converter->gl_calls++;
    if (function == API_glFrameTerminatorGREMEDY)
        surface_end_frame(converter);
    bool is_mere_text =
        api_kind_of(function) == API_KIND_ANNOTATION && memory->support == API_UNSUPPORTED;
    // The upload that apitrace puts after it stands for an EGL image.
    if (converter->call_written || is_mere_text || function == API_glEGLImageTargetTexture2DOES)
        return;
    follow_window_size(converter, function);
    emit_call(converter);
    links_follow(converter);
    if (api_kind_of(function) == API_KIND_MAP || api_kind_of(function) == API_KIND_UNMAP)
        follow_mapping(converter, function);
    if (!converter->writer)
        facts_learn(converter);
    else if (memory->pointer_count && memory->pointers[0].class == API_POINTER_CLIENT_ARRAY &&
             converter->call->args[memory->pointers[0].param].bytes)
        emit_client_array(converter, function, &converter->call->args[memory->pointers[0].param]);
}
