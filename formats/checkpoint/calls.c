#include "formats/checkpoint/calls.h"

#include "formats/base/text.h"

// No program is likely to have chosen these.
#define FIRST_SPARE_NAME 0x70000000U

const struct api_features *ledger_features(struct ledger *ledger)
{
    return ledger->state.features = ledger->host.features(ledger->host.user);
}

bool ledger_has_fixed_function(struct ledger *ledger)
{
    const struct api_features *features = ledger_features(ledger);
    return features->es ? api_is_es1(features) : !features->core && !features->forward_compatible;
}

static enum api_function spelling_of(struct ledger *ledger, enum api_function function)
{
    const bool *exists = ledger_features(ledger)->functions;
    if (exists[function])
        return function;
    int other = 0;
    while (other < API_FUNCTION_COUNT &&
           !(api_functions[other].canonical == function && exists[other]))
        other++;
    return (enum api_function)other;
}

bool ledger_has_function(struct ledger *ledger, enum api_function function)
{
    return spelling_of(ledger, function) != API_FUNCTION_COUNT;
}

void write_event(struct ledger *ledger, const struct trace_event *event)
{
    if (ledger->diverted) {
        ARRAY_PUSH(*ledger->diverted, kept_create(event, ledger->order));
        return;
    }
    struct trace_event own = *event;
    own.thread = ledger->thread_id;
    ledger->host.write(ledger->host.user, ledger->lane, &own);
}

static struct trace_pointer describe_pointer(const struct api_pointer *rule, const void *value,
                                             size_t size)
{
    if (size == AS_OFFSET || size == AS_ADDRESS)
        return (struct trace_pointer){size == AS_OFFSET ? TRACE_POINTER_OFFSET
                                      : value           ? TRACE_POINTER_ADDRESS
                                                        : TRACE_POINTER_NULL};
    if (!value)
        return (struct trace_pointer){TRACE_POINTER_NULL};
    return (struct trace_pointer){
        rule->class == API_POINTER_OUTPUT ? TRACE_POINTER_OUTPUT : TRACE_POINTER_INPUT, size};
}

bool call_with(struct ledger *ledger, enum where where, enum api_function function,
               union api_value *args, size_t size, union api_value *result)
{
    function = spelling_of(ledger, function);
    if (function == API_FUNCTION_COUNT)
        return false;
    struct trace_pointer pointers[API_MAX_PARAMS] = {0};
    const struct api_memory *memory = &api_memory[function];
    for (const struct api_pointer *rule = memory->pointers;
         rule < memory->pointers + memory->pointer_count; rule++)
        pointers[rule->param] = describe_pointer(rule, args[rule->param].p, size);
    struct trace_event event = {TRACE_CALL, api_functions[function].name,
                                .call = {{function, args}, pointers}};
    if (result)
        event.call.api.result = *result;
    if (where & ON_DRIVER && ledger->host.call(ledger->host.user, &event.call) != GL_NO_ERROR)
        return false;
    if (result)
        *result = event.call.api.result;
    if (where & IN_TRACE)
        write_event(ledger, &event);
    return true;
}

bool ask_into(struct ledger *ledger, union answer_room *room, enum api_function function,
              union api_value *args)
{
    *room = (union answer_room){0};
    args[api_functions[function].param_count - 1].p = room;
    return call_with(ledger, ON_DRIVER, function, args, sizeof *room, NULL);
}

GLint ask_integer(struct ledger *ledger, enum api_function function, union api_value *args)
{
    union answer_room room;
    return ask_into(ledger, &room, function, args) ? room.i[0] : 0;
}

GLint ask_state(struct ledger *ledger, GLenum name)
{
    return api_features_have_enum(ledger_features(ledger), name)
               ? ASK_INTEGER(ledger, glGetIntegerv, {name})
               : 0;
}

bool ask_whether(struct ledger *ledger, enum api_function function, uint64_t argument)
{
    union api_value result = {0};
    return call_with(ledger, ON_DRIVER, function, &(union api_value){argument}, 0, &result) &&
           (GLboolean)result.u;
}

GLuint name_in_trace(struct ledger *ledger, enum api_name_kind kind, GLint answered)
{
    return answered && ledger->host.trace_name
               ? ledger->host.trace_name(ledger->host.user, kind, (GLuint)answered)
               : (GLuint)answered;
}

void keep_pixel_store(struct ledger *ledger, struct kept *kept)
{
    const struct trace_call *call = &kept->event.call;
    const struct api_memory *memory = &api_memory[call->api.function];
    for (int i = 0; i < memory->pointer_count && !kept->store; i++) {
        const struct api_pointer *rule = &memory->pointers[i];
        if (rule->buffer_target != GL_PIXEL_UNPACK_BUFFER ||
            call->pointers[rule->param].kind != TRACE_POINTER_INPUT)
            continue;
        kept->store = NEW(struct pixel_store);
        ledger_features(ledger);
        api_pixel_store(&ledger->state, false, kept->store);
    }
}

