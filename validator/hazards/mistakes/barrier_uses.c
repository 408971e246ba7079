// The bytes and texels that GL itself reads and writes, and the barrier that each use needs.
#include "reference/state/feedback.h"
#include "reference/undefined/inputs.h"
#include "validator/hazards/mistakes/barriers.h"

#include <string.h>

// The specification names no bit for these uses, and drivers do them in any of these ways.
#define ANY_IMAGE_BIT (GL_TEXTURE_FETCH_BARRIER_BIT | GL_FRAMEBUFFER_BARRIER_BIT)

static const struct consumer transfers[] = {
    [TRANSFER_DOWNLOADS] = {GL_TEXTURE_UPDATE_BARRIER_BIT, USE_READS, "this reads"},
    [TRANSFER_UPLOADS] = {GL_TEXTURE_UPDATE_BARRIER_BIT, USE_OVERWRITES, "this overwrites"},
    [TRANSFER_COPIES_FROM] = {GL_TEXTURE_UPDATE_BARRIER_BIT, USE_READS, "this reads",
                              ANY_IMAGE_BIT},
    [TRANSFER_COPIES_TO] = {GL_TEXTURE_UPDATE_BARRIER_BIT, USE_OVERWRITES, "this overwrites",
                            ANY_IMAGE_BIT},
    [TRANSFER_READS_FRAMEBUFFER] = {GL_FRAMEBUFFER_BARRIER_BIT, USE_READS,
                                    "this reads the attached", .by_fragments = true},
    [TRANSFER_WRITES_FRAMEBUFFER] = {GL_FRAMEBUFFER_BARRIER_BIT, USE_OVERWRITES,
                                     "this overwrites the attached", .by_fragments = true},
};

static void examine_box(const struct context *context, const struct consumer *consumer,
                        const struct image *image, struct box box)
{
    if (image->rows_are_layers)
        box = (struct box){box.x, 0, box.y, box.width, 1, box.height};
    int end = image->planes ? clamp_int((int64_t)box.z + box.depth, 0, image->layers) : 0;
    for (int layer = max_int(box.z, 0); layer < end; layer++) {
        const struct plane *plane = image->planes[layer];
        struct rect rect =
            rect_intersect((struct rect){box.x, box.y, box.width, box.height}, plane_rect(plane));
        for (int sample = 0; rect.width && sample < plane->samples; sample++)
            examine_use(context, consumer,
                        (struct pieces){plane, plane_index(plane, rect.x, rect.y, sample),
                                        (size_t)rect.width, (size_t)plane->width,
                                        (size_t)rect.height});
    }
}

void examine_transfer_use(struct context *context, const struct image *image, struct box box,
                          enum transfer_use use)
{
    if (context_history(context)->shader_writes.count)
        examine_box(context, &transfers[use], image, box);
}

static void examine_bytes(const struct context *context, struct consumer consumer,
                          const struct buffer *buffer, size_t start, size_t size)
{
    if (buffer)
        examine_use(context, &consumer, (struct pieces){buffer, start, size, .count = 1});
}

void examine_unordered_blocks(const struct context *context, stage_set stages)
{
    EACH_STAGE(stage, stages) {
        const struct program *program = program_for_stage(context, stage);
        const struct executable *executable = program ? program->linkage->executable : NULL;
        for (int i = 0; executable && i < executable->block_count; i++) {
            const struct uniform_block_info *block = &executable->blocks[i];
            const struct buffer_range *range =
                &context->buffers->uniform[program->linkage->block_bindings[i]];
            if (!(block->stages >> stage & 1) ||
                !write_is_unordered(context, range->buffer, GL_UNIFORM_BARRIER_BIT))
                continue;
            struct text action = {0};
            text_print(&action, "uniform block \"%s\" reads", block->name);
            examine_bytes(context,
                          (struct consumer){GL_UNIFORM_BARRIER_BIT, USE_READS, action.chars,
                                            .by_fragments = stage == STAGE_FRAGMENT},
                          range->buffer, (size_t)range->offset,
                          block_size_read(executable, block, buffer_range_size(range)));
            text_free(&action);
        }
    }
}

