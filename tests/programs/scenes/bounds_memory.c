// Shaders that write buffers and images. Where DRIVER is 1, each does something else that a driver
// may do in its place, and where it is 2, something that no driver may; see
// proxies/bounds_values.c.
#include "tests/programs/support/scene.h"

#include <stdio.h>
#include <string.h>

enum {
    SIDE = 8,
    INVOCATIONS = SIDE * SIDE,
};

static const char declarations[] =
    "#version 430\n"
    "#define DRIVER 0\n"
    "#define PICK(own, edge, beyond) (DRIVER == 0 ? (own) : DRIVER == 1 ? (edge) : (beyond))\n"
    "struct Particle { vec3 place; float mass; mat2 spin; };\n"
    "layout(std430, binding = 0) buffer Data {\n"
    "    uint total, flags, u[64]; float f[64]; Particle particles[]; };\n"
    "layout(binding = 0) uniform atomic_uint counter;\n"
    "layout(rgba8, binding = 0) uniform image2D bytes;\n"
    "layout(rgba16f, binding = 1) uniform image2D halves;\n"
    "layout(r32ui, binding = 2) uniform uimage2D words;\n"
    "layout(rgba8, binding = 3) uniform image2D recast;\n"
    "layout(rgba8, binding = 4) uniform imageBuffer row;\n"
    "uniform sampler2D sampled;\n"
    "uniform int zero;\n";

static const char compute_head[] = "layout(local_size_x = 16) in;\n"
                                   "shared float sums[16];\n"
                                   "shared uint tickets;\n"
                                   "void main() {\n"
                                   "uint i = gl_GlobalInvocationID.x, n = gl_LocalInvocationID.x;\n"
                                   "ivec2 at = ivec2(i % 8u, i / 8u);\n";

struct shader {
    const char *name, *body;
};

static const struct shader kernels[] = {
    {"floats", "f[i] = sin(float(i) / 32.0) + PICK(0.0, 2e-4, 1e-2);"},
    {"members",
     "particles[i].spin[1].x = float(i) / 3.0 * PICK(1.0, 1.0000001, i == 5u ? 2.0 : 1.0);"},
    {"fractions", "f[i] = texelFetch(sampled, at, 0).x * PICK(1.0, 1.000002, 1.001);"},
    {"integers", "u[i] = PICK(3u * i, i + i + i, 3u * i + uint(i == 7u));"},
    {"bytes", "imageStore(bytes, at, vec4(PICK(100.4, 101.0, 102.0) / 255.0));"},
    {"halves", "imageStore(halves, at, vec4(1.0 + PICK(0.4, 1.0, 2.0) / 1024.0));"},
    {"one_group", "float x = sin(0.1 + float(i) / 256.0);"
                  "x += PICK(0.0, 3e-4, i == 37u ? 1e-2 : 3e-4);"
                  "imageStore(halves, at, vec4(x, 1.0, 0.5, x));"},
    {"overwritten",
     "imageStore(bytes, at, vec4(50.4 / 255.0));"
     "if (DRIVER < 2 || i != 20u) imageStore(bytes, at, vec4(PICK(100.4, 101.0, 101.0) / 255.0));"},
    {"recast", "imageStore(recast, at, vec4(PICK(100.4, 101.0, 102.0) / 255.0));"},
    {"row", "imageStore(row, int(i), vec4(PICK(100.4, 101.0, 102.0) / 255.0));"},
    {"stray_word", "u[i] = i; if (DRIVER > 0 && i == 3u) f[9] = PICK(0.0, 0.0, 1.0);"},
    {"stray_texel", "if (i < PICK(32u, 32u, 33u)) imageStore(words, at, uvec4(i));"},
    {"totals", "atomicAdd(total, PICK(i, 63u - i, i + uint(i == 9u))); atomicOr(flags, 1u << n);"},
    {"maximum", "imageAtomicMax(words, ivec2(1), PICK(i, 63u - i, min(i, 62u)));"},
    {"tickets", "uint t = atomicCounterIncrement(counter); u[i] = PICK(t, 63u - t, t + 1u);"},
    {"append", "if (i % 2u == 0u) { uint t = atomicAdd(total, 1u);"
               "u[PICK(t, 31u - t, t + 1u)] = 100u + i; }"},
    {"exchange", "if (DRIVER == 0 || i == 20u) atomicExchange(total, PICK(i, i, 64u) + 1u);"},
    {"race", "if (DRIVER == 0 || i == 20u) total = PICK(i, i, 64u) + 1u;"},
    {"reduction",
     "sums[n] = float(i) / 7.0; barrier();"
     "for (uint s = 8u; s > 0u; s /= 2u) {"
     "    if (n < s) sums[n] += sums[n + s] * PICK(1.0, 1.0000001, 1.001); barrier(); }"
     "if (n == 0u) f[i] = sums[0];"},
    {"shared_tickets", "if (n == 0u) tickets = 0u; barrier();"
                       "uint t = atomicAdd(tickets, 1u); barrier();"
                       "u[i] = PICK(t, 15u - t, t); f[i] = float(tickets - PICK(0u, 0u, 1u));"},
    {"outside_buffer",
     "f[i] = PICK(particles[1000 + zero].mass, 5.0, 5.0); u[i] = PICK(1u, 1u, 2u);"},
    {"outside_image", "u[i] = PICK(imageLoad(words, at + 8).x, 0u, 1u);"},
};

static const struct shader vertex_shaders[] = {
    {"vertices", "for (int k = 0; k < PICK(1, 2, gl_VertexID % 2); k++) atomicAdd(total, 1u);"},
};

