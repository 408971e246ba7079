// Programs of which a trace must tell more than their calls do. Each scene prints a green pixel.
#include "tests/programs/support/scene.h"

#include <stdio.h>

enum {
    SIZE = 8
};

static void draw_and_print(void)
{
    GLubyte pixel[4];
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glReadPixels(1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    printf("%d %d %d\n", pixel[0], pixel[1], pixel[2]);
}

// A driver that has no binary formats gets the program itself.
static GLuint through_binary(GLenum type, const char *body)
{
    static char bytes[1 << 20];
    GLuint program = glCreateShaderProgramv(type, 2, (const char *[]){"#version 130\n", body});
    GLint formats = 0;
    glGetIntegerv(GL_NUM_PROGRAM_BINARY_FORMATS, &formats);
    if (!formats)
        return program;
    GLsizei size;
    GLenum format;
    glGetProgramBinary(program, sizeof bytes, &size, &format, bytes);
    GLuint copy = glCreateProgram();
    glProgramBinary(copy, format, bytes, size);
    return copy;
}

static void separable_binaries(void)
{
    open_headless(SIZE);
    GLuint pipeline;
    glGenProgramPipelines(1, &pipeline);
    glBindProgramPipeline(pipeline);
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT,
                       through_binary(GL_VERTEX_SHADER, COVERING_VERTICES));
    glUseProgramStages(
        pipeline, GL_FRAGMENT_SHADER_BIT,
        through_binary(GL_FRAGMENT_SHADER, "void main() { gl_FragColor = vec4(0, 1, 0, 1); }"));
    draw_and_print();
}

static void shared_block(void)
{
    open_headless(SIZE);
    GLuint program = use_stages("#version 140\n" COVERING_VERTICES, NULL,
                                "#version 140\nuniform Levels { float levels[8]; }; out vec4 o;"
                                "void main() { o = vec4(0, levels[1], 0, 1); }");
    GLuint index, buffer;
    GLint stride;
    glGetUniformIndices(program, 1, (const char *[]){"levels"}, &index);
    glGetActiveUniformsiv(program, 1, &index, GL_UNIFORM_ARRAY_STRIDE, &stride);
    GLfloat levels[32] = {0};
    levels[(size_t)stride / sizeof *levels] = 1;
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer);
    glBufferData(GL_UNIFORM_BUFFER, sizeof levels, levels, GL_STATIC_DRAW);
    draw_and_print();
}

SCENES(SCENE(separable_binaries), SCENE(shared_block));
