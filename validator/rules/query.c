#include "validator/rules/query.h"

#include "reference/state/surface.h"
#include "validator/rules/buffer.h"
#include "validator/rules/names.h"

#include <inttypes.h>

#define BEGIN_PAGES "glBeginQuery glBeginQueryIndexed"

RULE(target_invalid, "query/target-invalid", IN_ALL, INVALID_ENUM,
     BEGIN_PAGES " glQueryCounter glCreateQueries glGetQueryiv glGetQueryIndexed",
     "target is not one that the command has in this context",
     "GL_TIMESTAMP is for glQueryCounter, and the others for glBeginQuery");
RULE(stream_invalid, "query/index-too-large", IN_GL, INVALID_VALUE,
     "glBeginQueryIndexed glGetQueryIndexed", "index is not a vertex stream that the target counts",
     "use index 0, or one below GL_MAX_VERTEX_STREAMS for the primitive queries");
RULE(target_busy, "query/target-active", IN_ALL, INVALID_OPERATION, BEGIN_PAGES,
     "a query of the target is active already",
     "end it first: queries do not nest, and the occlusion targets count as one");
RULE(target_idle, "query/target-not-active", IN_ALL, INVALID_OPERATION, BEGIN_PAGES,
     "no query of the target is active", "end a query with the target that began it");
RULE(name_invalid, "query/name-invalid", IN_ALL, INVALID_OPERATION,
     BEGIN_PAGES " glQueryCounter glGetQueryObject",
     "id is 0, is not from glGenQueries, or is read before it was ever begun",
     "take names from glGenQueries, and read a query only after it has run");
RULE(active, "query/active", IN_ALL, INVALID_OPERATION,
     BEGIN_PAGES " glQueryCounter glGetQueryObject glBeginConditionalRender", "the query is active",
     "call glEndQuery first");
RULE(target_mismatch, "query/target-mismatch", IN_ALL, INVALID_OPERATION,
     BEGIN_PAGES " glQueryCounter glBeginConditionalRender",
     "the query has another target than this use needs", "keep each query to its first target");
RULE(parameter_invalid, "query/parameter-invalid", IN_ALL, INVALID_ENUM,
     "glGetQueryiv glGetQueryIndexed glGetQueryObject glGetSync",
     "pname is not one that this query has", "use a name from the command's man page");
RULE(offset_negative, "query/buffer-offset-negative", IN_GL, INVALID_VALUE, "glGetQueryObject",
     "the offset in the query buffer is negative", "count from the start of the buffer");
RULE(outside_buffer, "query/outside-buffer", IN_GL, INVALID_OPERATION, "glGetQueryObject",
     "the result does not fit in the query buffer at that offset",
     "unbind GL_QUERY_BUFFER to read a result into the program's memory");
RULE(condition_unknown, "conditional-render/name-unknown", IN_ALL, INVALID_VALUE,
     "glBeginConditionalRender", "id is not the name of an existing query", "run the query first");
RULE(mode_invalid, "conditional-render/mode-invalid", IN_ALL, INVALID_ENUM,
     "glBeginConditionalRender", "mode is not a mode of this context",
     "use a mode such as GL_QUERY_WAIT");
RULE(unbalanced, "conditional-render/unbalanced", IN_ALL, INVALID_OPERATION,
     "glBeginConditionalRender", "it is begun while active, or ended while not",
     "pair each begin with one end");
RULE(fence_condition, "sync/condition-invalid", IN_ALL, INVALID_ENUM, "glFenceSync",
     "condition is not GL_SYNC_GPU_COMMANDS_COMPLETE", "there is no other condition");
RULE(sync_flags, "sync/flags-invalid", IN_ALL, INVALID_VALUE,
     "glFenceSync glClientWaitSync glWaitSync", "flags has a bit that the command lacks",
     "pass 0, or GL_SYNC_FLUSH_COMMANDS_BIT to glClientWaitSync",
     .errors_in = {[DIALECT_WEBGL2] = INVALID_VALUE | INVALID_OPERATION});
RULE(sync_unknown, "sync/unknown", IN_ALL, INVALID_VALUE,
     "glClientWaitSync glWaitSync glGetSync glDeleteSync glObjectPtrLabel glGetObjectPtrLabel",
     "sync is not a sync object", "use what glFenceSync returned, before it is deleted");
RULE(timeout_given, "sync/timeout-not-ignored", IN_ALL, INVALID_VALUE, "glWaitSync",
     "timeout is not GL_TIMEOUT_IGNORED", "only glClientWaitSync takes a timeout");
