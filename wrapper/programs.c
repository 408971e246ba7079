#include "wrapper/programs.h"

#include "formats/api/roles.h"
#include "formats/base/text.h"
#include "wrapper/mapped/program_buffers.h"
#include "wrapper/reflection.h"
#include "wrapper/session.h"
#include "wrapper/traits.h"

#include <stdlib.h>
#include <xxhash.h>

enum {
    SHADER_LIMIT = 256
};

// What a program was linked from.
struct sources {
    _Atomic int references;
    ARRAY(struct trace_shader_source) shaders;
};

// Binaries pass between share groups.
static pthread_mutex_t binaries_mutex = PTHREAD_MUTEX_INITIALIZER;
static struct id_map sources_by_binary;

static void release(void *value)
{
    struct sources *sources = value;
    if (!sources || --sources->references)
        return;
    for (size_t i = 0; i < sources->shaders.count; i++)
        free((void *)sources->shaders.items[i].text);
    free(sources->shaders.items);
    free(sources);
}

// The caller owns the result.
static struct sources *look_up(struct id_map *map, pthread_mutex_t *mutex, uint64_t key)
{
    pthread_mutex_lock(mutex);
    struct sources *sources = id_map_get(map, key);
    if (sources)
        sources->references++;
    pthread_mutex_unlock(mutex);
    return sources;
}

// Takes over `sources`, which may be NULL.
static void keep(struct id_map *map, pthread_mutex_t *mutex, uint64_t key, struct sources *sources)
{
    pthread_mutex_lock(mutex);
    release(id_map_remove(map, key));
    if (sources)
        id_map_put(map, key, sources);
    pthread_mutex_unlock(mutex);
}

static GLint shader_integer(struct context *context, GLuint shader, GLenum name)
{
    GLint value = 0;
    ASK(context, glGetShaderiv, {shader}, {name}, {.p = &value});
    return value;
}

static char *query_text(struct context *context, enum api_function query, GLuint object,
                        GLint length)
{
    char *text = alloc_zeroed(1, (size_t)(length > 0 ? length : 0) + 1);
    if (length > 0)
        api_ask(&context->state, query,
                (union api_value[]){{object}, {.i = length}, {.p = NULL}, {.p = text}});
    return text;
}

static struct sources *query_sources(struct context *context, GLuint program)
{
    GLuint shaders[SHADER_LIMIT];
    GLsizei count = 0;
    if (context_has(context, GL_PROGRAM_BINARY_LENGTH))
        ASK(context, glGetAttachedShaders, {program}, {SHADER_LIMIT}, {.p = &count},
            {.p = shaders});
    if (!count)
        return NULL;
    struct sources *sources = NEW(struct sources);
    sources->references = 1;
    for (int i = 0; i < count; i++) {
        GLint length = shader_integer(context, shaders[i], GL_SHADER_SOURCE_LENGTH);
        ARRAY_PUSH(sources->shaders,
                   (struct trace_shader_source){
                       (GLenum)shader_integer(context, shaders[i], GL_SHADER_TYPE),
                       query_text(context, API_glGetShaderSource, shaders[i], length)});
    }
    return sources;
}

// glCreateShaderProgramv leaves no shader attached.
static struct sources *sources_of_creation(const struct api_call *create)
{
    const char *const *strings = create->args[2].p;
    struct text source = {0};
    for (int64_t i = 0; strings && i < create->args[1].i; i++)
        text_print(&source, "%s", strings[i] ? strings[i] : "");
    struct sources *sources = NEW(struct sources);
    sources->references = 1;
    ARRAY_PUSH(sources->shaders,
               (struct trace_shader_source){(GLenum)create->args[0].u, text_take(&source)});
    return sources;
}

static struct sources *sources_of_binary(const struct api_call *load)
{
    if (!load->args[2].p || load->args[3].i <= 0)
        return NULL;
    return look_up(&sources_by_binary, &binaries_mutex,
                   XXH3_64bits(load->args[2].p, load->args[3].u));
}

