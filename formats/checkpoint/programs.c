// Shaders and programs. A program is made again from the sources that its last link had, and gets
// the last call for each of its uniforms.
#include "formats/checkpoint/calls.h"

#include <stdlib.h>
#include <string.h>

static bool is_shader(const struct ledger_object *object)
{
    return object->target != 0;
}

static void release_shader(struct ledger_shader *shader)
{
    kept_replace(&shader->source, NULL);
    kept_replace(&shader->compile, NULL);
}

static void forget_link(struct ledger_object *object)
{
    struct ledger_program *program = &object->program;
    while (program->shaders.count)
        release_shader(&program->shaders.items[--program->shaders.count]);
    kept_list_clear(&program->link_preparations);
    kept_replace(&program->link, NULL);
    kept_set_clear(&object->calls);
}

void program_free(struct ledger_object *object)
{
    if (is_shader(object)) {
        kept_release(object->shader.source);
        release_shader(&object->shader.compiled);
        return;
    }
    struct ledger_program *program = &object->program;
    forget_link(object);
    for (size_t i = 0; i < program->attached.count; i++)
        ledger_object_release(program->attached.items[i]);
    free(program->attached.items);
    free(program->shaders.items);
    kept_set_clear(&program->preparations);
}

// A deleted program lives on until another is used.
void note_program_choice(struct ledger *ledger)
{
    struct ledger_context *context = ledger->context;
    GLuint name = bound_name(ledger, API_NAME_PROGRAM, 0);
    GLuint pipeline = name ? 0 : bound_name(ledger, API_NAME_PIPELINE, 0);
    if (pipeline)
        name = name_in_trace(
            ledger, API_NAME_PROGRAM,
            ASK_INTEGER(ledger, glGetProgramPipelineiv, {pipeline}, {GL_ACTIVE_PROGRAM}));
    struct ledger_object *old = context->program, *new = object_of(ledger, API_NAME_PROGRAM, name);
    if (old && old != new && old->deleted &&object_of(ledger, API_NAME_PROGRAM, old->name) == old)
        ledger_object_release(id_map_remove(&context->group->objects[API_NAME_PROGRAM], old->name));
    if (old != new)
        kept_set_clear(&context->subroutines);
    if (new)
        new->references++;
    ledger_object_release(old);
    context->program = new;
    context->program_known = true;
}

static void note_link(struct ledger *ledger, struct ledger_object *object,
                      const struct trace_event *event)
{
    struct ledger_program *program = &object->program;
    forget_link(object);
    bool from_shaders = api_functions[event->call.api.function].canonical == API_glLinkProgram;
    for (size_t i = 0; from_shaders && i < program->attached.count; i++) {
        const struct ledger_object *shader = program->attached.items[i];
        ARRAY_PUSH(program->shaders,
                   (struct ledger_shader){shader->target,
                                          kept_retain(shader->shader.compiled.source),
                                          kept_retain(shader->shader.compiled.compile)});
    }
    program->link_preparations = kept_set_list(&program->preparations);
    program->link = kept_create(event, ++ledger->order);
}

static void note_attachment(struct ledger *ledger, struct ledger_program *program,
                            const struct trace_call *call)
{
    GLuint name = (GLuint)call->api.args[1].u;
    struct ledger_object *shader = object_of(ledger, API_NAME_PROGRAM, name);
    if (api_functions[call->api.function].canonical == API_glAttachShader) {
        if (shader && is_shader(shader)) {
            shader->references++;
            ARRAY_PUSH(program->attached, shader);
        }
        return;
    }
    size_t stay = 0;
    for (size_t i = 0; i < program->attached.count; i++) {
        if (program->attached.items[i]->name == name)
            ledger_object_release(program->attached.items[i]);
        else
            program->attached.items[stay++] = program->attached.items[i];
    }
    program->attached.count = stay;
}

// By its enums and its strings, which is by the name that it binds or asks for.
static uint64_t key_by_names(const struct trace_call *call)
{
    const struct api_function_info *info = &api_functions[call->api.function];
    uint64_t key = key_with(0, info->canonical);
    for (int i = 0; i < info->param_count; i++) {
        if (info->params[i].type == API_TYPE_ENUM && !info->params[i].indirection)
            key = key_with(key, (GLenum)call->api.args[i].u);
        else if (info->params[i].type == API_TYPE_CHAR &&
                 call->pointers[i].kind == TRACE_POINTER_INPUT)
            key = key_with_string(key, call->api.args[i].p, call->pointers[i].size);
    }
    return key;
}