RULE(timeout_too_long, "sync/timeout-too-long", IN_WEBGL2, INVALID_OPERATION, "glClientWaitSync",
     "timeout is above 0, which is all that a browser need allow",
     "pass 0, and ask again in a later frame",
     .note = "the limit is MAX_CLIENT_WAIT_TIMEOUT_WEBGL, which each browser chooses");
RULE(same_frame, "webgl/result-in-same-frame", IN_WEBGL2, 0,
     "glGetQueryObject glClientWaitSync glGetSync",
     "a query's result or a sync's state is wanted in the frame that issued it",
     "ask in a later frame: WebGL gives neither until the program returns to the browser, so a "
     "loop that waits never ends",
     .kind = FINDING_PORTABILITY);
RULE(barrier_unknown, "barrier/bits-unknown", IN_GL | IN_ES3, INVALID_VALUE | OR_NO_ERROR,
     "glMemoryBarrier", "barriers has a bit that the command lacks, and is not GL_ALL_BARRIER_BITS",
     "use the GL_*_BARRIER_BIT values", .note = "specifications before GL 4.5 give no error",
     .insisted = true);

static bool is_timestamp(const struct context *context, GLenum target)
{
    return target == GL_TIMESTAMP && context_has_enum(context, target);
}

static bool check_target(const struct context *context, GLenum target, bool known)
{
    return !VIOLATED_IF(!known, target_invalid, "target is %s", api_enum_name(target));
}

// Returns where the active query is kept, or NULL if there is no such place.
static struct query *const *check_slot(const struct context *context, GLenum target, GLuint stream)
{
    enum query_kind kind = query_kind_of(context, target);
    bool by_stream = kind == QUERY_PRIMITIVES_GENERATED || kind == QUERY_PRIMITIVES_WRITTEN ||
                     kind == QUERY_STREAM_OVERFLOW;
    GLuint count = by_stream && stream ? (GLuint)context_limit(context, GL_MAX_VERTEX_STREAMS) : 1;
    VIOLATE_IF(stream >= count, stream_invalid, "index is %u, and %s has %u", stream,
               api_enum_name(target), count);
    bool known = check_target(context, target, kind != QUERY_KIND_COUNT);
    return known && stream < count ? &context->queries->active[kind][stream] : NULL;
}

static void check_idle(const struct context *context, const struct query *query)
{
    if (VIOLATED_IF(query && query->active, active, "%s is active", object_describe(query)))
        violation_concerns(query);
}

static void check_query_target(const struct context *context, const struct query *query, bool fits)
{
    if (VIOLATED_IF(!fits, target_mismatch, "%s is a query of %s", object_describe(query),
                    api_enum_name(query->target)))
        violation_concerns(query);
}

static void check_startable(const struct context *context, GLuint name, GLenum target)
{
    if (!name || !context_is_compatibility(context))
        check_name_generated(context, OBJECT_QUERY, name, &name_invalid);
    const struct query *query = object_find(context, OBJECT_QUERY, name);
    check_idle(context, query);
    if (query)
        check_query_target(context, query, query->target == target);
}

void check_create_queries(const struct context *context, GLenum target)
{
    check_target(context, target,
                 query_kind_of(context, target) != QUERY_KIND_COUNT ||
                     is_timestamp(context, target));
}

void check_begin_query(const struct context *context, GLenum target, GLuint stream, GLuint name)
{
    struct query *const *slot = check_slot(context, target, stream);
    VIOLATE_IF(slot && *slot, target_busy, "%s is active for %s", object_describe(*slot),
               api_enum_name((*slot)->target));
    check_startable(context, name, target);
}

void check_end_query(const struct context *context, GLenum target, GLuint stream)
{
    struct query *const *slot = check_slot(context, target, stream);
    VIOLATE_IF(slot && (!*slot || (*slot)->target != target), target_idle,
               "no query of %s is active", api_enum_name(target));
}

void check_query_counter(const struct context *context, GLuint name, GLenum target)
{
    check_target(context, target, target == GL_TIMESTAMP);
    check_startable(context, name, GL_TIMESTAMP);
}

static void check_parameter(const struct context *context, GLenum name, bool known)
{
    VIOLATE_IF(!known || !context_has_enum(context, name), parameter_invalid, "pname is %s",
               api_enum_name(name));
}

void check_get_query(const struct context *context, GLenum target, GLuint stream, GLenum parameter)
{
    check_slot(context, is_timestamp(context, target) ? GL_TIME_ELAPSED : target, stream);
    check_parameter(context, parameter,
                    parameter == GL_CURRENT_QUERY || parameter == GL_QUERY_COUNTER_BITS);
}

// A trace cannot show a return to the browser's event loop, so a swap stands for one.
static void check_later_frame(const struct context *context, const void *object, uint64_t issued_at)
{
    if (VIOLATED_IF(context->draw_surface && context->draw_surface->swapped_at < issued_at,
                    same_frame, "no frame has been presented since it was issued"))
        violation_concerns(object);
}

