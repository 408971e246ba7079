// Streaming through a persistent mapping. Each step is a frame, and is run for several rounds. All
// of the ring changes before each round, so a recorder that looks at too much of it is found out by
// the trace's size, and one that looks at too little by a replay's readbacks.
#include "tests/programs/support/scene.h"

#include <EGL/egl.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    RING_SIZE = 1 << 20,
    ROUNDS = 2,
    // Places in the ring, far apart and aligned for any use.
    VALUES = 0x10000,
    FAR_VALUES = 0x90000,
    INDICES = 0x20000,
    COMMANDS = 0x30000,
    RESULTS = 0x40000,
};

#define AT(offset) ((const void *)(uintptr_t)(offset))
#define COHERENT (GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT)
#define VERSION "#version 430 core\n"
#define POINT "gl_Position = vec4(0, 0, 0, 1);"
// Red is the sum of what the points bring, in 255ths.
#define SUMMED \
    VERSION "flat in float value; out vec4 color; void main() { color = vec4(value, 0, 0, 0); }"
#define BRINGING(declarations, expression) \
    VERSION declarations "flat out float value; void main() { value = " expression "; " POINT " }"

static GLubyte *ring;
static GLuint ring_name, from_arrays;
static int round_number;

static void expect(int found, int expected)
{
    if (found == expected)
        return;
    fprintf(stderr, "round %d gave %d, not %d\n", round_number, found, expected);
    exit(1);
}

// Returns the value, which differs from round to round.
static int put_value(size_t offset)
{
    GLuint value = (GLuint)round_number + 1;
    memcpy(ring + offset, &value, sizeof value);
    return (int)value;
}

static void expect_sum(int sum)
{
    GLubyte pixel[4];
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    expect(pixel[0], sum);
    glClear(GL_COLOR_BUFFER_BIT);
}

static GLuint new_buffer(GLenum target, size_t size, const void *bytes)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, bytes, GL_STATIC_DRAW);
    return buffer;
}

static void expect_in_buffer(GLenum target, GLintptr offset, int value)
{
    GLint found;
    glGetBufferSubData(target, offset, sizeof found, &found);
    expect(found, value);
}

// Vertex n is the byte at 4n.
static void use_array(GLuint divisor)
{
    glUseProgram(from_arrays);
    glBindBuffer(GL_ARRAY_BUFFER, ring_name);
    glVertexAttribPointer(0, 1, GL_UNSIGNED_BYTE, GL_TRUE, 4, NULL);
    glVertexAttribDivisor(0, divisor);
    glEnableVertexAttribArray(0);
}

static void arrays(void)
{
    use_array(0);
    int sum = put_value(VALUES) + put_value(VALUES + 4);
    glDrawArrays(GL_POINTS, VALUES / 4, 2);
    expect_sum(sum);
}

static void vertex_binding(void)
{
    use_array(0);
    int value = put_value(VALUES + 8);
    glVertexAttribFormat(0, 1, GL_UNSIGNED_BYTE, GL_TRUE, 8);
    glVertexAttribBinding(0, 3);
    glBindVertexBuffer(3, ring_name, VALUES, 0);
    glDrawArrays(GL_POINTS, 50000, 3);
    expect_sum(3 * value);
}

static void instances(void)
{
    use_array(2);
    int value = put_value(VALUES);
    put_value(VALUES + 4);
    glDrawArraysInstancedBaseInstance(GL_POINTS, 90000, 1, 3, VALUES / 4);
    expect_sum(3 * value);
}

static void several_draws(void)
{
    use_array(0);
    int sum = put_value(VALUES) + put_value(FAR_VALUES);
    glMultiDrawArrays(GL_POINTS, (GLint[]){VALUES / 4, FAR_VALUES / 4}, (GLsizei[]){1, 1}, 2);
    expect_sum(sum);
}

