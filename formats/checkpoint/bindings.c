// What is bound in a context. It is asked for once, its objects are written, and then it is bound.
#include "formats/base/integers.h"
#include "formats/checkpoint/calls.h"

enum {
    MOST_BINDINGS = 256
};

static const GLenum texture_targets[] = {GL_TEXTURE_1D,
                                         GL_TEXTURE_2D,
                                         GL_TEXTURE_3D,
                                         GL_TEXTURE_1D_ARRAY,
                                         GL_TEXTURE_2D_ARRAY,
                                         GL_TEXTURE_RECTANGLE,
                                         GL_TEXTURE_CUBE_MAP,
                                         GL_TEXTURE_CUBE_MAP_ARRAY,
                                         GL_TEXTURE_BUFFER,
                                         GL_TEXTURE_2D_MULTISAMPLE,
                                         GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
                                         GL_TEXTURE_EXTERNAL_OES};

static const struct indexed_target {
    GLenum target, count, binding, start, size;
} indexed_targets[] = {
#define INDEXED(name, count) \
    GL_##name, count, GL_##name##_BINDING, GL_##name##_START, GL_##name##_SIZE
    {INDEXED(TRANSFORM_FEEDBACK_BUFFER, GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS)},
    {INDEXED(UNIFORM_BUFFER, GL_MAX_UNIFORM_BUFFER_BINDINGS)},
    {INDEXED(SHADER_STORAGE_BUFFER, GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS)},
    {INDEXED(ATOMIC_COUNTER_BUFFER, GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS)},
#undef INDEXED
};

static const struct {
    enum api_name_kind kind;
    GLenum target;
} plain_bindings[] = {
    {API_NAME_VERTEX_ARRAY},
    {API_NAME_PROGRAM},
    {API_NAME_PIPELINE},
    {API_NAME_FEEDBACK, GL_TRANSFORM_FEEDBACK},
    {API_NAME_RENDERBUFFER, GL_RENDERBUFFER},
    {API_NAME_FRAMEBUFFER, GL_FRAMEBUFFER},
    {API_NAME_FRAMEBUFFER, GL_READ_FRAMEBUFFER},
    {API_NAME_BUFFER, GL_ARRAY_BUFFER},
    {API_NAME_BUFFER, GL_PIXEL_PACK_BUFFER},
    {API_NAME_BUFFER, GL_PIXEL_UNPACK_BUFFER},
    {API_NAME_BUFFER, GL_COPY_READ_BUFFER},
    {API_NAME_BUFFER, GL_COPY_WRITE_BUFFER},
    {API_NAME_BUFFER, GL_DRAW_INDIRECT_BUFFER},
    {API_NAME_BUFFER, GL_DISPATCH_INDIRECT_BUFFER},
    {API_NAME_BUFFER, GL_PARAMETER_BUFFER},
    {API_NAME_BUFFER, GL_QUERY_BUFFER},
    {API_NAME_BUFFER, GL_TEXTURE_BUFFER},
    {API_NAME_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER},
    {API_NAME_BUFFER, GL_UNIFORM_BUFFER},
    {API_NAME_BUFFER, GL_SHADER_STORAGE_BUFFER},
    {API_NAME_BUFFER, GL_ATOMIC_COUNTER_BUFFER},
};

// Whether an object that the driver has bound can be bound in the trace.
static bool is_there(struct ledger *ledger, enum api_name_kind kind, GLuint name)
{
    if (name && !object_of(ledger, kind, name))
        write_loss(ledger, LOSS_IF_NOT_CLEARED, "an object that was deleted and is still bound");
    return name && object_of(ledger, kind, name);
}

static GLint ask_indexed(struct ledger *ledger, GLenum name, int index)
{
    return ASK_INTEGER(ledger, glGetIntegeri_v, {name}, {.i = index});
}

static int limit(struct ledger *ledger, GLenum name)
{
    return min_int(ask_state(ledger, name), MOST_BINDINGS);
}

