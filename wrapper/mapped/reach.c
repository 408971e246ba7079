#include "wrapper/mapped/reach.h"

#include "formats/api/roles.h"
#include "wrapper/buffer_bytes.h"
#include "wrapper/mapped/pending_reads.h"
#include "wrapper/session.h"
#include "wrapper/traits.h"

#include <stdlib.h>

// Indices or commands of more bytes than this are not followed.
#define LARGEST_READ ((uint64_t)256 << 20)

enum {
    DISPATCH_COMMAND_SIZE = 3 * sizeof(GLuint),
    // Between the rows of an image, a gap of up to this is compared rather than stepped over.
    SMALL_GAP = 256
};

static void use_gathered(struct reach *reach)
{
    struct context *context = reach->context;
    struct buffer_span span = reach->gathered;
    reach->gathered = (struct buffer_span){0};
    if (!span.buffer)
        return;
    mappings_use(context->group, reach->access == REACH_OVERWRITES ? MAPPED_REPLACE : MAPPED_READ,
                 span);
    if (reach->access != REACH_READS && mappings_watches(context->group, span.buffer))
        ARRAY_PUSH(context->gl_writes, span);
}

void reach_add(struct reach *reach, enum reach_access access, GLuint buffer, uint64_t start,
               uint64_t size)
{
    struct buffer_span span = {buffer, start,
                               size < UINT64_MAX - start ? start + size : UINT64_MAX};
    if (!buffer || !size || (access == reach->access && buffer_span_join(&reach->gathered, span)))
        return;
    use_gathered(reach);
    reach->gathered = span;
    reach->access = access;
}

// A program that has a shader write its indices or commands orders only that use of them.
static bool read_from_driver(struct reach *reach, GLenum target, size_t start, size_t size,
                             void *bytes)
{
    struct context *context = reach->context;
    if (!context->can_read_shader_writes)
        ASK(context, glMemoryBarrier, {GL_BUFFER_UPDATE_BARRIER_BIT});
    context->can_read_shader_writes = true;
    reach->is_unknown |= context_query_failed(context);
    bool read = api_read_buffer(&context->state, target, start, size, bytes);
    if (!context_query_failed(context) && read)
        return true;
    read = context->features.es && buffer_bytes_read(context, target, start, size, bytes);
    return !context_query_failed(context) && read;
}

void *reach_read(struct reach *reach, GLenum target, uint64_t start, uint64_t size)
{
    struct context *context = reach->context;
    GLuint buffer = api_bound_buffer(&context->state, target);
    reach_add(reach, REACH_READS, buffer, start, size);
    use_gathered(reach);
    void *bytes =
        buffer && size <= LARGEST_READ && start <= PTRDIFF_MAX ? malloc((size_t)size) : NULL;
    if (bytes &&
        (mappings_copy(context->group, (struct buffer_span){buffer, start, start + size}, bytes) ||
         read_from_driver(reach, target, (size_t)start, (size_t)size, bytes)))
        return bytes;
    free(bytes);
    return NULL;
}

static void reach_rows(struct reach *reach, enum reach_access access, GLuint buffer, uint64_t start,
                       const struct pixel_layout *layout)
{
    size_t gap = layout->row_stride > layout->row_size ? layout->row_stride - layout->row_size : 0;
    bool by_rows = gap > (access == REACH_READS ? SMALL_GAP : 0);
    size_t rows = by_rows ? layout->rows : 1;
    size_t size = layout->row_size + (by_rows ? 0 : (layout->rows - 1) * layout->row_stride);
    for (size_t image = 0; layout->end && image < layout->images; image++)
        for (size_t row = 0; row < rows; row++)
            reach_add(reach, access, buffer,
                      start + layout->first + image * layout->image_stride +
                          row * layout->row_stride,
                      size);
}

static bool is_transfer(const struct api_pointer *pointer)
{
    return pointer->buffer_target == GL_PIXEL_UNPACK_BUFFER ||
           pointer->buffer_target == GL_PIXEL_PACK_BUFFER ||
           pointer->buffer_target == GL_QUERY_BUFFER;
}

// An image that ends beyond its buffer is refused, and may have any number of rows.
static bool fits_buffer(struct context *context, GLenum target, uint64_t start, uint64_t size)
{
    GLint64 total = 0;
    ASK(context, glGetBufferParameteri64v, {target}, {GL_BUFFER_SIZE}, {.p = &total});
    return start <= (uint64_t)total && size <= (uint64_t)total - start;
}

