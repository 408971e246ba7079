#include "validator/rules/debug.h"

#include "reference/state/program.h"
#include "validator/rules/names.h"

#include <string.h>

#define LABEL_PAGES "glObjectLabel glGetObjectLabel"

RULE(enum_invalid, "debug/enum-invalid", IN_ALL, INVALID_ENUM,
     "glDebugMessageControl glDebugMessageInsert glPushDebugGroup " LABEL_PAGES,
     "a source, type, severity or identifier is not one that the command has",
     "a program's own messages come from GL_DEBUG_SOURCE_APPLICATION");
RULE(ids_ambiguous, "debug/ids-ambiguous", IN_ALL, INVALID_OPERATION, "glDebugMessageControl",
     "ids are listed without one source and one type, or with a severity",
     "give the source and type, and GL_DONT_CARE for the severity");
RULE(too_long, "debug/text-too-long", IN_ALL, INVALID_VALUE,
     "glDebugMessageInsert glPushDebugGroup glObjectLabel glObjectPtrLabel",
     "the text is not shorter than GL_MAX_DEBUG_MESSAGE_LENGTH or GL_MAX_LABEL_LENGTH",
     "cut it short");
RULE(overflow, "debug/group-overflow", IN_ALL, STACK_OVERFLOW, "glPushDebugGroup",
     "the group stack is full", "look for a path that misses its glPopDebugGroup");
RULE(underflow, "debug/group-underflow", IN_ALL, STACK_UNDERFLOW, "glPopDebugGroup",
     "no group is open", "pair each pop with one push");
RULE(object_unknown, "debug/object-unknown", IN_ALL, INVALID_VALUE, LABEL_PAGES,
     "name is not an existing object of that type",
     "bind a name from glGen* before labelling it: until then it has no object",
     .note = "the man page gives GL_INVALID_OPERATION, and the specification GL_INVALID_VALUE");
RULE(object_unbound, "debug/object-not-yet-bound", IN_ALL,
     INVALID_VALUE | INVALID_OPERATION | OR_NO_ERROR, LABEL_PAGES,
     "name was generated, but has no object until it is bound", "bind it before labelling it",
     .note = "drivers differ on whether such a name is an existing object");
RULE(old_object_unknown, "debug/ext-object-unknown", IN_ALL, INVALID_OPERATION, "EXT_debug_label",
     "object is not an existing object of that type", "create or bind it before labelling it");

static void check_enum(const struct context *context, GLenum value, bool known)
{
    VIOLATE_IF(!known, enum_invalid, "%s is not accepted here", api_enum_name(value));
}

static bool is_type(GLenum type)
{
    return (type >= GL_DEBUG_TYPE_ERROR && type <= GL_DEBUG_TYPE_OTHER) ||
           (type >= GL_DEBUG_TYPE_MARKER && type <= GL_DEBUG_TYPE_POP_GROUP);
}

static bool is_severity(GLenum severity)
{
    return (severity >= GL_DEBUG_SEVERITY_HIGH && severity <= GL_DEBUG_SEVERITY_LOW) ||
           severity == GL_DEBUG_SEVERITY_NOTIFICATION;
}

void check_debug_filter(const struct context *context, const struct debug_filter *filter,
                        GLsizei id_count)
{
    GLenum source = filter->source, type = filter->type, severity = filter->severity;
    check_count(context, id_count);
    check_enum(context, source,
               source == GL_DONT_CARE ||
                   (source >= GL_DEBUG_SOURCE_API && source <= GL_DEBUG_SOURCE_OTHER));
    check_enum(context, type, type == GL_DONT_CARE || is_type(type));
    check_enum(context, severity, severity == GL_DONT_CARE || is_severity(severity));
    VIOLATE_IF(id_count > 0 &&
                   (source == GL_DONT_CARE || type == GL_DONT_CARE || severity != GL_DONT_CARE),
               ids_ambiguous, "source is %s, type %s and severity %s", api_enum_name(source),
               api_enum_name(type), api_enum_name(severity));
}

