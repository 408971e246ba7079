// The pages of the commands on buffers.
#include "formats/base/alloc.h"
#include "tests/unit/validator/man_pages/conditions.h"

#define TARGET GL_ARRAY_BUFFER
#define READ GL_MAP_READ_BIT
#define WRITE GL_MAP_WRITE_BIT

enum {
    SIZE = 64
};

static const enum test_api apis[] = {TEST_GL_CORE, TEST_ES32, TEST_ES3};

// Each command that finds its buffer by target, with arguments that are otherwise right.
static void expect_of_target(const char *id, GLenum error, GLenum target, bool desktop)
{
    void *pointer;
    EXPECT_ERROR(id, error, glBufferData(target, SIZE, NULL, GL_STATIC_DRAW));
    EXPECT_ERROR(id, error, glBufferSubData(target, 0, 4, scratch));
    EXPECT_ERROR(id, error, glCopyBufferSubData(target, GL_COPY_WRITE_BUFFER, 0, 0, 4));
    EXPECT_ERROR(id, error, glCopyBufferSubData(GL_COPY_WRITE_BUFFER, target, 0, 0, 4));
    EXPECT_ERROR(id, error, glMapBufferRange(target, 0, 4, READ));
    EXPECT_ERROR(id, error, glFlushMappedBufferRange(target, 0, 4));
    EXPECT_ERROR(id, error, glUnmapBuffer(target));
    EXPECT_ERROR(id, error, glGetBufferParameteriv(target, GL_BUFFER_SIZE, scratch_integers));
    EXPECT_ERROR(id, error, glGetBufferPointerv(target, GL_BUFFER_MAP_POINTER, &pointer));
    if (!desktop)
        return;
    EXPECT_ERROR(id, error, glBufferStorage(target, SIZE, NULL, 0));
    EXPECT_ERROR(id, error, glGetBufferSubData(target, 0, 4, scratch));
    EXPECT_ERROR(id, error, glMapBuffer(target, GL_READ_ONLY));
}

TEST(pages_of_finding_a_buffer)
{
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        make_buffer(GL_COPY_WRITE_BUFFER, SIZE, NULL);
        BREAKS("names/count-negative", VALUE, glGenBuffers(-1, NULL));
        BREAKS("names/count-negative", VALUE, glDeleteBuffers(-1, NULL));
        BREAKS("buffer/target-invalid", ENUM, glBindBuffer(BAD_ENUM, 0));
        expect_of_target("buffer/target-invalid", GL_INVALID_ENUM, BAD_ENUM, i == 0);
        expect_of_target("buffer/none-bound", GL_INVALID_OPERATION, TARGET, i == 0);
    }

    void *pointer;
    const char *unknown = "buffer/name-unknown";
    use_context(TEST_GL_CORE);
    GLuint buffer = make_buffer(GL_COPY_WRITE_BUFFER, SIZE, NULL);
    BREAKS("names/count-negative", VALUE, glCreateBuffers(-1, NULL));
    BREAKS("buffer-bind/name-not-generated", OPERATION, glBindBuffer(TARGET, BAD_NAME));
    BREAKS(unknown, OPERATION, glNamedBufferData(BAD_NAME, SIZE, NULL, GL_STATIC_DRAW));
    BREAKS(unknown, OPERATION, glNamedBufferStorage(BAD_NAME, SIZE, NULL, 0));
    BREAKS(unknown, OPERATION, glNamedBufferSubData(BAD_NAME, 0, 4, scratch));
    BREAKS(unknown, OPERATION, glGetNamedBufferSubData(BAD_NAME, 0, 4, scratch));
    BREAKS(unknown, OPERATION, glCopyNamedBufferSubData(BAD_NAME, buffer, 0, 0, 4));
    BREAKS(unknown, OPERATION, glCopyNamedBufferSubData(buffer, BAD_NAME, 0, 0, 4));
    BREAKS(unknown, OPERATION, glMapNamedBuffer(BAD_NAME, GL_READ_ONLY));
    BREAKS(unknown, OPERATION, glMapNamedBufferRange(BAD_NAME, 0, 4, READ));
    BREAKS(unknown, OPERATION, glFlushMappedNamedBufferRange(BAD_NAME, 0, 4));
    BREAKS(unknown, OPERATION, glUnmapNamedBuffer(BAD_NAME));
    BREAKS(unknown, OPERATION,
           glGetNamedBufferParameteriv(BAD_NAME, GL_BUFFER_SIZE, scratch_integers));
    BREAKS(unknown, OPERATION, glGetNamedBufferPointerv(BAD_NAME, GL_BUFFER_MAP_POINTER, &pointer));
    BREAKS(unknown, OPERATION, glClearNamedBufferData(BAD_NAME, GL_R8, GL_RED, GL_BYTE, NULL));
    BREAKS(unknown, OPERATION,
           glClearNamedBufferSubData(BAD_NAME, GL_R8, 0, 4, GL_RED, GL_BYTE, NULL));
    BREAKS("buffer-invalidate/name-unknown", VALUE, glInvalidateBufferData(BAD_NAME));
    BREAKS("buffer-invalidate/name-unknown", VALUE, glInvalidateBufferSubData(BAD_NAME, 0, 4));
}