// From the initial one, or back to it.
static void write_unpacking(struct ledger *ledger, const struct pixel_store *store, bool back)
{
    const struct {
        GLenum name;
        int value, initial;
    } settings[] = {
        {GL_UNPACK_ALIGNMENT, store->alignment, 4},
        {GL_UNPACK_ROW_LENGTH, store->row_length},
        {GL_UNPACK_IMAGE_HEIGHT, store->image_height},
        {GL_UNPACK_SKIP_PIXELS, store->skip_pixels},
        {GL_UNPACK_SKIP_ROWS, store->skip_rows},
        {GL_UNPACK_SKIP_IMAGES, store->skip_images},
        {GL_UNPACK_SWAP_BYTES, store->swap_bytes},
        {GL_UNPACK_LSB_FIRST, store->lsb_first},
        {GL_UNPACK_COMPRESSED_BLOCK_WIDTH, store->block_width},
        {GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, store->block_height},
        {GL_UNPACK_COMPRESSED_BLOCK_DEPTH, store->block_depth},
        {GL_UNPACK_COMPRESSED_BLOCK_SIZE, store->block_size},
    };
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (settings[i].value != settings[i].initial)
            WRITE(ledger, glPixelStorei, {settings[i].name},
                  {.i = back ? settings[i].initial : settings[i].value});
}

void write_kept(struct ledger *ledger, const struct kept *kept)
{
    if (kept && kept->store)
        write_unpacking(ledger, kept->store, false);
    for (const struct kept *each = kept; each; each = each->side)
        write_event(ledger, &each->event);
    if (kept && kept->store)
        write_unpacking(ledger, kept->store, true);
}

void write_loss(struct ledger *ledger, enum loss loss, const char *what)
{
    if (id_map_get(&ledger->lanes[ledger->lane].told, (uintptr_t)what))
        return;
    id_map_put(&ledger->lanes[ledger->lane].told, (uintptr_t)what, ledger);
    struct text text = {0};
    text_print(&text, "the trace begins in the middle of the run, and lacks %s", what);
    write_event(ledger, &(struct trace_event){TRACE_NOTICE, "",
                                              .notice = {text.chars, loss == LOSS_CERTAIN}});
    text_free(&text);
}

static const struct {
    enum api_function create, destroy;
} lifetimes[API_NAME_OBJECT_KINDS] = {
    [API_NAME_BUFFER] = {API_glGenBuffers, API_glDeleteBuffers},
    [API_NAME_TEXTURE] = {API_glGenTextures, API_glDeleteTextures},
    [API_NAME_RENDERBUFFER] = {API_glGenRenderbuffers, API_glDeleteRenderbuffers},
    [API_NAME_SAMPLER] = {API_glGenSamplers, API_glDeleteSamplers},
    [API_NAME_MEMORY] = {API_glCreateMemoryObjectsEXT, API_glDeleteMemoryObjectsEXT},
    [API_NAME_FRAMEBUFFER] = {API_glGenFramebuffers, API_glDeleteFramebuffers},
    [API_NAME_VERTEX_ARRAY] = {API_glGenVertexArrays, API_glDeleteVertexArrays},
    [API_NAME_QUERY] = {API_glGenQueries, API_glDeleteQueries},
    [API_NAME_FEEDBACK] = {API_glGenTransformFeedbacks, API_glDeleteTransformFeedbacks},
    [API_NAME_PIPELINE] = {API_glGenProgramPipelines, API_glDeleteProgramPipelines},
};

static bool call_on_name(struct ledger *ledger, enum where where, enum api_function function,
                         GLuint *name)
{
    return call_with(ledger, where, function, (union api_value[]){{1}, {.p = name}}, sizeof *name,
                     NULL);
}

void write_creation(struct ledger *ledger, enum api_name_kind kind, GLuint name)
{
    call_on_name(ledger, IN_TRACE, lifetimes[kind].create, &name);
}

GLuint spare_name(struct ledger *ledger)
{
    return FIRST_SPARE_NAME + ledger->spare_names++ % (FIRST_SPARE_NAME / 8);
}

GLuint spare_create(struct ledger *ledger, enum where where, enum api_name_kind kind)
{
    GLuint name = spare_name(ledger);
    return call_on_name(ledger, where, lifetimes[kind].create, &name) ? name : 0;
}

void spare_delete(struct ledger *ledger, enum where where, enum api_name_kind kind, GLuint name)
{
    if (name)
        call_on_name(ledger, where, lifetimes[kind].destroy, &name);
}
