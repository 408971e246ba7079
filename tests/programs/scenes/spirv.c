// Programs made from SPIR-V. The variant is a file with the module of tests/system/test_spirv.py.
#include "tests/programs/support/scene.h"

#include <EGL/egl.h>
#include <stdio.h>
#include <stdlib.h>

struct module {
    GLuint words[512];
    size_t count;
};

static struct module read_module(void)
{
    struct module module;
    FILE *file = fopen(variant(), "rb");
    if (!file)
        exit(2);
    module.count = fread(module.words, sizeof(GLuint), sizeof module.words / sizeof(GLuint), file);
    fclose(file);
    if (!module.count)
        exit(2);
    return module;
}

static GLuint specialize(GLenum type, const struct module *module, const char *entry_point)
{
    const GLuint id = 7, half = 0x3F000000, shader = glCreateShader(type);
    glShaderBinary(1, &shader, GL_SHADER_BINARY_FORMAT_SPIR_V, module->words,
                   (GLsizei)(module->count * sizeof(GLuint)));
    ((PFNGLSPECIALIZESHADERARBPROC)eglGetProcAddress("glSpecializeShaderARB"))(shader, entry_point,
                                                                               1, &id, &half);
    return shader;
}

// Prints the red of a point.
static void point(void)
{
    open_headless_core(8);
    struct module module = read_module();
    GLuint array, program = glCreateProgram();
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glAttachShader(program, specialize(GL_VERTEX_SHADER, &module, "place"));
    glAttachShader(program, specialize(GL_FRAGMENT_SHADER, &module, "shade"));
    glLinkProgram(program);
    glUseProgram(program);
    glUniform1f(2, 0.8F);
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(GL_POINTS, 0, 1);
    GLubyte pixel[4];
    glReadPixels(4, 4, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    printf("%d\n", pixel[0]);
    present();
}

// Flips a bit of every third word in turn, and prints how many of those modules are refused.
static void damaged(void)
{
    open_headless_core(8);
    const struct module whole = read_module();
    int refused = 0;
    for (size_t i = 0; i < whole.count; i += 3) {
        struct module module = whole;
        module.words[i] ^= 1U << i % 32;
        GLint compiled;
        glGetShaderiv(specialize(GL_FRAGMENT_SHADER, &module, "shade"), GL_COMPILE_STATUS,
                      &compiled);
        refused += !compiled;
    }
    printf("%d\n", refused);
}

SCENES(SCENE(point), SCENE(damaged));
