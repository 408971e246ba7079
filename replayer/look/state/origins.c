#include "replayer/look/state/origins.h"

#include "formats/api/roles.h"
#include "reference/state/feedback.h"
#include "replayer/look/state/subject.h"

#include <stdlib.h>
#include <string.h>

enum {
    // The older half is dropped at this many, so that a streamed buffer takes bounded memory.
    MOST_WRITES = 8192
};

struct buffer_write {
    size_t offset, size;
    struct stamp by;
};

typedef ARRAY(struct buffer_write) buffer_writes;

static void note_write(struct origins *origins, const struct buffer *buffer, size_t offset,
                       size_t size, struct stamp now)
{
    if (!buffer)
        return;
    buffer_writes *writes = id_map_get(&origins->writes, (uintptr_t)buffer);
    if (!writes) {
        writes = NEW(buffer_writes);
        id_map_put(&origins->writes, (uintptr_t)buffer, writes);
    }
    if (!offset && size >= buffer->store.size)
        writes->count = 0;
    if (writes->count == MOST_WRITES) {
        writes->count /= 2;
        memcpy(writes->items, writes->items + writes->count, writes->count * sizeof *writes->items);
    }
    ARRAY_PUSH(*writes, (struct buffer_write){offset, size, now});
}

bool origins_of_bytes(const struct origins *origins, const struct buffer *buffer, size_t offset,
                      size_t size, struct stamp *stamp)
{
    const buffer_writes *writes = id_map_get(&origins->writes, (uintptr_t)buffer);
    for (size_t i = writes ? writes->count : 0; i-- > 0;) {
        const struct buffer_write *write = &writes->items[i];
        *stamp = write->by;
        if (write->offset < offset + size &&
            (offset < write->offset || offset - write->offset < write->size))
            return write->by.call >= buffer->object.created_at;
    }
    return false;
}

static void note_range(struct origins *origins, const struct buffer_range *range, struct stamp now)
{
    now.perhaps = true;
    if (range->buffer)
        note_write(origins, range->buffer, (size_t)range->offset, buffer_range_size(range), now);
}

static void note_shader_writes(struct origins *origins, const struct context *context,
                               stage_set stages, struct stamp now)
{
    EACH_STAGE(stage, stages) {
        const struct program *program = program_for_stage(context, stage);
        const struct executable *executable = program ? program->linkage->executable : NULL;
        for (int i = 0; executable && i < executable->storage_block_count; i++) {
            unsigned binding = (unsigned)program->linkage->storage_bindings[i];
            if (!executable->storage_blocks[i].readonly && binding < MAX_BUFFER_BINDINGS)
                note_range(origins, &context->buffers->storage[binding], now);
        }
        for (int i = 0; executable && i < executable->counter_buffer_count; i++) {
            unsigned binding = (unsigned)executable->counter_buffers[i].binding;
            if (binding < MAX_BUFFER_BINDINGS)
                note_range(origins, &context->buffers->atomic[binding], now);
        }
    }
}

static void free_sources(void *value)
{
    struct kept_sources *sources = value;
    if (!sources)
        return;
    for (size_t i = 0; i < sources->list.count; i++)
        free(sources->list.items[i].text);
    free(sources->list.items);
    free(sources);
}

static struct kept_sources *start_sources(struct id_map *map, const void *owner, struct stamp now)
{
    free_sources(id_map_remove(map, (uintptr_t)owner));
    struct kept_sources *sources = NEW(struct kept_sources);
    sources->built = now;
    id_map_put(map, (uintptr_t)owner, sources);
    return sources;
}

static void keep(struct kept_sources *sources, GLenum type, const char *text, struct stamp given)
{
    if (text && shader_stage_of(type) < STAGE_COUNT)
        ARRAY_PUSH(sources->list,
                   (struct kept_source){shader_stage_of(type), alloc_string(text), given});
}

// NULL if the map has nothing of this very shader.
static const struct kept_sources *of_shader(const struct id_map *map, const struct shader *shader)
{
    const struct kept_sources *sources = id_map_get(map, (uintptr_t)shader);
    return sources && sources->built.call >= shader->base.object.created_at ? sources : NULL;
}

static void note_shader(struct origins *origins, const struct context *context,
                        const struct api_call *call, struct stamp now)
{
    const struct shader *shader = shader_find(context, (GLuint)call->args[0].u);
    if (!shader)
        return;
    if (api_kind_of(call->function) != API_KIND_COMPILE) {
        start_sources(&origins->given, shader, now);
        return;
    }
    const struct kept_sources *given = of_shader(&origins->given, shader);
    keep(start_sources(&origins->compiled, shader, now), shader->type, shader->source,
         given ? given->built : now);
}

