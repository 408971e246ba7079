// Textures: the recipe of their uploads, and their parameters.
#include "formats/api/targets.h"
#include "formats/checkpoint/calls.h"

#include <string.h>

enum {
    // A recipe may be this many times its largest upload, which allows a cube with its mipmaps...
    RECIPE_FACTOR = 9,
    FLAT_RECIPE_FACTOR = 3,
    // ...or this large in any case, as an atlas of glyphs may be.
    SMALL_RECIPE = 1 << 20,
    STEP_SIZE = 512, // what a step costs beside its pixels
};

void texture_give_up_recipe(struct ledger_object *object)
{
    if (!object)
        return;
    kept_list_clear(&object->texture.recipe);
    object->texture.must_be_read = true;
}

static bool is_proxy(GLenum target)
{
    static const GLenum proxies[] = {GL_PROXY_TEXTURE_1D,
                                     GL_PROXY_TEXTURE_2D,
                                     GL_PROXY_TEXTURE_3D,
                                     GL_PROXY_TEXTURE_1D_ARRAY,
                                     GL_PROXY_TEXTURE_2D_ARRAY,
                                     GL_PROXY_TEXTURE_RECTANGLE,
                                     GL_PROXY_TEXTURE_CUBE_MAP,
                                     GL_PROXY_TEXTURE_CUBE_MAP_ARRAY,
                                     GL_PROXY_TEXTURE_2D_MULTISAMPLE,
                                     GL_PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY};
    for (size_t i = 0; i < COUNT_OF(proxies); i++)
        if (proxies[i] == target)
            return true;
    return false;
}

struct ledger_object *texture_bound(struct ledger *ledger, GLenum target)
{
    target = api_binding_target(target);
    if (is_proxy(target))
        return NULL;
    GLuint name = bound_name(ledger, API_NAME_TEXTURE, target);
    struct id_map *defaults = &ledger->context->default_textures;
    struct ledger_object *object =
        name ? object_add(ledger, API_NAME_TEXTURE, name) : id_map_get(defaults, target);
    if (!object) {
        object = object_new(ledger, API_NAME_TEXTURE, 0);
        id_map_put(defaults, target, object);
    }
    object->target = object->target ? object->target : target;
    return object;
}

// As the calls of EXT_direct_state_access name it.
static struct ledger_object *texture_on_unit(struct ledger *ledger, GLenum unit, GLenum target)
{
    GLint active = ask_state(ledger, GL_ACTIVE_TEXTURE);
    CALL(ledger, ON_DRIVER, glActiveTexture, {unit});
    struct ledger_object *object = texture_bound(ledger, target);
    CALL(ledger, ON_DRIVER, glActiveTexture, {.i = active});
    return object;
}

// A copy between images names its destination last.
static struct ledger_object *texture_of(struct ledger *ledger, const struct trace_call *call)
{
    const struct api_call *api = &call->api;
    const struct api_names *names = &api_names[api->function];
    int destination = parameter_index(api->function, PARAMETER_DST_NAME);
    if (destination >= 0)
        return (GLenum)api->args[destination + 1].u == GL_RENDERBUFFER
                   ? NULL
                   : object_of(ledger, API_NAME_TEXTURE, api->args[destination].u);
    if (names->count && names->names[0].kind == API_NAME_TEXTURE)
        return object_named(ledger, call, API_NAME_TEXTURE);
    if (parameter_index(api->function, PARAMETER_TEXUNIT) == 0)
        return texture_on_unit(ledger, (GLenum)api->args[0].u, (GLenum)api->args[1].u);
    return texture_bound(ledger, (GLenum)api->args[0].u);
}

