// Rules for textures, framebuffers and the draws that connect them.
#include "formats/api/names.h"
#include "replayer/trim/model.h"

#include <string.h>

static flow_key pixels_of(const struct model_image *image, int attachment)
{
    return flow_content(attachment == MODEL_STENCIL ? SLOT_STENCIL : SLOT_PIXELS, (uintptr_t)image,
                        0);
}

static flow_key definition_of(const struct model_image *image)
{
    return flow_content(SLOT_IMAGE, (uintptr_t)image, 0);
}

static flow_key mipmaps_of(const struct model_image *image)
{
    return flow_content(SLOT_IMAGE, (uintptr_t)image, 1);
}

static struct model_image *find_image(struct model *model, flow_key name)
{
    bool known = id_map_get(&model->objects, name);
    struct model_image *image = model_object(model, name, sizeof *image);
    if (!known)
        ARRAY_PUSH(model->images, image);
    return image;
}

static flow_key name_key(const struct model *model, enum api_name_kind kind, uint64_t name)
{
    static const enum slot slots[API_NAME_OBJECT_KINDS] = {
        [API_NAME_TEXTURE] = SLOT_TEXTURE,
        [API_NAME_RENDERBUFFER] = SLOT_RENDERBUFFER,
        [API_NAME_BUFFER] = SLOT_STORE,
        [API_NAME_FRAMEBUFFER] = SLOT_FRAMEBUFFER,
        [API_NAME_VERTEX_ARRAY] = SLOT_VERTEX_ARRAY};
    return flow_setting(slots[kind],
                        kind < API_NAME_FIRST_UNSHARED ? model->context->group : model->context->id,
                        name);
}

void model_read_image(struct model *model, const struct model_image *image)
{
    if (!image)
        return;
    model_add(model, FLOW_READS, definition_of(image));
    model_add(model, FLOW_READS, pixels_of(image, 0));
    model_add(model, FLOW_READS, pixels_of(image, MODEL_STENCIL));
    model_add(model, FLOW_READS, mipmaps_of(image));
}

void model_read_all_images(struct model *model)
{
    for (size_t i = 0; i < model->images.count; i++)
        model_read_image(model, model->images.items[i]);
}

// The first two have one image a level. MODEL_TARGETS for a target that is none.
static int target_index(GLenum target)
{
    static const GLenum targets[MODEL_TARGETS] = {GL_TEXTURE_2D,
                                                  GL_TEXTURE_RECTANGLE,
                                                  GL_TEXTURE_1D,
                                                  GL_TEXTURE_3D,
                                                  GL_TEXTURE_CUBE_MAP,
                                                  GL_TEXTURE_1D_ARRAY,
                                                  GL_TEXTURE_2D_ARRAY,
                                                  GL_TEXTURE_CUBE_MAP_ARRAY,
                                                  GL_TEXTURE_BUFFER,
                                                  GL_TEXTURE_2D_MULTISAMPLE,
                                                  GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
                                                  GL_TEXTURE_EXTERNAL_OES};
    if (target >= GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL_TEXTURE_CUBE_MAP_NEGATIVE_Z)
        target = GL_TEXTURE_CUBE_MAP;
    int index = 0;
    while (index < MODEL_TARGETS && targets[index] != target)
        index++;
    return index;
}

// Each target's default texture goes by a name that no other has.
static struct model_image *find_texture(struct model *model, GLuint name, int target)
{
    struct model_image *texture = find_image(
        model, name_key(model, API_NAME_TEXTURE, name ? name : (uint64_t)(target + 1) << 32));
    if (target < MODEL_TARGETS) {
        texture->target = target + 1;
        texture->layered |= target > 1;
    }
    return texture;
}

static void note_unit(struct model *model, uint32_t unit)
{
    if (unit > model->context->last_unit)
        model->context->last_unit = unit;
}

static flow_key unit_key(const struct model *model, uint64_t unit, int target)
{
    return model_key(model, SLOT_TEXTURE, unit << 8 | (uint64_t)target);
}