// An array may be set in parts that overlap, so the count is part of the key.
static bool note_uniform(struct ledger *ledger, const struct trace_event *event)
{
    const struct api_call *call = &event->call.api;
    const struct api_names *names = &api_names[call->function];
    const struct api_name *place = names->count ? &names->names[names->count - 1] : NULL;
    if (!place || place->param < 0 || place->kind < API_NAME_LOCATION ||
        place->kind >= API_NAME_IMAGE)
        return false;
    if (place->owner < 0 && !ledger->context->program_known)
        note_program_choice(ledger);
    struct ledger_object *object =
        place->owner < 0 ? ledger->context->program
                         : object_of(ledger, API_NAME_PROGRAM, call->args[place->owner].u);
    uint64_t key = key_with(key_with(0, place->kind), (GLuint)call->args[place->param].u);
    if (api_memory[call->function].pointer_count)
        key = key_with(key, (GLuint)call->args[place->param + 1].u - 1);
    if (object && (GLint)call->args[place->param].i >= 0)
        kept_set_put(&object->calls, key, event, ++ledger->order);
    return true;
}

static void note_shader_call(struct ledger *ledger, struct ledger_object *object,
                             const struct trace_event *event)
{
    enum api_function function = api_functions[event->call.api.function].canonical;
    struct kept *kept = kept_create(event, ++ledger->order);
    if (function == API_glShaderSource || function == API_glShaderBinary) {
        kept_replace(&object->shader.source, kept);
        return;
    }
    kept_replace(&object->shader.compiled.source, kept_retain(object->shader.source));
    kept_replace(&object->shader.compiled.compile, kept);
}

static void note_binary(struct ledger *ledger, const struct trace_event *event)
{
    const struct trace_pointer *names = &event->call.pointers[1];
    for (size_t i = 0; names->kind == TRACE_POINTER_INPUT && i < names->size / sizeof(GLuint);
         i++) {
        struct ledger_object *object =
            object_of(ledger, API_NAME_PROGRAM, ((const GLuint *)event->call.api.args[1].p)[i]);
        if (object && is_shader(object))
            note_shader_call(ledger, object, event);
    }
}

bool note_program_call(struct ledger *ledger, const struct trace_event *event)
{
    const struct trace_call *call = &event->call;
    enum api_function function = api_functions[call->api.function].canonical;
    enum api_kind kind = api_kind_of(function);
    if (function == API_glUniformSubroutinesuiv) {
        kept_set_put(&ledger->context->subroutines, call->api.args[0].u, event, ++ledger->order);
        return true;
    }
    if (!api_names[call->api.function].count)
        return false;
    if (kind != API_KIND_ASK_LOCATION && note_uniform(ledger, event))
        return true;
    struct ledger_object *object = object_named(ledger, call, API_NAME_PROGRAM);
    if (!object || object_named(ledger, call, API_NAME_PIPELINE))
        return false;
    if (function == API_glShaderBinary)
        note_binary(ledger, event);
    else if (is_shader(object))
        note_shader_call(ledger, object, event);
    else if (kind == API_KIND_LINK)
        note_link(ledger, object, event);
    else if (function == API_glAttachShader || function == API_glDetachShader)
        note_attachment(ledger, &object->program, call);
    else if (kind != API_KIND_ASK_LOCATION)
        kept_set_put(&object->program.preparations, key_by_names(call), event, ++ledger->order);
    // A trace that does not list a program's locations tells them in these calls.
    else if (object->program.link &&
             (!object->program.link->side ||
              object->program.link->side->event.program_info.partial ||
              !object->program.link->side->event.program_info.resources.count))
        kept_set_put(&object->calls, key_by_names(call), event, object->program.link->order);
    return true;
}

void note_build_result(struct ledger *ledger, const struct trace_event *event)
{
    bool of_shader = event->kind == TRACE_SHADER_INFO;
    struct ledger_object *object =
        object_of(ledger, API_NAME_PROGRAM,
                  of_shader ? event->shader_info.shader : event->program_info.program);
    if (!object || is_shader(object) != of_shader)
        return;
    struct kept *build = of_shader ? object->shader.compiled.compile : object->program.link;
    if (build)
        kept_replace(&build->side, kept_create(event, build->order));
}