// Whether its result follows from its arguments alone, wherever the texture is bound.
static bool can_be_repeated(struct ledger *ledger, const struct trace_call *call)
{
    const struct api_role *role = &api_roles[call->api.function];
    const struct api_memory *memory = &api_memory[call->api.function];
    if ((role->reads & (API_PIXELS | API_IMAGES) && role->kind != API_KIND_GENERATE_MIPMAPS) ||
        parameter_index(call->api.function, PARAMETER_TEXUNIT) == 0)
        return false;
    for (int i = 0; i < memory->pointer_count; i++)
        if (memory->pointers[i].buffer_target &&
            call->pointers[memory->pointers[i].param].kind != TRACE_POINTER_INPUT)
            return !bound_name(ledger, API_NAME_BUFFER, GL_PIXEL_UNPACK_BUFFER) &&
                   call->pointers[memory->pointers[i].param].kind == TRACE_POINTER_NULL;
    return true;
}

// As a video's frame does. Parameters stay, since they may bear on later uploads.
static void drop_overwritten(struct ledger_texture *texture, const struct trace_call *definition)
{
    size_t stay = 0;
    for (size_t i = 0; i < texture->recipe.count; i++)
        if (api_kind_of(texture->recipe.items[i]->event.call.api.function) ==
            API_KIND_GENERATE_MIPMAPS)
            return;
    for (size_t i = 0; i < texture->recipe.count; i++) {
        struct kept *step = texture->recipe.items[i];
        const struct trace_call *call = &step->event.call;
        if (api_roles[call->api.function].writes & API_IMAGES &&
            argument_of(&call->api, PARAMETER_LEVEL) ==
                argument_of(&definition->api, PARAMETER_LEVEL) &&
            argument_of(&call->api, PARAMETER_TARGET) ==
                argument_of(&definition->api, PARAMETER_TARGET)) {
            texture->recipe_size -= step->size + STEP_SIZE;
            kept_release(step);
        } else {
            texture->recipe.items[stay++] = step;
        }
    }
    texture->recipe.count = stay;
}

static void add_step(struct ledger *ledger, struct ledger_object *object,
                     const struct trace_event *event)
{
    struct ledger_texture *texture = &object->texture;
    if (texture->must_be_read)
        return;
    if (api_kind_of(event->call.api.function) == API_KIND_DEFINE_IMAGE)
        drop_overwritten(texture, &event->call);
    struct kept *step = kept_create(event, ++ledger->order);
    keep_pixel_store(ledger, step);
    ARRAY_PUSH(texture->recipe, step);
    kept_replace(&ledger->awaits_format, kept_retain(step));
    texture->recipe_size += step->size + STEP_SIZE;
    texture->largest_step = step->size > texture->largest_step ? step->size : texture->largest_step;
    size_t factor = object->target == GL_TEXTURE_2D ? FLAT_RECIPE_FACTOR : RECIPE_FACTOR;
    if (texture->recipe_size > SMALL_RECIPE + factor * texture->largest_step)
        texture_give_up_recipe(object);
}

static void note_definition(struct ledger *ledger, struct ledger_object *object,
                            const struct trace_event *event)
{
    if (argument_of(&event->call.api, PARAMETER_LEVEL) != 0) {
        object->texture.has_mipmaps = true;
        return;
    }
    struct trace_event bare = *event;
    bare.call.pointers = NULL;
    kept_replace(&object->texture.definition, kept_create(&bare, ++ledger->order));
    kept_replace(&object->texture.storage, NULL);
    kept_set_clear(&object->outside);
    object->references++;
    ledger->last_defined = object;
}

// Its texels are another object's.
static bool borrows_storage(const struct trace_call *call)
{
    const struct api_names *names = &api_names[call->api.function];
    enum api_name_kind last = names->count ? names->names[names->count - 1].kind : API_NAME_NONE;
    return last == API_NAME_BUFFER || last == API_NAME_IMAGE ||
           api_functions[call->api.function].canonical == API_glTextureView;
}

void note_texture_parameter(struct ledger *ledger, const struct trace_event *event)
{
    GLenum name = (GLenum)argument_of(&event->call.api, PARAMETER_PNAME);
    if (name != GL_GENERATE_MIPMAP && name != GL_TEXTURE_BASE_LEVEL && name != GL_TEXTURE_MAX_LEVEL)
        return;
    struct ledger_object *object = texture_of(ledger, &event->call);
    if (object && !can_be_repeated(ledger, &event->call))
        texture_give_up_recipe(object);
    else if (object)
        add_step(ledger, object, event);
}

