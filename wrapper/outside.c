#include "wrapper/outside.h"

#include "formats/api/roles.h"
#include "formats/api/targets.h"
#include "formats/outside/access.h"
#include "wrapper/outside_contents.h"
#include "wrapper/session.h"
#include "wrapper/traits.h"

#include <stdlib.h>

enum {
    COLOR_ATTACHMENTS = 8
};

_Atomic bool outside_in_use;
// It goes up wherever something outside GL may take its turn.
static _Atomic uint64_t epoch = 1;

#define EACH_OBJECT(object, group)                                                      \
    for (size_t index_ = (group)->outside.count; index_-- > 0;)                         \
        for (struct outside_object * (object) = (group)->outside.items[index_]; object; \
             (object) = NULL)

static bool synchronizes(enum api_kind kind)
{
    return kind == API_KIND_FLUSH || kind == API_KIND_FENCE || kind == API_KIND_WAIT ||
           kind == API_KIND_READ_PIXELS || kind == API_KIND_READ_IMAGE ||
           kind == API_KIND_READ_BUFFER || kind == API_KIND_FOREIGN;
}

static bool has_contents(const struct api_role *role)
{
    return (role->reads | role->writes) & API_CONTENTS;
}

bool outside_concerns(enum api_function function)
{
    const struct api_role *role = &api_roles[function];
    return has_contents(role) || synchronizes(role->kind) || role->kind == API_KIND_DELETE ||
           role->kind == API_KIND_SELECT || role->kind == API_KIND_BIND_TEXTURE ||
           role->kind == API_KIND_REDIRECT_DRAWS || function == API_glTextureView;
}

void outside_note_sync(void)
{
    epoch++;
}

// The default textures all have the name 0.
static struct outside_object *find(struct share_group *group, GLenum target, GLuint name)
{
    EACH_OBJECT(object, group)
        if (object->storage.name == name &&
            access_kind_of(object->storage.target) == access_kind_of(target) &&
            (name || object->storage.target == target))
            return object;
    return NULL;
}

static void forget(struct share_group *group, struct outside_object *object)
{
    for (size_t i = 0; object && i < group->outside.count; i++)
        if (group->outside.items[i] == object)
            group->outside.items[i] = group->outside.items[--group->outside.count];
    if (object)
        contents_free(object);
    free(object);
}

void outside_free(struct share_group *group)
{
    while (group->outside.count)
        forget(group, group->outside.items[0]);
    free(group->outside.items);
}

// The target and name of the object that a call gives storage or texels to.
static struct outside_storage subject_of(struct context *context, const struct api_call *call)
{
    const union api_value *target = call_argument(call, "target");
    const union api_value *texture = call_argument(call, "texture");
    const union api_value *buffer = call_argument(call, "buffer");
    const union api_value *renderbuffer = call_argument(call, "renderbuffer");
    GLint kind = target ? (GLint)api_binding_target((GLenum)target->u) : 0;
    if (texture && !target)
        ASK(context, glGetTextureParameteriv, *texture, {GL_TEXTURE_TARGET}, {.p = &kind});
    if (texture)
        return (struct outside_storage){(GLenum)kind, (GLuint)texture->u};
    if (renderbuffer)
        return (struct outside_storage){GL_RENDERBUFFER, (GLuint)renderbuffer->u};
    if (!(api_roles[call->function].writes & API_IMAGES))
        return (struct outside_storage){GL_BUFFER,
                                        buffer ? (GLuint)buffer->u
                                               : api_bound_buffer(&context->state, (GLenum)kind)};
    return (struct outside_storage){(GLenum)kind, access_bound(&context->state, (GLenum)kind)};
}

static void take_in(struct context *context, struct outside_storage subject,
                    const struct outside_source *source)
{
    struct share_group *group = context->group;
    outside_in_use = true;
    pthread_mutex_lock(&group->outside_mutex);
    struct outside_object *object = find(group, subject.target, subject.name);
    if (!object) {
        object = NEW(struct outside_object);
        ARRAY_PUSH(group->outside, object);
    }
    object->source = *source;
    object->released = false;
    object->read_in = 0;
    if (!contents_define(context, object, subject))
        forget(group, object);
    pthread_mutex_unlock(&group->outside_mutex);
}

void outside_adopt(struct context *context, const struct api_call *call,
                   const struct outside_source *source)
{
    take_in(context, subject_of(context, call), source);
}

void outside_bind_surface(struct context *context, GLenum target,
                          const struct outside_source *source)
{
    take_in(context, (struct outside_storage){target, access_bound(&context->state, target)},
            source);
}