static void reach_transfer(struct reach *reach, const struct api_call *call,
                           const struct api_pointer *pointer)
{
    struct context *context = reach->context;
    GLuint buffer = api_bound_buffer(&context->state, pointer->buffer_target);
    if (!mappings_watches(context->group, buffer))
        return;
    enum reach_access access =
        pointer->buffer_target == GL_PIXEL_UNPACK_BUFFER ? REACH_READS : REACH_OVERWRITES;
    uint64_t start = (uintptr_t)call->args[pointer->param].p;
    struct pixel_layout layout;
    if (api_pixel_layout(pointer, call, &context->state, &layout) && layout.row_size &&
        fits_buffer(context, pointer->buffer_target, start, layout.end)) {
        reach_rows(reach, access, buffer, start, &layout);
        return;
    }
    int64_t size = api_pointer_size(pointer, call, &context->state);
    reach_add(reach,
              access == REACH_READS || (size >= 0 && !pointer->pixels) ? access : REACH_MAY_WRITE,
              buffer, start, size >= 0 ? (uint64_t)size : REACH_TO_THE_END);
}

// The names of the parameters that give a buffer and an offset in it. The functions agree on them.
struct operand_names {
    const char *target, *buffer, *offset;
};

static const struct operand_names only_operand = {"target", "buffer", "offset"},
                                  source_operand = {"readTarget", "readBuffer", "readOffset"},
                                  copy_operand = {"writeTarget", "writeBuffer", "writeOffset"};

// False if the call has no such operand. With no offset, it is all of the buffer.
static bool find_operand(struct context *context, const struct api_call *call,
                         const struct operand_names *names, struct buffer_span *span)
{
    const union api_value *target = call_argument(call, names->target);
    const union api_value *buffer = target ? NULL : call_argument(call, names->buffer);
    const union api_value *offset = call_argument(call, names->offset);
    const union api_value *size = offset ? call_argument(call, "size") : NULL;
    if (!size && offset)
        size = call_argument(call, "length");
    if (!target && !buffer)
        return false;
    *span = (struct buffer_span){buffer ? (GLuint)buffer->u
                                        : api_bound_buffer(&context->state, (GLenum)target->u),
                                 offset ? offset->u : 0, size ? offset->u + size->u : UINT64_MAX};
    return true;
}

static bool reach_operand(struct reach *reach, const struct api_call *call,
                          const struct operand_names *names, enum reach_access access)
{
    struct buffer_span span;
    bool found = find_operand(reach->context, call, names, &span);
    if (found && span.start < span.end)
        reach_add(reach, access, span.buffer, span.start, span.end - span.start);
    return found;
}

static void reach_update(struct reach *reach, const struct api_call *call)
{
    bool copies = reach_operand(reach, call, &source_operand, REACH_READS);
    reach->is_unknown |=
        !reach_operand(reach, call, copies ? &copy_operand : &only_operand, REACH_OVERWRITES);
}

static void reach_buffer_readback(struct reach *reach, const struct api_call *call)
{
    reach->is_unknown |= !reach_operand(reach, call, &only_operand, REACH_READS);
}

static void reach_stored_query(struct reach *reach, const struct api_call *call)
{
    bool is_wide = call->function == API_glGetQueryBufferObjecti64v ||
                   call->function == API_glGetQueryBufferObjectui64v;
    reach_add(reach, REACH_OVERWRITES, (GLuint)call_argument(call, "buffer")->u,
              call_argument(call, "offset")->u, is_wide ? sizeof(GLuint64) : sizeof(GLuint));
}

static void reach_invalidation(struct reach *reach, const struct api_call *call)
{
    struct buffer_span span;
    if (api_roles[call->function].writes & API_BUFFERS &&
        find_operand(reach->context, call, &only_operand, &span))
        mappings_use(reach->context->group, MAPPED_INVALIDATE, span);
}

static void reach_dispatch(struct reach *reach, const struct api_call *call)
{
    if (call->function == API_glDispatchComputeIndirect)
        reach_add(reach, REACH_READS,
                  api_bound_buffer(&reach->context->state, GL_DISPATCH_INDIRECT_BUFFER),
                  call->args[0].u, DISPATCH_COMMAND_SIZE);
    reach_shaders(reach, false);
}

// The indirect draws of mesh shaders are not followed.
static void reach_draw(struct reach *reach, const struct api_call *call)
{
    reach->is_unknown |=
        !(api_roles[call->function].reads & API_VERTICES) && call_argument(call, "indirect");
    reach_shaders(reach, true);
}

static void reach_begin(struct reach *reach, const struct api_call *call)
{
    reach_find_arrays(reach->context);
    reach_draw(reach, call);
}

// A list may use any program, and may enable arrays.
static void reach_list(struct reach *reach, const struct api_call *call)
{
    reach->is_unknown = true;
    reach->context->buffer_arrays_known = false;
    reach_draw(reach, call);
}