void note_texture_call(struct ledger *ledger, const struct trace_event *event)
{
    const struct trace_call *call = &event->call;
    enum api_kind kind = api_kind_of(call->api.function);
    bool borrows = borrows_storage(call);
    if (kind == API_KIND_ADOPT_IMAGE && (GLenum)call->api.args[0].u == GL_RENDERBUFFER) {
        note_renderbuffer_storage(ledger, event);
        return;
    }
    if (kind == API_KIND_OTHER_TEXTURE_STATE && !borrows) {
        note_texture_parameter(ledger, event);
        return;
    }
    struct ledger_object *object = texture_of(ledger, call);
    if (!object)
        return;
    if (borrows) {
        kept_set_clear(&object->outside);
        texture_give_up_recipe(object);
        texture_give_up_recipe(object_of(
            ledger, API_NAME_TEXTURE, (uint64_t)argument_of(&call->api, PARAMETER_ORIG_TEXTURE)));
        kept_replace(&object->texture.storage, kept_create(event, ++ledger->order));
        return;
    }
    if (api_defines_storage(call->api.function))
        note_definition(ledger, object, event);
    object->texture.has_mipmaps |= kind == API_KIND_GENERATE_MIPMAPS;
    if (can_be_repeated(ledger, call))
        add_step(ledger, object, event);
    else
        texture_give_up_recipe(object);
}

// Those that a recipe may set are written even if they have their initial values.
static const struct parameter {
    GLenum name;
    GLfloat initial;
    bool of_sampling; // buffers and multisampled textures have none
    bool in_recipes;
} parameters[] = {
    {GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_LINEAR, true},
    {GL_TEXTURE_MAG_FILTER, GL_LINEAR, true},
    {GL_TEXTURE_WRAP_S, GL_REPEAT, true},
    {GL_TEXTURE_WRAP_T, GL_REPEAT, true},
    {GL_TEXTURE_WRAP_R, GL_REPEAT, true},
    {GL_TEXTURE_MIN_LOD, -1000, true},
    {GL_TEXTURE_MAX_LOD, 1000, true},
    {GL_TEXTURE_LOD_BIAS, 0, true},
    {GL_TEXTURE_MAX_ANISOTROPY, 1, true},
    {GL_TEXTURE_COMPARE_MODE, GL_NONE, true},
    {GL_TEXTURE_COMPARE_FUNC, GL_LEQUAL, true},
    {GL_TEXTURE_SRGB_DECODE_EXT, GL_DECODE_EXT, true},
    {GL_TEXTURE_REDUCTION_MODE_ARB, GL_WEIGHTED_AVERAGE_ARB, true},
    {GL_TEXTURE_CUBE_MAP_SEAMLESS, GL_FALSE, true},
    {GL_TEXTURE_SWIZZLE_R, GL_RED},
    {GL_TEXTURE_SWIZZLE_G, GL_GREEN},
    {GL_TEXTURE_SWIZZLE_B, GL_BLUE},
    {GL_TEXTURE_SWIZZLE_A, GL_ALPHA},
    {GL_DEPTH_STENCIL_TEXTURE_MODE, GL_DEPTH_COMPONENT},
    {GL_DEPTH_TEXTURE_MODE, GL_LUMINANCE},
    {GL_TEXTURE_BASE_LEVEL, 0, false, true},
    {GL_TEXTURE_MAX_LEVEL, 1000, false, true},
    {GL_GENERATE_MIPMAP, GL_FALSE, true, true},
};

static bool recipe_sets(const struct ledger_texture *texture, GLenum name)
{
    for (size_t i = 0; i < texture->recipe.count; i++)
        if (argument_of(&texture->recipe.items[i]->event.call.api, PARAMETER_PNAME) == name)
            return true;
    return false;
}