struct model_image *model_bound_texture(struct model *model, GLenum target)
{
    struct model_attributes *now = &model->context->now;
    int index = target_index(target);
    model->lost |= now->unit >= MODEL_UNITS;
    if (index == MODEL_TARGETS || model->lost)
        return NULL;
    model_read_scope(model, BY_UNIT);
    model_add(model, FLOW_READS, unit_key(model, now->unit, index));
    note_unit(model, now->unit);
    if (!now->textures[now->unit][index])
        now->textures[now->unit][index] = find_texture(model, 0, index);
    return now->textures[now->unit][index];
}

static void bind_texture(struct model *model, uint64_t unit, int target, GLuint name)
{
    model->lost |= unit >= MODEL_UNITS || target < 0 || target == MODEL_TARGETS;
    if (model->lost)
        return;
    note_unit(model, (uint32_t)unit);
    model->context->now.textures[unit][target] = find_texture(model, name, target);
    model_add(model, FLOW_SETS, unit_key(model, unit, target));
}

void describe_bind_texture(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    model_read_scope(model, BY_UNIT);
    bind_texture(model, model->context->now.unit, target_index((GLenum)model->args[0].u),
                 (GLuint)model->args[1].u);
    model_keep_if_first(model, name_key(model, API_NAME_TEXTURE, model->args[1].u));
}

// The names that an array argument holds, or the argument itself.
static size_t names_in(const struct model *model, int param, const GLuint **names, GLuint *single)
{
    const struct trace_pointer *pointer = &model->call->pointers[param];
    *single = (GLuint)model->args[param].u;
    *names = single;
    if (!api_functions[model->call->api.function].params[param].indirection)
        return 1;
    *names = model->args[param].p;
    return pointer->kind == TRACE_POINTER_INPUT ? pointer->size / sizeof(GLuint) : 0;
}

void describe_bind_units(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    const GLuint *names;
    GLuint single;
    size_t count =
        names_in(model, function_of(model) == API_glBindTextures ? 2 : 1, &names, &single);
    model->lost |= !count;
    for (size_t i = 0; i < count; i++) {
        if (names[i])
            bind_texture(model, model->args[0].u + i,
                         find_texture(model, names[i], MODEL_TARGETS)->target - 1, names[i]);
        for (int target = 0; !names[i] && target < MODEL_TARGETS; target++)
            bind_texture(model, model->args[0].u + i, target, 0);
    }
}

struct model_framebuffer *model_surface(struct model *model, uint32_t id)
{
    struct model_framebuffer *surface =
        model_object(model, flow_content(SLOT_FRAMEBUFFER, id, 0), sizeof *surface);
    surface->attachments[0] = find_image(model, flow_content(SLOT_PIXELS, id, 1));
    surface->attachments[MODEL_DEPTH] = surface->attachments[MODEL_STENCIL] =
        find_image(model, flow_content(SLOT_PIXELS, id, 2));
    return surface;
}

struct model_framebuffer *model_framebuffer(struct model *model, bool read)
{
    const struct model_context *context = model->context;
    GLuint name = read ? context->read_framebuffer : context->draw_framebuffer;
    model_add(model, FLOW_READS, model_key(model, SLOT_FRAMEBUFFER, (uint64_t)(read + 1) << 32));
    if (!name)
        return model_surface(model, read ? context->read_surface : context->draw_surface);
    return model_object(model, name_key(model, API_NAME_FRAMEBUFFER, name),
                        sizeof(struct model_framebuffer));
}

static void read_framebuffer(struct model *model, bool read)
{
    const struct model_framebuffer *framebuffer = model_framebuffer(model, read);
    for (int i = 0; i < MODEL_ATTACHMENTS; i++)
        model_read_image(model, framebuffer->attachments[i]);
}

static void read_sampled(struct model *model)
{
    const struct model_attributes *now = &model->context->now;
    for (uint32_t unit = 0; unit <= model->context->last_unit; unit++) {
        for (int target = 0; target < MODEL_TARGETS; target++) {
            if (!unit || now->textures[unit][target] != now->textures[unit - 1][target])
                model_read_image(model, now->textures[unit][target]);
        }
    }
    model_add(model, FLOW_READS_UPLOADS, 0);
    for (size_t i = 0; i < model->pinned.count; i++)
        model_read_image(model, model->pinned.items[i]);
    model_add(model, FLOW_READS, flow_content(SLOT_CLIENT_ARRAYS, model->context->id, 0));
    model_add(model, FLOW_READS, flow_content(SLOT_PRIMITIVE, model->context->id, 0));
    model_add(model, FLOW_READS_SETTINGS, 0);
}