static void expect_of_range(const char *id, GLenum error, GLintptr offset, GLsizeiptr size)
{
    EXPECT_ERROR(id, error, glBufferSubData(TARGET, offset, size, scratch));
    EXPECT_ERROR(id, error, glCopyBufferSubData(TARGET, GL_COPY_WRITE_BUFFER, offset, 0, size));
    EXPECT_ERROR(id, error, glCopyBufferSubData(GL_COPY_WRITE_BUFFER, TARGET, 0, offset, size));
    if (layer_context()->features.es)
        return;
    GLuint buffer = (GLuint)state(layer_context(), GL_ARRAY_BUFFER_BINDING);
    EXPECT_ERROR(id, error, glGetBufferSubData(TARGET, offset, size, scratch));
    EXPECT_ERROR(id, error, glInvalidateBufferSubData(buffer, offset, size));
    EXPECT_ERROR(id, error,
                 glClearBufferSubData(TARGET, GL_R8, offset, size, GL_RED, GL_BYTE, NULL));
}

TEST(pages_of_a_buffers_bytes)
{
    void *pointer;
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        make_buffer(GL_COPY_WRITE_BUFFER, SIZE, NULL);
        make_buffer(TARGET, SIZE, NULL);
        BREAKS("buffer-data/usage-invalid", ENUM, glBufferData(TARGET, SIZE, NULL, BAD_ENUM));
        BREAKS("buffer-data/size-negative", VALUE, glBufferData(TARGET, -1, NULL, GL_STATIC_DRAW));
        BREAKS("buffer-copy/overlap", VALUE, glCopyBufferSubData(TARGET, TARGET, 0, 3, 4));
        BREAKS("buffer-query/parameter-invalid", ENUM,
               glGetBufferParameteriv(TARGET, BAD_ENUM, scratch_integers));
        BREAKS("buffer-query/parameter-invalid", ENUM,
               glGetBufferPointerv(TARGET, GL_BUFFER_SIZE, &pointer));
        EXPECT_OK(glGetBufferParameteriv(TARGET, GL_BUFFER_MAP_LENGTH, scratch_integers));
        EXPECT_OK(glGetBufferParameteri64v(TARGET, GL_BUFFER_USAGE, &(GLint64){0}));
        expect_of_range("buffer/range-negative", GL_INVALID_VALUE, -4, 4);
        expect_of_range("buffer/range-negative", GL_INVALID_VALUE, 4, -4);
        expect_of_range("buffer/range-outside", GL_INVALID_VALUE, SIZE - 3, 4);
        glMapBufferRange(TARGET, 0, 4, READ);
        expect_of_range("buffer/mapped", GL_INVALID_OPERATION, 0, 4);
    }
    use_context(TEST_ES2);
    BREAKS("buffer/target-invalid", ENUM,
           glBufferData(GL_UNIFORM_BUFFER, SIZE, NULL, GL_STATIC_DRAW));
    make_buffer(TARGET, SIZE, NULL);
    BREAKS("buffer-data/usage-invalid", ENUM, glBufferData(TARGET, SIZE, NULL, GL_STATIC_READ));
}