// Returns whether any is bound.
static bool write_ranges(struct ledger *ledger, const struct indexed_target *indexed)
{
    bool any = false;
    for (int i = 0, count = limit(ledger, indexed->count); i < count; i++) {
        GLuint buffer =
            name_in_trace(ledger, API_NAME_BUFFER, ask_indexed(ledger, indexed->binding, i));
        union answer_room start, size;
        if (!is_there(ledger, API_NAME_BUFFER, buffer))
            continue;
        ASK(ledger, &start, glGetInteger64i_v, {indexed->start}, {.i = i});
        ASK(ledger, &size, glGetInteger64i_v, {indexed->size}, {.i = i});
        if (size.wide[0] > 0)
            WRITE(ledger, glBindBufferRange, {indexed->target}, {.i = i}, {buffer},
                  {.i = start.wide[0]}, {.i = size.wide[0]});
        else
            WRITE(ledger, glBindBufferBase, {indexed->target}, {.i = i}, {buffer});
        any = true;
    }
    return any;
}

static void write_image_units(struct ledger *ledger)
{
    for (int i = 0, count = limit(ledger, GL_MAX_IMAGE_UNITS); i < count; i++) {
        GLuint texture =
            name_in_trace(ledger, API_NAME_TEXTURE, ask_indexed(ledger, GL_IMAGE_BINDING_NAME, i));
        if (is_there(ledger, API_NAME_TEXTURE, texture))
            WRITE(ledger, glBindImageTexture, {.i = i}, {texture},
                  {.i = ask_indexed(ledger, GL_IMAGE_BINDING_LEVEL, i)},
                  {.i = ask_indexed(ledger, GL_IMAGE_BINDING_LAYERED, i)},
                  {.i = ask_indexed(ledger, GL_IMAGE_BINDING_LAYER, i)},
                  {.i = ask_indexed(ledger, GL_IMAGE_BINDING_ACCESS, i)},
                  {.i = ask_indexed(ledger, GL_IMAGE_BINDING_FORMAT, i)});
    }
}

static void write_texture_units(struct ledger *ledger)
{
    GLint active = ask_state(ledger, GL_ACTIVE_TEXTURE);
    int count = max_int(limit(ledger, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS),
                        max_int(1, limit(ledger, GL_MAX_TEXTURE_UNITS)));
    for (GLuint unit = 0; (int)unit < count; unit++) {
        bool selected = false;
        CALL(ledger, ON_DRIVER, glActiveTexture, {GL_TEXTURE0 + unit});
        for (size_t i = 0; i < COUNT_OF(texture_targets); i++) {
            GLuint texture = bound_name(ledger, API_NAME_TEXTURE, texture_targets[i]);
            if (!is_there(ledger, API_NAME_TEXTURE, texture))
                continue;
            if (!selected)
                selected = WRITE(ledger, glActiveTexture, {GL_TEXTURE0 + unit});
            bind_name(ledger, IN_TRACE, API_NAME_TEXTURE, texture_targets[i], texture);
        }
        GLuint sampler =
            name_in_trace(ledger, API_NAME_SAMPLER, ask_state(ledger, GL_SAMPLER_BINDING));
        if (is_there(ledger, API_NAME_SAMPLER, sampler))
            WRITE(ledger, glBindSampler, {unit}, {sampler});
    }
    CALL(ledger, IN_BOTH, glActiveTexture, {.i = active});
}

// A core profile has no default vertex array.
static bool has_default_arrays(struct ledger *ledger)
{
    return !ledger_features(ledger)->core || ledger_features(ledger)->es;
}

// Of the objects that have no name.
static void write_defaults(struct ledger *ledger)
{
    size_t mark = borrow_mark(ledger);
    if (has_default_arrays(ledger)) {
        borrow_binding(ledger, ON_DRIVER, API_NAME_VERTEX_ARRAY, 0, 0);
        write_arrays(ledger);
        bind_name(ledger, IN_TRACE, API_NAME_BUFFER, GL_ARRAY_BUFFER, 0);
    }
    if (ledger_has_fixed_function(ledger))
        WRITE(ledger, glClientActiveTexture, {.i = ask_state(ledger, GL_CLIENT_ACTIVE_TEXTURE)});
    borrow_binding(ledger, ON_DRIVER, API_NAME_FRAMEBUFFER, GL_FRAMEBUFFER, 0);
    if (ledger->thread->current.draw)
        write_buffer_choice(ledger);
    if (bound_name(ledger, API_NAME_FEEDBACK, GL_TRANSFORM_FEEDBACK))
        borrow_binding(ledger, ON_DRIVER, API_NAME_FEEDBACK, GL_TRANSFORM_FEEDBACK, 0);
    for (size_t i = 0; i < COUNT_OF(indexed_targets); i++)
        if (write_ranges(ledger, &indexed_targets[i]))
            bind_name(ledger, IN_TRACE, API_NAME_BUFFER, indexed_targets[i].target, 0);
    give_back(ledger, mark);
}