void model_read_everything(struct model *model)
{
    read_sampled(model);
    read_framebuffer(model, false);
    read_framebuffer(model, true);
    model_read_image(model, model->context->renderbuffer);
}

void describe_upload(struct model *model, const struct trim_rule *rule)
{
    const char *name = api_functions[function_of(model)].name;
    const union api_value *args = model->args;
    bool is_renderbuffer = strstr(name, "Renderbuffer");
    struct model_image *image = is_renderbuffer ? model->context->renderbuffer
                                                : model_bound_texture(model, (GLenum)args[0].u);
    if (!image) {
        describe_unknown(model, rule);
        return;
    }
    uint64_t level = is_renderbuffer ? 0 : args[1].u;
    image->layered |= level != 0;
    if (strstr(name, "Sub")) {
        // The arguments before the format or the source are those of the region.
        flow_key region = flow_setting(function_of(model), (uintptr_t)image, 0);
        for (int i = 0; i < api_functions[function_of(model)].param_count - !strstr(name, "Copy");
             i++)
            region = flow_upload(region, args[i].u, 0);
        model_add(model, FLOW_PART_OF, pixels_of(image, 0));
        model_add(model, FLOW_SETS, region);
    } else {
        model_add(model, FLOW_PART_OF, definition_of(image));
        model_add(model, FLOW_SETS, flow_upload((uintptr_t)image, args[0].u, level));
        for (int aspect = MODEL_DEPTH; !image->layered && aspect <= MODEL_STENCIL; aspect++)
            model_add(model, FLOW_VOIDS, pixels_of(image, aspect));
    }
    if (strstr(name, "Copy")) {
        read_framebuffer(model, true);
        model_add(model, FLOW_READS_UPLOADS, 0);
    }
    model_add(model, FLOW_READS_SETTINGS, 0);
}

void describe_mipmaps(struct model *model, const struct trim_rule *rule)
{
    struct model_image *texture = function_of(model) == API_glGenerateMipmap
                                      ? model_bound_texture(model, (GLenum)model->args[0].u)
                                      : NULL;
    if (!texture) {
        describe_unknown(model, rule);
        return;
    }
    model_add(model, FLOW_SETS, mipmaps_of(texture));
    model_add(model, FLOW_READS, definition_of(texture));
    model_add(model, FLOW_READS, pixels_of(texture, 0));
    model_add(model, FLOW_READS_UPLOADS, 0);
    model_add(model, FLOW_READS_SETTINGS, 0);
}

void describe_bind_framebuffer(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    struct model_context *context = model->context;
    for (int read = 0; read < 2; read++) {
        if (model->args[0].u == (read ? GL_DRAW_FRAMEBUFFER : GL_READ_FRAMEBUFFER))
            continue;
        *(read ? &context->read_framebuffer : &context->draw_framebuffer) =
            (GLuint)model->args[1].u;
        model_add(model, FLOW_SETS, model_key(model, SLOT_FRAMEBUFFER, (uint64_t)(read + 1) << 32));
    }
    model_keep_if_first(model, name_key(model, API_NAME_FRAMEBUFFER, model->args[1].u));
}

void describe_bind_renderbuffer(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    flow_key name = name_key(model, API_NAME_RENDERBUFFER, model->args[1].u);
    model->context->renderbuffer = find_image(model, name);
    model_add(model, FLOW_SETS, model_key(model, SLOT_RENDERBUFFER, UINT64_MAX));
    model_keep_if_first(model, name);
}

