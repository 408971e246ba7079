// Uses of what a shader wrote, with and without the barrier that they need.
#include "formats/base/alloc.h"
#include "tests/unit/validator/mistakes/kernel.h"

#define WRITE_WORDS KERNEL("u[i] = 0u;")
#define WRITE_ROW KERNEL("imageStore(picture, ivec2(i, 0), vec4(1));")
#define MISSING(...) EXPECT_WARNING("barrier/missing", __VA_ARGS__)

static void draw_vertices(struct memory memory)
{
    use_shaders(VERSION "layout(location = 0) in vec2 place;"
                        "void main() { gl_Position = vec4(place, 0, 1); }",
                GREEN);
    glBindBuffer(GL_ARRAY_BUFFER, memory.data);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    DRAW();
}

static void draw_indices(struct memory memory)
{
    glUseProgram(memory.drawing);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, memory.data);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, NULL);
}

static void draw_with_block(struct memory memory)
{
    use_shaders(COVER, VERSION "layout(std140) uniform Tint { vec4 tint; }; out vec4 color;"
                               "void main() { color = tint; }");
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, memory.data);
    DRAW();
}

static void draw_indirectly(struct memory memory)
{
    glUseProgram(memory.drawing);
    glBindBuffer(GL_DRAW_INDIRECT_BUFFER, memory.data);
    glDrawArraysIndirect(GL_TRIANGLES, NULL);
}

static void dispatch_indirectly(struct memory memory)
{
    glBindBuffer(GL_DISPATCH_INDIRECT_BUFFER, memory.data);
    glDispatchComputeIndirect(0);
}

static void draw_shading(const char *fragment)
{
    use_shaders(COVER, fragment);
    DRAW();
}

static void draw_from_storage(struct memory memory)
{
    (void)memory;
    draw_shading(MEMORY "out vec4 color; void main() { color = vec4(u[3]); }");
}

static void count(struct memory memory)
{
    glBindBufferBase(GL_ATOMIC_COUNTER_BUFFER, 0, memory.data);
    run_kernel(KERNEL("atomicCounterIncrement(counter);"), 1);
}

static void fetch_words(struct memory memory)
{
    new_texture(GL_TEXTURE_BUFFER);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R32UI, memory.data);
    run_kernel(KERNEL_WITH("uniform usamplerBuffer row;", "other[i] = texelFetch(row, 2).x;"), 1);
}

static void unpack(struct memory memory)
{
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, memory.data);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

static void pack(struct memory memory)
{
    glBindBuffer(GL_PIXEL_PACK_BUFFER, memory.data);
    glReadPixels(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

static void read_words(struct memory memory)
{
    glGetNamedBufferSubData(memory.data, 28, 8, scratch);
}

static void update_words(struct memory memory)
{
    glNamedBufferSubData(memory.data, 0, 4, scratch);
}

static void copy_words(struct memory memory)
{
    glCopyNamedBufferSubData(memory.data, memory.other, 0, 128, 16);
}

static void map_words(struct memory memory)
{
    glMapNamedBufferRange(memory.data, 0, 16, GL_MAP_READ_BIT);
}

static void store_query(struct memory memory)
{
    GLuint query;
    glGenQueries(1, &query);
    glQueryCounter(query, GL_TIMESTAMP);
    glGetQueryBufferObjectuiv(query, memory.data, GL_QUERY_RESULT, 0);
}

static void capture(struct memory memory)
{
    use_capturing_program();
    glVertexAttrib4f(0, 0, 0, 0, 1);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, memory.data);
    glBeginTransformFeedback(GL_TRIANGLES);
    DRAW();
}

static void sample(struct memory memory)
{
    (void)memory;
    draw_shading(MEMORY "in vec2 unused; out vec4 color;"
                        "void main() { color = texture(sampled, gl_FragCoord.xy / 32.0); }");
}

static void load_texels(struct memory memory)
{
    (void)memory;
    run_kernel(KERNEL("u[i] = uint(imageLoad(picture, ivec2(i, 0)).x);"), 1);
}

static void read_texels(struct memory memory)
{
    glGetTextureImage(memory.picture, 0, GL_RGBA, GL_UNSIGNED_BYTE, 256, scratch);
}

static void update_texels(struct memory memory)
{
    glTextureSubImage2D(memory.picture, 0, 2, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, scratch);
}

static void attach_picture(struct memory memory)
{
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, memory.picture, 0);
    glViewport(0, 0, 8, 8);
}

