// Drivers with tighter limits than llvmpipe's, with a queue of work, or that answer a mistake
// in their own way.
#include "tests/programs/support/proxy.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct limit {
    const char *change;
    GLenum name;
    GLint value;
} limits[] = {
    {"alignment", GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, 256},
    {"texture_size", GL_MAX_TEXTURE_SIZE, 64},
    {"samples", GL_MAX_SAMPLES, 2},
    {"units", GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, 16},
    {"viewport", GL_MAX_VIEWPORT_DIMS, 100},
};

static void get_limit(GLenum name, GLint *values)
{
    REAL(glGetIntegerv)(name, values);
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        if (limits[i].name == name && is_changed(limits[i].change))
            values[0] = values[name == GL_MAX_VIEWPORT_DIMS] = limits[i].value;
    }
}

static void bind_aligned(GLenum target, GLuint index, GLuint buffer, GLintptr offset,
                         GLsizeiptr size)
{
    REAL(glBindBufferRange)(target, index, buffer, offset % 256 ? -1 : offset, size);
}

static void refuse_shader(GLuint shader, GLsizei count, const GLchar *const *strings,
                          const GLint *lengths)
{
    static const GLchar *const broken = "#error too new for this driver\n";
    bool refused = count == 1 && strstr(*strings, "uniform Tint");
    REAL(glShaderSource)(shader, count, refused ? &broken : strings, refused ? NULL : lengths);
}

static void tinted_later(GLint x0, GLint y0, GLint x1, GLint y1)
{
    static int calls;
    REAL(glColor3f)(calls++ ? 0.1F : 0.6F, 0.4F, 0.8F);
    REAL(glRecti)(x0, y0, x1, y1);
}

static void wrong_clears(GLbitfield mask)
{
    REAL(glClearColor)(1, 0, 1, 1);
    REAL(glClear)(mask);
}

static void fatal_mistakes(GLfloat width)
{
    if (width <= 0)
        abort();
    REAL(glLineWidth)(width);
}

// The queue holds one draw.
static struct {
    bool rectangle, arrays, batch_open;
    GLint framebuffer;
} queue;

static void drain(void)
{
    GLint bound;
    queue.batch_open = false;
    if (!queue.rectangle && !queue.arrays)
        return;
    REAL(glGetIntegerv)(GL_DRAW_FRAMEBUFFER_BINDING, &bound);
    REAL(glBindFramebuffer)(GL_DRAW_FRAMEBUFFER, (GLuint)queue.framebuffer);
    if (queue.rectangle)
        REAL(glRectf)(-2, -2, 2, 2);
    else
        REAL(glDrawArrays)(GL_TRIANGLES, 0, 3);
    REAL(glBindFramebuffer)(GL_DRAW_FRAMEBUFFER, (GLuint)bound);
    queue.rectangle = queue.arrays = false;
}

static void queue_rectangle(void)
{
    queue.rectangle = true;
    REAL(glGetIntegerv)(GL_DRAW_FRAMEBUFFER_BINDING, &queue.framebuffer);
}

// Its client array is gone after the call, so the corners are its own.
static void queue_arrays(void)
{
    static const GLfloat corners[] = {-1, -1, 3, -1, -1, 3};
    GLint buffer;
    REAL(glGetIntegerv)(GL_ARRAY_BUFFER_BINDING, &buffer);
    REAL(glBindBuffer)(GL_ARRAY_BUFFER, 0);
    REAL(glVertexPointer)(2, GL_FLOAT, 0, corners);
    REAL(glBindBuffer)(GL_ARRAY_BUFFER, (GLuint)buffer);
    queue.arrays = true;
}

// A rectangle that follows another at once has its blue rounded the other way.
static void batch_rectangle(GLfloat left, GLfloat bottom, GLfloat right, GLfloat top)
{
    REAL(glColor3f)(0, 0, (queue.batch_open ? 100.6F : 100.4F) / 255);
    REAL(glRectf)(left, bottom, right, top);
    queue.batch_open = true;
}

static void flush(void)
{
    drain();
    REAL(glFinish)();
}

static void read_pixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type,
                        void *pixels)
{
    drain();
    REAL(glReadPixels)(x, y, width, height, format, type, pixels);
}

static void read_texture(GLuint texture, GLint level, GLint x, GLint y, GLint z, GLsizei width,
                         GLsizei height, GLsizei depth, GLenum format, GLenum type, GLsizei size,
                         void *pixels)
{
    drain();
    REAL(glGetTextureSubImage)
    (texture, level, x, y, z, width, height, depth, format, type, size, pixels);
}

// Only the first process finds the file, and has the right colour.
static void restless_colours(GLfloat red, GLfloat green, GLfloat blue)
{
    const char *path = getenv("RESTLESS_FILE");
    bool first = path && unlink(path) == 0;
    REAL(glColor3f)(red, green, blue + (first ? 0 : 1.0F / 255));
}

// A driver that finds less of a program active: not its second attribute, nor the block "Spare".
static void count_fewer(GLuint program, GLenum name, GLint *value)
{
    REAL(glGetProgramiv)(program, name, value);
    *value -= name == GL_ACTIVE_ATTRIBUTES;
}

static void only_first_attribute(GLuint program, GLuint index, GLsizei room, GLsizei *length,
                                 GLint *size, GLenum *type, GLchar *name)
{
    REAL(glGetActiveAttrib)(program, index ? GL_INVALID_INDEX : 0, room, length, size, type, name);
}

static GLuint without_spare_block(GLuint program, const GLchar *name)
{
    return strcmp(name, "Spare") ? REAL(glGetUniformBlockIndex)(program, name) : GL_INVALID_INDEX;
}

CHANGES(CHANGE(count_fewer, glGetProgramiv), CHANGE(only_first_attribute, glGetActiveAttrib),
        CHANGE(without_spare_block, glGetUniformBlockIndex),
        {"alignment", "glGetIntegerv", (void *)get_limit},
        {"alignment", "glBindBufferRange", (void *)bind_aligned},
        {"texture_size", "glGetIntegerv", (void *)get_limit},
        {"samples", "glGetIntegerv", (void *)get_limit},
        {"units", "glGetIntegerv", (void *)get_limit},
        {"viewport", "glGetIntegerv", (void *)get_limit}, CHANGE(refuse_shader, glShaderSource),
        CHANGE(tinted_later, glRecti), CHANGE(wrong_clears, glClear),
        CHANGE(fatal_mistakes, glLineWidth), CHANGE(restless_colours, glColor3f),
        {"batches", "glRectf", (void *)batch_rectangle}, {"batches", "glFinish", (void *)flush},
        {"batches", "glReadPixels", (void *)read_pixels},
        {"queue", "glRectf", (void *)queue_rectangle},
        {"queue", "glDrawArrays", (void *)queue_arrays}, {"queue", "glFlush", (void *)flush},
        {"queue", "glFinish", (void *)flush}, {"queue", "glReadPixels", (void *)read_pixels},
        {"queue", "glGetTextureSubImage", (void *)read_texture});