static const struct shader fragment_shaders[] = {
    {"fragments", "if (DRIVER < 2 || at.x > 0) atomicCounterIncrement(counter);"},
    {"discarded", "if (at.x < 4) { if (DRIVER == 2) imageStore(words, at, uvec4(1)); discard; }"
                  "imageStore(words, at, uvec4(1));"},
    {"early", "imageStore(words, DRIVER == 2 ? at - ivec2(4, 0) : at, uvec4(1));"},
    {"reading", "color = vec4(f[at.x] + PICK(100.4, 101.0, 102.0) / 255.0);"},
    {"own_writes",
     "int i = 8 * at.y + at.x; f[i] = 0.5; color = vec4(f[i] + PICK(0.0, 0.001, 0.1));"},
    {"ordered_colors", "float t = float(atomicCounterIncrement(counter));"
                       "color = vec4(PICK(t, 63.0 - t, t + 4.0) / 255.0);"},
};

static void bind_buffer(GLenum target, GLsizeiptr size)
{
    static const char zeroes[4096];
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, size, zeroes, GL_DYNAMIC_COPY);
    if (target == GL_TEXTURE_BUFFER)
        glTexBuffer(target, GL_RGBA8, buffer);
    else
        glBindBufferBase(target, 0, buffer);
}

static void bind_image(GLuint unit, GLenum stored, GLenum seen)
{
    GLuint texture;
    glGenTextures(1, &texture);
    if (stored) {
        glBindTexture(GL_TEXTURE_2D, texture);
        glTexStorage2D(GL_TEXTURE_2D, 1, stored, SIDE, SIDE);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
        glClearTexImage(texture, 0, stored == GL_R32UI ? GL_RED_INTEGER : GL_RED, GL_UNSIGNED_BYTE,
                        &(GLubyte){7});
    } else {
        glBindTexture(GL_TEXTURE_BUFFER, texture);
        bind_buffer(GL_TEXTURE_BUFFER, 4 * INVOCATIONS);
    }
    glBindImageTexture(unit, texture, 0, GL_FALSE, 0, GL_READ_WRITE, seen);
}

static void prepare(void)
{
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    bind_buffer(GL_SHADER_STORAGE_BUFFER, 4096);
    bind_buffer(GL_ATOMIC_COUNTER_BUFFER, 4);
    bind_image(1, GL_RGBA16F, GL_RGBA16F);
    bind_image(2, GL_R32UI, GL_R32UI);
    bind_image(3, GL_R32UI, GL_RGBA8);
    bind_image(4, GL_NONE, GL_RGBA8);
    bind_image(0, GL_RGBA8, GL_RGBA8); // last, so that it is the texture that is sampled
    glClear(GL_COLOR_BUFFER_BIT);
}

// In a buffer that the next call reuses.
static const char *source_of(const char *head, const struct shader *shader)
{
    static char source[4096];
    snprintf(source, sizeof source, "%s%s%s\n}\n", declarations, head, shader->body);
    return source;
}

static void run_kernel(const struct shader *kernel)
{
    const char *source = source_of(compute_head, kernel);
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_COMPUTE_SHADER);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    glDispatchCompute(INVOCATIONS / 16, 1, 1);
}

static void run_vertices(const struct shader *shader)
{
    use_stages(source_of("void main() { gl_Position = vec4(0, 0, 0, 1);\n", shader), NULL,
               "#version 430\nout vec4 color; void main() { color = vec4(1); }");
    glDrawArrays(GL_TRIANGLES, 0, 6);
}

// Makes the left half of a new framebuffer fail the depth test.
static void hide_left_half(void)
{
    GLuint framebuffer, depth;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(1, &depth);
    glBindRenderbuffer(GL_RENDERBUFFER, depth);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT16, SIDE, SIDE);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, depth);
    glDrawBuffer(GL_NONE);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, SIDE / 2, SIDE);
    glClearDepth(0);
    glClear(GL_DEPTH_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
    glEnable(GL_DEPTH_TEST);
}

#define FRAGMENT_HEAD \
    "out vec4 color; void main() { color = vec4(1); ivec2 at = ivec2(gl_FragCoord.xy);\n"

static void run_fragments(const struct shader *shader)
{
    bool early = strcmp(shader->name, "early") == 0;
    if (early)
        hide_left_half();
    use_stages("#version 430\n" COVERING_VERTICES, NULL,
               source_of(early ? "layout(early_fragment_tests) in;\n" FRAGMENT_HEAD : FRAGMENT_HEAD,
                         shader));
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(GL_DEPTH_TEST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

// Each shader has a frame, and its name is printed. A variant chooses one.
static void run_each(void (*run)(const struct shader *), const struct shader *shaders, size_t count)
{
    open_headless_core(SIDE);
    for (size_t i = 0; i < count; i++) {
        if (*variant() && !is_variant(shaders[i].name))
            continue;
        puts(shaders[i].name);
        prepare();
        run(&shaders[i]);
        present();
    }
}

static void dispatch(void)
{
    run_each(run_kernel, kernels, sizeof kernels / sizeof *kernels);
}

static void vertex(void)
{
    run_each(run_vertices, vertex_shaders, sizeof vertex_shaders / sizeof *vertex_shaders);
}

static void fragment(void)
{
    run_each(run_fragments, fragment_shaders, sizeof fragment_shaders / sizeof *fragment_shaders);
}

SCENES(SCENE(dispatch), SCENE(vertex), SCENE(fragment));