static void read_attachment(struct memory memory)
{
    attach_picture(memory);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, scratch);
}

static void draw_over(struct memory memory)
{
    attach_picture(memory);
    glUseProgram(memory.drawing);
    DRAW();
}

#define USE(kernel, use, bit)                                            \
    {                                                                    \
        kernel, use, GL_##bit##_BARRIER_BIT, "(GL_" #bit "_BARRIER_BIT)" \
    }
static const struct {
    const char *kernel;
    void (*use)(struct memory memory);
    GLbitfield bit;
    const char *named;
} uses[] = {
    USE(WRITE_WORDS, draw_vertices, VERTEX_ATTRIB_ARRAY),
    USE(WRITE_WORDS, draw_indices, ELEMENT_ARRAY),
    USE(WRITE_WORDS, draw_with_block, UNIFORM),
    USE(WRITE_WORDS, draw_indirectly, COMMAND),
    USE(WRITE_WORDS, dispatch_indirectly, COMMAND),
    USE(WRITE_WORDS, draw_from_storage, SHADER_STORAGE),
    USE(WRITE_WORDS, count, ATOMIC_COUNTER),
    USE(WRITE_WORDS, fetch_words, TEXTURE_FETCH),
    USE(WRITE_WORDS, unpack, PIXEL_BUFFER),
    USE(WRITE_WORDS, pack, PIXEL_BUFFER),
    USE(WRITE_WORDS, read_words, BUFFER_UPDATE),
    USE(WRITE_WORDS, update_words, BUFFER_UPDATE),
    USE(WRITE_WORDS, copy_words, BUFFER_UPDATE),
    USE(WRITE_WORDS, map_words, BUFFER_UPDATE),
    USE(WRITE_WORDS, store_query, QUERY_BUFFER),
    USE(WRITE_WORDS, capture, TRANSFORM_FEEDBACK),
    USE(WRITE_ROW, sample, TEXTURE_FETCH),
    USE(WRITE_ROW, load_texels, SHADER_IMAGE_ACCESS),
    USE(WRITE_ROW, read_texels, TEXTURE_UPDATE),
    USE(WRITE_ROW, update_texels, TEXTURE_UPDATE),
    USE(WRITE_ROW, read_attachment, FRAMEBUFFER),
    USE(WRITE_ROW, draw_over, FRAMEBUFFER),
};

TEST(each_use_needs_its_own_barrier_bit)
{
    const GLbitfield every = 0xFFEF; // as separate bits
    for (size_t i = 0; i < COUNT_OF(uses); i++) {
        struct memory memory = stage_memory();
        uint64_t write = CALL(run_kernel(uses[i].kernel, 1));
        glMemoryBarrier(every & ~uses[i].bit);
        MISSING(uses[i].use(memory));
        CHECK(says(uses[i].named) && blames(write));

        memory = stage_memory();
        run_kernel(uses[i].kernel, 1);
        glMemoryBarrier(uses[i].bit);
        EXPECT_QUIET(uses[i].use(memory));
    }
}

TEST(only_what_was_really_written_needs_a_barrier)
{
    struct memory memory = stage_memory();
    run_kernel(KERNEL("u[4u * i] = 1u; if (zero > 0u) other[i] = 1u;"), 1);
    EXPECT_QUIET(glGetNamedBufferSubData(memory.other, 0, 256, scratch));
    EXPECT_QUIET(glGetNamedBufferSubData(memory.data, 4, 12, scratch));
    EXPECT_QUIET(run_kernel(KERNEL("other[i] = u[4u * i + 1u];"), 1));
    MISSING(run_kernel(KERNEL("other[i] = u[i];"), 1));
    CHECK(says("storage block \"Data\" reads"));

    run_kernel(WRITE_ROW, 1);
    EXPECT_QUIET(run_kernel(KERNEL("u[i] = uint(textureLod(sampled, vec2(0), 1.0).x);"), 1));
    EXPECT_QUIET(run_kernel(KERNEL("u[i] = uint(texelFetch(sampled, ivec2(i, 1), 0).x);"), 1));
    EXPECT_QUIET(glGetTextureImage(memory.picture, 1, GL_RGBA, GL_UNSIGNED_BYTE, 64, scratch));
    MISSING(glGenerateTextureMipmap(memory.picture));
}