struct query *check_get_query_object(const struct context *context, GLuint name, GLenum parameter)
{
    struct query *query = check_object_exists(context, OBJECT_QUERY, name, &name_invalid);
    check_idle(context, query);
    check_parameter(context, parameter,
                    parameter == GL_QUERY_RESULT || parameter == GL_QUERY_RESULT_AVAILABLE ||
                        parameter == GL_QUERY_RESULT_NO_WAIT || parameter == GL_QUERY_TARGET);
    if (query && !query->active && parameter == GL_QUERY_RESULT)
        check_later_frame(context, query, query->ended_at);
    return query;
}

void check_query_destination(const struct context *context, const struct buffer *buffer,
                             GLintptr offset, size_t size)
{
    check_buffer_destination(context, buffer);
    if (!VIOLATED_IF(offset < 0, offset_negative, "the offset is %td", offset))
        VIOLATE_IF((size_t)offset + size > buffer->store.size, outside_buffer,
                   "%zu bytes from offset %td do not fit in the %zu of %s", size, offset,
                   buffer->store.size, object_describe(buffer));
}

struct query *check_begin_condition(const struct context *context, GLuint name, GLenum mode)
{
    VIOLATE_IF(context->queries->condition, unbalanced, "rendering depends on %s already",
               object_describe(context->queries->condition));
    struct query *query = check_object_exists(context, OBJECT_QUERY, name, &condition_unknown);
    VIOLATE_IF(mode < GL_QUERY_WAIT || mode > GL_QUERY_BY_REGION_NO_WAIT_INVERTED ||
                   !context_has_enum(context, mode),
               mode_invalid, "mode is %s", api_enum_name(mode));
    check_idle(context, query);
    enum query_kind kind = query ? query_kind_of(context, query->target) : QUERY_OCCLUSION;
    if (query)
        check_query_target(context, query,
                           kind == QUERY_OCCLUSION || kind == QUERY_FEEDBACK_OVERFLOW ||
                               kind == QUERY_STREAM_OVERFLOW);
    return query;
}

void check_end_condition(const struct context *context)
{
    VIOLATE_IF(!context->queries->condition, unbalanced, "conditional rendering is not active");
}

static void check_flags(const struct context *context, GLbitfield flags, GLbitfield known)
{
    VIOLATE_IF(flags & ~known, sync_flags, "flags is 0x%x", flags);
}

void check_fence(const struct context *context, GLenum condition, GLbitfield flags)
{
    VIOLATE_IF(condition != GL_SYNC_GPU_COMMANDS_COMPLETE, fence_condition, "condition is %s",
               api_enum_name(condition));
    check_flags(context, flags, 0);
}

struct object *check_sync(const struct context *context, GLsync handle)
{
    struct object *sync = sync_find(context, handle);
    VIOLATE_IF(!sync, sync_unknown, "%p was never a sync, or was deleted", (void *)handle);
    return sync;
}

void check_sync_awaited(const struct context *context, const struct object *sync)
{
    if (sync)
        check_later_frame(context, sync, sync->created_at);
}

void check_wait(const struct context *context, bool client, GLbitfield flags, GLuint64 timeout)
{
    check_flags(context, flags, client ? GL_SYNC_FLUSH_COMMANDS_BIT : 0);
    VIOLATE_IF(!client && timeout != GL_TIMEOUT_IGNORED, timeout_given, "timeout is %" PRIu64,
               timeout);
    VIOLATE_IF(client && timeout, timeout_too_long, "timeout is %" PRIu64 " ns", timeout);
}

void check_sync_parameter(const struct context *context, GLenum name)
{
    check_parameter(context, name, name >= GL_OBJECT_TYPE && name <= GL_SYNC_FLAGS);
}

void check_memory_barrier(const struct context *context, GLbitfield barriers, bool by_region)
{
    GLbitfield regional = GL_ATOMIC_COUNTER_BARRIER_BIT | GL_FRAMEBUFFER_BARRIER_BIT |
                          GL_SHADER_IMAGE_ACCESS_BARRIER_BIT | GL_SHADER_STORAGE_BARRIER_BIT |
                          GL_TEXTURE_FETCH_BARRIER_BIT | GL_UNIFORM_BARRIER_BIT;
    GLbitfield known = by_region ? regional : 2 * GL_QUERY_BUFFER_BARRIER_BIT - 1;
    VIOLATE_IF(barriers != GL_ALL_BARRIER_BITS && barriers & ~known, barrier_unknown,
               "barriers is 0x%x", barriers);
}