static void mapped_indices(void)
{
    use_array(0);
    int sum = put_value(VALUES) + put_value(VALUES + 8);
    memcpy(ring + INDICES, (GLushort[]){2, 0xFFFF, 0}, 3 * sizeof(GLushort));
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, ring_name);
    glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    glDrawElementsBaseVertex(GL_POINTS, 3, GL_UNSIGNED_SHORT, AT(INDICES), VALUES / 4);
    glDisable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    expect_sum(sum);
}

// The second draw's vertex lies between the first's, and was written before either.
static void sparse_indices(void)
{
    use_array(0);
    int sum = put_value(VALUES) + put_value(FAR_VALUES) + put_value(RESULTS);
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, 2 * sizeof(GLuint), (GLuint[]){FAR_VALUES / 4, VALUES / 4});
    glDrawElements(GL_POINTS, 2, GL_UNSIGNED_INT, NULL);
    glDrawArrays(GL_POINTS, RESULTS / 4, 1);
    expect_sum(sum);
}

static void indirect_draws(void)
{
    use_array(0);
    int sum = put_value(VALUES) + put_value(FAR_VALUES + 4);
    const GLuint commands[][6] = {{1, 1, INDICES, VALUES / 4}, {1, 1, INDICES + 1, FAR_VALUES / 4}};
    memcpy(ring + COMMANDS, commands, sizeof commands);
    memcpy(ring + INDICES, (GLubyte[]){0, 1}, 2);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, ring_name);
    glBindBuffer(GL_DRAW_INDIRECT_BUFFER, ring_name);
    glMultiDrawElementsIndirect(GL_POINTS, GL_UNSIGNED_BYTE, AT(COMMANDS), 2, sizeof *commands);
    expect_sum(sum);
}

static void indirect_count(void)
{
    use_array(0);
    int value = put_value(VALUES), count = put_value(COMMANDS);
    const GLuint commands[][4] = {{1, 1, VALUES / 4}, {1, 1, VALUES / 4}, {9999, 1, 0}};
    new_buffer(GL_DRAW_INDIRECT_BUFFER, sizeof commands, commands);
    glBindBuffer(GL_PARAMETER_BUFFER, ring_name);
    ((PFNGLMULTIDRAWARRAYSINDIRECTCOUNTARBPROC)eglGetProcAddress(
        "glMultiDrawArraysIndirectCountARB"))(GL_POINTS, NULL, COMMANDS, 3, 0);
    expect_sum(count * value);
}

static void array_elements(void)
{
    glUseProgram(0);
    int sum = put_value(VALUES) + put_value(FAR_VALUES);
    glBindBuffer(GL_ARRAY_BUFFER, ring_name);
    glColorPointer(4, GL_UNSIGNED_BYTE, 0, NULL);
    glEnableClientState(GL_COLOR_ARRAY);
    glBegin(GL_POINTS);
    for (int i = 0; i < 2; i++) {
        glArrayElement((i ? FAR_VALUES : VALUES) / 4);
        glVertex2f(0, 0);
    }
    glEnd();
    glDisableClientState(GL_COLOR_ARRAY);
    expect_sum(sum);
}

static void draw_with(const char *vertex, int expected)
{
    GLuint program = use_stages(vertex, NULL, SUMMED);
    glDeleteProgram(program);
    glDrawArrays(GL_POINTS, 0, 1);
    expect_sum(expected);
}

// The other binding is one that the program has no block for.
static void uniform_block(void)
{
    glBindBufferRange(GL_UNIFORM_BUFFER, 2, ring_name, VALUES, RING_SIZE - VALUES);
    glBindBufferBase(GL_UNIFORM_BUFFER, 1, ring_name);
    draw_with(BRINGING("layout(std140, binding = 2) uniform Block { uint pad, given; };",
                       "float(given) / 255.0"),
              put_value(VALUES + 4));
}

