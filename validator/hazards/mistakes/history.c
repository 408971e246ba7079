#include "validator/hazards/mistakes/history.h"

#include "reference/state/program.h"

#include <stdlib.h>

static void destroy_context_history(struct annex *annex)
{
    struct context_history *history = (struct context_history *)annex;
    id_map_clear(&history->settings, free);
    timeline_finish(history->timeline, UINT64_MAX);
    timeline_release(history->timeline);
    plane_release(history->drawn_depth);
    missed_clears_free(history);
    shader_writes_free(history);
    free(history->scanned);
    free(history->facts.items);
    free(history);
}

struct context_history *context_history_create(const struct context *context)
{
    struct context_history *history = NEW(struct context_history);
    history->annex.destroy = destroy_context_history;
    history->timeline = timeline_retain(NEW(struct timeline));
    ((struct context *)context)->annex = &history->annex;
    return history;
}

void buffer_history_forget_reads(struct buffer_history *history)
{
    for (size_t i = 0; i < history->reads.count; i++)
        timeline_release(history->reads.items[i].deed.timeline);
    history->reads.count = history->next_replaced = 0;
}

static void clear_program_history(struct program_history *history)
{
    free(history->matrices.items);
    id_map_clear(&history->asked, NULL);
    *history = (struct program_history){0};
}

static void destroy_object_history(struct annex *annex)
{
    struct object_history *history = (struct object_history *)annex;
    id_map_clear(&history->settings, free);
    if (history->kind == OBJECT_PROGRAM)
        clear_program_history(&history->program);
    if (history->kind == OBJECT_SYNC)
        timeline_release(history->fence.timeline);
    if (history->kind == OBJECT_TEXTURE)
        timeline_release(history->definition.timeline);
    if (history->kind == OBJECT_BUFFER) {
        timeline_release(history->buffer.written.timeline);
        buffer_history_forget_reads(&history->buffer);
        free(history->buffer.reads.items);
    }
    free(history);
}

struct object_history *object_history(const void *object)
{
    struct object *base = (struct object *)object;
    if (!base->annex) {
        struct object_history *history = NEW(struct object_history);
        history->annex.destroy = destroy_object_history;
        history->kind = base->kind;
        base->annex = &history->annex;
    }
    return (struct object_history *)base->annex;
}

struct program_history *program_history(const struct program *program)
{
    struct program_history *history = &object_history(program)->program;
    const struct linkage *linkage = program->linkage;
    if (history->linked_at != linkage->linked_at || history->executable != linkage->executable) {
        // A program that links again may go on with the locations that it has.
        bool has_asked = history->knows_locations || history->asked.count;
        clear_program_history(history);
        history->knows_locations = has_asked;
        history->linked_at = linkage->linked_at;
        history->executable = linkage->executable;
    }
    return history;
}

static void destroy_group_history(struct annex *annex)
{
    struct group_history *history = (struct group_history *)annex;
    for (size_t i = 0; i < history->writes.count; i++)
        timeline_release(history->writes.items[i].deed.timeline);
    free(history->writes.items);
    id_map_clear(&history->queries, free);
    free(history);
}

struct group_history *group_history(const struct context *context)
{
    if (!context->shared->annex) {
        struct group_history *history = NEW(struct group_history);
        history->annex.destroy = destroy_group_history;
        context->shared->annex = &history->annex;
    }
    return (struct group_history *)context->shared->annex;
}
