#include "validator/hazards/mistakes/setters.h"

#include "reference/state/program.h"
#include "reference/state/render.h"
#include "reference/state/vertex_array.h"
#include "validator/hazards/mistakes/history.h"

#include <inttypes.h>
#include <stdio.h>
#include <xxhash.h>

struct setting {
    struct setter setter;
    // Between glPushAttrib and glPopAttrib, a hash of the value shows whether the pop changed it.
    bool hashed;
    uint64_t hash;
};

static uint64_t key_of(GLenum name, GLuint index)
{
    return (uint64_t)name << 32 | index;
}

static uint64_t hash_value(const struct context *context, GLenum name)
{
    struct answer answer;
    if (capability_exists(context, name))
        return capability_is_on(context, name);
    return context_query(context, name, &answer)
               ? XXH3_64bits(answer.integers, (size_t)answer.count * sizeof *answer.integers)
               : 0;
}

struct setter setter_note(struct context *context, const void *owner, GLenum name, GLuint index)
{
    if (context->pixel_mode != PIXELS_JUDGE_TRANSFERS)
        return (struct setter){0};
    struct context_history *history = context_history(context);
    struct id_map *settings = owner ? &object_history(owner)->settings : &history->settings;
    struct setting *setting = id_map_get(settings, key_of(name, index));
    if (!setting) {
        setting = NEW(struct setting);
        id_map_put(settings, key_of(name, index), setting);
    }
    struct setter previous = setting->setter;
    setting->setter = current_call(context);
    setting->hashed = history->pushes && !owner && index == EVERY_INDEX;
    if (setting->hashed)
        setting->hash = hash_value(context, name);
    return previous;
}

static struct setter look_up(const struct id_map *settings, GLenum name, GLuint index)
{
    const struct setting *setting = id_map_get(settings, key_of(name, index));
    return setting ? setting->setter : (struct setter){0};
}

struct setter setter_of(const struct context *context, const void *owner, GLenum name, GLuint index)
{
    const struct id_map *settings =
        owner ? &object_history(owner)->settings : &context_history(context)->settings;
    return later_setter(look_up(settings, name, index), look_up(settings, name, EVERY_INDEX));
}

const char *setter_describe(struct setter setter)
{
    static _Thread_local char buffers[4][100];
    static _Thread_local unsigned next;
    if (!setter.function)
        return "the start";
    char *buffer = buffers[next++ % COUNT_OF(buffers)];
    snprintf(buffer, sizeof *buffers, "call %" PRIu64 " (%s)", setter.call, setter.function);
    return buffer;
}

static void note_pop(struct context *context)
{
    struct context_history *history = context_history(context);
    history->pushes -= history->pushes > 0;
    size_t cursor = 0;
    for (const struct id_map_slot *slot; (slot = id_map_next(&history->settings, &cursor));) {
        struct setting *setting = slot->value;
        uint64_t hash = setting->hashed ? hash_value(context, (GLenum)(slot->key >> 32)) : 0;
        if (setting->hashed && hash != setting->hash)
            setting->setter = current_call(context);
        setting->hash = hash;
        setting->hashed &= history->pushes > 0;
    }
}

enum owner {
    OWNER_NONE, // the function sets nothing, or its entry point notes what it sets
    OWNER_CONTEXT,
    OWNER_DRAW_FRAMEBUFFER,
    OWNER_READ_FRAMEBUFFER,
    OWNER_VERTEX_ARRAY,
    // The first argument names these.
    OWNER_NAMED_FRAMEBUFFER,
    OWNER_NAMED_VERTEX_ARRAY,
    OWNER_NAMED_PROGRAM,
};

// Which of the arguments that follow the owner's name choose the piece of state.
enum selection {
    SELECT_NOTHING,
    SELECT_INDEX,
    SELECT_NAME,
    SELECT_NAME_AND_INDEX,
};