TEST(pages_of_buffer_storage_and_clears)
{
    use_context(TEST_GL_CORE);
    BREAKS("buffer/target-invalid", ENUM,
           glClearBufferData(BAD_ENUM, GL_R8, GL_RED, GL_BYTE, NULL));
    BREAKS("buffer/target-invalid", ENUM,
           glClearBufferSubData(BAD_ENUM, GL_R8, 0, 0, GL_RED, GL_BYTE, NULL));
    BREAKS("buffer-clear/none-bound", VALUE,
           glClearBufferData(TARGET, GL_R8, GL_RED, GL_BYTE, NULL));
    BREAKS("buffer-clear/none-bound", VALUE,
           glClearBufferSubData(TARGET, GL_R8, 0, 0, GL_RED, GL_BYTE, NULL));
    GLuint buffer = make_buffer(TARGET, SIZE, NULL);
    BREAKS("buffer-clear/internal-format-invalid", ENUM,
           glClearBufferData(TARGET, GL_RGB8, GL_RED, GL_BYTE, NULL));
    BREAKS("buffer-clear/internal-format-invalid", ENUM,
           glClearBufferSubData(TARGET, GL_RGBA, 0, 4, GL_RED, GL_BYTE, NULL));
    BREAKS("buffer-clear/format-or-type-invalid", VALUE,
           glClearBufferData(TARGET, GL_R8, BAD_ENUM, GL_BYTE, NULL));
    BREAKS("buffer-clear/format-or-type-invalid", VALUE,
           glClearBufferSubData(TARGET, GL_R8, 0, 4, GL_RED, BAD_ENUM, NULL));
    BREAKS("buffer-clear/misaligned", VALUE,
           glClearBufferSubData(TARGET, GL_RGBA8, 2, 4, GL_RED, GL_BYTE, NULL));
    BREAKS("buffer-map/access-invalid", ENUM, glMapBuffer(TARGET, READ));
    glMapBuffer(TARGET, GL_READ_ONLY);
    BREAKS("buffer-map/already-mapped", OPERATION, glMapBuffer(TARGET, GL_READ_ONLY));
    BREAKS("buffer/mapped", OPERATION, glClearBufferData(TARGET, GL_R8, GL_RED, GL_BYTE, NULL));
    BREAKS("buffer/mapped", OPERATION, glInvalidateBufferData(buffer));
    glUnmapBuffer(TARGET);

    const char *flags = "buffer-storage/flags-invalid";
    BREAKS("buffer-storage/size-not-positive", VALUE, glBufferStorage(TARGET, 0, NULL, 0));
    BREAKS(flags, VALUE, glBufferStorage(TARGET, SIZE, NULL, 1U << 20));
    BREAKS(flags, VALUE, glBufferStorage(TARGET, SIZE, NULL, GL_MAP_PERSISTENT_BIT));
    BREAKS(flags, VALUE, glBufferStorage(TARGET, SIZE, NULL, READ | GL_MAP_COHERENT_BIT));
    EXPECT_OK(glBufferStorage(TARGET, SIZE, NULL, READ));
    BREAKS("buffer-data/immutable", OPERATION, glBufferStorage(TARGET, SIZE, NULL, 0));
    BREAKS("buffer-data/immutable", OPERATION, glBufferData(TARGET, SIZE, NULL, GL_STATIC_DRAW));
    BREAKS("buffer-sub-data/storage-not-dynamic", OPERATION,
           glBufferSubData(TARGET, 0, 4, scratch));
    BREAKS("buffer-map/not-in-storage-flags", OPERATION, glMapBufferRange(TARGET, 0, 4, WRITE));
    BREAKS("buffer-map/not-in-storage-flags", OPERATION,
           glMapBufferRange(TARGET, 0, 4, READ | GL_MAP_PERSISTENT_BIT));
}

TEST(pages_of_mapping_a_range)
{
    static const GLbitfield conflicts[] = {
        0, READ | GL_MAP_INVALIDATE_RANGE_BIT, READ | GL_MAP_INVALIDATE_BUFFER_BIT,
        READ | GL_MAP_UNSYNCHRONIZED_BIT, READ | GL_MAP_FLUSH_EXPLICIT_BIT};
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        make_buffer(TARGET, SIZE, NULL);
        BREAKS("buffer/range-negative", VALUE, glMapBufferRange(TARGET, -1, 4, READ));
        BREAKS("buffer/range-outside", VALUE, glMapBufferRange(TARGET, 1, SIZE, READ));
        BREAKS("buffer-map/bits-unknown", VALUE, glMapBufferRange(TARGET, 0, 4, READ | 1U << 20));
        BREAKS("buffer-map/length-zero", OPERATION, glMapBufferRange(TARGET, 0, 0, READ));
        for (size_t j = 0; j < COUNT_OF(conflicts); j++)
            BREAKS("buffer-map/bits-conflict", OPERATION,
                   glMapBufferRange(TARGET, 0, 4, conflicts[j]));
        BREAKS("buffer-map/not-mapped", OPERATION, glUnmapBuffer(TARGET));
        BREAKS("buffer-map/not-mapped", OPERATION, glFlushMappedBufferRange(TARGET, 0, 4));
        glMapBufferRange(TARGET, 8, 4, WRITE);
        BREAKS("buffer-map/already-mapped", OPERATION, glMapBufferRange(TARGET, 0, 4, READ));
        BREAKS("buffer-map/flush-not-explicit", OPERATION, glFlushMappedBufferRange(TARGET, 0, 4));
        glUnmapBuffer(TARGET);
        glMapBufferRange(TARGET, 8, 4, WRITE | GL_MAP_FLUSH_EXPLICIT_BIT);
        BREAKS("buffer/range-negative", VALUE, glFlushMappedBufferRange(TARGET, 0, -1));
        BREAKS("buffer-map/flush-outside", VALUE, glFlushMappedBufferRange(TARGET, 1, 4));
    }
}