// A shader's call, for a shader of another name.
static void write_for_shader(struct ledger *ledger, const struct kept *kept, GLuint name)
{
    if (!kept)
        return;
    struct trace_event event = kept->event;
    union api_value args[API_MAX_PARAMS];
    struct trace_pointer pointers[API_MAX_PARAMS];
    size_t count = (size_t)api_functions[event.call.api.function].param_count;
    event.call.api.args = memcpy(args, event.call.api.args, count * sizeof *args);
    args[0].u = name;
    if (api_functions[event.call.api.function].canonical == API_glShaderBinary) {
        event.call.pointers = memcpy(pointers, event.call.pointers, count * sizeof *pointers);
        args[0].u = 1;
        args[1].p = &name;
        pointers[1].size = sizeof name;
    }
    write_event(ledger, &event);
    if (kept->side) {
        event = kept->side->event;
        event.shader_info.shader = name;
        write_event(ledger, &event);
    }
}

static void write_shader(struct ledger *ledger, const struct ledger_shader *shader, GLenum stage,
                         GLuint name)
{
    call_with(ledger, IN_TRACE, API_glCreateShader, &(union api_value){stage}, 0,
              &(union api_value){name});
    write_for_shader(ledger, shader->source, name);
    write_for_shader(ledger, shader->compile, name);
}

static void write_shader_object(struct ledger *ledger, struct ledger_object *object, GLuint name)
{
    write_shader(ledger, &object->shader.compiled, object->target, name);
    if (object->shader.source != object->shader.compiled.source)
        write_for_shader(ledger, object->shader.source, name);
}

static bool is_as_linked(const struct ledger_program *program)
{
    bool same = program->shaders.count == program->attached.count;
    for (size_t i = 0; same && i < program->attached.count; i++)
        same = program->attached.items[i]->shader.compiled.compile ==
               program->shaders.items[i].compile;
    return same;
}

static void write_attachments(struct ledger *ledger, const struct ledger_object *object)
{
    for (size_t i = 0; i < object->program.attached.count; i++) {
        struct ledger_object *shader = object->program.attached.items[i];
        bool is_new = ledger_lacks(ledger, shader->written_in);
        need_object(ledger, shader);
        WRITE(ledger, glAttachShader, {object->name}, {shader->name});
        if (is_new && shader->deleted)
            WRITE(ledger, glDeleteShader, {shader->name});
    }
}

// The shaders that it was linked from may have changed since, or be gone.
static void write_link(struct ledger *ledger, const struct ledger_object *object)
{
    const struct ledger_program *program = &object->program;
    ARRAY(GLuint) spares = {0};
    bool as_linked = is_as_linked(program);
    if (as_linked)
        write_attachments(ledger, object);
    for (size_t i = 0; !as_linked && i < program->shaders.count; i++) {
        ARRAY_PUSH(spares, spare_name(ledger));
        write_shader(ledger, &program->shaders.items[i], program->shaders.items[i].stage,
                     spares.items[i]);
        WRITE(ledger, glAttachShader, {object->name}, {spares.items[i]});
    }
    for (size_t i = 0; i < program->link_preparations.count; i++)
        write_kept(ledger, program->link_preparations.items[i]);
    write_kept(ledger, program->link);
    for (size_t i = 0; i < spares.count; i++) {
        WRITE(ledger, glDetachShader, {object->name}, {spares.items[i]});
        WRITE(ledger, glDeleteShader, {spares.items[i]});
    }
    free(spares.items);
    if (!as_linked)
        write_attachments(ledger, object);
}

static void write_uniforms(struct ledger *ledger, const struct ledger_object *object)
{
    const struct kept *info = object->program.link ? object->program.link->side : NULL;
    if (!object->calls.by_key.count || (info && !info->event.program_info.linked))
        return;
    size_t mark = borrow_mark(ledger);
    borrow_binding(ledger, IN_TRACE, API_NAME_PROGRAM, 0, (GLuint)object->name);
    write_set(ledger, &object->calls);
    give_back(ledger, mark);
    if (ledger->context->trace_has_state)
        write_set(ledger, &ledger->context->subroutines);
}

void write_program(struct ledger *ledger, struct ledger_object *object)
{
    if (is_shader(object)) {
        write_shader_object(ledger, object, (GLuint)object->name);
        return;
    }
    const struct ledger_program *program = &object->program;
    bool link_creates = program->link && api_names[program->link->event.call.api.function].count &&
                        api_names[program->link->event.call.api.function].names[0].created;
    if (link_creates) {
        write_kept(ledger, program->link);
        write_attachments(ledger, object);
    } else {
        call_with(ledger, IN_TRACE, API_glCreateProgram, &(union api_value){0}, 0,
                  &(union api_value){object->name});
        write_link(ledger, object);
    }
    kept_list later = kept_set_list(&program->preparations);
    for (size_t i = 0; i < later.count; i++)
        if (!program->link || later.items[i]->order > program->link->order)
            write_kept(ledger, later.items[i]);
    kept_list_clear(&later);
    write_uniforms(ledger, object);
}
