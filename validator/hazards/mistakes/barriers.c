// Uses of what a shader wrote, without the glMemoryBarrier that they need: GL 4.6, section 7.13.2.
#include "validator/hazards/mistakes/barriers.h"

#include "reference/bounds/memory/names.h"
#include "reference/state/texture.h"

#include <stdlib.h>
#include <string.h>

HAZARD(missing, "barrier/missing", "glMemoryBarrier glMemoryBarrierByRegion",
       "a call uses what a shader wrote, and no barrier for that kind of use lies between them",
       "call glMemoryBarrier after the write, with the bit of the way that the data is used next");

enum {
    // The writes that are remembered, in all and of one object.
    MOST_WRITES = 128,
    MOST_WRITES_OF_OBJECT = 16,
    REGION_BITS = GL_ATOMIC_COUNTER_BARRIER_BIT | GL_FRAMEBUFFER_BARRIER_BIT |
                  GL_SHADER_IMAGE_ACCESS_BARRIER_BIT | GL_SHADER_STORAGE_BARRIER_BIT |
                  GL_TEXTURE_FETCH_BARRIER_BIT | GL_UNIFORM_BARRIER_BIT,
};

#define BIT(name)                                           \
    {                                                       \
        GL_##name##_BARRIER_BIT, "GL_" #name "_BARRIER_BIT" \
    }
static const struct {
    GLbitfield bit;
    const char *name;
} bits[] = {
    BIT(VERTEX_ATTRIB_ARRAY), BIT(ELEMENT_ARRAY),       BIT(UNIFORM),
    BIT(TEXTURE_FETCH),       BIT(SHADER_IMAGE_ACCESS), BIT(COMMAND),
    BIT(PIXEL_BUFFER),        BIT(TEXTURE_UPDATE),      BIT(BUFFER_UPDATE),
    BIT(FRAMEBUFFER),         BIT(TRANSFORM_FEEDBACK),  BIT(ATOMIC_COUNTER),
    BIT(SHADER_STORAGE),      BIT(QUERY_BUFFER),        BIT(CLIENT_MAPPED_BUFFER),
};

static void describe_bits(GLbitfield set, struct text *text)
{
    const char *separator = "";
    for (size_t i = 0; i < COUNT_OF(bits); i++) {
        if (set & bits[i].bit) {
            text_print(text, "%s%s", separator, bits[i].name);
            separator = " | ";
        }
    }
}

static bool is_of_buffer(const struct shader_write *write)
{
    return ((const struct object *)write->object)->kind == OBJECT_BUFFER;
}

static void forget_write(struct context_history *history, size_t index)
{
    struct shader_write *write = history->shader_writes.items[index];
    for (size_t i = 0; i < write->planes.count; i++)
        plane_release(write->planes.items[i]);
    object_release(write->object);
    free(write->planes.items);
    free(write->spans.items);
    free(write->through);
    free(write);
    memmove(&history->shader_writes.items[index], &history->shader_writes.items[index + 1],
            (--history->shader_writes.count - index) * sizeof(struct shader_write *));
}

void shader_writes_free(struct context_history *history)
{
    while (history->shader_writes.count)
        forget_write(history, history->shader_writes.count - 1);
    free(history->shader_writes.items);
}

static bool is_current(const struct shader_write *write)
{
    return !is_of_buffer(write) ||
           ((const struct buffer *)write->object)->defined_at == write->defined_at;
}

// Makes room for one more of an object.
static void forget_old_writes(struct context_history *history, const void *object)
{
    size_t of_object = 0;
    for (size_t i = history->shader_writes.count; i--;) {
        const struct shader_write *write = history->shader_writes.items[i];
        of_object += write->object == object;
        if (!write->spans.count || !is_current(write) ||
            ((const struct object *)write->object)->deleted ||
            (write->object == object && of_object >= MOST_WRITES_OF_OBJECT))
            forget_write(history, i);
    }
    if (history->shader_writes.count == MOST_WRITES)
        forget_write(history, 0);
}

