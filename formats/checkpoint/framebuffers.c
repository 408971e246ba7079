// Framebuffers and renderbuffers.
#include "formats/checkpoint/calls.h"
#include "formats/checkpoint/pixels.h"
#include "formats/pixel/format.h"

enum {
    MOST_DRAW_BUFFERS = 16
};

void note_framebuffer_call(struct ledger *ledger, const struct trace_event *event)
{
    const struct trace_call *call = &event->call;
    struct ledger_object *object =
        api_roles[call->api.function].flags & API_DIRECT
            ? object_named(ledger, call, API_NAME_FRAMEBUFFER)
            : object_of(ledger, API_NAME_FRAMEBUFFER,
                        bound_name(ledger, API_NAME_FRAMEBUFFER, (GLenum)call->api.args[0].u));
    // The second argument is the attachment, or the parameter.
    if (object && api_functions[call->api.function].param_count > 1)
        kept_set_put(&object->calls, (GLenum)call->api.args[1].u, event, ++ledger->order);
}

// The object that a call attached, unless that has been deleted since. Sets *attaches.
static struct ledger_object *attached_by(struct ledger *ledger, const struct kept *kept,
                                         bool *attaches)
{
    const struct api_call *call = &kept->event.call.api;
    const struct api_names *names = &api_names[call->function];
    const struct api_name *last = names->count ? &names->names[names->count - 1] : NULL;
    *attaches = last && last->kind != API_NAME_FRAMEBUFFER && (GLuint)call->args[last->param].u;
    struct ledger_object *object =
        *attaches ? object_of(ledger, last->kind, call->args[last->param].u) : NULL;
    return object && object->born < kept->order ? object : NULL;
}

void image_note_drawn(struct ledger_object *image)
{
    if (image && image->kind == API_NAME_TEXTURE)
        texture_give_up_recipe(image);
    else if (image)
        image->drawn = true;
}

// A direct blit names the framebuffer that it draws to second.
void note_drawing(struct ledger *ledger, const struct trace_call *call)
{
    const struct api_role *role = &api_roles[call->api.function];
    bool direct = role->flags & API_DIRECT;
    if (!direct && ledger->context->target_noted)
        return;
    ledger->context->target_noted |= !direct;
    const struct ledger_object *framebuffer =
        object_of(ledger, API_NAME_FRAMEBUFFER,
                  direct ? call->api.args[role->kind == API_KIND_BLIT].u
                         : bound_name(ledger, API_NAME_FRAMEBUFFER, GL_FRAMEBUFFER));
    const struct id_map_slot *slot;
    bool attaches;
    for (size_t cursor = 0;
         framebuffer && (slot = id_map_next(&framebuffer->calls.by_key, &cursor));)
        image_note_drawn(attached_by(ledger, slot->value, &attaches));
}

void write_buffer_choice(struct ledger *ledger)
{
    GLenum buffers[MOST_DRAW_BUFFERS];
    int count = 0, most = ask_state(ledger, GL_MAX_DRAW_BUFFERS);
    for (int i = 0; i < most && i < MOST_DRAW_BUFFERS; i++) {
        buffers[i] = (GLenum)ask_state(ledger, GL_DRAW_BUFFER0 + (GLenum)i);
        count = buffers[i] != GL_NONE || !i ? i + 1 : count;
    }
    if (count > 1 || (count && ledger_features(ledger)->es))
        CALL_WITH(ledger, IN_TRACE, glDrawBuffers, (size_t)count * sizeof *buffers, {.i = count},
                  {.p = buffers});
    else
        WRITE(ledger, glDrawBuffer, {.i = ask_state(ledger, GL_DRAW_BUFFER)});
    WRITE(ledger, glReadBuffer, {.i = ask_state(ledger, GL_READ_BUFFER)});
}

