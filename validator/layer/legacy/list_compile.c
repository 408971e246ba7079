// Keeping calls in a display list, with copies of all that they point to.
#include "formats/api/roles.h"
#include "reference/legacy/display_list.h"
#include "reference/legacy/immediate.h"
#include "validator/layer/layer.h"
#include "validator/rules/draw.h"
#include "validator/rules/legacy.h"
#include "validator/rules/pixel_transfer.h"

#include <string.h>

static void ask_reference(void *user, struct api_call *call)
{
    (void)user;
    layer_call_nested(call);
}

static GLuint bound_buffer(void *context, GLenum target)
{
    return object_name(buffer_bound(context, target));
}

static void pixel_store(void *user, bool pack, struct pixel_store *store)
{
    const struct context *context = user;
    *store = pack ? context->pack : context->unpack;
}

// False if the call reads past a buffer, which is an error now rather than when the list runs.
static bool keep_memory(struct context *context, const struct api_call *call,
                        struct list_item *item)
{
    struct display_list *list = context->legacy->lists->open;
    const struct api_state state = {context, &context->features, ask_reference, bound_buffer,
                                    pixel_store};
    const struct api_memory *memory = &api_memory[call->function];
    for (int i = 0; i < memory->pointer_count; i++) {
        const struct api_pointer *pointer = &memory->pointers[i];
        const uint8_t *bytes = call->args[pointer->param].p;
        const struct buffer *buffer =
            pointer->buffer_target ? buffer_bound(context, pointer->buffer_target) : NULL;
        int64_t size = bytes || buffer ? api_pointer_size(pointer, call, &state) : 0;
        if (buffer && size > 0) {
            check_byte_access(context, PIXELS_UNPACK, bytes, (uint64_t)size, 1, UNLIMITED_SIZE);
            if (!layer_accepts())
                return false;
            bytes = buffer->store.bytes + (uintptr_t)bytes;
        }
        bool is_read = pointer->class == API_POINTER_INPUT || pointer->class == API_POINTER_STRING;
        item->args[pointer->param].p =
            is_read && size > 0 ? display_list_keep(list, bytes, (size_t)size) : NULL;
        if (pointer->buffer_target == GL_PIXEL_UNPACK_BUFFER)
            item->unpack = display_list_keep(list, &context->unpack, sizeof context->unpack);
    }
    return true;
}

static void keep_call(struct context *context, const struct api_call *call)
{
    struct display_list *list = context->legacy->lists->open;
    size_t size = (size_t)api_functions[call->function].param_count * sizeof *call->args;
    struct list_item item = {call->function, .args = display_list_keep(list, call->args, size)};
    if (api_memory[call->function].support == API_UNSUPPORTED)
        context_note_unsupported(context, "%s in a display list",
                                 api_functions[call->function].name);
    else if (keep_memory(context, call, &item))
        ARRAY_PUSH(list->items, item);
}

static void keep_attribute(struct context *context, int slot, const struct current_attribute *value)
{
    ARRAY_PUSH(context->legacy->lists->open->items,
               (struct list_item){API_FUNCTION_COUNT, .slot = slot, .value = *value});
}

// False past the end of the index buffer.
static bool index_at(const struct context *context, const struct draw *draw, size_t position,
                     GLuint *index)
{
    const struct buffer *buffer = context->vertices->bound->elements;
    size_t size = (size_t)vertex_type_size(draw->index_type);
    size_t at = (uintptr_t)draw->indices + position * size;
    if (buffer ? at > buffer->store.size || size > buffer->store.size - at : !draw->indices)
        return false;
    *index = 0;
    memcpy(index, buffer ? buffer->store.bytes + at : (const void *)at, size);
    return true;
}

