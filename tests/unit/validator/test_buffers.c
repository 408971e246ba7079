#include "reference/state/buffer.h"
#include "tests/unit/validator/fixture.h"
#include "tests/unit/validator/objects.h"

#include <string.h>

static GLint parameter(GLenum name)
{
    GLint value = -1;
    EXPECT_OK(glGetBufferParameteriv(GL_ARRAY_BUFFER, name, &value));
    return value;
}

TEST(buffer_names_depend_on_the_profile)
{
    GLuint name;
    use_context(TEST_GL_CORE);
    EXPECT_ERROR("names/count-negative", GL_INVALID_VALUE, glGenBuffers(-1, &name));
    EXPECT_ERROR("buffer-bind/name-not-generated", GL_INVALID_OPERATION,
                 glBindBuffer(GL_ARRAY_BUFFER, 9));
    EXPECT_OK(glGenBuffers(1, &name));
    CHECK(!glIsBuffer(name));
    EXPECT_ERROR("buffer/name-unknown", GL_INVALID_OPERATION,
                 glNamedBufferData(name, 4, NULL, GL_STATIC_DRAW));
    EXPECT_ERROR("buffer-invalidate/name-unknown", GL_INVALID_VALUE, glInvalidateBufferData(name));
    EXPECT_ERROR("buffer/none-bound", GL_INVALID_OPERATION,
                 glBufferData(GL_ARRAY_BUFFER, 4, NULL, GL_STATIC_DRAW));
    EXPECT_OK(glBindBuffer(GL_ARRAY_BUFFER, name));
    CHECK(glIsBuffer(name));
    EXPECT_OK(glNamedBufferData(name, 4, NULL, GL_STATIC_DRAW));
    EXPECT_OK(glInvalidateBufferData(name));

    use_context(TEST_ES2);
    EXPECT_OK(glBindBuffer(GL_ARRAY_BUFFER, 9));
    EXPECT_ERROR("buffer/target-invalid", GL_INVALID_ENUM, glBindBuffer(GL_PIXEL_PACK_BUFFER, 9));
    EXPECT_ERROR("buffer-data/usage-invalid", GL_INVALID_ENUM,
                 glBufferData(GL_ARRAY_BUFFER, 4, NULL, GL_STATIC_READ));
    EXPECT_ERROR("buffer-data/size-negative", GL_INVALID_VALUE,
                 glBufferData(GL_ARRAY_BUFFER, -1, NULL, GL_STATIC_DRAW));
}

TEST(deleting_a_buffer_unbinds_it_from_this_context_only)
{
    struct context *context = use_context(TEST_GL_CORE);
    GLuint other = make_vertex_array(), name = make_buffer(GL_ARRAY_BUFFER, 64, NULL);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL);
    make_vertex_array();
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL);
    glBindBufferRange(GL_UNIFORM_BUFFER, 3, name, 16, 32);
    CHECK_EQUAL(indexed_state(context, GL_UNIFORM_BUFFER_START, 3), 16);
    CHECK_EQUAL(state(context, GL_UNIFORM_BUFFER_BINDING), name);
    EXPECT_OK(glDeleteBuffers(1, &name));
    CHECK_EQUAL(state(context, GL_ARRAY_BUFFER_BINDING), 0);
    CHECK_EQUAL(indexed_state(context, GL_UNIFORM_BUFFER_BINDING, 3), 0);
    CHECK_EQUAL(indexed_state(context, GL_VERTEX_BINDING_BUFFER, 0), 0);
    glBindVertexArray(other);
    CHECK_EQUAL(indexed_state(context, GL_VERTEX_BINDING_BUFFER, 0), name);
}

TEST(indexed_buffer_bindings_are_checked)
{
    struct context *context = use_context(TEST_GL_CORE);
    GLuint name = make_buffer(GL_ARRAY_BUFFER, 64, NULL);
    EXPECT_ERROR("buffer-bind/target-not-indexed", GL_INVALID_ENUM,
                 glBindBufferBase(GL_ARRAY_BUFFER, 0, name));
    EXPECT_ERROR("buffer-bind/index-too-large", GL_INVALID_VALUE,
                 glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 4, name));
    EXPECT_ERROR("buffer-bind/range-invalid", GL_INVALID_VALUE,
                 glBindBufferRange(GL_UNIFORM_BUFFER, 0, name, 0, 0));
    EXPECT_ERROR("buffer-bind/range-misaligned", GL_INVALID_VALUE,
                 glBindBufferRange(GL_UNIFORM_BUFFER, 0, name, 4, 4));
    EXPECT_OK(glBindBufferRange(GL_UNIFORM_BUFFER, 0, name, 16, 4096));
    EXPECT_OK(glBindBufferRange(GL_UNIFORM_BUFFER, 0, 0, -1, 0));
    EXPECT_ERROR("buffer-bind/span-too-large", GL_INVALID_OPERATION,
                 glBindBuffersBase(GL_TRANSFORM_FEEDBACK_BUFFER, UINT32_MAX, 2, NULL));

    GLuint names[] = {name, 77, name};
    EXPECT_ERROR("buffer/name-unknown", GL_INVALID_OPERATION,
                 glBindBuffersBase(GL_UNIFORM_BUFFER, 1, 3, names));
    CHECK_EQUAL(indexed_state(context, GL_UNIFORM_BUFFER_BINDING, 3), name);
    CHECK_EQUAL(state(context, GL_UNIFORM_BUFFER_BINDING), 0);
}