// Its last contents stay, to be compared with when the surface is bound again.
void outside_release_surface(struct context *context, uint32_t surface)
{
    pthread_mutex_lock(&context->group->outside_mutex);
    EACH_OBJECT(object, context->group)
        object->released |= object->source.kind == OUTSIDE_SURFACE && object->source.id == surface;
    pthread_mutex_unlock(&context->group->outside_mutex);
}

static GLenum target_of_kind(enum api_name_kind kind)
{
    return kind == API_NAME_BUFFER         ? GL_BUFFER
           : kind == API_NAME_RENDERBUFFER ? GL_RENDERBUFFER
           : kind == API_NAME_TEXTURE      ? GL_TEXTURE
                                           : GL_NONE;
}

static void reach(struct outside_object *object, bool writes)
{
    if (!object || object->released)
        return;
    object->is_reached = true;
    object->is_written |= writes;
}

// A copy names what it writes last.
static void reach_named(struct context *context, const struct api_call *call, bool lasting)
{
    const struct api_names *names = &api_names[call->function];
    bool writes = api_roles[call->function].writes & (API_IMAGES | API_BUFFERS);
    for (int i = 0; i < names->count; i++) {
        const struct api_name *name = &names->names[i];
        GLenum target = target_of_kind(api_name_kind_of(name, call));
        struct outside_object *object =
            target && name->param >= 0 && !name->array
                ? find(context->group, target, (GLuint)call->args[name->param].u)
                : NULL;
        if (object && lasting)
            object->is_at_large = true;
        else
            reach(object, writes && i == names->count - 1);
    }
}

static void reach_attached(struct context *context, GLenum target, GLenum binding, bool writes)
{
    if (!context_integer(context, binding))
        return;
    int colors = context_integer(context, GL_MAX_COLOR_ATTACHMENTS);
    for (int i = -1; i < COLOR_ATTACHMENTS && (i < 1 || i < colors); i++) {
        GLenum attachment = i < 0 ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0 + (GLenum)i;
        GLint type = GL_NONE, name = 0;
        ASK(context, glGetFramebufferAttachmentParameteriv, {target}, {attachment},
            {GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE}, {.p = &type});
        if (type == GL_NONE)
            continue;
        ASK(context, glGetFramebufferAttachmentParameteriv, {target}, {attachment},
            {GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME}, {.p = &name});
        reach(find(context->group, (GLenum)type, (GLuint)name), writes);
    }
}

static bool awaits_reading(const struct outside_object *object)
{
    return object->read_in != epoch && !object->released && !object->is_reached;
}

// The first time, all units are looked at. From then on the calls tell how many are in use.
static void reach_bound(struct context *context)
{
    GLenum targets[16];
    size_t count = 0;
    EACH_OBJECT(object, context->group) {
        size_t i = 0;
        while (i < count && targets[i] != object->storage.target)
            i++;
        if (i == count && count < COUNT_OF(targets) && awaits_reading(object) &&
            access_kind_of(object->storage.target) == API_NAME_TEXTURE)
            targets[count++] = object->storage.target;
    }
    if (!count)
        return;
    GLint active = context_integer(context, GL_ACTIVE_TEXTURE);
    GLint most = context_integer(context, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS);
    most = most ? most : context_integer(context, GL_MAX_TEXTURE_UNITS);
    GLint units = context->units_known && context->units_used < most ? context->units_used : most;
    if (active - GL_TEXTURE0 >= context->units_used)
        context->units_used = active - GL_TEXTURE0 + 1;
    for (GLint unit = 0; unit < units || !unit; unit++) {
        ASK(context, glActiveTexture, {.i = GL_TEXTURE0 + unit});
        for (size_t i = 0; i < count; i++) {
            GLuint name = access_bound(&context->state, targets[i]);
            reach(find(context->group, targets[i], name), false);
            if (name && unit >= context->units_used)
                context->units_used = unit + 1;
        }
    }
    ASK(context, glActiveTexture, {.i = active});
    context->units_known = true;
}

static void find_reached(struct context *context, const struct api_call *call)
{
    const struct api_role *role = &api_roles[call->function];
    reach_named(context, call, false);
    // Which buffers a call reaches takes long to find out, and there are few of these.
    EACH_OBJECT(object, context->group) {
        if (object->storage.target == GL_BUFFER && (role->reads | role->writes) & API_BUFFERS)
            reach(object, role->kind == API_KIND_DISPATCH);
        else if (object->is_at_large)
            reach(object, role->kind == API_KIND_DISPATCH);
    }
    if (role->kind == API_KIND_UPDATE_IMAGE || role->kind == API_KIND_GENERATE_MIPMAPS ||
        role->kind == API_KIND_UPDATE_BUFFER) {
        const union api_value *written = call_argument(call, "writeTarget");
        struct outside_storage subject =
            written ? (struct outside_storage){GL_BUFFER, api_bound_buffer(&context->state,
                                                                           (GLenum)written->u)}
                    : subject_of(context, call);
        reach(find(context->group, subject.target, subject.name), true);
    }
    if (role->writes & API_PIXELS)
        reach_attached(context, GL_FRAMEBUFFER, GL_FRAMEBUFFER_BINDING, true);
    if (role->reads & API_PIXELS && context_has(context, GL_READ_FRAMEBUFFER))
        reach_attached(context, GL_READ_FRAMEBUFFER, GL_READ_FRAMEBUFFER_BINDING, false);
    else if (role->reads & API_PIXELS)
        reach_attached(context, GL_FRAMEBUFFER, GL_FRAMEBUFFER_BINDING, false);
    if (role->reads & API_IMAGES)
        reach_bound(context);
}