// The bits of an integer colour are asked for as they are.
static void write_border(struct ledger *ledger, GLenum target)
{
    static const union answer_room zeroes;
    union answer_room room;
    if (!api_features_have_enum(ledger_features(ledger), GL_TEXTURE_BORDER_COLOR))
        return;
    GLint type =
        ASK_INTEGER(ledger, glGetTexLevelParameteriv, {target}, {0}, {GL_TEXTURE_RED_TYPE});
    bool integer = type == GL_INT || type == GL_UNSIGNED_INT;
    union api_value args[API_MAX_PARAMS] = {{target}, {GL_TEXTURE_BORDER_COLOR}};
    if (ask_into(ledger, &room, integer ? API_glGetTexParameterIiv : API_glGetTexParameterfv,
                 args) &&
        memcmp(room.i, zeroes.i, sizeof(GLint[4])) != 0)
        call_with(ledger, IN_TRACE, integer ? API_glTexParameterIiv : API_glTexParameterfv, args,
                  sizeof(GLint[4]), NULL);
}

static void write_parameters(struct ledger *ledger, const struct ledger_object *object)
{
    GLenum target = object->target;
    bool samples = target != GL_TEXTURE_2D_MULTISAMPLE && target != GL_TEXTURE_2D_MULTISAMPLE_ARRAY;
    for (const struct parameter *each = parameters; each < parameters + COUNT_OF(parameters);
         each++) {
        union answer_room room;
        if ((each->of_sampling && !samples) ||
            !api_features_have_enum(ledger_features(ledger), each->name) ||
            !ASK(ledger, &room, glGetTexParameterfv, {target}, {each->name}) ||
            (room.f[0] == each->initial &&
             !(each->in_recipes && recipe_sets(&object->texture, each->name))))
            continue;
        if (room.f[0] > -1e9F && room.f[0] < 1e9F && room.f[0] == (GLfloat)(GLint)room.f[0])
            WRITE(ledger, glTexParameteri, {target}, {each->name}, {.i = (GLint)room.f[0]});
        else
            WRITE(ledger, glTexParameterf, {target}, {each->name}, {.f = room.f[0]});
    }
    if (samples)
        write_border(ledger, target);
}

// False if what it borrowed from is gone, and it has to stand alone.
static bool need_lender(struct ledger *ledger, const struct kept *storage)
{
    const struct api_call *call = &storage->event.call.api;
    const struct api_name *last =
        &api_names[call->function].names[api_names[call->function].count - 1];
    struct ledger_object *lender = object_of(ledger, last->kind, call->args[last->param].u);
    if (!lender || lender->born >= storage->order)
        return false;
    need_object(ledger, lender);
    return true;
}

void write_texture(struct ledger *ledger, struct ledger_object *object)
{
    struct ledger_texture *texture = &object->texture;
    const struct kept *storage =
        texture->storage && need_lender(ledger, texture->storage) ? texture->storage : NULL;
    bool is_view =
        storage && api_functions[storage->event.call.api.function].canonical == API_glTextureView;
    if (object->name)
        write_creation(ledger, API_NAME_TEXTURE, (GLuint)object->name);
    if (is_view)
        write_kept(ledger, storage);
    size_t mark = borrow_mark(ledger);
    borrow_binding(ledger, IN_BOTH, API_NAME_TEXTURE, object->target, (GLuint)object->name);
    borrow_pixel_stores(ledger);
    if (ledger->context->group->lists_change_textures)
        texture_give_up_recipe(object);
    for (size_t i = 0; i < texture->recipe.count; i++)
        write_kept(ledger, texture->recipe.items[i]);
    write_set(ledger, &object->outside);
    bool is_outside = object->outside.by_key.count;
    if (is_outside && texture->has_mipmaps)
        WRITE(ledger, glGenerateMipmap, {object->target});
    if (storage && !is_view)
        write_kept(ledger, storage);
    else if (!storage && !is_outside && texture->must_be_read &&
             object->target != GL_TEXTURE_BUFFER)
        write_texture_levels(ledger, object);
    if (object->target != GL_TEXTURE_BUFFER)
        write_parameters(ledger, object);
    give_back(ledger, mark);
}
