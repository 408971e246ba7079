// What the tests of compute shaders, storage blocks and images share.
#pragma once

#include "tests/unit/validator/objects.h"
#include "tests/unit/validator/raster/scene.h"

#define GLSL_430(...) "#version 430\n" #__VA_ARGS__

static inline GLuint use_compute(const char *source)
{
    GLuint program = glCreateProgram();
    glAttachShader(program, make_shader(GL_COMPUTE_SHADER, source));
    return use_program(program);
}

// A buffer of so many words, which are zeroes if there are none given, at a binding of a target.
static inline GLuint bind_words(GLenum target, GLuint binding, size_t count, const void *words)
{
    GLuint buffer = make_buffer(target, (GLsizeiptr)(4 * count), words);
    if (!words)
        glClearBufferData(target, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, NULL);
    glBindBufferBase(target, binding, buffer);
    return buffer;
}

static inline uint32_t word_of(GLuint buffer, size_t index)
{
    uint32_t word = 0xDEAD;
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
    glGetNamedBufferSubData(buffer, (GLintptr)(4 * index), sizeof word, &word);
    return word;
}

static inline void check_words(GLuint buffer, const uint32_t *expected, size_t count)
{
    for (size_t i = 0; i < count; i++)
        CHECK_EQUAL(word_of(buffer, i), expected[i]);
}

#define CHECK_WORDS(buffer, ...) \
    check_words(buffer, (const uint32_t[]){__VA_ARGS__}, sizeof(uint32_t[]){__VA_ARGS__} / 4)