static void check_length(const struct context *context, const char *text, GLsizei length,
                         GLenum limit)
{
    size_t count = !text ? 0 : length < 0 ? strlen(text) : (size_t)length;
    VIOLATE_IF(count >= (size_t)context_limit(context, limit), too_long,
               "it has %zu characters, and %s is %d", count, api_enum_name(limit),
               context_limit(context, limit));
}

static void check_own_message(const struct context *context, GLenum source, const char *text,
                              GLsizei length)
{
    check_enum(context, source,
               source == GL_DEBUG_SOURCE_APPLICATION || source == GL_DEBUG_SOURCE_THIRD_PARTY);
    check_length(context, text, length, GL_MAX_DEBUG_MESSAGE_LENGTH);
}

void check_debug_message(const struct context *context, const struct debug_message *message,
                         GLsizei length)
{
    check_enum(context, message->type, is_type(message->type));
    check_enum(context, message->severity, is_severity(message->severity));
    check_own_message(context, message->source, message->text, length);
}

void check_push_group(const struct context *context, GLenum source, const char *text,
                      GLsizei length)
{
    size_t open = context->debugging->groups.count;
    check_own_message(context, source, text, length);
    VIOLATE_IF((int)open + 1 >= context_limit(context, GL_MAX_DEBUG_GROUP_STACK_DEPTH), overflow,
               "%zu groups are open", open);
}

void check_pop_group(const struct context *context)
{
    VIOLATE_IF(!context->debugging->groups.count, underflow, "only the default group is open");
}

static const struct {
    GLenum identifier, old_identifier;
    enum object_kind kind;
} namespaces[] = {
    {GL_BUFFER, GL_BUFFER_OBJECT_EXT, OBJECT_BUFFER},
    {GL_SHADER, GL_SHADER_OBJECT_EXT, OBJECT_PROGRAM},
    {GL_PROGRAM, GL_PROGRAM_OBJECT_EXT, OBJECT_PROGRAM},
    {GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_OBJECT_EXT, OBJECT_VERTEX_ARRAY},
    {GL_QUERY, GL_QUERY_OBJECT_EXT, OBJECT_QUERY},
    {GL_PROGRAM_PIPELINE, GL_PROGRAM_PIPELINE_OBJECT_EXT, OBJECT_PIPELINE},
    {GL_TRANSFORM_FEEDBACK, GL_TRANSFORM_FEEDBACK, OBJECT_TRANSFORM_FEEDBACK},
    {GL_SAMPLER, GL_SAMPLER, OBJECT_SAMPLER},
    {GL_TEXTURE, GL_TEXTURE, OBJECT_TEXTURE},
    {GL_RENDERBUFFER, GL_RENDERBUFFER, OBJECT_RENDERBUFFER},
    {GL_FRAMEBUFFER, GL_FRAMEBUFFER, OBJECT_FRAMEBUFFER},
    {GL_DISPLAY_LIST, GL_DISPLAY_LIST, OBJECT_DISPLAY_LIST},
};

struct object *check_labelled(const struct context *context, GLenum identifier, GLuint name,
                              bool old_spelling)
{
    size_t row = 0;
    while (row < COUNT_OF(namespaces) &&
           identifier !=
               (old_spelling ? namespaces[row].old_identifier : namespaces[row].identifier))
        row++;
    if (row == COUNT_OF(namespaces) ||
        (identifier == GL_DISPLAY_LIST && !context_is_compatibility(context))) {
        check_enum(context, identifier, false);
        return NULL;
    }
    enum object_kind kind = namespaces[row].kind;
    struct object *object = object_find(context, kind, name);
    const struct rule *unknown = old_spelling ? &old_object_unknown : &object_unknown;
    if (!object && check_name_generated(context, kind, name, unknown))
        VIOLATE_IF(kind != OBJECT_DISPLAY_LIST, object_unbound, "name %u has not been bound", name);
    if (object && kind == OBJECT_PROGRAM &&
        VIOLATED_IF(!program_find(context, name) == (namespaces[row].identifier == GL_PROGRAM),
                    *unknown, "%u is not a %s", name, api_enum_name(identifier)))
        return NULL;
    return object;
}

void check_label(const struct context *context, const char *label, GLsizei length)
{
    check_length(context, label, length, GL_MAX_LABEL_LENGTH);
}