static void keep_vertices(struct context *context, const struct draw *draw)
{
    static const GLenum index_types[] = {GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT,
                                         GL_NONE};
    const struct api_call begin = {API_glBegin, &(union api_value){draw->mode}};
    const struct api_call end = {API_glEnd, begin.args};
    if (draw->index_type)
        check_legacy_choice(context, "type", draw->index_type, index_types);
    check_legacy_size(context, "count", draw->count);
    if (!layer_accepts() || draw->count == 0)
        return;
    GLuint restart;
    bool restarts = draw->index_type && vertex_restart_index(context, draw->index_type, &restart);
    keep_call(context, &begin);
    for (GLsizei i = 0; i < draw->count; i++) {
        GLuint index = (GLuint)draw->first + (GLuint)i;
        if (draw->index_type && !index_at(context, draw, (size_t)i, &index))
            break;
        if (restarts && index == restart) {
            keep_call(context, &end);
            keep_call(context, &begin);
        } else {
            legacy_array_element(context, (int64_t)index + draw->base_vertex, keep_attribute);
        }
    }
    keep_call(context, &end);
}

// The argument of this name, or the draw's own element of it; 0 if there is none.
static int64_t draw_argument(const struct api_call *call, const char *name, size_t which)
{
    const struct api_function_info *function =
        &api_functions[api_functions[call->function].canonical];
    for (int i = 0; i < function->param_count; i++) {
        const struct api_param *param = &function->params[i];
        if (strcmp(param->name, name) != 0)
            continue;
        if (param->indirection == 2)
            return call->args[i].p ? ((const intptr_t *)call->args[i].p)[which] : 0;
        if (param->indirection && param->type == API_TYPE_I32)
            return call->args[i].p ? ((const GLint *)call->args[i].p)[which] : 0;
        return call->args[i].i;
    }
    return 0;
}

static void keep_element(struct context *context, const struct api_call *call)
{
    GLuint restart;
    bool restarts = vertex_restart_index(context, GL_UNSIGNED_INT, &restart) &&
                    restart == (GLuint)call->args[0].u;
    if (restarts && HAS(context, NV_primitive_restart))
        keep_call(context, &(struct api_call){API_glPrimitiveRestartNV, call->args});
    else if (restarts)
        context_note_unsupported(context,
                                 "glArrayElement with the restart index in a display list");
    else if (call->args[0].i >= 0)
        legacy_array_element(context, call->args[0].i, keep_attribute);
}

static void keep_draw(struct context *context, const struct api_call *call)
{
    if (api_functions[call->function].canonical == API_glArrayElement) {
        keep_element(context, call);
        return;
    }
    // The counts of several draws come as an array.
    bool several = api_pointer_of(call->function, 1);
    int64_t draws = several ? draw_argument(call, "drawcount", 0) : 1;
    check_legacy_size(context, "drawcount", draws);
    for (size_t i = 0; (int64_t)i < draws; i++)
        keep_vertices(context,
                      &(struct draw){.mode = (GLenum)call->args[0].u,
                                     .first = (GLint)draw_argument(call, "first", i),
                                     .count = (GLsizei)draw_argument(call, "count", i),
                                     .base_vertex = (GLint)draw_argument(call, "basevertex", i),
                                     .index_type = (GLenum)draw_argument(call, "type", i),
                                     .indices = (const void *)draw_argument(call, "indices", i)});
}

static bool is_proxy_call(const struct api_call *call)
{
    return api_kind_of(call->function) == API_KIND_DEFINE_IMAGE &&
           !(api_roles[call->function].flags & API_DIRECT) &&
           strstr(api_enum_name((GLenum)call->args[0].u), "PROXY");
}

bool display_list_compile(struct context *context, const struct api_call *call)
{
    enum api_listing treatment = api_roles[call->function].listing;
    if (treatment == API_LIST_EXECUTED || is_proxy_call(call))
        return true;
    check_listable(context, treatment != API_LIST_REFUSED);
    if (treatment == API_LIST_COMPILED)
        keep_call(context, call);
    else if (treatment == API_LIST_DEREFERENCED)
        keep_draw(context, call);
    return context->legacy->lists->mode == GL_COMPILE_AND_EXECUTE;
}
