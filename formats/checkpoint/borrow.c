// Bindings, and changing state for a moment.
#include "formats/checkpoint/calls.h"
#include "formats/outside/access.h"

static const struct binding {
    enum api_name_kind kind;
    GLenum target, query;
    enum api_function bind;
} bindings[] = {
    {API_NAME_BUFFER, 0, 0, API_glBindBuffer},
    {API_NAME_RENDERBUFFER, GL_RENDERBUFFER, GL_RENDERBUFFER_BINDING, API_glBindRenderbuffer},
    {API_NAME_FRAMEBUFFER, GL_FRAMEBUFFER, GL_FRAMEBUFFER_BINDING, API_glBindFramebuffer},
    {API_NAME_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER, GL_FRAMEBUFFER_BINDING, API_glBindFramebuffer},
    {API_NAME_FRAMEBUFFER, GL_READ_FRAMEBUFFER, GL_READ_FRAMEBUFFER_BINDING, API_glBindFramebuffer},
    {API_NAME_VERTEX_ARRAY, 0, GL_VERTEX_ARRAY_BINDING, API_glBindVertexArray},
    {API_NAME_PROGRAM, 0, GL_CURRENT_PROGRAM, API_glUseProgram},
    {API_NAME_PIPELINE, 0, GL_PROGRAM_PIPELINE_BINDING, API_glBindProgramPipeline},
    {API_NAME_FEEDBACK, GL_TRANSFORM_FEEDBACK, GL_TRANSFORM_FEEDBACK_BINDING,
     API_glBindTransformFeedback},
    {API_NAME_TEXTURE, 0, 0, API_glBindTexture},
};

static const struct binding *binding_of(enum api_name_kind kind, GLenum target)
{
    bool any_target =
        kind == API_NAME_BUFFER || (kind == API_NAME_TEXTURE && access_texture_binding(target));
    for (size_t i = 0; i < COUNT_OF(bindings); i++)
        if (bindings[i].kind == kind && (bindings[i].target == target || any_target))
            return &bindings[i];
    return NULL;
}

GLuint bound_name(struct ledger *ledger, enum api_name_kind kind, GLenum target)
{
    const struct binding *binding = binding_of(kind, target);
    ledger_features(ledger);
    GLint answer = kind == API_NAME_BUFFER    ? (GLint)api_bound_buffer(&ledger->state, target)
                   : kind == API_NAME_TEXTURE ? (GLint)access_bound(&ledger->state, target)
                   : binding                  ? ask_state(ledger, binding->query)
                                              : 0;
    return name_in_trace(ledger, kind, answer);
}

static struct undo binding_call(struct ledger *ledger, enum where where, enum api_name_kind kind,
                                GLenum target, GLuint name)
{
    // These take names that were never generated, and so are no aliases.
    static const enum api_function older[][2] = {
        {API_glBindFramebuffer, API_glBindFramebufferEXT},
        {API_glBindFramebuffer, API_glBindFramebufferOES},
        {API_glBindRenderbuffer, API_glBindRenderbufferEXT},
        {API_glBindRenderbuffer, API_glBindRenderbufferOES},
    };
    const struct binding *binding = binding_of(kind, target);
    if (!binding)
        return (struct undo){0};
    enum api_function function = binding->bind;
    const bool *exists = ledger_features(ledger)->functions;
    for (size_t i = 0; i < COUNT_OF(older); i++)
        if (function == older[i][0] && !exists[function] && exists[older[i][1]])
            function = older[i][1];
    return (struct undo){where, function, {{target ? target : name}, {name}}};
}

static bool make(struct ledger *ledger, struct undo call)
{
    return call.where && call_with(ledger, call.where, call.function, call.args, 0, NULL);
}

bool bind_name(struct ledger *ledger, enum where where, enum api_name_kind kind, GLenum target,
               GLuint name)
{
    return make(ledger, binding_call(ledger, where, kind, target, name));
}

void give_back(struct ledger *ledger, size_t mark)
{
    while (ledger->undos.count > mark)
        make(ledger, ledger->undos.items[--ledger->undos.count]);
}

static void remember_binding(struct ledger *ledger, enum where where, enum api_name_kind kind,
                             GLenum target)
{
    GLuint bound = bound_name(ledger, kind, target);
    bool in_trace = ledger->context->trace_has_state && object_of(ledger, kind, bound);
    ARRAY_PUSH(ledger->undos, binding_call(ledger, where & ON_DRIVER, kind, target, bound));
    ARRAY_PUSH(ledger->undos,
               binding_call(ledger, where & IN_TRACE, kind, target, in_trace ? bound : 0));
}

