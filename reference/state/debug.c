#include "reference/state/debug.h"

#include "reference/state/render.h"

#include <stdlib.h>
#include <string.h>

void debug_describe_groups(const struct context *context, struct text *text)
{
    const struct debug_state *state = context->debugging;
    size_t groups = state->groups.count;
    for (size_t i = 0; i < groups + state->markers.count; i++)
        text_print(text, "%s%s", i ? " > " : "",
                   i < groups ? state->groups.items[i].message.text
                              : state->markers.items[i - groups]);
}

static bool covers(GLenum pattern, GLenum value)
{
    return pattern == GL_DONT_CARE || pattern == value;
}

// Whether `filter` decides on every message that `other` does.
static bool includes(const struct debug_filter *filter, const struct debug_filter *other)
{
    return covers(filter->source, other->source) && covers(filter->type, other->type) &&
           covers(filter->severity, other->severity) &&
           (!filter->has_id || (other->has_id && filter->id == other->id));
}

static bool is_enabled(const struct debug_state *state, const struct debug_message *message)
{
    struct debug_filter exact = {message->source, message->type, message->severity, true,
                                 message->id};
    for (size_t i = state->filters.count; i-- > 0;)
        if (includes(&state->filters.items[i], &exact))
            return state->filters.items[i].enabled;
    return message->severity != GL_DEBUG_SEVERITY_LOW;
}

void debug_emit(struct context *context, const struct debug_message *message)
{
    struct debug_state *state = context->debugging;
    if (!render_enabled(context, CAP_DEBUG_OUTPUT) || !is_enabled(state, message))
        return;
    int longest = context_limit(context, GL_MAX_DEBUG_MESSAGE_LENGTH);
    struct text text = {0};
    text_append(&text, message->text, strnlen(message->text, longest > 0 ? longest - 1U : 0));
    struct debug_message copy = *message;
    copy.text = text_take(&text);
    if (state->callback) {
        state->callback(copy.source, copy.type, copy.id, copy.severity, (GLsizei)strlen(copy.text),
                        copy.text, state->callback_data);
    } else if ((int)state->log.count < context_limit(context, GL_MAX_DEBUG_LOGGED_MESSAGES)) {
        ARRAY_PUSH(state->log, copy);
        return;
    }
    free(copy.text);
}

void debug_add_filter(struct context *context, struct debug_filter filter)
{
    struct debug_state *state = context->debugging;
    size_t groups = state->groups.count;
    // Dropping this group's filters that the new one hides keeps the list from growing for ever.
    size_t kept = groups ? state->groups.items[groups - 1].outer_filters : 0;
    for (size_t i = kept; i < state->filters.count; i++)
        if (!includes(&filter, &state->filters.items[i]))
            state->filters.items[kept++] = state->filters.items[i];
    state->filters.count = kept;
    ARRAY_PUSH(state->filters, filter);
}

void debug_push_group(struct context *context, GLenum source, GLuint id, char *text)
{
    struct debug_state *state = context->debugging;
    struct debug_group group = {
        {source, GL_DEBUG_TYPE_PUSH_GROUP, GL_DEBUG_SEVERITY_NOTIFICATION, id, text},
        state->filters.count};
    ARRAY_PUSH(state->groups, group);
    debug_emit(context, &group.message);
}

void debug_pop_group(struct context *context)
{
    struct debug_state *state = context->debugging;
    struct debug_group group = state->groups.items[--state->groups.count];
    state->filters.count = group.outer_filters;
    group.message.type = GL_DEBUG_TYPE_POP_GROUP;
    debug_emit(context, &group.message);
    free(group.message.text);
}

void debug_drop_oldest_message(struct context *context)
{
    struct debug_state *state = context->debugging;
    free(state->log.items[0].text);
    memmove(state->log.items, state->log.items + 1, --state->log.count * sizeof *state->log.items);
}

static void create(struct context *context)
{
    context->debugging = NEW(struct debug_state);
}

static void destroy(struct context *context)
{
    struct debug_state *state = context->debugging;
    for (size_t i = 0; i < state->groups.count; i++)
        free(state->groups.items[i].message.text);
    for (size_t i = 0; i < state->markers.count; i++)
        free(state->markers.items[i]);
    for (size_t i = 0; i < state->log.count; i++)
        free(state->log.items[i].text);
    free(state->groups.items);
    free(state->markers.items);
    free(state->filters.items);
    free(state->log.items);
    free(state);
}

static bool query(const struct context *context, GLenum name, struct answer *answer)
{
    const struct debug_state *state = context->debugging;
    switch (name) {
    case GL_DEBUG_GROUP_STACK_DEPTH:
        return answer_integer(answer, (int64_t)state->groups.count + 1);
    case GL_DEBUG_LOGGED_MESSAGES:
        return answer_chosen(answer, (int64_t)state->log.count);
    case GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH:
        return answer_chosen(answer,
                             state->log.count ? (int64_t)strlen(state->log.items[0].text) + 1 : 0);
    case GL_DEBUG_CALLBACK_FUNCTION:
        return answer_chosen(answer, (intptr_t)state->callback);
    case GL_DEBUG_CALLBACK_USER_PARAM:
        return answer_chosen(answer, (intptr_t)state->callback_data);
    default:
        return false;
    }
}

const struct context_part debug_part = {.create = create, .destroy = destroy, .query = query};