static void note_link(struct origins *origins, const struct context *context,
                      const struct api_call *call, struct stamp now)
{
    const struct program *program =
        program_find(context, (GLuint)argument_or(call, "program", call->result.i));
    if (!program || !program->linkage || program->linkage->linked_at != context->call)
        return;
    struct kept_sources *sources = start_sources(&origins->links, program->linkage, now);
    for (size_t i = 0; i < program->shaders.count; i++) {
        const struct shader *shader = program->shaders.items[i];
        const struct kept_sources *compiled = of_shader(&origins->compiled, shader);
        if (compiled && compiled->list.count)
            keep(sources, shader->type, compiled->list.items->text, compiled->list.items->given);
    }
    const union api_value *strings = argument_named(call, "strings");
    struct text joined = {0};
    for (int64_t i = 0; strings && strings->p && i < argument_or(call, "count", 0); i++) {
        const char *string = ((const char *const *)strings->p)[i];
        text_print(&joined, "%s", string ? string : "");
    }
    keep(sources, (GLenum)argument_or(call, "type", GL_NONE), joined.chars, now);
    text_free(&joined);
}

void origins_note_call(struct origins *origins, const struct context *context,
                       const struct api_call *call, struct stamp now)
{
    enum api_kind kind = api_kind_of(call->function);
    if (kind == API_KIND_DEFINE_BUFFER || kind == API_KIND_UPDATE_BUFFER)
        note_write(origins, subject_buffer(context, call),
                   (size_t)argument_or(call, "writeOffset", argument_or(call, "offset", 0)),
                   (size_t)argument_or(call, "size", INT64_MAX), now);
    else if (kind == API_KIND_DISPATCH)
        note_shader_writes(origins, context, 1U << STAGE_COMPUTE, now);
    else if (kind == API_KIND_DRAW || kind == API_KIND_END)
        note_shader_writes(origins, context, stages_with(TRAIT_IN_DRAWS), now);
    else if (kind == API_KIND_COMPILE ||
             api_functions[call->function].canonical == API_glShaderSource)
        note_shader(origins, context, call, now);
    else if (kind == API_KIND_LINK)
        note_link(origins, context, call, now);
    const struct feedback *feedback = kind == API_KIND_DRAW ? feedback_capturing(context) : NULL;
    for (int i = 0; feedback && i < MAX_FEEDBACK_BUFFERS; i++)
        note_range(origins, &feedback->buffers[i], now);
}

// The driver may have linked what we could not, or have told what a binary was made from.
static void note_program_info(struct origins *origins, const struct context *context,
                              const struct trace_program_info *info, struct stamp now)
{
    const struct program *program = program_find(context, info->program);
    if (!program || !program->linkage || !info->linked)
        return;
    if (!info->sources.count) {
        if (!origins_of_linkage(origins, program->linkage))
            note_link(origins, context,
                      &(struct api_call){API_glLinkProgram, &(union api_value){info->program}},
                      now);
        return;
    }
    struct kept_sources *sources = start_sources(&origins->links, program->linkage, now);
    for (size_t i = 0; i < info->sources.count; i++)
        keep(sources, info->sources.items[i].stage, info->sources.items[i].text, now);
}

void origins_note_event(struct origins *origins, const struct context *context,
                        const struct trace_event *event, struct stamp now)
{
    if (event->kind == TRACE_MAPPED_WRITE && origins->pending.count < MOST_WRITES)
        ARRAY_PUSH(origins->pending, event->mapped);
    if (event->kind == TRACE_PROGRAM_INFO)
        note_program_info(origins, context, &event->program_info, now);
    if (!trace_event_is_call(event))
        return;
    for (size_t i = 0; i < origins->pending.count; i++) {
        const struct trace_mapped *mapped = &origins->pending.items[i];
        note_write(origins, buffer_find(context, mapped->buffer), mapped->buffer_offset,
                   mapped->bytes.size, (struct stamp){event->number, event->function});
    }
    origins->pending.count = 0;
}

const struct kept_sources *origins_of_linkage(const struct origins *origins,
                                              const struct linkage *linkage)
{
    const struct kept_sources *sources = id_map_get(&origins->links, (uintptr_t)linkage);
    return sources && sources->built.call == linkage->linked_at ? sources : NULL;
}

static void free_writes(void *value)
{
    free(((buffer_writes *)value)->items);
    free(value);
}

void origins_free(struct origins *origins)
{
    id_map_clear(&origins->writes, free_writes);
    id_map_clear(&origins->given, free_sources);
    id_map_clear(&origins->compiled, free_sources);
    id_map_clear(&origins->links, free_sources);
    free(origins->pending.items);
}