static void note_write(struct context *context, const struct memory_use *use)
{
    struct context_history *history = context_history(context);
    const struct image_unit *unit =
        use->path.space == SPACE_IMAGE ? path_image_unit(context, use->path) : NULL;
    bool of_planes = unit && unit->texture->target != TEXTURE_BUFFER;
    struct shader_write *write = NEW(struct shader_write);
    struct text through = {0};
    path_describe(context, use->path, &through);
    *write = (struct shader_write){current_call(context), use->path, text_take(&through),
                                   of_planes ? unit->texture : use->spans.items[0].memory};
    object_retain(write->object);
    if (of_planes)
        write->level = unit->level;
    else
        write->defined_at = ((const struct buffer *)write->object)->defined_at;
    for (size_t i = 0; i < use->spans.count; i++) {
        struct memory_span span = use->spans.items[i];
        if (of_planes && (!i || span.memory != use->spans.items[i - 1].memory))
            ARRAY_PUSH(write->planes, plane_retain(span.memory));
        ARRAY_PUSH(write->spans, span);
    }
    forget_old_writes(history, write->object);
    ARRAY_PUSH(history->shader_writes, write);
}

void note_shader_writes(struct context *context, const struct access_log *log)
{
    if (context_history(context)->trimmed)
        return;
    for (size_t i = 0; i < log->uses.count; i++)
        if (log->uses.items[i].path.writes && log->uses.items[i].spans.count)
            note_write(context, &log->uses.items[i]);
    context->transfer->on_use = examine_transfer_use;
}

void note_memory_barrier(struct context *context, const struct api_call *call)
{
    struct context_history *history = context_history(context);
    GLbitfield given = (GLbitfield)call->args[0].u;
    bool by_region = api_functions[call->function].canonical == API_glMemoryBarrierByRegion;
    for (size_t i = history->shader_writes.count; i--;) {
        struct shader_write *write = history->shader_writes.items[i];
        write->last_barrier = current_call(context);
        write->last_bits = by_region ? given & REGION_BITS : given;
        *(by_region ? &write->ordered_by_region : &write->ordered) |= write->last_bits;
        if (write->ordered == GL_ALL_BARRIER_BITS)
            forget_write(history, i);
    }
}

// Section 6.2: a persistent mapping that is not coherent needs the barrier before the wait.
static void examine_mapping(const struct context *context, const struct buffer *buffer)
{
    const GLbitfield reads_later = GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT;
    const struct buffer_mapping *mapping = &buffer->mapping;
    if (mapping->active && (mapping->access & (reads_later | GL_MAP_COHERENT_BIT)) == reads_later)
        examine_use(context,
                    &(struct consumer){GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT, USE_READS,
                                       "the program waits to read its persistent mapping of"},
                    (struct pieces){buffer, mapping->offset, mapping->length, .count = 1});
}

void note_writes_finished(const struct context *context, uint64_t call)
{
    struct context_history *history = context_history(context);
    while (history->shader_writes.count && history->shader_writes.items[0]->by.call < call) {
        const struct shader_write *write = history->shader_writes.items[0];
        if (is_of_buffer(write) && !(write->ordered & GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT))
            examine_mapping(context, write->object);
        forget_write(history, 0);
    }
}

static bool needs_barrier(const struct context *context, const struct shader_write *write,
                          const struct consumer *consumer)
{
    const struct context_history *history = context_history(context);
    GLbitfield ordered = write->ordered;
    if (consumer->by_fragments && write->path.stage == STAGE_FRAGMENT)
        ordered |= write->ordered_by_region;
    if (ordered & (consumer->bit | consumer->alternatives) || write->by.call == context->call)
        return false;
    // A write that a swap or a readback has followed is long done, and cannot overtake another.
    if (consumer->effects == USE_OVERWRITES)
        return write->by.call > history->swapped_at &&
               write->by.call >= history->timeline->finished_at;
    const struct memory_path *path = consumer->path;
    return !path ||
           !((path->atomic && write->path.atomic) || (path->coherent && write->path.coherent));
}

static void describe_place(const struct shader_write *write, const void *memory, size_t place,
                           struct text *text)
{
    if (is_of_buffer(write)) {
        text_print(text, "\nthe first byte concerned is %zu", place);
        return;
    }
    const struct plane *plane = memory;
    const struct image *image = texture_image(write->object, write->level, ALL_FACES);
    text_print(text, "\nthe first texel concerned is (%zu, %zu) of level %d",
               place % (size_t)plane->width, place / (size_t)plane->width % (size_t)plane->height,
               write->level);
    for (int layer = 0; image->planes && image->layers > 1 && layer < image->layers; layer++)
        if (image->planes[layer] == plane)
            text_print(text, ", layer %d", layer);
}