TEST(webgl_keeps_indices_apart)
{
    use_context(TEST_WEBGL2);
    GLuint indices = make_buffer(GL_ELEMENT_ARRAY_BUFFER, 8, NULL);
    make_buffer(GL_COPY_WRITE_BUFFER, 8, NULL);
    EXPECT_ERROR("buffer-bind/indices-mixed-with-data", GL_INVALID_OPERATION,
                 glBindBuffer(GL_ARRAY_BUFFER, indices));
    EXPECT_OK(glBindBuffer(GL_COPY_READ_BUFFER, indices));
    EXPECT_ERROR("buffer-copy/indices-mixed-with-data", GL_INVALID_OPERATION,
                 glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, 4));
    EXPECT_OK(glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_ELEMENT_ARRAY_BUFFER, 0, 4, 4));
}

TEST(buffer_storage_is_immutable)
{
    use_context(TEST_GL_CORE);
    GLuint name = make_buffer(GL_ARRAY_BUFFER, 0, NULL);
    EXPECT_ERROR("buffer-storage/size-not-positive", GL_INVALID_VALUE,
                 glNamedBufferStorage(name, 0, NULL, 0));
    EXPECT_ERROR("buffer-storage/flags-invalid", GL_INVALID_VALUE,
                 glNamedBufferStorage(name, 8, NULL, GL_MAP_PERSISTENT_BIT));
    EXPECT_OK(glNamedBufferStorage(name, 8, "abcdefgh", GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT));
    CHECK_EQUAL(parameter(GL_BUFFER_USAGE), GL_DYNAMIC_DRAW);
    EXPECT_ERROR("buffer-data/immutable", GL_INVALID_OPERATION,
                 glNamedBufferData(name, 8, NULL, GL_STATIC_DRAW));
    EXPECT_ERROR("buffer-sub-data/storage-not-dynamic", GL_INVALID_OPERATION,
                 glNamedBufferSubData(name, 0, 1, "x"));
    EXPECT_ERROR("buffer-map/not-in-storage-flags", GL_INVALID_OPERATION,
                 glMapNamedBuffer(name, GL_WRITE_ONLY));
    const char *bytes = glMapNamedBufferRange(name, 0, 8, GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT);
    EXPECT_OK(glCopyNamedBufferSubData(name, name, 0, 4, 4));
    CHECK(!memcmp(bytes, "abcdabcd", 8));
    EXPECT_ERROR("buffer-copy/overlap", GL_INVALID_VALUE,
                 glCopyNamedBufferSubData(name, name, 0, 3, 4));
}

TEST(mapping_a_buffer_is_checked)
{
    const GLenum target = GL_ARRAY_BUFFER;
    use_context(TEST_GL_CORE);
    make_buffer(target, 0, NULL);
    EXPECT_ERROR("buffer-map/buffer-empty", GL_INVALID_OPERATION,
                 glMapBuffer(target, GL_READ_ONLY));
    make_buffer(target, 16, NULL);
    EXPECT_ERROR("buffer-map/access-invalid", GL_INVALID_ENUM,
                 glMapBuffer(target, GL_MAP_READ_BIT));
    EXPECT_ERROR("buffer-map/bits-unknown", GL_INVALID_VALUE,
                 glMapBufferRange(target, 0, 4, 0x1001));
    EXPECT_ERROR("buffer-map/bits-conflict", GL_INVALID_OPERATION,
                 glMapBufferRange(target, 0, 4, GL_MAP_READ_BIT | GL_MAP_UNSYNCHRONIZED_BIT));
    EXPECT_ERROR("buffer-map/length-zero", GL_INVALID_OPERATION,
                 glMapBufferRange(target, 0, 0, GL_MAP_READ_BIT));
    EXPECT_ERROR("buffer/range-negative", GL_INVALID_VALUE,
                 glMapBufferRange(target, -1, 4, GL_MAP_READ_BIT));
    EXPECT_ERROR("buffer/range-outside", GL_INVALID_VALUE,
                 glMapBufferRange(target, PTRDIFF_MAX, PTRDIFF_MAX, GL_MAP_READ_BIT));
    EXPECT_ERROR("buffer-map/not-mapped", GL_INVALID_OPERATION, glUnmapBuffer(target));

    EXPECT_OK(glMapBufferRange(target, 4, 8, GL_MAP_WRITE_BIT));
    CHECK_EQUAL(parameter(GL_BUFFER_MAP_OFFSET), 4);
    CHECK_EQUAL(parameter(GL_BUFFER_ACCESS), GL_WRITE_ONLY);
    EXPECT_ERROR("buffer-map/already-mapped", GL_INVALID_OPERATION,
                 glMapBuffer(target, GL_READ_ONLY));
    EXPECT_ERROR("buffer/mapped", GL_INVALID_OPERATION, glBufferSubData(target, 3, 2, "xy"));
    EXPECT_ERROR("buffer/mapped-elsewhere", GL_INVALID_OPERATION,
                 glBufferSubData(target, 2, 2, "xy"));
    EXPECT_ERROR("buffer-map/flush-not-explicit", GL_INVALID_OPERATION,
                 glFlushMappedBufferRange(target, 0, 8));
    EXPECT_OK(glUnmapBuffer(target));

    EXPECT_OK(glMapBufferRange(target, 4, 8, GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT));
    EXPECT_ERROR("buffer-map/flush-outside", GL_INVALID_VALUE,
                 glFlushMappedBufferRange(target, 4, 8));
    EXPECT_OK(glFlushMappedBufferRange(target, 0, 8));
    EXPECT_OK(glBufferData(target, 4, NULL, GL_STREAM_DRAW));
    CHECK_EQUAL(parameter(GL_BUFFER_MAPPED), GL_FALSE);
    GLint value;
    EXPECT_ERROR("buffer-query/parameter-invalid", GL_INVALID_ENUM,
                 glGetBufferParameteriv(target, GL_BUFFER_MAP_POINTER, &value));
}