TEST(new_contents_and_waits_need_no_barrier)
{
    struct memory memory = stage_memory();
    run_kernel(WRITE_WORDS, 1);
    glNamedBufferData(memory.data, 256, scratch, GL_STATIC_DRAW);
    EXPECT_QUIET(read_words(memory));
    run_kernel(WRITE_WORDS, 1);
    glFinish();
    EXPECT_QUIET(read_words(memory));
    run_kernel(WRITE_WORDS, 1);
    swap();
    EXPECT_QUIET(glNamedBufferSubData(memory.data, 0, 256, scratch));
    EXPECT_QUIET(draw_from_storage(memory));
}

#define COHERENT "layout(std430, binding = 0) coherent buffer Same { uint same[]; };"

TEST(atomic_and_coherent_accesses_see_each_other)
{
    stage_memory();
    run_kernel(KERNEL("atomicAdd(u[0], 1u);"), 1);
    EXPECT_QUIET(run_kernel(KERNEL("other[i] = atomicAdd(u[0], 1u);"), 1));
    MISSING(run_kernel(KERNEL("other[i] = u[0];"), 1));

    stage_memory();
    run_kernel(KERNEL_WITH(COHERENT, "same[i] = 1u;"), 1);
    EXPECT_QUIET(run_kernel(KERNEL_WITH(COHERENT, "other[i] = same[i];"), 1));
    MISSING(run_kernel(KERNEL("other[i] = u[i];"), 1));
}

TEST(a_barrier_by_region_orders_only_fragments)
{
    struct memory memory = stage_memory();
    draw_shading(MEMORY "out vec4 color; void main() { color = vec4(1); u[3] = 1u; }");
    glMemoryBarrierByRegion(GL_ALL_BARRIER_BITS);
    EXPECT_QUIET(draw_from_storage(memory));
    MISSING(run_kernel(KERNEL("other[i] = u[3];"), 1));
    CHECK(says("orders only what fragment shaders"));
}

TEST(a_persistent_mapping_needs_its_barrier_before_the_wait)
{
    for (int coherent = 0; coherent < 2; coherent++) {
        GLbitfield access =
            GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT | (coherent ? GL_MAP_COHERENT_BIT : 0);
        struct memory memory = stage_memory();
        glNamedBufferStorage(memory.data, 256, scratch, access);
        glMapNamedBufferRange(memory.data, 0, 256, access);
        run_kernel(WRITE_WORDS, 1);
        if (coherent)
            EXPECT_QUIET(glFinish());
        else
            MISSING(glFinish());
        run_kernel(WRITE_WORDS, 1);
        glMemoryBarrier(GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT);
        EXPECT_QUIET(glFinish());
    }
}

TEST(a_draw_that_a_shader_has_set_up_needs_barriers_for_its_data_too)
{
    struct memory memory = stage_memory();
    run_kernel(KERNEL("u[i] = 3u; other[i] = 1u;"), 1);
    glMemoryBarrier(GL_COMMAND_BARRIER_BIT);
    memory.drawing =
        use_shaders(COVER, MEMORY "out vec4 color; void main() { color = vec4(other[0]); }");
    MISSING(draw_indirectly(memory));
    CHECK(says("GL_SHADER_STORAGE_BARRIER_BIT"));
}

TEST(a_write_at_an_unknown_address_counts_for_a_read_of_all_that_it_may_reach)
{
    struct memory memory = stage_memory();
    run_kernel(KERNEL("other[i] = i;"), 1);
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT);
    run_kernel(KERNEL("atomicAdd(u[other[i]], 1u);"), 1);
    EXPECT_QUIET(read_words(memory));
    MISSING(glGetNamedBufferSubData(memory.data, 0, 256, scratch));
}