TEST(pages_of_indexed_bindings)
{
    static const struct {
        GLenum target, limit;
    } targets[] = {{GL_UNIFORM_BUFFER, GL_MAX_UNIFORM_BUFFER_BINDINGS},
                   {GL_TRANSFORM_FEEDBACK_BUFFER, GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS},
                   {GL_SHADER_STORAGE_BUFFER, GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS},
                   {GL_ATOMIC_COUNTER_BUFFER, GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS}};
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        GLuint buffer = make_buffer(TARGET, 0, NULL);
        BREAKS("buffer-bind/target-not-indexed", ENUM, glBindBufferBase(TARGET, 0, buffer));
        BREAKS("buffer-bind/target-not-indexed", ENUM, glBindBufferRange(TARGET, 0, buffer, 0, 4));
        BREAKS("buffer-bind/range-misaligned", VALUE,
               glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer, 0, 3));
        for (size_t j = 0; j < (apis[i] == TEST_ES3 ? 2 : COUNT_OF(targets)); j++) {
            GLenum target = targets[j].target;
            GLuint past = limit(targets[j].limit);
            BREAKS("buffer-bind/index-too-large", VALUE, glBindBufferBase(target, past, buffer));
            BREAKS("buffer-bind/index-too-large", VALUE,
                   glBindBufferRange(target, past, buffer, 0, 4));
            BREAKS("buffer-bind/range-invalid", VALUE, glBindBufferRange(target, 0, buffer, 0, 0));
            BREAKS("buffer-bind/range-misaligned", VALUE,
                   glBindBufferRange(target, 0, buffer, 2, 4));
            EXPECT_OK(glBindBufferBase(target, past - 1, buffer));
            EXPECT_OK(glBindBufferRange(target, 0, buffer, 0, 4));
        }
    }

    use_context(TEST_GL_CORE);
    const GLenum target = GL_UNIFORM_BUFFER;
    const GLuint known[] = {make_buffer(target, SIZE, NULL)}, unknown[] = {BAD_NAME};
    const GLintptr zero[] = {0}, two[] = {2}, negative[] = {-16};
    GLuint past = limit(GL_MAX_UNIFORM_BUFFER_BINDINGS);
    BREAKS("buffer-bind/target-not-indexed", ENUM, glBindBuffersBase(TARGET, 0, 1, known));
    BREAKS("buffer-bind/target-not-indexed", ENUM,
           glBindBuffersRange(TARGET, 0, 1, known, zero, two));
    BREAKS("buffer-bind/span-too-large", OPERATION, glBindBuffersBase(target, past, 1, known));
    BREAKS("buffer-bind/span-too-large", OPERATION,
           glBindBuffersRange(target, past, 1, known, zero, two));
    BREAKS("buffer/name-unknown", OPERATION, glBindBuffersBase(target, 0, 1, unknown));
    BREAKS("buffer/name-unknown", OPERATION, glBindBuffersRange(target, 0, 1, unknown, zero, two));
    BREAKS("buffer-bind/range-invalid", VALUE,
           glBindBuffersRange(target, 0, 1, known, negative, two));
    BREAKS("buffer-bind/range-invalid", VALUE,
           glBindBuffersRange(target, 0, 1, known, zero, negative));
    BREAKS("buffer-bind/range-misaligned", VALUE,
           glBindBuffersRange(target, 0, 1, known, two, two));
}