static void write_plain_bindings(struct ledger *ledger)
{
    GLuint drawn = bound_name(ledger, API_NAME_FRAMEBUFFER, GL_FRAMEBUFFER);
    for (size_t i = 0; i < COUNT_OF(plain_bindings); i++) {
        enum api_name_kind kind = plain_bindings[i].kind;
        GLenum target = plain_bindings[i].target;
        GLuint name = bound_name(ledger, kind, target);
        bool reads_apart = target == GL_READ_FRAMEBUFFER && name != drawn &&
                           ledger_has_function(ledger, API_glBlitFramebuffer);
        if (target == GL_READ_FRAMEBUFFER ? reads_apart : is_there(ledger, kind, name))
            bind_name(ledger, IN_TRACE, kind, target, name);
    }
}

static void write_activities(struct ledger *ledger)
{
    const struct ledger_context *context = ledger->context;
    write_set(ledger, &context->subroutines);
    for (size_t i = 0; i < context->debug_groups.count; i++)
        write_kept(ledger, context->debug_groups.items[i]);
    if (id_map_get(&context->begun.by_key, GL_TRANSFORM_FEEDBACK) ||
        id_map_get(&context->begun.by_key, GL_QUERY_WAIT))
        write_loss(ledger, LOSS_CERTAIN,
                   "how far a transform feedback or conditional rendering was");
    write_set(ledger, &context->begun);
}

void write_bindings(struct ledger *ledger)
{
    write_defaults(ledger);
    write_texture_units(ledger);
    write_image_units(ledger);
    write_plain_bindings(ledger);
    write_pixel_stores(ledger);
    write_activities(ledger);
}

// Goes through the calls that `write` would write, without writing them.
static void need_objects_of(struct ledger *ledger, void (*write)(struct ledger *ledger))
{
    kept_list calls = {0};
    ledger->diverted = &calls;
    write(ledger);
    ledger->diverted = NULL;
    for (size_t i = 0; i < calls.count; i++) {
        if (calls.items[i]->event.kind == TRACE_CALL)
            need_names(ledger, &calls.items[i]->event.call);
        else
            write_kept(ledger, calls.items[i]);
    }
    kept_list_clear(&calls);
}

void need_bound_objects(struct ledger *ledger)
{
    const struct id_map_slot *slot;
    for (size_t cursor = 0; (slot = id_map_next(&ledger->context->default_textures, &cursor));)
        need_object(ledger, slot->value);
    need_objects_of(ledger, write_bindings);
}

void write_feedback(struct ledger *ledger, struct ledger_object *feedback)
{
    GLuint name = (GLuint)feedback->name;
    kept_list calls = {0};
    size_t mark = borrow_mark(ledger);
    if (bound_name(ledger, API_NAME_FEEDBACK, GL_TRANSFORM_FEEDBACK) != name)
        borrow_binding(ledger, ON_DRIVER, API_NAME_FEEDBACK, GL_TRANSFORM_FEEDBACK, name);
    ledger->diverted = &calls;
    write_ranges(ledger, &indexed_targets[0]);
    ledger->diverted = NULL;
    give_back(ledger, mark);
    for (size_t i = 0; i < calls.count; i++)
        if (calls.items[i]->event.kind == TRACE_CALL)
            need_names(ledger, &calls.items[i]->event.call);

    write_creation(ledger, API_NAME_FEEDBACK, name);
    borrow_binding(ledger, IN_TRACE, API_NAME_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER, 0);
    borrow_binding(ledger, IN_TRACE, API_NAME_FEEDBACK, GL_TRANSFORM_FEEDBACK, name);
    for (size_t i = 0; i < calls.count; i++)
        write_kept(ledger, calls.items[i]);
    give_back(ledger, mark);
    kept_list_clear(&calls);
    feedback->stale[ledger->lane] = true;
}