void describe_attach(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    const union api_value *args = model->args;
    const struct api_name *name = &api_names[function_of(model)].names[0];
    struct model_framebuffer *framebuffer =
        model_framebuffer(model, args[0].u == GL_READ_FRAMEBUFFER);
    struct model_image *image =
        args[name->param].u ? find_image(model, name_key(model, name->kind, args[name->param].u))
                            : NULL;
    if (image && name->kind == API_NAME_TEXTURE)
        image->layered |= args[name->param + 1].u != 0;
    bool both = args[1].u == GL_DEPTH_STENCIL_ATTACHMENT;
    uint64_t first = both || args[1].u == GL_DEPTH_ATTACHMENT ? MODEL_DEPTH
                     : args[1].u == GL_STENCIL_ATTACHMENT     ? MODEL_STENCIL
                                                              : args[1].u - GL_COLOR_ATTACHMENT0;
    model->lost |= first >= MODEL_ATTACHMENTS || args[1].u - GL_COLOR_ATTACHMENT8 < 2;
    for (uint64_t point = first; !model->lost && point <= first + both; point++) {
        framebuffer->attachments[point] = image;
        framebuffer->selects_buffers |= point && point < MODEL_DEPTH;
        model_add(model, FLOW_SETS, flow_setting((uintptr_t)framebuffer, point, 0));
    }
}

void describe_buffer_choice(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    bool read = function_of(model) == API_glReadBuffer;
    struct model_framebuffer *framebuffer = model_framebuffer(model, read);
    const GLuint *buffers;
    GLuint single;
    size_t count = names_in(model, function_of(model) == API_glDrawBuffers, &buffers, &single);
    framebuffer->selects_buffers |=
        !read && (!count || (buffers[0] != GL_BACK && buffers[0] != GL_COLOR_ATTACHMENT0));
    model_add(model, FLOW_SETS, flow_setting((uintptr_t)framebuffer, MODEL_ATTACHMENTS, read));
}

// Deleting an object unbinds it from the current context.
static void forget(struct model *model, enum api_name_kind kind, GLuint name)
{
    struct model_context *context = model->context;
    flow_key key = name_key(model, kind, name);
    void *object = id_map_remove(&model->objects, key);
    model_set_value(model, flow_setting(SLOT_SEEN, key, 0), false);
    for (int unit = 0; object && unit < MODEL_UNITS; unit++) {
        for (int target = 0; target < MODEL_TARGETS; target++) {
            if (context->now.textures[unit][target] == object)
                context->now.textures[unit][target] = NULL;
        }
    }
    const struct {
        enum api_name_kind kind;
        uint32_t *binding;
    } bindings[] = {{API_NAME_FRAMEBUFFER, &context->draw_framebuffer},
                    {API_NAME_FRAMEBUFFER, &context->read_framebuffer},
                    {API_NAME_VERTEX_ARRAY, &context->vertex_array},
                    {API_NAME_BUFFER, &context->now.array_buffer},
                    {API_NAME_BUFFER, &context->now.pack_buffer},
                    {API_NAME_BUFFER, &context->now.unpack_buffer}};
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        if (bindings[i].kind == kind && *bindings[i].binding == name)
            *bindings[i].binding = 0;
    }
}

void describe_delete(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    const GLuint *names;
    GLuint single;
    for (size_t i = names_in(model, 1, &names, &single); i-- > 0;) {
        if (names[i] && api_names[function_of(model)].count)
            forget(model, api_names[function_of(model)].names[0].kind, names[i]);
    }
    model_add(model, FLOW_KEEP, 0);
    model_add(model, FLOW_READS_SETTINGS, 0);
}

// `whole` and `part` are masks as for glClear.
static void write_framebuffer(struct model *model, GLbitfield whole, GLbitfield part)
{
    const struct model_context *context = model->context;
    const struct model_framebuffer *framebuffer = model_framebuffer(model, false);
    if (framebuffer->opaque || context->draws_leave_traces || context->draws_may_store)
        model_add(model, FLOW_KEEP, 0);
    for (int i = 0; i < MODEL_ATTACHMENTS; i++) {
        const struct model_image *image = framebuffer->attachments[i];
        GLbitfield bit = i == MODEL_DEPTH     ? GL_DEPTH_BUFFER_BIT
                         : i == MODEL_STENCIL ? GL_STENCIL_BUFFER_BIT
                                              : GL_COLOR_BUFFER_BIT;
        if (image)
            model_add(model, FLOW_READS, definition_of(image));
        // Generating mipmaps may be what made the attached level.
        if (image && image->layered)
            model_add(model, FLOW_READS, mipmaps_of(image));
        if (!image || !((whole | part) & bit))
            continue;
        bool covered = (whole & bit) && !image->layered && !framebuffer->opaque &&
                       (i >= MODEL_DEPTH || !framebuffer->selects_buffers);
        model_add(model, covered ? FLOW_SETS : FLOW_CHANGES, pixels_of(image, i));
        if (!covered)
            model_add(model, FLOW_READS, pixels_of(image, i));
    }
}