// A span that is empty is one that is not known, and then the array may be read to its end.
static void examine_array(const struct drawing *drawing, int slot, struct vertex_span span)
{
    const struct vertex_array *array = drawing->context->vertices->bound;
    const struct vertex_binding *binding = vertex_array_binding(array, slot);
    if (!write_is_unordered(drawing->context, binding->buffer, GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT))
        return;
    size_t stride = (size_t)binding->stride;
    if (span.last < span.first)
        span = (struct vertex_span){0, (int64_t)(binding->buffer->store.size / (stride | !stride))};
    span.first = span.first > 0 ? span.first : 0;
    struct text action = {0};
    text_print(&action, "%s reads", attribute_describe(drawing, slot));
    if (span.last >= span.first)
        examine_use(drawing->context,
                    &(struct consumer){GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT, USE_READS, action.chars},
                    (struct pieces){binding->buffer,
                                    (size_t)binding->offset + (size_t)span.first * stride +
                                        array->attributes[slot].relative_offset,
                                    (size_t)vertex_format_size(&array->attributes[slot].format),
                                    stride, (size_t)(span.last - span.first) + 1});
    text_free(&action);
}

static void examine_vertices(const struct drawing *drawing, bool guessed)
{
    const struct vertex_array *array = drawing->context->vertices->bound;
    const struct draw *draw = drawing->draw;
    struct vertex_span vertices = {draw->first, (int64_t)draw->first + draw->count - 1};
    if (draw->index_type) {
        size_t size = (size_t)draw->count * (size_t)vertex_type_size(draw->index_type);
        examine_bytes(drawing->context,
                      (struct consumer){GL_ELEMENT_ARRAY_BARRIER_BIT, USE_READS,
                                        "the draw takes its indices from"},
                      array->elements, (uintptr_t)draw->indices,
                      guessed && array->elements ? array->elements->store.size : size);
        vertices = drawing->history->indices;
        vertices.first += draw->base_vertex;
        vertices.last += draw->base_vertex;
    }
    for (uint64_t slots = drawing_attributes(drawing) & array->enabled; slots; slots &= slots - 1) {
        int slot = __builtin_ctzll(slots);
        int64_t divisor = vertex_array_binding(array, slot)->divisor;
        struct vertex_span span = vertices;
        if (divisor)
            span = (struct vertex_span){draw->base_instance,
                                        draw->base_instance + (draw->instances - 1) / divisor};
        examine_array(drawing, slot, guessed ? (struct vertex_span){0, -1} : span);
    }
}

// Only the first vertex of what a draw captures is sure to be written.
static void examine_capture(const struct context *context)
{
    const struct feedback *feedback = feedback_capturing(context);
    const struct program *source = feedback ? feedback_source(context) : NULL;
    const struct executable *executable = source ? source->linkage->executable : NULL;
    for (int i = 0; executable && i < FEEDBACK_BUFFER_LIMIT; i++) {
        const struct buffer_range *range = &feedback->buffers[i];
        size_t stride = 4 * (size_t)executable->feedback.strides[i];
        if (!stride || !range->buffer)
            continue;
        examine_bytes(context,
                      (struct consumer){GL_TRANSFORM_FEEDBACK_BARRIER_BIT, USE_OVERWRITES,
                                        "transform feedback overwrites"},
                      range->buffer, (size_t)range->offset, stride);
        note_bytes_dropped(context, (struct pieces){range->buffer, (size_t)range->offset,
                                                    buffer_range_size(range), .count = 1});
    }
}

static void examine_targets(const struct drawing *drawing)
{
    struct drawn_images images;
    drawn_images_list(drawing->context, drawing->draw->mode, &images);
    struct rect reach = images.reach;
    for (int i = 0; i < images.count; i++) {
        const struct drawn_image *drawn = &images.items[i];
        unsigned effects = (drawn->read ? USE_READS : 0) | (drawn->written ? USE_OVERWRITES : 0);
        struct image layers = drawn->image;
        layers.rows_are_layers = false;
        examine_box(drawing->context,
                    &(struct consumer){GL_FRAMEBUFFER_BARRIER_BIT, effects,
                                       "this draws over the attached", .by_fragments = true},
                    &layers,
                    (struct box){reach.x, reach.y, 0, reach.width, reach.height, images.layers});
    }
}

void examine_unordered_draw(const struct drawing *drawing, bool guessed)
{
    if (!drawing->draw->sources)
        examine_vertices(drawing, guessed);
    examine_unordered_blocks(drawing->context, stages_with(TRAIT_IN_DRAWS));
    examine_capture(drawing->context);
    examine_targets(drawing);
}