static void pipeline(void)
{
    static const char *const sources[] = {BRINGING("layout(std140) uniform Block { uint given; };"
                                                   "out gl_PerVertex { vec4 gl_Position; };",
                                                   "float(given) / 255.0"),
                                          SUMMED};
    GLuint name;
    glGenProgramPipelines(1, &name);
    glUseProgram(0);
    glBindProgramPipeline(name);
    glUseProgramStages(name, GL_VERTEX_SHADER_BIT,
                       glCreateShaderProgramv(GL_VERTEX_SHADER, 1, sources));
    glUseProgramStages(name, GL_FRAGMENT_SHADER_BIT,
                       glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, sources + 1));
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, ring_name, FAR_VALUES, 16);
    int value = put_value(FAR_VALUES);
    glDrawArrays(GL_POINTS, 0, 1);
    expect_sum(value);
    glDeleteProgramPipelines(1, &name);
}

static void storage_blocks(void)
{
    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 1, ring_name, VALUES, 256);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 2, ring_name);
    draw_with(BRINGING("layout(std430, binding = 1) buffer Open { uint open[]; };"
                       "layout(std430, binding = 2) buffer Fixed { uint one; };",
                       "float(open[50] + one) / 255.0"),
              put_value(VALUES + 200) + put_value(0));
}

static GLuint new_buffer_texture(GLintptr offset)
{
    GLuint texture;
    glCreateTextures(GL_TEXTURE_BUFFER, 1, &texture);
    glTextureBufferRange(texture, GL_R32UI, ring_name, offset, 64);
    return texture;
}

static void buffer_texture(void)
{
    glBindTextureUnit(3, new_buffer_texture(VALUES));
    draw_with(BRINGING("layout(binding = 3) uniform usamplerBuffer table;",
                       "float(texelFetch(table, 5).r) / 255.0"),
              put_value(VALUES + 20));
}

static void pixel_unpack(void)
{
    GLuint texture;
    GLubyte texels[2][4];
    int value = put_value(VALUES + 4 * 9000);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, ring_name);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 9000);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, AT(VALUES));
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    expect(texels[1][0], value);
}

static void copies(void)
{
    int value = put_value(VALUES);
    put_value(FAR_VALUES);
    glCopyNamedBufferSubData(ring_name, new_buffer(GL_COPY_WRITE_BUFFER, 4, NULL), VALUES, 0, 4);
    expect_in_buffer(GL_COPY_WRITE_BUFFER, 0, value);
    glBindBuffer(GL_COPY_READ_BUFFER, ring_name);
    expect_in_buffer(GL_COPY_READ_BUFFER, FAR_VALUES, value);
}

static void other_context(void)
{
    EGLDisplay display = eglGetCurrentDisplay();
    EGLContext first = eglGetCurrentContext();
    EGLSurface surface = eglGetCurrentSurface(EGL_DRAW);
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE,
                   eglCreateContext(display, NULL, first, NULL));
    copies();
    eglMakeCurrent(display, surface, surface, first);
}

static void use_compute(const char *source)
{
    glUseProgram(glCreateShaderProgramv(GL_COMPUTE_SHADER, 1, &source));
}

// The program puts back what it had written before, which is a change only from what GL has left.
static void shaders_write(void)
{
    use_compute(VERSION "layout(local_size_x = 1) in;"
                        "layout(binding = 1) uniform atomic_uint counter;"
                        "layout(binding = 2, r32ui) uniform uimageBuffer image;"
                        "layout(std430, binding = 0) buffer Sums { uint sums[]; };"
                        "void main() { atomicCounterIncrement(counter); atomicAdd(sums[1], 1u);"
                        "              imageAtomicAdd(image, 1, 1u); }");
    glBindBufferRange(GL_ATOMIC_COUNTER_BUFFER, 1, ring_name, RESULTS, 4);
    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 0, ring_name, VALUES, 16);
    glBindImageTexture(2, new_buffer_texture(FAR_VALUES), 0, GL_FALSE, 0, GL_READ_WRITE, GL_R32UI);
    glBindBuffer(GL_DISPATCH_INDIRECT_BUFFER, ring_name);
    memcpy(ring + COMMANDS, (GLuint[]){3, 1, 1}, 3 * sizeof(GLuint));
    static const size_t places[] = {RESULTS, VALUES + 4, FAR_VALUES + 4};
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < 3; i++)
            put_value(places[i]);
        glDispatchComputeIndirect(COMMANDS);
        glMemoryBarrier(GL_ALL_BARRIER_BITS);
        for (int i = 0; i < 3; i++)
            expect_in_buffer(GL_DISPATCH_INDIRECT_BUFFER, (GLintptr)places[i], round_number + 4);
    }
}

