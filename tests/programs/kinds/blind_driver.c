// A libEGL that does nothing, so that a 32-bit program can be recorded where there is no 32-bit GL.
// It gives addresses with the top bit of 32 set, which must not be taken for a sign.

#include <GL/gl.h>
#include <stdint.h>
#include <string.h>

typedef void (*function)(void);
__attribute__((visibility("default"))) function eglGetProcAddress(const char *name);

static uintptr_t zero(void)
{
    return 0;
}

static uintptr_t one(void)
{
    return 1;
}

static uintptr_t fence(void)
{
    return 0xF0001230U;
}

static const char *get_string(GLenum name)
{
    return name == GL_VERSION ? "4.5" : "";
}

static void get_integer(GLenum name, GLint *value)
{
    *value = name == GL_ELEMENT_ARRAY_BUFFER_BINDING;
}

static void get_attribute_pointer(GLuint index, GLenum name, void **pointer)
{
    (void)index, (void)name;
    *pointer = (void *)(uintptr_t)0xF0005670U;
}

function eglGetProcAddress(const char *name)
{
    static const struct {
        const char *name;
        function body;
    } answering[] = {
        {"glFenceSync", (function)fence},
        {"glGetIntegerv", (function)get_integer},
        {"glGetString", (function)get_string},
        {"glGetVertexAttribPointerv", (function)get_attribute_pointer},
    };
    for (size_t i = 0; i < sizeof answering / sizeof *answering; i++)
        if (strcmp(name, answering[i].name) == 0)
            return answering[i].body;
    return (function)(name[0] == 'e' ? one : zero);
}
