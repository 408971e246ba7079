// ARB_vertex_program and ARB_fragment_program, with the spellings of EXT_direct_state_access.
#include "validator/rules/assembly.h"
#include "formats/api/roles.h"
#include "reference/legacy/assembly/program.h"
#include "validator/layer/family.h"
#include "validator/layer/invocation.h"
#include "validator/layer/names.h"
#include "validator/rules/names.h"
#include "validator/rules/program.h"

#include <string.h>

static enum driver_word driver_word(void)
{
    const struct witness *witness = layer_invocation.witness;
    return !witness || !witness->error_known ? DRIVER_SILENT
           : witness->error == GL_NO_ERROR   ? DRIVER_ACCEPTED
                                             : DRIVER_REFUSED;
}

static void bind_program(struct context *context, GLenum target, GLuint name)
{
    struct assembly_program *program = assembly_program_obtain(context, name, target);
    OBJECT_BIND(assembly_target_of(context, target)->bound, program);
}

static void delete_program(struct context *context, GLuint name)
{
    const struct assembly_program *program = object_find(context, OBJECT_ASSEMBLY_PROGRAM, name);
    if (program && assembly_target_of(context, program->target)->bound == program)
        bind_program(context, program->target, 0);
    name_delete(context, OBJECT_ASSEMBLY_PROGRAM, name);
}

ENTRY(void, glGenProgramsARB, GLsizei count, GLuint *names)
{
    layer_gen(OBJECT_ASSEMBLY_PROGRAM, count, names);
}

ENTRY(void, glDeleteProgramsARB, GLsizei count, const GLuint *names)
{
    layer_delete(OBJECT_ASSEMBLY_PROGRAM, count, names, delete_program);
}

ENTRY(GLboolean, glIsProgramARB, GLuint name)
{
    return layer_is(OBJECT_ASSEMBLY_PROGRAM, name);
}

ENTRY(void, glBindProgramARB, GLenum target, GLuint name)
{
    check_assembly_binding(layer_context(), target, name);
    if (layer_accepts())
        bind_program(layer_context(), target, name);
}

// The program that a call is about, or NULL after an error; and the arguments after its target.
struct subject {
    struct assembly_program *program;
    const union api_value *args;
};

static struct subject subject_of(const struct api_call *call)
{
    struct context *context = layer_context();
    bool named = api_is_ext_direct(call->function);
    GLenum target = (GLenum)call->args[named].u;
    GLuint name = (GLuint)call->args[0].u;
    struct subject subject = {NULL, call->args + named + 1};
    if (named && check_assembly_binding(context, target, name))
        subject.program = assembly_program_obtain(context, name, target);
    else if (!named && check_assembly_target(context, target))
        subject.program = assembly_target_of(context, target)->bound;
    return subject;
}

static void load_text(struct api_call *call, const void *data)
{
    (void)data;
    struct context *context = layer_context();
    struct subject subject = subject_of(call);
    GLenum format = (GLenum)subject.args[0].u;
    GLsizei given = (GLsizei)subject.args[1].i;
    size_t length = given > 0 && subject.args[2].p ? (size_t)given : 0;
    const char *text = length ? subject.args[2].p : "";
    check_program_query(context, format, format == GL_PROGRAM_FORMAT_ASCII_ARB);
    if (!subject.program || format != GL_PROGRAM_FORMAT_ASCII_ARB)
        return;
    struct translation translation =
        assembly_translate(context, assembly_stage_of(subject.program->target), text, length);
    check_assembly_text(context, subject.program, &translation, text, length, driver_word());
    bool loads = layer_accepts() || driver_word() == DRIVER_ACCEPTED;
    struct assembly_state *state = context->programs->assembly;
    state->error_position = loads ? -1 : (GLint)translation.fault_at;
    text_clear(&state->error);
    if (loads)
        assembly_load(context, subject.program, text, length, &translation);
    else
        translation_describe_fault(&translation, text, length, &state->error);
    translation_free(&translation);
}
FAMILY(load_text, NULL, glProgramStringARB, glNamedProgramStringEXT)

static void get_text(struct api_call *call, const void *data)
{
    (void)data;
    struct subject subject = subject_of(call);
    GLenum name = (GLenum)subject.args[0].u;
    check_program_query(layer_context(), name, name == GL_PROGRAM_STRING_ARB);
    // A followed driver may hold a text of another length, and the array has room for that one.
    if (layer_accepts() && subject.args[1].p && !layer_witnessed())
        memcpy(subject.args[1].p, text_string(&subject.program->text),
               subject.program->text.length);
}
FAMILY(get_text, NULL, glGetProgramStringARB, glGetNamedProgramStringEXT)

// Drivers count what a program uses after they have rewritten it.
static bool answer_resource(const struct assembly_program *program, GLenum name,
                            struct answer *answer)
{
    for (int i = 0; name != GL_NONE && i < ASSEMBLY_RESOURCE_COUNT; i++) {
        const struct assembly_limit *limit = &assembly_limits[i];
        bool of_fragments = !limit->least[0];
        if (of_fragments && program->target != GL_FRAGMENT_PROGRAM_ARB)
            continue;
        bool absent = program->target == GL_FRAGMENT_PROGRAM_ARB && !limit->least[1];
        if (name == limit->name || name == limit->hardware_name)
            return answer_chosen(answer, absent ? 0 : limit->native);
        if (name == limit->used || name == limit->hardware_used)
            return answer_chosen(answer, program->used[i]);
    }
    return false;
}