static void describe_last_barrier(const struct shader_write *write, const struct consumer *consumer,
                                  struct text *text)
{
    if (!write->last_barrier.function)
        return;
    text_print(text, "; %s ", setter_describe(write->last_barrier));
    if (write->ordered_by_region & consumer->bit) {
        text_print(text, "orders only what fragment shaders write and read");
        return;
    }
    text_print(text, "has ");
    describe_bits(write->last_bits, text);
    text_print(text, "%s", write->last_bits ? ", for other uses" : "no bits");
}

// A call has one finding for each rule, so a second missing bit is added to the first.
static struct text *earlier_message(void)
{
    struct verdict *verdict = verdict_current();
    for (int i = 0; i < verdict->count; i++)
        if (verdict->violations[i].rule == &missing)
            return &verdict->violations[i].message;
    return NULL;
}

static void report(const struct context *context, const struct shader_write *write,
                   const struct consumer *consumer, const void *memory, size_t place)
{
    struct text text = {0}, bit = {0};
    describe_bits(consumer->bit, &bit);
    if (consumer->path)
        path_describe(context, *consumer->path, &text);
    text_print(&text, "%s %s, which %s wrote at %s, with no glMemoryBarrier(%s) in between",
               consumer->path ? " reads" : consumer->action, object_describe(write->object),
               write->through, setter_describe(write->by), bit.chars);
    struct text *earlier = earlier_message();
    if (!earlier) {
        describe_place(write, memory, place, &text);
        describe_last_barrier(write, consumer, &text);
        report_mistake(context, &missing, write->object, "%s", text.chars);
    } else if (!strstr(earlier->chars, bit.chars)) {
        text_print(earlier, "\nlikewise, %s", text.chars);
    }
    text_free(&text);
    text_free(&bit);
}

void examine_use(const struct context *context, const struct consumer *consumer,
                 struct pieces pieces)
{
    const struct context_history *history = context_history(context);
    for (size_t i = history->shader_writes.count; i--;) {
        struct shader_write *write = history->shader_writes.items[i];
        if (!is_current(write) || !needs_barrier(context, write, consumer))
            continue;
        size_t place = (write->path.vague ? spans_within : spans_meet)(&write->spans, pieces);
        if (place == SIZE_MAX)
            continue;
        report(context, write, consumer, pieces.memory, place);
        write->ordered |= consumer->bit;
    }
    if (consumer->effects & USE_OVERWRITES)
        note_bytes_dropped(context, pieces);
}

void note_bytes_dropped(const struct context *context, struct pieces pieces)
{
    const struct context_history *history = context_history(context);
    for (size_t i = 0; i < history->shader_writes.count; i++) {
        struct shader_write *write = history->shader_writes.items[i];
        if (write->by.call == context->call)
            continue;
        // What is left of a vague span need not hold anything that was written.
        if (write->path.vague && spans_meet(&write->spans, pieces) != SIZE_MAX)
            write->spans.count = 0;
        spans_remove(&write->spans, pieces);
    }
}

// A view shares the planes of its original.
static bool shares_planes(const struct shader_write *write, const struct texture *texture)
{
    for (int level = 0; texture->immutable && level < texture->view_levels; level++) {
        const struct image *image = texture_image(texture, level, ALL_FACES);
        for (int layer = 0; image->planes && layer < image->layers; layer++)
            if (image->planes[layer] == write->planes.items[0])
                return true;
    }
    return false;
}

bool write_is_unordered(const struct context *context, const void *object, GLbitfield bit)
{
    const struct context_history *history = context_history(context);
    const struct texture *texture =
        object && ((const struct object *)object)->kind == OBJECT_TEXTURE ? object : NULL;
    if (texture && texture->target == TEXTURE_BUFFER)
        return write_is_unordered(context, texture->buffer.buffer, bit);
    for (size_t i = 0; i < history->shader_writes.count; i++) {
        const struct shader_write *write = history->shader_writes.items[i];
        if (!(write->ordered & bit) && write->spans.count &&
            (write->object == object ||
             (texture && write->planes.count && shares_planes(write, texture))))
            return true;
    }
    return false;
}
