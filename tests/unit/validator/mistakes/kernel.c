#include "tests/unit/validator/mistakes/kernel.h"

static GLuint bind_zeroes(GLenum target, GLuint index)
{
    static const GLuint zeroes[64];
    GLuint buffer = make_buffer(target, sizeof zeroes, zeroes);
    glBindBufferBase(target, index, buffer);
    return buffer;
}

struct memory stage_memory(void)
{
    struct memory memory = {.drawing = stage(COVER, GREEN)};
    memory.other = bind_zeroes(GL_SHADER_STORAGE_BUFFER, 1);
    memory.data = bind_zeroes(GL_SHADER_STORAGE_BUFFER, 0);
    memory.counter = bind_zeroes(GL_ATOMIC_COUNTER_BUFFER, 0);
    memory.picture = new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 2, GL_RGBA8, 8, 8);
    for (int level = 0; level < 2; level++)
        glClearTexImage(memory.picture, level, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glBindImageTexture(0, memory.picture, 0, GL_FALSE, 0, GL_READ_WRITE, GL_RGBA8);
    return memory;
}

void run_kernel(const char *source, GLuint groups)
{
    GLuint program = glCreateProgram();
    glAttachShader(program, make_shader(GL_COMPUTE_SHADER, source));
    use_program(program);
    GLint linked = 0;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    CHECK(linked);
    glDispatchCompute(groups, 1, 1);
}