void describe_draw(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    const struct model_attributes *now = &model->context->now;
    bool copies =
        function_of(model) == API_glBlitFramebuffer || function_of(model) == API_glDrawPixels;
    write_framebuffer(model, 0,
                      GL_COLOR_BUFFER_BIT | (now->depth_test || copies ? GL_DEPTH_BUFFER_BIT : 0) |
                          (now->stencil_test || copies ? GL_STENCIL_BUFFER_BIT : 0));
    model_add(model, FLOW_ENDS, flow_content(SLOT_CLIENT_ARRAYS, model->context->id, 0));
    model_add(model, FLOW_ENDS, flow_content(SLOT_PRIMITIVE, model->context->id, 0));
    read_sampled(model);
    if (function_of(model) == API_glBlitFramebuffer)
        read_framebuffer(model, true);
}

void describe_clear(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    const struct model_attributes *now = &model->context->now;
    uint64_t buffers = model->args[0].u;
    if (function_of(model) != API_glClear)
        buffers = buffers == GL_COLOR ? GL_COLOR_BUFFER_BIT
                                      : (buffers != GL_STENCIL ? GL_DEPTH_BUFFER_BIT : 0) |
                                            (buffers != GL_DEPTH ? GL_STENCIL_BUFFER_BIT : 0);
    GLbitfield masked = (now->color_masked ? GL_COLOR_BUFFER_BIT : 0) |
                        (now->depth_masked ? GL_DEPTH_BUFFER_BIT : 0) |
                        (now->stencil_masked ? GL_STENCIL_BUFFER_BIT : 0);
    write_framebuffer(
        model, now->scissor_test || model->context->may_discard ? 0 : (GLbitfield)buffers & ~masked,
        (GLbitfield)buffers);
    model_add(model, FLOW_READS_SETTINGS, 0);
    if (model->context->draw_framebuffer)
        model_add(model, FLOW_READS_UPLOADS, 0);
}

static void pin(struct model *model, enum api_name_kind kind, GLuint name)
{
    if (kind == API_NAME_FRAMEBUFFER && !name)
        model->lost = true;
    else if (kind == API_NAME_FRAMEBUFFER)
        ((struct model_framebuffer *)model_object(model, name_key(model, kind, name),
                                                  sizeof(struct model_framebuffer)))
            ->opaque = true;
    if (!name || (kind != API_NAME_TEXTURE && kind != API_NAME_RENDERBUFFER))
        return;
    struct model_image *image = find_image(model, name_key(model, kind, name));
    if (!image->pinned)
        ARRAY_PUSH(model->pinned, image);
    image->pinned = image->layered = true;
}

void describe_unknown(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    const struct api_call *call = &model->call->api;
    const struct api_names *names = &api_names[call->function];
    bool has_framebuffer = false;
    for (int i = 0; i < names->count; i++) {
        const GLuint *values;
        GLuint single;
        enum api_name_kind kind = api_name_kind_of(&names->names[i], call);
        for (size_t n = names->names[i].created
                            ? 0
                            : names_in(model, names->names[i].param, &values, &single);
             n-- > 0;)
            pin(model, kind, values[n]);
        has_framebuffer |= kind == API_NAME_FRAMEBUFFER;
    }
    if (has_framebuffer)
        model_read_all_images(model);
    else if (strncmp(api_functions[call->function].name, "glFramebuffer",
                     strlen("glFramebuffer")) == 0)
        model_framebuffer(model, model->args[0].u == GL_READ_FRAMEBUFFER)->opaque = true;
    flow_key links = flow_setting(SLOT_PROGRAM, 0, 0);
    model_set_value(model, links,
                    model_value(model, links) + (function_of(model) == API_glLinkProgram));
    model_add(model, FLOW_KEEP, 0);
    model_read_everything(model);
}