static const struct consumer reading = {GL_BUFFER_UPDATE_BARRIER_BIT, USE_READS, "this reads"};
static const struct consumer updating = {GL_BUFFER_UPDATE_BARRIER_BIT, USE_OVERWRITES,
                                         "this overwrites"};

// -1 if the function has none of this name.
static int64_t argument_named(const struct api_call *call, const char *name)
{
    const struct api_function_info *function = &api_functions[call->function];
    for (int i = 0; i < function->param_count; i++)
        if (!strcmp(function->params[i].name, name))
            return call->args[i].i;
    return -1;
}

// The range that a call gives in its arguments, or else the whole buffer.
static void examine_range(const struct context *context, struct consumer consumer,
                          const struct api_call *call, int which, const char *offset_name)
{
    const struct buffer *buffer = buffer_argument(context, call, which);
    int64_t offset = argument_named(call, offset_name);
    if (buffer)
        examine_bytes(context, consumer, buffer, offset < 0 ? 0 : (size_t)offset,
                      offset < 0 ? buffer->store.size : (size_t)argument_named(call, "size"));
}

static void examine_buffer_query(struct context *context, const struct api_call *call)
{
    examine_range(context, reading, call, 0, "offset");
}

static void examine_update(struct context *context, const struct api_call *call)
{
    bool copies = argument_named(call, "readOffset") >= 0;
    if (copies)
        examine_range(context, reading, call, 0, "readOffset");
    examine_range(context, updating, call, copies, copies ? "writeOffset" : "offset");
}

static void examine_map(struct context *context, const struct api_call *call)
{
    const struct buffer *buffer = buffer_argument(context, call, 0);
    if (!buffer || !buffer->mapping.active || buffer->mapping.access & GL_MAP_PERSISTENT_BIT)
        return;
    const struct buffer_mapping *mapping = &buffer->mapping;
    if (mapping->access & GL_MAP_INVALIDATE_BUFFER_BIT)
        note_bytes_dropped(context, (struct pieces){buffer, 0, buffer->store.size, .count = 1});
    struct pieces mapped = {buffer, mapping->offset, mapping->length, .count = 1};
    if (mapping->access & GL_MAP_READ_BIT)
        examine_use(context,
                    &(struct consumer){GL_BUFFER_UPDATE_BARRIER_BIT, USE_READS, "this maps"},
                    mapped);
    // A program that maps more than it writes need not touch what the shader wrote.
    else if (mapping->access & GL_MAP_INVALIDATE_RANGE_BIT &&
             !(mapping->access & GL_MAP_UNSYNCHRONIZED_BIT))
        examine_use(context, &updating, mapped);
    if (mapping->access & GL_MAP_WRITE_BIT)
        note_bytes_dropped(context, mapped);
}

static void examine_invalidation(struct context *context, const struct api_call *call)
{
    const struct buffer *buffer = api_roles[call->function].writes & API_BUFFERS
                                      ? buffer_find(context, (GLuint)call->args[0].u)
                                      : NULL;
    if (buffer)
        note_bytes_dropped(context, (struct pieces){buffer, 0, buffer->store.size, .count = 1});
}

static const struct consumer query_result = {GL_QUERY_BUFFER_BARRIER_BIT, USE_OVERWRITES,
                                             "the query's result overwrites"};

static void examine_stored_query(struct context *context, const struct api_call *call)
{
    examine_bytes(context, query_result, buffer_find(context, (GLuint)call->args[1].u),
                  call->args[3].u, sizeof(GLuint));
}

static void examine_query(struct context *context, const struct api_call *call)
{
    examine_bytes(context, query_result, context->buffers->bound[BUFFER_QUERY],
                  (uintptr_t)call->args[2].p, sizeof(GLuint));
}

static const struct consumer command = {GL_COMMAND_BARRIER_BIT, USE_READS,
                                        "this takes its parameters from"};

static void examine_indirect_dispatch(struct context *context, const struct api_call *call)
{
    examine_bytes(context, command, context->buffers->bound[BUFFER_DISPATCH_INDIRECT],
                  call->args[0].u, 3 * sizeof(GLuint));
}