TEST(clearing_a_buffer_converts_one_pixel)
{
    const GLenum target = GL_ARRAY_BUFFER;
    const float color[] = {1, 0};
    use_context(TEST_GL_CORE);
    EXPECT_ERROR("buffer-clear/none-bound", GL_INVALID_VALUE,
                 glClearBufferData(target, GL_RG8, GL_RG, GL_FLOAT, color));
    make_buffer(target, 10, "0123456789");
    EXPECT_ERROR("buffer-clear/internal-format-invalid", GL_INVALID_ENUM,
                 glClearBufferData(target, GL_RGB8, GL_RG, GL_FLOAT, color));
    EXPECT_ERROR("buffer-clear/format-or-type-invalid", GL_INVALID_VALUE,
                 glClearBufferData(target, GL_RG8, GL_DEPTH_COMPONENT, GL_FLOAT, color));
    EXPECT_ERROR("buffer-clear/integer-mismatch", GL_INVALID_OPERATION,
                 glClearBufferData(target, GL_RG8UI, GL_RG, GL_FLOAT, color));
    EXPECT_ERROR("buffer-clear/misaligned", GL_INVALID_VALUE,
                 glClearBufferData(target, GL_RGBA8, GL_RG, GL_FLOAT, color));
    EXPECT_OK(glClearBufferSubData(target, GL_RG8, 2, 6, GL_RG, GL_FLOAT, color));
    char bytes[10];
    glGetBufferSubData(target, 0, sizeof bytes, bytes);
    CHECK(!memcmp(bytes,
                  "01\xff\0\xff\0\xff\0"
                  "89",
                  sizeof bytes));
}

// Any sequence of writes, copies, maps and invalidations leaves what a plain array would hold.
TEST(a_buffer_behaves_as_an_array_of_bytes)
{
    enum {
        SIZE = 96
    };
    struct context *context = use_context_with(TEST_GL_CORE, "", PIXELS_JUDGE_ALL);
    GLuint name = make_buffer(GL_ARRAY_BUFFER, SIZE, NULL);
    const struct store *store = &buffer_find(context, name)->store;
    uint8_t model[SIZE] = {0}, fresh[SIZE];
    bool defined[SIZE] = {0};
    uint64_t seed = 11;
    for (int round = 0; round < 2000; round++) {
        size_t at = unit_random(&seed) % SIZE, from = unit_random(&seed) % SIZE;
        size_t size = unit_random(&seed) % (SIZE / 2);
        bool fits = at + size <= SIZE;
        memset(fresh, round, sizeof fresh);
        if (round % 3 == 0) {
            glNamedBufferSubData(name, (GLintptr)at, (GLsizeiptr)size, fresh);
            memcpy(model + at, fresh, fits ? size : 0);
            memset(defined + at, true, fits ? size : 0);
        } else if (round % 3 == 1) {
            glCopyNamedBufferSubData(name, name, (GLintptr)from, (GLintptr)at, (GLsizeiptr)size);
            fits = fits && from + size <= SIZE && (from + size <= at || at + size <= from);
            memmove(model + at, model + from, fits ? size : 0);
            memmove(defined + at, defined + from, fits ? size : 0);
        } else {
            glInvalidateBufferSubData(name, (GLintptr)at, (GLsizeiptr)size);
            memset(defined + at, false, fits ? size : 0);
        }
        bool same = (glGetError() == GL_NO_ERROR) == fits;
        for (size_t i = 0; i < SIZE; i++)
            same &= defined[i] == (store_certainty(store, i, 1) == CERTAINTY_EXACT) &&
                    (!defined[i] || model[i] == store->bytes[i]);
        REQUIRE(same);
    }
}