// A replay gives each object memory of its own, so those that share the source must be read again.
static void note_written(struct share_group *group, struct outside_object *written)
{
    if (written->source.has_gl_source && !written->has_diverged)
        session_notice(true, "a partial trace lacks what was drawn in EGL image %u by its user",
                       written->source.id);
    written->has_diverged = true;
    EACH_OBJECT(object, group)
        if (object != written && object->source.kind == written->source.kind &&
            object->source.id == written->source.id)
            object->read_in = 0;
}

static bool uses_contents(const struct api_role *role)
{
    return has_contents(role) && role->kind != API_KIND_FLUSH && role->kind != API_KIND_FENCE &&
           role->kind != API_KIND_FOREIGN && role->kind != API_KIND_ADOPT_IMAGE &&
           role->kind != API_KIND_DEFINE_BUFFER && role->kind != API_KIND_ALLOCATE_TEXTURE &&
           role->kind != API_KIND_ALLOCATE_RENDERBUFFER;
}

void outside_before_call(struct context *context, const struct api_call *call)
{
    struct share_group *group = context->group;
    if (context->in_primitive || context->list_mode || !uses_contents(&api_roles[call->function]))
        return;
    pthread_mutex_lock(&group->outside_mutex);
    uint64_t now = epoch;
    if (group->outside.count)
        find_reached(context, call);
    context_settle(context);
    EACH_OBJECT(object, group) {
        if (object->is_reached && object->read_in != now) {
            contents_refresh(context, object);
            object->read_in = now;
        }
    }
    EACH_OBJECT(object, group) {
        if (object->is_written)
            note_written(group, object);
        object->is_reached = object->is_written = false;
    }
    pthread_mutex_unlock(&group->outside_mutex);
}

static void note_units(struct context *context, const struct api_call *call)
{
    int64_t first = (GLint)call->args[0].i, end = first + 1;
    if (call_core_function(call) == API_glActiveTexture || call_argument(call, "texunit"))
        end -= GL_TEXTURE0;
    else if (call->function == API_glBindTextures)
        end = first + (GLint)call->args[1].i;
    else if (!call_argument(call, "unit"))
        return;
    if (end > context->units_used && end <= INT32_MAX)
        context->units_used = (GLint)end;
}

static void note_deletion(struct share_group *group, const struct api_call *call)
{
    const struct api_names *names = &api_names[call->function];
    GLenum target = names->count && names->names->array ? target_of_kind(names->names->kind) : 0;
    const GLuint *deleted = target ? call->args[names->names->param].p : NULL;
    for (GLsizei i = 0; deleted && i < (GLsizei)call->args[0].i; i++)
        forget(group, find(group, target, deleted[i]));
}

static bool replaces_storage(const struct api_call *call)
{
    const union api_value *level = call_argument(call, "level");
    return (api_defines_storage(call->function) ||
            api_kind_of(call->function) == API_KIND_ADOPT_IMAGE) &&
           !(level && (GLint)level->i);
}

void outside_after_call(struct context *context, const struct api_call *call)
{
    struct share_group *group = context->group;
    enum api_kind kind = api_kind_of(call->function);
    bool is_bindless = outside_is_bindless(call->function);
    if (synchronizes(kind) && !is_bindless)
        outside_note_sync();
    pthread_mutex_lock(&group->outside_mutex);
    if (kind == API_KIND_SELECT || kind == API_KIND_BIND_TEXTURE) {
        note_units(context, call);
    } else if (kind == API_KIND_DELETE) {
        note_deletion(group, call);
    } else if (kind == API_KIND_REDIRECT_DRAWS || is_bindless ||
               call->function == API_glTextureView) {
        reach_named(context, call, true);
    } else if (group->outside.count && context->list_mode != GL_COMPILE && replaces_storage(call)) {
        struct outside_storage subject = subject_of(context, call);
        forget(group, find(group, subject.target, subject.name));
    }
    pthread_mutex_unlock(&group->outside_mutex);
}
