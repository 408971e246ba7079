// Objects whose memory was outside GL get ordinary storage, filled from the trace's updates.
#include "formats/api/roles.h"
#include "formats/outside/access.h"
#include "formats/outside/update.h"
#include "replayer/engine/engine.h"

// Puts a piece's sizes after `count` arguments, and returns how many there are then.
static int add_sizes(union api_value *args, int count, const struct outside_piece *piece)
{
    args[count++].i = piece->width;
    if (piece->dimensions > 1)
        args[count++].i = piece->height;
    if (piece->dimensions > 2)
        args[count++].i = piece->depth;
    return count;
}

static bool make(struct replay *replay, enum api_function function, union api_value *args)
{
    if (replay->context->spellings[function] == API_FUNCTION_COUNT)
        return replay_unsupported(replay, "the driver lacks %s, which memory from outside GL needs",
                                  api_functions[function].name);
    api_ask(&replay->state, function, args);
    return true;
}

static bool define_texture(struct replay *replay, const struct outside_storage *storage,
                           const struct outside_piece *first, const void *pixels)
{
    static const enum api_function functions[][3] = {
        {API_glTexImage1D, API_glTexImage2D, API_glTexImage3D},
        {API_glTexStorage1D, API_glTexStorage2D, API_glTexStorage3D}};
    const struct api_features *features = replay->state.features;
    bool unsized = features->es && features->version < 30 && !storage->levels;
    union api_value args[API_MAX_PARAMS] = {{storage->target},
                                            {storage->samples ? storage->samples : storage->levels},
                                            {unsized ? storage->format : storage->internal_format}};
    int count = add_sizes(args, 3, first);
    if (storage->samples) {
        args[count].u = GL_TRUE;
        return make(replay,
                    first->dimensions == 3 ? API_glTexStorage3DMultisample
                                           : API_glTexStorage2DMultisample,
                    args);
    }
    args[count + 1].u = storage->format;
    args[count + 2].u = storage->type;
    args[count + 3].p = (void *)pixels;
    return make(replay, functions[storage->levels > 0][first->dimensions - 1], args);
}

// The object keeps the image alive, so the texture that it is made from goes at once.
static bool give_image(struct replay *replay, const struct outside_storage *storage,
                       const struct outside_piece *piece, const void *pixels)
{
    const struct api_state *state = &replay->state;
    struct driver *driver = replay->driver;
    struct outside_storage flat = *storage;
    flat.target = GL_TEXTURE_2D;
    flat.levels = flat.samples = 0;
    struct trace_image source = {.target = GL_TEXTURE_2D};
    API_ASK(state, glGenTextures, {1}, {.p = &source.name});
    GLuint before = access_bind(state, GL_TEXTURE_2D, source.name);
    API_ASK(state, glTexParameteri, {GL_TEXTURE_2D}, {GL_TEXTURE_MIN_FILTER}, {GL_NEAREST});
    define_texture(replay, &flat, piece, pixels);
    void *image = driver->create_image(driver, replay->context->handle, &source, &replay->reason);
    bool given =
        image ? make(replay,
                     storage->target == GL_RENDERBUFFER ? API_glEGLImageTargetRenderbufferStorageOES
                                                        : API_glEGLImageTargetTexture2DOES,
                     (union api_value[]){{storage->target}, {.p = image}})
              : replay_unsupported(replay, NULL);
    if (image)
        driver->destroy_image(driver, image);
    access_bind(state, GL_TEXTURE_2D, before);
    API_ASK(state, glDeleteTextures, {1}, {.p = &source.name});
    return given;
}

static bool update_texture(struct replay *replay, const struct outside_update *update,
                           struct outside_piece piece)
{
    static const enum api_function functions[] = {API_glTexSubImage1D, API_glTexSubImage2D,
                                                  API_glTexSubImage3D};
    const struct outside_storage *storage = &update->header.storage;
    union api_value args[API_MAX_PARAMS] = {{piece.target}, {.i = piece.level}};
    if (piece.dimensions == 2) {
        args[3].u = update->header.offset / piece.step;
        piece.height = (int)(update->bytes.size / piece.step);
    }
    int count = add_sizes(args, 2 + piece.dimensions, &piece);
    args[count++].u = storage->format;
    args[count++].u = storage->type;
    args[count].p = (void *)update->bytes.data;
    return make(replay, functions[piece.dimensions - 1], args);
}