void borrow_binding(struct ledger *ledger, enum where where, enum api_name_kind kind, GLenum target,
                    GLuint name)
{
    if (target == GL_FRAMEBUFFER && ledger_has_function(ledger, API_glBlitFramebuffer)) {
        remember_binding(ledger, where, kind, GL_DRAW_FRAMEBUFFER);
        remember_binding(ledger, where, kind, GL_READ_FRAMEBUFFER);
    } else {
        remember_binding(ledger, where, kind, target);
    }
    bind_name(ledger, where, kind, target, name);
}

// Until its state is written, the trace has the initial one.
static enum where where_changed(const struct ledger *ledger, enum where where)
{
    return ledger->context->trace_has_state ? where : where & ON_DRIVER;
}

void borrow_disabled(struct ledger *ledger, enum where where, GLenum capability)
{
    if (!api_features_have_enum(ledger_features(ledger), capability) ||
        !ask_whether(ledger, API_glIsEnabled, capability))
        return;
    where = where_changed(ledger, where);
    make(ledger, (struct undo){where, API_glDisable, {{capability}}});
    ARRAY_PUSH(ledger->undos, (struct undo){where, API_glEnable, {{capability}}});
}

static const struct {
    GLenum pack, unpack;
    GLint initial;
} store_settings[] = {
#define BOTH(name) GL_PACK_##name, GL_UNPACK_##name
    {BOTH(ALIGNMENT), 4},
    {BOTH(ROW_LENGTH)},
    {BOTH(IMAGE_HEIGHT)},
    {BOTH(SKIP_PIXELS)},
    {BOTH(SKIP_ROWS)},
    {BOTH(SKIP_IMAGES)},
    {BOTH(SWAP_BYTES)},
    {BOTH(LSB_FIRST)},
    {BOTH(COMPRESSED_BLOCK_WIDTH)},
    {BOTH(COMPRESSED_BLOCK_HEIGHT)},
    {BOTH(COMPRESSED_BLOCK_DEPTH)},
    {BOTH(COMPRESSED_BLOCK_SIZE)},
    {GL_PACK_INVERT_MESA},
    {GL_PACK_REVERSE_ROW_ORDER_ANGLE},
#undef BOTH
};

static void borrow_store_setting(struct ledger *ledger, enum where where, GLenum name,
                                 GLint initial)
{
    GLint value = name && where ? ask_state(ledger, name) : initial;
    if (value == initial)
        return;
    make(ledger, (struct undo){where, API_glPixelStorei, {{name}, {.i = initial}}});
    ARRAY_PUSH(ledger->undos, (struct undo){where, API_glPixelStorei, {{name}, {.i = value}}});
}

void borrow_pixel_stores(struct ledger *ledger)
{
    enum where unpacking = where_changed(ledger, IN_TRACE);
    for (size_t i = 0; i < COUNT_OF(store_settings); i++) {
        borrow_store_setting(ledger, ON_DRIVER, store_settings[i].pack, store_settings[i].initial);
        borrow_store_setting(ledger, unpacking, store_settings[i].unpack,
                             store_settings[i].initial);
    }
    if (bound_name(ledger, API_NAME_BUFFER, GL_PIXEL_PACK_BUFFER))
        borrow_binding(ledger, ON_DRIVER, API_NAME_BUFFER, GL_PIXEL_PACK_BUFFER, 0);
    if (unpacking && bound_name(ledger, API_NAME_BUFFER, GL_PIXEL_UNPACK_BUFFER))
        borrow_binding(ledger, IN_TRACE, API_NAME_BUFFER, GL_PIXEL_UNPACK_BUFFER, 0);
}

void write_pixel_stores(struct ledger *ledger)
{
    for (size_t i = 0; i < 2 * COUNT_OF(store_settings); i++) {
        GLenum name = i % 2 ? store_settings[i / 2].unpack : store_settings[i / 2].pack;
        GLint initial = store_settings[i / 2].initial;
        GLint value = name ? ask_state(ledger, name) : initial;
        if (value != initial)
            WRITE(ledger, glPixelStorei, {name}, {.i = value});
    }
}