static void note_barrier(struct reach *reach, const struct api_call *call)
{
    (void)call;
    reach->context->can_read_shader_writes = false;
}

static void (*const by_kind[API_KIND_COUNT])(struct reach *reach, const struct api_call *call) = {
    [API_KIND_DRAW] = reach_draw,
    [API_KIND_DRAW_PIXELS] = reach_draw,
    [API_KIND_BEGIN] = reach_begin,
    [API_KIND_CALL_LIST] = reach_list,
    [API_KIND_DISPATCH] = reach_dispatch,
    [API_KIND_UPDATE_BUFFER] = reach_update,
    [API_KIND_READ_BUFFER] = reach_buffer_readback,
    [API_KIND_STORE_QUERY] = reach_stored_query,
    [API_KIND_INVALIDATE] = reach_invalidation,
    [API_KIND_BARRIER] = note_barrier,
};

static bool waits_for_fence(enum api_function function)
{
    enum api_function core = api_functions[function].canonical;
    return core == API_glClientWaitSync || core == API_glGetSynciv;
}

// A readback into a buffer does not wait.
static bool waits_for_everything(const struct api_call *call, const struct capture *capture)
{
    const struct api_memory *memory = &api_memory[call->function];
    for (int i = 0; i < memory->pointer_count; i++)
        if (is_transfer(&memory->pointers[i]) && memory->pointers[i].class == API_POINTER_OUTPUT)
            return capture->pointers[memory->pointers[i].param].kind != TRACE_POINTER_OFFSET;
    return call->function == API_glFinish || api_kind_of(call->function) == API_KIND_READ_BUFFER;
}

bool reach_concerns(enum api_function function)
{
    const struct api_memory *memory = &api_memory[function];
    for (int i = 0; i < memory->pointer_count; i++)
        if (is_transfer(&memory->pointers[i]))
            return true;
    return by_kind[api_kind_of(function)] || api_roles[function].reads & API_VERTICES ||
           waits_for_fence(function) || function == API_glFinish;
}

static void reach_everything(struct reach *reach)
{
    GLuint *buffers = mappings_list_watched(reach->context->group);
    for (const GLuint *buffer = buffers; *buffer; buffer++)
        reach_add(reach, REACH_READS, *buffer, 0, REACH_TO_THE_END);
    free(buffers);
}

static void reach_call(struct reach *reach, const struct api_call *call,
                       const struct capture *capture)
{
    const struct api_role *role = &api_roles[call->function];
    const struct api_memory *memory = &api_memory[call->function];
    if (reach->context->in_primitive && role->kind != API_KIND_ARRAY_ELEMENT) {
        reach->is_unknown = true;
        return;
    }
    if (role->reads & API_VERTICES)
        reach_vertices(reach, call, !capture->unreadable && !capture->unmeasured);
    for (int i = 0; i < memory->pointer_count; i++)
        if (is_transfer(&memory->pointers[i]) &&
            capture->pointers[memory->pointers[i].param].kind == TRACE_POINTER_OFFSET)
            reach_transfer(reach, call, &memory->pointers[i]);
    if (by_kind[role->kind])
        by_kind[role->kind](reach, call);
    reach->is_unknown |= context_query_failed(reach->context);
}

// A trace that begins in the middle of a run reads its buffers from the driver, so nothing is
// followed until then. GL may still be writing to them at that moment.
static bool is_recorded(struct context *context)
{
    if (!session.is_partial)
        return true;
    if (!session_is_writing()) {
        context->can_read_shader_writes = context->buffer_arrays_known = false;
        return false;
    }
    if (context->finished_for != session.beginnings)
        ASK(context, glFinish, {0});
    context->finished_for = session.beginnings;
    return true;
}

void reach_before_call(struct context *context, const struct api_call *call,
                       const struct capture *capture)
{
    if (!is_recorded(context))
        return;
    struct reach reach = {context};
    reach_call(&reach, call, capture);
    if (reach.is_unknown)
        reach_everything(&reach);
    use_gathered(&reach);
    if (waits_for_everything(call, capture))
        mappings_before_wait(context->group, NULL);
    else if (waits_for_fence(call->function) && call->args[0].p)
        mappings_before_wait(context->group, call->args[0].p);
}

void reach_after_call(struct context *context, bool succeeded)
{
    if (succeeded) {
        ASK(context, glMemoryBarrier, {GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT});
        ASK(context, glFinish, {0});
        context_settle(context);
    }
    for (size_t i = 0; succeeded && i < context->gl_writes.count; i++)
        mappings_use(context->group, MAPPED_WRITTEN, context->gl_writes.items[i]);
    context->gl_writes.count = 0;
}