// Where one call sets several values, such as glBlendFunc, the first of their names stands for all.
// A buffer's or a framebuffer's binding goes by its target.
static const struct {
    enum owner owner;
    GLenum name;
    enum selection selection;
} rows[API_FUNCTION_COUNT] = {
    [API_glEnable] = {OWNER_CONTEXT, .selection = SELECT_NAME},
    [API_glDisable] = {OWNER_CONTEXT, .selection = SELECT_NAME},
    [API_glEnablei] = {OWNER_CONTEXT, .selection = SELECT_NAME_AND_INDEX},
    [API_glDisablei] = {OWNER_CONTEXT, .selection = SELECT_NAME_AND_INDEX},
    [API_glEnableClientState] = {OWNER_VERTEX_ARRAY, .selection = SELECT_NAME},
    [API_glDisableClientState] = {OWNER_VERTEX_ARRAY, .selection = SELECT_NAME},
    [API_glPixelStorei] = {OWNER_CONTEXT, .selection = SELECT_NAME},
    [API_glPixelStoref] = {OWNER_CONTEXT, .selection = SELECT_NAME},
    [API_glBindBuffer] = {OWNER_CONTEXT, .selection = SELECT_NAME},
    [API_glBindBufferBase] = {OWNER_CONTEXT, .selection = SELECT_NAME_AND_INDEX},
    [API_glBindBufferRange] = {OWNER_CONTEXT, .selection = SELECT_NAME_AND_INDEX},
    [API_glBindFramebuffer] = {OWNER_CONTEXT, .selection = SELECT_NAME},
    [API_glBindFramebufferEXT] = {OWNER_CONTEXT, .selection = SELECT_NAME},
    [API_glBindVertexArray] = {OWNER_CONTEXT, GL_VERTEX_ARRAY_BINDING},
    [API_glUseProgram] = {OWNER_CONTEXT, GL_CURRENT_PROGRAM},
    [API_glBindImageTexture] = {OWNER_CONTEXT, GL_IMAGE_BINDING_NAME, SELECT_INDEX},
    [API_glBindImageTextures] = {OWNER_CONTEXT, GL_IMAGE_BINDING_NAME},
    [API_glActiveTexture] = {OWNER_CONTEXT, GL_ACTIVE_TEXTURE},

    [API_glColorMask] = {OWNER_CONTEXT, GL_COLOR_WRITEMASK},
    [API_glColorMaski] = {OWNER_CONTEXT, GL_COLOR_WRITEMASK, SELECT_INDEX},
    [API_glDepthMask] = {OWNER_CONTEXT, GL_DEPTH_WRITEMASK},
    [API_glDepthFunc] = {OWNER_CONTEXT, GL_DEPTH_FUNC},
    [API_glStencilMask] = {OWNER_CONTEXT, GL_STENCIL_WRITEMASK},
    [API_glStencilMaskSeparate] = {OWNER_CONTEXT, GL_STENCIL_WRITEMASK, SELECT_INDEX},
    [API_glStencilFunc] = {OWNER_CONTEXT, GL_STENCIL_FUNC},
    [API_glStencilFuncSeparate] = {OWNER_CONTEXT, GL_STENCIL_FUNC, SELECT_INDEX},
    [API_glViewport] = {OWNER_CONTEXT, GL_VIEWPORT},
    [API_glViewportArrayv] = {OWNER_CONTEXT, GL_VIEWPORT, SELECT_INDEX},
    [API_glViewportIndexedf] = {OWNER_CONTEXT, GL_VIEWPORT, SELECT_INDEX},
    [API_glViewportIndexedfv] = {OWNER_CONTEXT, GL_VIEWPORT, SELECT_INDEX},
    [API_glScissor] = {OWNER_CONTEXT, GL_SCISSOR_BOX},
    [API_glScissorArrayv] = {OWNER_CONTEXT, GL_SCISSOR_BOX, SELECT_INDEX},
    [API_glScissorIndexed] = {OWNER_CONTEXT, GL_SCISSOR_BOX, SELECT_INDEX},
    [API_glScissorIndexedv] = {OWNER_CONTEXT, GL_SCISSOR_BOX, SELECT_INDEX},
    [API_glCullFace] = {OWNER_CONTEXT, GL_CULL_FACE_MODE},
    [API_glFrontFace] = {OWNER_CONTEXT, GL_FRONT_FACE},
    [API_glPointSize] = {OWNER_CONTEXT, GL_POINT_SIZE},

    [API_glDrawBuffer] = {OWNER_DRAW_FRAMEBUFFER, GL_DRAW_BUFFER},
    [API_glDrawBuffers] = {OWNER_DRAW_FRAMEBUFFER, GL_DRAW_BUFFER},
    [API_glDrawBuffersNV] = {OWNER_DRAW_FRAMEBUFFER, GL_DRAW_BUFFER},
    [API_glNamedFramebufferDrawBuffer] = {OWNER_NAMED_FRAMEBUFFER, GL_DRAW_BUFFER},
    [API_glNamedFramebufferDrawBuffers] = {OWNER_NAMED_FRAMEBUFFER, GL_DRAW_BUFFER},
    [API_glFramebufferDrawBufferEXT] = {OWNER_NAMED_FRAMEBUFFER, GL_DRAW_BUFFER},
    [API_glFramebufferDrawBuffersEXT] = {OWNER_NAMED_FRAMEBUFFER, GL_DRAW_BUFFER},
    [API_glReadBuffer] = {OWNER_READ_FRAMEBUFFER, GL_READ_BUFFER},
    [API_glReadBufferNV] = {OWNER_READ_FRAMEBUFFER, GL_READ_BUFFER},
    [API_glNamedFramebufferReadBuffer] = {OWNER_NAMED_FRAMEBUFFER, GL_READ_BUFFER},
    [API_glFramebufferReadBufferEXT] = {OWNER_NAMED_FRAMEBUFFER, GL_READ_BUFFER},

#define ARRAY_STATE(function, named_function, name)              \
    [API_##function] = {OWNER_VERTEX_ARRAY, name, SELECT_INDEX}, \
    [API_##named_function] = {OWNER_NAMED_VERTEX_ARRAY, name, SELECT_INDEX}
    ARRAY_STATE(glEnableVertexAttribArray, glEnableVertexArrayAttrib,
                GL_VERTEX_ATTRIB_ARRAY_ENABLED),
    ARRAY_STATE(glDisableVertexAttribArray, glDisableVertexArrayAttrib,
                GL_VERTEX_ATTRIB_ARRAY_ENABLED),
    ARRAY_STATE(glVertexAttribDivisor, glVertexArrayVertexAttribDivisorEXT,
                GL_VERTEX_BINDING_DIVISOR),
    ARRAY_STATE(glVertexBindingDivisor, glVertexArrayBindingDivisor, GL_VERTEX_BINDING_DIVISOR),
    ARRAY_STATE(glBindVertexBuffer, glVertexArrayVertexBuffer, GL_VERTEX_BINDING_BUFFER),
    ARRAY_STATE(glVertexAttribFormat, glVertexArrayAttribFormat, GL_VERTEX_ATTRIB_ARRAY_TYPE),
    ARRAY_STATE(glVertexAttribIFormat, glVertexArrayAttribIFormat, GL_VERTEX_ATTRIB_ARRAY_TYPE),
    [API_glVertexAttribPointer] = {OWNER_VERTEX_ARRAY, GL_VERTEX_ATTRIB_ARRAY_TYPE, SELECT_INDEX},
    [API_glVertexAttribIPointer] = {OWNER_VERTEX_ARRAY, GL_VERTEX_ATTRIB_ARRAY_TYPE, SELECT_INDEX},

    [API_glUniformBlockBinding] = {OWNER_NAMED_PROGRAM, GL_UNIFORM_BLOCK_BINDING, SELECT_INDEX},
};

static const void *find_owner(const struct context *context, enum owner owner,
                              const union api_value *name)
{
    switch (owner) {
    case OWNER_DRAW_FRAMEBUFFER:
        return context->framebuffers->draw;
    case OWNER_READ_FRAMEBUFFER:
        return context->framebuffers->read;
    case OWNER_VERTEX_ARRAY:
        return context->vertices->bound;
    case OWNER_NAMED_FRAMEBUFFER:
        return framebuffer_find(context, (GLuint)name->u);
    case OWNER_NAMED_VERTEX_ARRAY:
        return name->u ? object_find(context, OBJECT_VERTEX_ARRAY, (GLuint)name->u)
                       : context->vertices->initial;
    case OWNER_NAMED_PROGRAM:
        return program_find(context, (GLuint)name->u);
    case OWNER_NONE:
    case OWNER_CONTEXT:
        break;
    }
    return NULL;
}

void setters_note_call(struct context *context, const struct api_call *call)
{
    enum api_function function = api_functions[call->function].canonical;
    if (function == API_glPushAttrib || function == API_glPushClientAttrib)
        context_history(context)->pushes++;
    if (function == API_glPopAttrib || function == API_glPopClientAttrib)
        note_pop(context);
    if (!rows[function].owner)
        return;
    const void *owner = find_owner(context, rows[function].owner, call->args);
    if (!owner && rows[function].owner != OWNER_CONTEXT)
        return;
    const union api_value *next = call->args + (rows[function].owner >= OWNER_NAMED_FRAMEBUFFER);
    enum selection selection = rows[function].selection;
    bool has_name = selection == SELECT_NAME || selection == SELECT_NAME_AND_INDEX;
    bool has_index = selection == SELECT_INDEX || selection == SELECT_NAME_AND_INDEX;
    setter_note(context, owner, has_name ? (GLenum)next[0].u : rows[function].name,
                has_index ? (GLuint)next[has_name].u : EVERY_INDEX);
}