void write_framebuffer(struct ledger *ledger, struct ledger_object *framebuffer)
{
    kept_list calls = kept_set_list(&framebuffer->calls);
    bool attaches;
    for (size_t i = 0; i < calls.count; i++)
        need_object(ledger, attached_by(ledger, calls.items[i], &attaches));
    size_t mark = borrow_mark(ledger);
    write_creation(ledger, API_NAME_FRAMEBUFFER, (GLuint)framebuffer->name);
    borrow_binding(ledger, IN_BOTH, API_NAME_FRAMEBUFFER, GL_FRAMEBUFFER,
                   (GLuint)framebuffer->name);
    for (size_t i = 0; i < calls.count; i++) {
        if (attached_by(ledger, calls.items[i], &attaches) || !attaches)
            write_kept(ledger, calls.items[i]);
        else if (ASK_INTEGER(ledger, glGetFramebufferAttachmentParameteriv, {GL_FRAMEBUFFER},
                             calls.items[i]->event.call.api.args[1],
                             {GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE}) != GL_NONE)
            write_loss(ledger, LOSS_CERTAIN, "an attachment that was deleted and is still in use");
    }
    write_buffer_choice(ledger);
    give_back(ledger, mark);
    kept_list_clear(&calls);
}

void note_renderbuffer_storage(struct ledger *ledger, const struct trace_event *event)
{
    struct ledger_object *object =
        api_roles[event->call.api.function].flags & API_DIRECT
            ? object_named(ledger, &event->call, API_NAME_RENDERBUFFER)
            : object_of(ledger, API_NAME_RENDERBUFFER,
                        bound_name(ledger, API_NAME_RENDERBUFFER, GL_RENDERBUFFER));
    if (!object)
        return;
    kept_set_clear(&object->calls);
    kept_set_clear(&object->outside);
    object->drawn = false;
    ledger->context->target_noted = false;
    ledger->awaits_format = kept_retain(kept_set_put(&object->calls, 0, event, ++ledger->order));
}

static int renderbuffer_parameter(struct ledger *ledger, GLenum name)
{
    return api_features_have_enum(ledger_features(ledger), name)
               ? ASK_INTEGER(ledger, glGetRenderbufferParameteriv, {GL_RENDERBUFFER}, {name})
               : 0;
}

static struct attachable describe_renderbuffer(struct ledger *ledger, GLuint name)
{
    struct attachable image = {
        GL_RENDERBUFFER,
        name,
        .width = renderbuffer_parameter(ledger, GL_RENDERBUFFER_WIDTH),
        .height = renderbuffer_parameter(ledger, GL_RENDERBUFFER_HEIGHT),
        .samples = renderbuffer_parameter(ledger, GL_RENDERBUFFER_SAMPLES),
        .internal_format = (GLenum)renderbuffer_parameter(ledger, GL_RENDERBUFFER_INTERNAL_FORMAT),
        .traits = {GL_UNSIGNED_NORMALIZED, renderbuffer_parameter(ledger, GL_RENDERBUFFER_RED_SIZE),
                   renderbuffer_parameter(ledger, GL_RENDERBUFFER_DEPTH_SIZE),
                   renderbuffer_parameter(ledger, GL_RENDERBUFFER_STENCIL_SIZE)}};
    const struct pixel_format *format = pixel_format_find(image.internal_format);
    if (format) {
        image.traits.component_type = format->component_type;
        image.traits.srgb = format->srgb;
    }
    return image;
}

void write_renderbuffer(struct ledger *ledger, struct ledger_object *renderbuffer)
{
    const struct kept *storage = id_map_get(&renderbuffer->calls.by_key, 0);
    if (storage)
        need_names(ledger, &storage->event.call);
    size_t mark = borrow_mark(ledger);
    GLuint name = (GLuint)renderbuffer->name;
    write_creation(ledger, API_NAME_RENDERBUFFER, name);
    borrow_binding(ledger, IN_BOTH, API_NAME_RENDERBUFFER, GL_RENDERBUFFER, name);
    write_kept(ledger, storage);
    struct attachable image = describe_renderbuffer(ledger, name);
    give_back(ledger, mark);
    if (!renderbuffer->drawn || image.width <= 0 || image.height <= 0)
        return;
    borrow_pixel_stores(ledger);
    write_pixels_by_blit(ledger, &image);
    give_back(ledger, mark);
}
