#include "reference/state/debug.h"
#include "tests/unit/validator/objects.h"

#include <string.h>

#define OURS GL_DEBUG_SOURCE_APPLICATION

static struct context *use_debug_context(void)
{
    struct context *context = use_context(TEST_GL_CORE);
    glEnable(GL_DEBUG_OUTPUT);
    return context;
}

// Empties the log.
static bool is_logged(GLuint id, GLenum severity)
{
    glGetDebugMessageLog(100, 0, NULL, NULL, NULL, NULL, NULL, NULL);
    EXPECT_OK(glDebugMessageInsert(OURS, GL_DEBUG_TYPE_MARKER, id, severity, -1, "text"));
    return glGetDebugMessageLog(100, 0, NULL, NULL, NULL, NULL, NULL, NULL);
}

TEST(debug_filters_belong_to_their_group)
{
    const GLuint id = 7;
    struct context *context = use_debug_context();
    CHECK(is_logged(id, GL_DEBUG_SEVERITY_HIGH) && !is_logged(id, GL_DEBUG_SEVERITY_LOW));
    EXPECT_OK(glPushDebugGroup(OURS, 1, 7, "shadows and more"));
    EXPECT_OK(glPushDebugGroup(OURS, 2, -1, "cascade"));
    struct text path = {0};
    debug_describe_groups(context, &path);
    CHECK(!strcmp(text_string(&path), "shadows > cascade"));
    text_free(&path);

    EXPECT_ERROR("debug/ids-ambiguous", GL_INVALID_OPERATION,
                 glDebugMessageControl(OURS, GL_DONT_CARE, GL_DONT_CARE, 1, &id, GL_FALSE));
    EXPECT_OK(glDebugMessageControl(OURS, GL_DEBUG_TYPE_MARKER, GL_DONT_CARE, 1, &id, GL_FALSE));
    CHECK(!is_logged(id, GL_DEBUG_SEVERITY_HIGH) && is_logged(id + 1, GL_DEBUG_SEVERITY_HIGH));
    EXPECT_OK(glPopDebugGroup());
    CHECK(is_logged(id, GL_DEBUG_SEVERITY_HIGH));
}

TEST(the_debug_stack_has_two_ends)
{
    struct context *context = use_debug_context();
    EXPECT_ERROR("debug/group-underflow", GL_STACK_UNDERFLOW, glPopDebugGroup());
    EXPECT_ERROR("debug/enum-invalid", GL_INVALID_ENUM,
                 glPushDebugGroup(GL_DEBUG_SOURCE_API, 0, -1, ""));
    for (int i = 1; i < context_limit(context, GL_MAX_DEBUG_GROUP_STACK_DEPTH); i++)
        EXPECT_OK(glPushDebugGroup(OURS, 0, -1, ""));
    EXPECT_ERROR("debug/group-overflow", GL_STACK_OVERFLOW, glPushDebugGroup(OURS, 0, -1, ""));
}

static void count_errors(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                         const GLchar *message, const void *count)
{
    *(int *)count += source == GL_DEBUG_SOURCE_API && type == GL_DEBUG_TYPE_ERROR &&
                     id == GL_INVALID_ENUM && severity == GL_DEBUG_SEVERITY_HIGH &&
                     length == (GLsizei)strlen(message) && strstr(message, "glBindBuffer");
}

TEST(errors_reach_the_log_or_the_callback)
{
    char text[8];
    int count = 0;
    struct context *context = use_debug_context();
    glBindBuffer(GL_NONE, 0);
    CHECK_EQUAL(glGetDebugMessageLog(1, sizeof text, NULL, NULL, NULL, NULL, NULL, text), 0);
    glDebugMessageCallback(count_errors, &count);
    glBindBuffer(GL_NONE, 0);
    CHECK_EQUAL(count, 1);
    CHECK_EQUAL(state(context, GL_DEBUG_LOGGED_MESSAGES), 1);
}

TEST(existing_objects_take_labels)
{
    char label[257];
    GLsizei length;
    GLuint name;
    use_context_with(TEST_GL_CORE, "GL_EXT_debug_label", PIXELS_RENDER);
    EXPECT_ERROR("debug/object-unknown", GL_INVALID_VALUE,
                 glObjectLabel(GL_SHADER, glCreateProgram(), -1, "x"));
    EXPECT_ERROR("debug/ext-object-unknown", GL_INVALID_OPERATION,
                 glLabelObjectEXT(GL_BUFFER_OBJECT_EXT, 9, 0, "x"));
    glGenBuffers(1, &name);
    EXPECT_ERROR("debug/object-not-yet-bound", GL_INVALID_VALUE,
                 glObjectLabel(GL_BUFFER, name, -1, "x"));
    glBindBuffer(GL_ARRAY_BUFFER, name);
    memset(label, 'x', sizeof label);
    EXPECT_ERROR("debug/text-too-long", GL_INVALID_VALUE,
                 glObjectLabel(GL_BUFFER, name, 256, label));
    EXPECT_OK(glObjectLabel(GL_BUFFER, name, 255, label));
    EXPECT_OK(glLabelObjectEXT(GL_BUFFER_OBJECT_EXT, name, 0, "terrain"));
    EXPECT_OK(glGetObjectLabel(GL_BUFFER, name, 0, &length, NULL));
    CHECK_EQUAL(length, 7);
    EXPECT_OK(glGetObjectLabel(GL_BUFFER, name, 5, &length, label));
    CHECK(length == 4 && !strcmp(label, "terr"));
}