// In glMultiDrawArraysIndirectCount and its like, "drawcount" is an offset.
static void examine_indirect_draw(struct context *context, const struct api_call *call)
{
    bool indexed = argument_named(call, "type") >= 0;
    int64_t count = argument_named(call, "drawcount"), most = argument_named(call, "maxdrawcount");
    int64_t stride = argument_named(call, "stride");
    size_t size = (indexed ? 5 : 4) * sizeof(GLuint);
    const struct buffer *counts = most >= 0 ? context->buffers->bound[BUFFER_PARAMETER] : NULL;
    const struct buffer *buffer = context->buffers->bound[BUFFER_DRAW_INDIRECT];
    examine_bytes(context, command, counts, (size_t)count, sizeof(GLuint));
    bool unknown = counts && store_certainty(&counts->store, (size_t)count, sizeof(GLuint));
    count = counts ? most > 0 : count < 0 ? 1 : count;
    struct pieces commands = {buffer, (uintptr_t)call->args[1 + indexed].p, size,
                              stride > 0 ? (size_t)stride : size, (size_t)count};
    if (!buffer || !count)
        return;
    examine_use(context, &command, commands);
    if (unknown || store_certainty(&buffer->store, commands.start, size))
        examine_unknown_draw(context, (GLenum)call->args[0].u,
                             indexed ? (GLenum)call->args[1].u : 0);
}

static void examine_pixel_buffer(const struct context *context)
{
    const struct transfer_notes *notes = &context->transfer->notes;
    const struct buffer *pack = context->buffers->bound[BUFFER_PIXEL_PACK];
    bool packs = context->transfer->readback;
    const struct buffer *buffer = packs ? pack : context->buffers->bound[BUFFER_PIXEL_UNPACK];
    const struct consumer consumer = {GL_PIXEL_BUFFER_BARRIER_BIT,
                                      packs ? USE_OVERWRITES : USE_READS,
                                      packs ? "the pixels overwrite" : "the pixels come from"};
    const struct pixel_layout *rows = &notes->rows;
    for (size_t image = 0; buffer && notes->pixels.buffer && image < rows->images; image++)
        examine_use(context, &consumer,
                    (struct pieces){buffer,
                                    (uintptr_t)notes->pixels.pointer + rows->first +
                                        image * rows->image_stride,
                                    rows->row_size, rows->row_stride, rows->rows});
}

static void note_all_finished(struct context *context, const struct api_call *call)
{
    (void)call;
    note_writes_finished(context, context->call);
}

void examine_unordered_call(struct context *context, const struct api_call *call)
{
    typedef void examiner(struct context *, const struct api_call *);
    static examiner *const of_kinds[API_KIND_COUNT] = {
        [API_KIND_READ_BUFFER] = examine_buffer_query,
        [API_KIND_UPDATE_BUFFER] = examine_update,
        [API_KIND_MAP] = examine_map,
        [API_KIND_INVALIDATE] = examine_invalidation,
        [API_KIND_STORE_QUERY] = examine_stored_query,
    };
    static examiner *const of_functions[API_FUNCTION_COUNT] = {
        [API_glMemoryBarrier] = note_memory_barrier,
        [API_glMemoryBarrierByRegion] = note_memory_barrier,
        [API_glFinish] = note_all_finished,
        [API_glGetQueryObjectiv] = examine_query,
        [API_glGetQueryObjectuiv] = examine_query,
        [API_glGetQueryObjecti64v] = examine_query,
        [API_glGetQueryObjectui64v] = examine_query,
        [API_glDispatchComputeIndirect] = examine_indirect_dispatch,
        [API_glDrawArraysIndirect] = examine_indirect_draw,
        [API_glDrawElementsIndirect] = examine_indirect_draw,
        [API_glMultiDrawArraysIndirect] = examine_indirect_draw,
        [API_glMultiDrawElementsIndirect] = examine_indirect_draw,
        [API_glMultiDrawArraysIndirectCount] = examine_indirect_draw,
        [API_glMultiDrawElementsIndirectCount] = examine_indirect_draw,
    };
    enum api_function function = api_functions[call->function].canonical;
    examiner *examine =
        of_functions[function] ? of_functions[function] : of_kinds[api_kind_of(function)];
    if (examine)
        examine(context, call);
    if (context->transfer->notes.rows.end)
        examine_pixel_buffer(context);
}
