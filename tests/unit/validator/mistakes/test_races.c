// Invocations that race, and image variables that do not fit their units.
#include "reference/state/texture.h"
#include "tests/unit/validator/mistakes/kernel.h"

#define WRITES_RACE(...) EXPECT_WARNING("race/conflicting-writes", __VA_ARGS__)
#define READ_RACES(...) EXPECT_WARNING("race/read-while-written", __VA_ARGS__)
#define SHARING(body) KERNEL_WITH("shared uint s[8];", "uint n = gl_LocalInvocationID.x;" body)

static void run_afresh(const char *kernel, GLuint groups)
{
    stage_memory();
    run_kernel(kernel, groups);
}

TEST(different_values_for_one_place_race)
{
    WRITES_RACE(run_afresh(KERNEL("u[2] = i;"), 1));
    CHECK(says("\"u[2]\"") && says("invocation (0, 0, 0) writes 0") && says("no barrier()"));
    WRITES_RACE(run_afresh(KERNEL("u[gl_LocalInvocationID.x] = i;"), 2));
    CHECK(says("nothing orders their work groups"));
    WRITES_RACE(run_afresh(KERNEL("imageStore(picture, ivec2(i / 2u), vec4(i) / 8.0);"), 1));
    EXPECT_QUIET(run_afresh(KERNEL("u[2] = 7u;"), 2));
    EXPECT_QUIET(run_afresh(KERNEL("u[i] = i; u[i] += 2u;"), 2));
    EXPECT_QUIET(run_afresh(KERNEL("atomicExchange(u[0], i);"), 2));
}

TEST(fragments_race_too)
{
    stage_memory();
    use_shaders(COVER, MEMORY "out vec4 color;"
                              "void main() { color = vec4(1); u[0] = uint(gl_FragCoord.x); }");
    WRITES_RACE(DRAW());
    CHECK(says("a fragment at (0, 0)"));
}

TEST(a_read_races_with_the_write_of_another_invocation)
{
    READ_RACES(run_afresh(KERNEL("u[0] += 1u;"), 1));
    READ_RACES(run_afresh(KERNEL("u[i] = u[i + 1u] + 1u;"), 1));
    READ_RACES(run_afresh(SHARING("s[n] = i; u[i] = s[7u - n];"), 1));
    EXPECT_QUIET(run_afresh(SHARING("s[n] = i; barrier(); u[i] = s[7u - n];"), 3));
    READ_RACES(run_afresh(SHARING("if (n == 0u) s[0] = 0u; barrier(); atomicAdd(s[0], 1u);"
                                  "if (n == 0u) u[0] = s[0];"),
                          1));
    WRITES_RACE(run_afresh(SHARING("if (n == 0u) s[0] = 0u; atomicAdd(s[0], 1u); barrier();"
                                   "u[i] = s[0];"),
                           1));
}

TEST(what_atomic_operations_put_in_order_does_not_race)
{
    EXPECT_QUIET(run_afresh(KERNEL("other[atomicAdd(u[0], 1u)] = i;"), 4));
    EXPECT_QUIET(run_afresh(KERNEL("if (u[0] < i) atomicMax(u[0], i);"), 4));
    EXPECT_QUIET(run_afresh(KERNEL("other[i] = i; memoryBarrier();"
                                   "if (atomicAdd(u[0], 1u) == 15u) u[1] = other[0];"),
                            2));
    EXPECT_QUIET(run_afresh(
        KERNEL_WITH("layout(std430, binding = 0) coherent buffer Locked { uint lock, sum; };",
                    "for (bool done = false; !done;) if (atomicCompSwap(lock, 0u, 1u) == 0u) {"
                    "    sum += i; memoryBarrier(); atomicExchange(lock, 0u); done = true; }"),
        2));
}

#define STORE KERNEL("imageStore(picture, ivec2(i), vec4(1));")

static void run_with_unit(const char *kernel, GLenum access, GLenum format)
{
    glBindImageTexture(0, stage_memory().picture, 0, GL_FALSE, 0, access, format);
    run_kernel(kernel, 1);
}

TEST(an_image_variable_must_fit_its_unit)
{
    EXPECT_WARNING("image/format-mismatch", run_with_unit(STORE, GL_READ_WRITE, GL_R32F));
    CHECK(says("\"picture\"") && says("GL_R32F") && says("glBindImageTexture"));
    EXPECT_WARNING("image/format-incompatible", run_with_unit(STORE, GL_READ_WRITE, GL_RGBA16F));
    EXPECT_WARNING("image/access-denied", run_with_unit(STORE, GL_READ_ONLY, GL_RGBA8));
    EXPECT_WARNING("image/target-mismatch",
                   run_with_unit(KERNEL_WITH("layout(rgba8) uniform image2DArray layers;",
                                             "imageStore(layers, ivec3(i), vec4(1));"),
                                 GL_READ_WRITE, GL_RGBA8));
    EXPECT_QUIET(run_with_unit(STORE, GL_WRITE_ONLY, GL_RGBA8));
    EXPECT_QUIET(run_with_unit(KERNEL_WITH("layout(r32ui) uniform uimage2D words;",
                                           "imageStore(words, ivec2(i), uvec4(1));"),
                               GL_READ_WRITE, GL_R32UI));
    EXPECT_QUIET(run_with_unit(KERNEL("if (zero > 0u) imageStore(picture, ivec2(i), vec4(1));"),
                               GL_READ_WRITE, GL_R32F));
}

TEST(what_a_dispatch_writes_is_defined_and_the_rest_is_not)
{
    stage_memory();
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 8, 2);
    glBindImageTexture(0, texture, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA8);
    run_kernel(KERNEL("imageStore(picture, ivec2(i, 0), vec4(1));"), 1);
    const struct plane *plane =
        texture_image(texture_find(layer_context(), texture), 0, 0)->planes[0];
    CHECK_EQUAL(plane_count_undefined(plane, (struct rect){0, 0, 8, 1}, COMPONENT_ALL), 0);
    CHECK_EQUAL(plane_count_undefined(plane, (struct rect){0, 1, 8, 1}, COMPONENT_ALL), 8);
    CHECK(!layer_context()->unsupported.length);
}
