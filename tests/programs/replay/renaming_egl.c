// An EGL library that is the system's, but chooses other names, locations and indices.
#include <EGL/egl.h>
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <dlfcn.h>
#include <string.h>

enum {
    SHIFT = 100
};

static PFNEGLGETPROCADDRESSPROC real_lookup;

#define REAL(name) ((__typeof__(name) *)real_lookup(#name))

static void gen_textures(GLsizei count, GLuint *names)
{
    GLuint wasted[3];
    REAL(glGenTextures)(3, wasted);
    REAL(glGenTextures)(count, names);
}

static void gen_buffers(GLsizei count, GLuint *names)
{
    GLuint wasted[5];
    REAL(glGenBuffers)(5, wasted);
    REAL(glGenBuffers)(count, names);
}

static GLuint create_program(void)
{
    REAL(glCreateShader)(GL_VERTEX_SHADER);
    GLuint program = REAL(glCreateProgram)();
    REAL(glBindAttribLocation)(program, 7, "position");
    return program;
}

// Every other location is left out, so that no arithmetic on them holds.
static GLint get_uniform_location(GLuint program, const GLchar *name)
{
    GLint location = REAL(glGetUniformLocation)(program, name);
    return location < 0 ? location : SHIFT + 2 * location;
}

static void uniform_1f(GLint location, GLfloat value)
{
    REAL(glUniform1f)((location - SHIFT) / 2, value);
}

static GLuint get_block_index(GLuint program, const GLchar *name)
{
    return REAL(glGetUniformBlockIndex)(program, name) + SHIFT;
}

static void block_binding(GLuint program, GLuint index, GLuint binding)
{
    REAL(glUniformBlockBinding)(program, index - SHIFT, binding);
}

__attribute__((visibility("default"))) __eglMustCastToProperFunctionPointerType
eglGetProcAddress(const char *name)
{
    typedef void (*proc)(void);
    static const struct {
        const char *name;
        proc function;
    } own[] = {{"glGenTextures", (proc)gen_textures},
               {"glGenBuffers", (proc)gen_buffers},
               {"glCreateProgram", (proc)create_program},
               {"glGetUniformLocation", (proc)get_uniform_location},
               {"glUniform1f", (proc)uniform_1f},
               {"glGetUniformBlockIndex", (proc)get_block_index},
               {"glUniformBlockBinding", (proc)block_binding}};
    if (!real_lookup)
        real_lookup =
            (PFNEGLGETPROCADDRESSPROC)dlsym(dlopen("libEGL.so.1", RTLD_NOW), "eglGetProcAddress");
    for (size_t i = 0; i < sizeof own / sizeof *own; i++) {
        if (strcmp(own[i].name, name) == 0)
            return own[i].function;
    }
    return real_lookup(name);
}