static void computed_commands(void)
{
    use_compute(VERSION "layout(local_size_x = 1) in;"
                        "layout(std430, binding = 0) buffer Command { uvec4 command; };"
                        "void main() { command = uvec4(1, 1, 0x90000 / 4, 0); }");
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, new_buffer(GL_DRAW_INDIRECT_BUFFER, 16, NULL));
    glDispatchCompute(1, 1, 1);
    glMemoryBarrier(GL_COMMAND_BARRIER_BIT);
    use_array(0);
    int value = put_value(FAR_VALUES);
    glDrawArraysIndirect(GL_POINTS, NULL);
    expect_sum(value);
}

static void map_ring(PFNGLBUFFERSTORAGEPROC give_storage, GLsizeiptr size, GLbitfield access)
{
    glGenBuffers(1, &ring_name);
    glBindBuffer(GL_ARRAY_BUFFER, ring_name);
    give_storage(GL_ARRAY_BUFFER, size, NULL, access | GL_DYNAMIC_STORAGE_BIT);
    ring = glMapBufferRange(GL_ARRAY_BUFFER, 0, size, access);
    glViewport(0, 0, 1, 1);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
}

static void open_ring(GLsizeiptr size, GLbitfield access)
{
    open_headless(4);
    map_ring(glBufferStorage, size, access);
    from_arrays =
        use_stages(BRINGING("layout(location = 0) in float given;", "given"), NULL, SUMMED);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void run_step(void (*step)(void))
{
    for (round_number = 0; round_number < ROUNDS; round_number++) {
        static int filling;
        memset(ring, 100 + filling++, RING_SIZE);
        step();
        glDisableVertexAttribArray(0);
        GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED);
        glDeleteSync(fence);
        glFinish();
    }
    glClear(GL_COLOR_BUFFER_BIT);
    present();
}

// The variant "killed" ends by a signal.
static void readers(void)
{
    static void (*const steps[])(void) = {
        arrays,         vertex_binding, instances,        several_draws,  mapped_indices,
        sparse_indices, indirect_draws, indirect_count,   array_elements, uniform_block,
        pipeline,       storage_blocks, buffer_texture,   pixel_unpack,   copies,
        other_context,  shaders_write,  computed_commands};
    open_ring(RING_SIZE, COHERENT);
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++)
        run_step(steps[i]);
    if (is_variant("killed"))
        raise(SIGKILL);
}

static void immutable_indices(void)
{
    use_array(0);
    int sum = put_value(VALUES) + put_value(VALUES + 4);
    glDrawElements(GL_POINTS, 2, GL_UNSIGNED_INT, NULL);
    expect_sum(sum);
}

// ES can neither read nor map these indices.
static void es(void)
{
    open_headless_es3(4);
    PFNGLBUFFERSTORAGEPROC give_storage =
        (PFNGLBUFFERSTORAGEPROC)eglGetProcAddress("glBufferStorageEXT");
    GLuint indices;
    glGenBuffers(1, &indices);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices);
    give_storage(GL_ELEMENT_ARRAY_BUFFER, 8, (GLuint[]){VALUES / 4, VALUES / 4 + 1}, 0);
    map_ring(give_storage, RING_SIZE, COHERENT);
    from_arrays = use_stages("#version 300 es\nlayout(location = 0) in float given;"
                             "flat out float value;"
                             "void main() { value = given; gl_PointSize = 1.0; " POINT " }",
                             NULL,
                             "#version 300 es\nprecision highp float; flat in float value;"
                             "out vec4 color; void main() { color = vec4(value, 0, 0, 0); }");
    glClear(GL_COLOR_BUFFER_BIT);
    run_step(immutable_indices);
}