static bool answer_property(const struct context *context, const struct assembly_program *program,
                            GLenum name, struct answer *answer)
{
    switch (name) {
    case GL_PROGRAM_LENGTH_ARB:
        return answer_integer(answer, (int64_t)program->text.length);
    case GL_PROGRAM_FORMAT_ARB:
        return answer_integer(answer, GL_PROGRAM_FORMAT_ASCII_ARB);
    case GL_PROGRAM_BINDING_ARB:
        return answer_integer(answer,
                              object_name(assembly_target_of(context, program->target)->bound));
    case GL_PROGRAM_UNDER_NATIVE_LIMITS_ARB:
        return answer_chosen(answer, GL_TRUE);
    default:
        return answer_resource(program, name, answer);
    }
}

static void get_property(struct api_call *call, const void *data)
{
    (void)data;
    struct subject subject = subject_of(call);
    GLenum name = (GLenum)subject.args[0].u;
    struct answer answer;
    if (subject.program)
        check_program_query(layer_context(), name,
                            answer_property(layer_context(), subject.program, name, &answer));
    if (layer_accepts())
        layer_answer(&answer, subject.args[1].p);
}
FAMILY(get_property, NULL, glGetProgramivARB, glGetNamedProgramivEXT)

struct parameter_use {
    enum assembly_resource resource;
    bool has_count;
};

// NULL unless the call is to be executed.
static assembly_parameters *accepted_parameters(struct subject subject,
                                                const struct parameter_use *use)
{
    struct context *context = layer_context();
    struct assembly_program *program = subject.program;
    bool fits = program && check_assembly_parameters(
                               context, program->target, use->resource, (GLuint)subject.args[0].u,
                               use->has_count ? (GLsizei)subject.args[1].i : 1, driver_word());
    if (!layer_accepts() || !fits)
        return NULL;
    return use->resource == ASSEMBLY_LOCALS
               ? &program->locals
               : &assembly_target_of(context, program->target)->environment;
}

static void set_parameter(struct api_call *call, const void *data)
{
    struct subject subject = subject_of(call);
    assembly_parameters *parameters = accepted_parameters(subject, data);
    float values[4] = {0};
    family_values(call, (int)(subject.args - call->args) + 1, 4, false, values);
    if (parameters)
        assembly_parameter_set(parameters, (GLuint)subject.args[0].u, values);
}
FAMILY(set_parameter, WITH(parameter_use, ASSEMBLY_ENVIRONMENT), glProgramEnvParameter4dARB,
       glProgramEnvParameter4dvARB, glProgramEnvParameter4fARB, glProgramEnvParameter4fvARB)
FAMILY(set_parameter, WITH(parameter_use, ASSEMBLY_LOCALS), glProgramLocalParameter4dARB,
       glProgramLocalParameter4dvARB, glProgramLocalParameter4fARB, glProgramLocalParameter4fvARB,
       glNamedProgramLocalParameter4dEXT, glNamedProgramLocalParameter4dvEXT,
       glNamedProgramLocalParameter4fEXT, glNamedProgramLocalParameter4fvEXT)

static void set_parameters(struct api_call *call, const void *data)
{
    struct subject subject = subject_of(call);
    assembly_parameters *parameters = accepted_parameters(subject, data);
    const float *values = subject.args[2].p;
    for (size_t i = 0; parameters && values && i < (GLuint)subject.args[1].i; i++)
        assembly_parameter_set(parameters, (GLuint)subject.args[0].u + i, values + 4 * i);
}
FAMILY(set_parameters, WITH(parameter_use, ASSEMBLY_ENVIRONMENT, .has_count = true),
       glProgramEnvParameters4fvEXT)
FAMILY(set_parameters, WITH(parameter_use, ASSEMBLY_LOCALS, .has_count = true),
       glProgramLocalParameters4fvEXT, glNamedProgramLocalParameters4fvEXT)

static void get_parameter(struct api_call *call, const void *data)
{
    struct subject subject = subject_of(call);
    const assembly_parameters *parameters = accepted_parameters(subject, data);
    if (!parameters)
        return;
    float values[4];
    struct answer answer;
    assembly_parameter_get(parameters, (GLuint)subject.args[0].u, values);
    answer_floats(&answer, values, 4);
    layer_answer(&answer, subject.args[1].p);
}
FAMILY(get_parameter, WITH(parameter_use, ASSEMBLY_ENVIRONMENT), glGetProgramEnvParameterdvARB,
       glGetProgramEnvParameterfvARB)
FAMILY(get_parameter, WITH(parameter_use, ASSEMBLY_LOCALS), glGetProgramLocalParameterdvARB,
       glGetProgramLocalParameterfvARB, glGetNamedProgramLocalParameterdvEXT,
       glGetNamedProgramLocalParameterfvEXT)