static void write_shader_info(struct context *context, GLuint shader)
{
    char *log = query_text(context, API_glGetShaderInfoLog, shader,
                           shader_integer(context, shader, GL_INFO_LOG_LENGTH));
    bool compiled = shader_integer(context, shader, GL_COMPILE_STATUS);
    session_write(&(struct trace_event){TRACE_SHADER_INFO, .shader_info = {shader, compiled, log}});
    free(log);
}

static void write_program_info(struct context *context, GLuint program, const struct api_call *call)
{
    bool linked = program_integer(context, program, GL_LINK_STATUS);
    char *log = query_text(context, API_glGetProgramInfoLog, program,
                           program_integer(context, program, GL_INFO_LOG_LENGTH));
    struct trace_event event = {TRACE_PROGRAM_INFO, .program_info = {program, linked, log}};
    struct reflection reflection = {0};
    struct sources *sources = NULL;
    bool from_binary = call_core_function(call) == API_glProgramBinary;
    bool from_strings = call_core_function(call) == API_glCreateShaderProgramv ||
                        call->function == API_glCreateShaderProgramvEXT;
    if (linked) {
        reflection_query(&reflection, context, program);
        sources = from_binary    ? sources_of_binary(call)
                  : from_strings ? sources_of_creation(call)
                                 : query_sources(context, program);
    }
    // formats/trace/separable.h tells how this is read.
    if (from_binary && sources && program_integer(context, program, GL_PROGRAM_SEPARABLE))
        ARRAY_PUSH(reflection.resources,
                   (struct trace_resource){GL_PROGRAM_SEPARABLE, alloc_string("")});
    event.program_info.resources.items = reflection.resources.items;
    event.program_info.resources.count = reflection.resources.count;
    if (from_binary && sources) {
        event.program_info.sources.items = sources->shaders.items;
        event.program_info.sources.count = sources->shaders.count;
    }
    session_write(&event);
    program_buffers_learn(context, program, linked ? &reflection : NULL,
                          sources ? sources->shaders.items : NULL,
                          sources ? sources->shaders.count : 0);
    keep(&context->group->program_sources, &context->group->mutex, program, sources);
    reflection_free(&reflection);
    free(log);
}

static void note_binary(struct context *context, const struct api_call *call)
{
    GLuint program = (GLuint)call->args[0].u;
    const GLsizei *written = call->args[2].p;
    GLint size = written ? *written : program_integer(context, program, GL_PROGRAM_BINARY_LENGTH);
    if (size > 0 && size <= call->args[1].i && call->args[4].p)
        keep(&sources_by_binary, &binaries_mutex, XXH3_64bits(call->args[4].p, (size_t)size),
             look_up(&context->group->program_sources, &context->group->mutex, program));
}

// GL lets any binary be refused, as after a driver update, and programs then compile from source.
void programs_before_call(struct api_call *call, struct capture *capture)
{
    if (call_core_function(call) != API_glProgramBinary ||
        capture->pointers[2].kind != TRACE_POINTER_INPUT)
        return;
    struct sources *sources = sources_of_binary(call);
    void *blank = sources ? NULL : capture_allocate(capture, capture->pointers[2].size);
    release(sources);
    if (!blank)
        return;
    call->args[2].p = capture->args[2].p = blank;
    session_notice(false, "a program binary from another process was made to fail, so that the "
                          "program compiles its shaders and the trace replays on any driver");
}

void programs_after_call(struct context *context, const struct api_call *call)
{
    GLuint first = (GLuint)call->args[0].u;
    bool creates = api_functions[call->function].result.type != API_TYPE_VOID;
    if (api_kind_of(call->function) == API_KIND_LINK)
        write_program_info(context, creates ? (GLuint)call->result.u : first, call);
    else if (call_core_function(call) == API_glGetProgramBinary)
        note_binary(context, call);
    else if (call_core_function(call) == API_glDeleteProgram)
        keep(&context->group->program_sources, &context->group->mutex, first, NULL);
    else
        write_shader_info(context, first);
}

void programs_free(struct share_group *group)
{
    id_map_clear(&group->program_sources, release);
}