static void update_buffer(struct replay *replay, const struct outside_update *update)
{
    const union api_value target = {ACCESS_BUFFER_TARGET}, size = {update->header.storage.width};
    bool immutable = replay->context->spellings[API_glBufferStorage] != API_FUNCTION_COUNT;
    if (update->header.defines)
        api_ask(&replay->state, immutable ? API_glBufferStorage : API_glBufferData,
                (union api_value[]){
                    target, size, {0}, {immutable ? GL_DYNAMIC_STORAGE_BIT : GL_DYNAMIC_DRAW}});
    if (update->bytes.size)
        API_ASK(&replay->state, glBufferSubData, target, {update->header.offset},
                {update->bytes.size}, {.p = (void *)update->bytes.data});
}

static bool apply(struct replay *replay, const struct outside_update *update,
                  const struct outside_piece *piece)
{
    const struct outside_storage *storage = &update->header.storage;
    if (storage->target == GL_BUFFER) {
        update_buffer(replay, update);
        return true;
    }
    if (outside_takes_only_images(storage->target))
        return give_image(replay, storage, piece, update->bytes.size ? update->bytes.data : NULL);
    return (!update->header.defines || define_texture(replay, storage, piece, NULL)) &&
           (!update->bytes.size || update_texture(replay, update, *piece));
}

static bool fits(const struct outside_update *update, const struct outside_piece *piece)
{
    size_t offset = update->header.offset, size = update->bytes.size;
    return offset <= piece->size && size <= piece->size - offset && offset % piece->step == 0 &&
           size % piece->step == 0;
}

static GLenum take_own_error(struct replay *replay)
{
    GLenum first = (GLenum)API_ASK(&replay->state, glGetError, {0}).u;
    for (int i = 0; first && i < 8 && API_ASK(&replay->state, glGetError, {0}).u; i++)
        continue;
    return first;
}

void outside_apply(struct replay *replay, const struct trace_event *event)
{
    const struct api_state *state = &replay->state;
    struct outside_update update;
    struct outside_piece piece;
    const struct outside_storage *storage = &update.header.storage;
    replay->has_outside_updates = true;
    if (!outside_update_read(event, &update) ||
        !outside_piece_of(storage, update.header.piece, &piece) || !fits(&update, &piece) ||
        replay->context->inside_begin ||
        (api_features_have_enum(state->features, GL_LIST_INDEX) &&
         api_get_integer(state, GL_LIST_INDEX))) {
        replay_unsupported(replay, "an update of memory from outside GL is malformed");
        return;
    }
    if (!update.header.defines && !update.bytes.size)
        return;
    struct plain_pixels pixels;
    GLuint name = (GLuint)replay_live_name(replay, access_kind_of(storage->target), storage->name);
    access_make_plain(state, false, &pixels);
    take_own_error(replay);
    GLuint before = access_bind(state, storage->target, name);
    GLenum error = apply(replay, &update, &piece) ? take_own_error(replay) : GL_NO_ERROR;
    access_bind(state, storage->target, before);
    access_restore(state, &pixels);
    if (error)
        replay_unsupported(replay, "the driver refuses the %s contents from outside GL with %s",
                           api_enum_name(storage->target), api_enum_name(error));
}

bool outside_pass_over(struct replay *replay, const struct trace_call *recorded)
{
    if (recorded->error)
        return replay_unsupported(replay, "the recorded driver refused this call on memory from "
                                          "outside GL, which no replay has");
    if (!(recorded->flags & TRACE_CALL_FROM_OUTSIDE) &&
        api_roles[recorded->api.function].writes & API_CONTENTS)
        return replay_unsupported(replay, "the trace lacks the contents of the memory object");
    return replay_skip(replay);
}