// The list chooses its own program, so only all of the ring is sure to hold what it reads.
static void display_list(void)
{
    open_ring(RING_SIZE, COHERENT);
    GLuint program = use_stages(
        BRINGING("layout(std140) uniform Block { uint given; };", "float(given) / 255.0"), NULL,
        SUMMED);
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, ring_name, VALUES, 16);
    glNewList(1, GL_COMPILE);
    glUseProgram(program);
    glBegin(GL_POINTS);
    glVertex2f(0, 0);
    glEnd();
    glEndList();
    for (round_number = 0; round_number < ROUNDS; round_number++) {
        glUseProgram(0);
        int value = put_value(VALUES);
        glCallList(1);
        expect_sum(value);
    }
}

// The trace has the value 1 from the first frame. A trace that begins with the second takes the 2
// from the driver, and then needs the 1 again.
static void written_back(void)
{
    open_ring(RING_SIZE, COHERENT);
    glBindBuffer(GL_COPY_READ_BUFFER, ring_name);
    for (int frame = 0; frame < 6; frame++) {
        round_number = 1;
        put_value(VALUES);
        expect_in_buffer(GL_COPY_READ_BUFFER, FAR_VALUES, put_value(FAR_VALUES));
        round_number = 0;
        expect_in_buffer(GL_COPY_READ_BUFFER, VALUES, put_value(VALUES));
        present();
    }
}

// Each way of writing fills 4 bytes with 0x77. The program's own byte lies among them.
static void gl_writes(void)
{
    const GLuint mark = 0x77777777;
    GLubyte found[24];
    open_ring(sizeof found, COHERENT | GL_MAP_READ_BIT);
    glClearColor(0x77 / 255.0F, 0x77 / 255.0F, 0x77 / 255.0F, 0x77 / 255.0F);
    glClear(GL_COLOR_BUFFER_BIT);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, ring_name);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glBufferSubData(GL_ARRAY_BUFFER, 4, 4, &mark);
    glClearNamedBufferSubData(ring_name, GL_R32UI, 12, 4, GL_RED_INTEGER, GL_UNSIGNED_INT, &mark);
    glCopyNamedBufferSubData(new_buffer(GL_COPY_READ_BUFFER, 4, &mark), ring_name, 0, 16, 4);
    GLuint program = use_stages(
        "#version 440\nlayout(xfb_offset = 0) out uint mark; void main() { mark = 0x77777777u; }",
        NULL, NULL);
    glUseProgram(program);
    glEnable(GL_RASTERIZER_DISCARD);
    glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, ring_name, 20, 4);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 1);
    glEndTransformFeedback();
    glFinish();
    ring[8] = 1;
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, sizeof found, found);
    for (size_t i = 0; i < sizeof found; i++)
        expect(found[i], i / 4 == 2 ? i == 8 : 0x77);
    glUnmapBuffer(GL_ARRAY_BUFFER);
}

// No later call reads the vertex that the variant "bad" changes before it waits.
static void early_write(void)
{
    open_ring(RING_SIZE, COHERENT);
    use_array(0);
    put_value(VALUES);
    glDrawArrays(GL_POINTS, VALUES / 4, 1);
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    round_number++;
    put_value(is_variant("bad") ? VALUES : FAR_VALUES);
    glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED);
    put_value(VALUES);
    glFinish();
}

SCENES(SCENE(readers), SCENE(es), SCENE(display_list), SCENE(written_back), SCENE(gl_writes),
       SCENE(early_write));
