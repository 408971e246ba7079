// This follows the few calls that it needs by itself, since listing a trace must not wait for a
// replay of it.
#include "replayer/view/rows.h"

#include "formats/api/roles.h"
#include "formats/base/alloc.h"
#include "replayer/inspect/inspect.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_TEXT = 2000,
    LONGEST_NAME = 200,
    DEEPEST_GROUP = 255,
};

struct listed_context {
    GLuint framebuffer;
    struct id_map labels; // of framebuffers
    int depth;
    bool compiling, inside_begin;
};

static void free_context(void *item)
{
    struct listed_context *context = item;
    if (context)
        id_map_clear(&context->labels, free);
    free(context);
}

void row_maker_free(struct row_maker *maker)
{
    id_map_clear(&maker->contexts, free_context);
    id_map_clear(&maker->threads, NULL);
    text_free(&maker->note);
    text_free(&maker->text);
}

static void make_current(struct row_maker *maker, const struct trace_event *event)
{
    uint32_t id = event->make_current.context;
    if (!id_map_get(&maker->contexts, id))
        id_map_put(&maker->contexts, id, NEW(struct listed_context));
    id_map_put(&maker->threads, event->thread, id_map_get(&maker->contexts, id));
    maker->last_writer = NULL;
}

// The string is the last argument, and its length the one before.
static void append_name(struct text *text, const struct trace_call *call)
{
    int last = api_functions[call->api.function].param_count - 1;
    if (call->pointers[last].kind != TRACE_POINTER_INPUT)
        return;
    size_t size = call->pointers[last].size;
    const char *name = call->api.args[last].p;
    text_append_printable(text, name, strnlen(name, size < LONGEST_NAME ? size : LONGEST_NAME));
}

static void set_label(struct listed_context *context, const struct trace_call *call)
{
    struct text label = {0};
    append_name(&label, call);
    free(id_map_remove(&context->labels, call->api.args[1].u));
    if (label.length)
        id_map_put(&context->labels, call->api.args[1].u, text_take(&label));
    text_free(&label);
}

static void delete_framebuffers(struct listed_context *context, const struct trace_call *call)
{
    const GLuint *names = call->api.args[1].p;
    size_t size = call->pointers[1].kind == TRACE_POINTER_INPUT ? call->pointers[1].size : 0;
    for (size_t i = 0; i < size / sizeof *names; i++) {
        free(id_map_remove(&context->labels, names[i]));
        if (names[i] == context->framebuffer)
            context->framebuffer = 0;
    }
}

static void follow_function(struct row_maker *maker, struct listed_context *context,
                            const struct trace_call *call, struct row *row)
{
    switch (api_functions[call->api.function].canonical) {
    case API_glPushDebugGroup:
    case API_glPushGroupMarkerEXT:
        row->kind = ROW_PUSH;
        append_name(&maker->note, call);
        context->depth += context->depth < DEEPEST_GROUP;
        break;
    case API_glPopDebugGroup:
    case API_glPopGroupMarkerEXT:
        row->kind = ROW_POP;
        context->depth -= context->depth > 0;
        row->depth = context->depth;
        break;
    case API_glObjectLabel:
    case API_glLabelObjectEXT:
        if (call->api.args[0].u == GL_FRAMEBUFFER)
            set_label(context, call);
        break;
    case API_glDeleteFramebuffers:
        delete_framebuffers(context, call);
        break;
    case API_glNewList:
        context->compiling = call->api.args[1].u == GL_COMPILE;
        break;
    case API_glEndList:
        context->compiling = false;
        break;
    default:
        break;
    }
}

static void name_framebuffer(struct text *text, const struct listed_context *context, GLuint name)
{
    const char *label = id_map_get(&context->labels, name);
    if (name)
        text_print(text, "framebuffer %u", name);
    else
        text_print(text, "window");
    if (label)
        text_print(text, " \"%s\"", label);
}

static enum row_kind kind_of_work(const struct listed_context *context, const struct api_role *role)
{
    static const uint8_t kinds[UINT8_MAX + 1] = {
        [API_KIND_DRAW] = ROW_DRAW,         [API_KIND_END] = ROW_DRAW,
        [API_KIND_DRAW_PIXELS] = ROW_DRAW,  [API_KIND_CALL_LIST] = ROW_DRAW,
        [API_KIND_CLEAR] = ROW_CLEAR,       [API_KIND_BLIT] = ROW_COPY,
        [API_KIND_DISPATCH] = ROW_DISPATCH,
    };
    bool only_kept = context->compiling && role->listing != API_LIST_EXECUTED;
    return only_kept || context->inside_begin ? ROW_PLAIN : (enum row_kind)kinds[role->kind];
}

static void follow_role(struct row_maker *maker, struct listed_context *context,
                        const struct api_call *call, struct row *row)
{
    const struct api_role *role = &api_roles[call->function];
    if (role->kind == API_KIND_BEGIN || role->kind == API_KIND_END)
        context->inside_begin = role->kind == API_KIND_BEGIN;
    if (role->kind == API_KIND_BIND_FRAMEBUFFER && !row->failed &&
        call->args[0].u != GL_READ_FRAMEBUFFER && call->args[1].u != context->framebuffer) {
        context->framebuffer = (GLuint)call->args[1].u;
        maker->last_writer = NULL;
    }
    if (role->kind == API_KIND_ATTACH && context->framebuffer)
        maker->last_writer = NULL;
    row->kind = kind_of_work(context, role);
    if (row->kind == ROW_PLAIN || row->kind == ROW_DISPATCH)
        return;
    bool direct = role->flags & API_DIRECT;
    GLuint target = direct ? (GLuint)call->args[row->kind == ROW_COPY].u : context->framebuffer;
    name_framebuffer(&maker->note, context, target);
    row->starts_pass = maker->last_writer != context || target != context->framebuffer;
    maker->last_writer = target == context->framebuffer ? context : NULL;
}

static void shorten(struct text *text)
{
    if (text->length <= LONGEST_TEXT)
        return;
    text->length = LONGEST_TEXT;
    while ((text->chars[text->length] & 0xC0) == 0x80) // in the middle of a character
        text->length--;
    text_print(text, "...");
}

bool row_make(struct row_maker *maker, const struct trace_event *event, struct row *row)
{
    if (event->kind == TRACE_MAKE_CURRENT)
        make_current(maker, event);
    if (!trace_event_is_call(event))
        return false;
    struct listed_context *context = id_map_get(&maker->threads, event->thread);
    *row = (struct row){event->number, event->frame, .depth = context ? context->depth : 0,
                        .failed = event->kind == TRACE_CALL && event->call.error};
    text_clear(&maker->note);
    text_clear(&maker->text);
    if (event->kind == TRACE_PRESENT) {
        row->kind = ROW_PRESENT;
        maker->last_writer = NULL;
    } else if (event->kind == TRACE_CALL && context &&
               event->call.api.function < API_FUNCTION_COUNT) {
        follow_role(maker, context, &event->call.api, row);
        if (!row->failed)
            follow_function(maker, context, &event->call, row);
    }
    event_to_text(&maker->text, event, false);
    shorten(&maker->text);
    row->note = text_string(&maker->note);
    row->text = text_string(&maker->text);
    return true;
}
