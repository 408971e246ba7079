// Images, and the side effects of the stages of a draw.
#include "tests/unit/validator/raster/memory_rig.h"

static GLuint make_texture(GLenum target, GLenum format, int levels, int width, int height,
                           int depth)
{
    GLuint texture;
    glCreateTextures(target, 1, &texture);
    if (depth)
        glTextureStorage3D(texture, levels, format, width, height, depth);
    else
        glTextureStorage2D(texture, levels, format, width, height);
    return texture;
}

TEST(an_image_unit_reinterprets_the_texels_of_its_layer)
{
    use_context(TEST_GL_CORE);
    GLuint texture = make_texture(GL_TEXTURE_2D_ARRAY, GL_R32UI, 2, 4, 2, 3);
    glClearTexImage(texture, 1, GL_RED_INTEGER, GL_UNSIGNED_INT, (uint32_t[]){0x3C00C000});
    glBindImageTexture(0, texture, 1, GL_FALSE, 2, GL_WRITE_ONLY, GL_RGBA8);
    glBindImageTexture(1, texture, 1, GL_TRUE, 0, GL_READ_ONLY, GL_RG16F);
    GLuint out = bind_words(GL_SHADER_STORAGE_BUFFER, 0, 8, NULL);
    use_compute(GLSL_430(
        layout(local_size_x = 1) in; layout(binding = 0, rgba8) writeonly uniform image2D layer;
        layout(binding = 1, rg16f) readonly uniform image2DArray layers; layout(std430) buffer Out {
            ivec4 loaded;
            ivec3 size;
        };
        void main() {
            loaded = ivec4(imageLoad(layers, ivec3(1, 0, 1)));
            size = imageSize(layers);
            imageStore(layer, ivec2(1, 0), vec4(2, 0.2, -1, 0.6));
            imageStore(layer, ivec2(2, 0), vec4(0));
            imageStore(layer, ivec2(0, -1), vec4(0));
        }));
    glDispatchCompute(1, 1, 1);
    CHECK_WORDS(out, -2U, 1, 0, 1, 2, 1, 3);
    uint32_t texels[6];
    glGetTextureImage(texture, 1, GL_RED_INTEGER, GL_UNSIGNED_INT, sizeof texels, texels);
    for (int i = 0; i < 6; i++)
        CHECK_EQUAL(texels[i], i == 5 ? 0x990033FF : 0x3C00C000);
}

TEST(invalid_image_accesses_read_zero)
{
    use_context(TEST_GL_CORE);
    GLuint texture = make_texture(GL_TEXTURE_2D_ARRAY, GL_R32UI, 1, 1, 1, 2);
    GLuint wider = make_texture(GL_TEXTURE_2D, GL_RG32UI, 1, 1, 1, 0);
    glClearTexImage(texture, 0, GL_RED_INTEGER, GL_UNSIGNED_INT, (uint32_t[]){5});
    glClearTexImage(wider, 0, GL_RG_INTEGER, GL_UNSIGNED_INT, (uint32_t[]){5, 5});
    glBindImageTexture(0, texture, 0, GL_FALSE, 1, GL_READ_WRITE, GL_R32UI);
    glBindImageTexture(1, texture, 0, GL_FALSE, 2, GL_READ_WRITE, GL_R32UI);
    glBindImageTexture(2, texture, 1, GL_FALSE, 0, GL_READ_WRITE, GL_R32UI);
    glBindImageTexture(3, wider, 0, GL_FALSE, 0, GL_READ_WRITE, GL_R32UI);
    GLuint out = bind_words(GL_SHADER_STORAGE_BUFFER, 0, 5, NULL);
    use_compute(GLSL_430(
        layout(local_size_x = 1) in; layout(binding = 0, r32ui) uniform uimage2D images[5];
        layout(std430) buffer Out { uint results[]; }; void main() {
            uint i = gl_WorkGroupID.x;
            results[i] = 100u * imageAtomicAdd(images[i], ivec2(0), 2u);
            uvec4 texel = imageLoad(images[i], ivec2(0));
            results[i] += texel.r + 10u * texel.a;
        }));
    glDispatchCompute(5, 1, 1);
    CHECK_WORDS(out, 517, 10, 10, 10, 10);
}

TEST(buffer_and_multisample_images_are_written)
{
    use_context(TEST_GL_CORE);
    GLuint textures[2], out = bind_words(GL_SHADER_STORAGE_BUFFER, 0, 8, NULL);
    glCreateTextures(GL_TEXTURE_BUFFER, 1, &textures[0]);
    glTextureBufferRange(textures[0], GL_R32I, out, 16, 12);
    glCreateTextures(GL_TEXTURE_2D_MULTISAMPLE, 1, &textures[1]);
    glTextureStorage2DMultisample(textures[1], 4, GL_R32I, 2, 2, GL_TRUE);
    glBindImageTextures(0, 2, textures);
    use_compute("#version 450\n"
                "layout(local_size_x = 4) in;\n"
                "layout(binding = 0, r32i) uniform iimageBuffer words;\n"
                "layout(binding = 1, r32i) coherent uniform iimage2DMS samples;\n"
                "void main() {\n"
                "    int i = int(gl_LocalInvocationIndex);\n"
                "    imageStore(samples, ivec2(1), i, ivec4(10 * i + imageSamples(samples)));\n"
                "    memoryBarrier(); barrier();\n"
                "    imageStore(words, i, imageLoad(samples, ivec2(1), 3 - i));\n"
                "}");
    glDispatchCompute(1, 1, 1);
    CHECK_WORDS(out, 0, 0, 0, 0, 34, 24, 14, 0);
}

// Of a draw over a target of 5 by 3 pixels, in which no fragment passes the depth test if `hidden`.
static uint32_t count_fragments(const char *fragment, bool hidden)
{
    scene_begin(GL_RGBA8, 5, 3, 0);
    GLuint counter = bind_words(GL_ATOMIC_COUNTER_BUFFER, 0, 1, NULL);
    scene_program(scene_vertex_shader, NULL, fragment);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(hidden ? GL_NEVER : GL_ALWAYS);
    scene_fill(0);
    return word_of(counter, 0);
}

#define COUNTING(...)                                            \
    "#version 450\nlayout(binding = 0) uniform atomic_uint n;\n" \
    "in vec4 value; out vec4 color;\n" #__VA_ARGS__

TEST(fragments_write_unless_they_are_helpers_discarded_or_tested_early)
{
    const char *late = COUNTING(void main() { atomicCounterIncrement(n); });
    const char *early =
        COUNTING(layout(early_fragment_tests) in; void main() { atomicCounterIncrement(n); });
    CHECK_EQUAL(count_fragments(late, true), 15);
    CHECK_EQUAL(count_fragments(early, true), 0);
    CHECK_EQUAL(count_fragments(early, false), 15);
    CHECK_EQUAL(count_fragments(COUNTING(void main() {
                                    color = dFdx(value);
                                    atomicCounterIncrement(n);
                                    if (gl_FragCoord.x > 2)
                                        discard;
                                    atomicCounterIncrement(n);
                                }),
                                false),
                15 + 6);
    // The last column's quads reach past the target, so its neighbours are helpers.
    CHECK_EQUAL(count_fragments(COUNTING(void main() {
                                    bool beside = dFdxFine(float(gl_HelperInvocation)) > 0;
                                    if (beside && gl_FragCoord.x > 4)
                                        atomicCounterIncrement(n);
                                }),
                                false),
                3);
}

TEST(vertices_write_with_the_rasteriser_off)
{
    scene_begin(GL_RGBA8, 1, 1, 0);
    GLuint out = bind_words(GL_SHADER_STORAGE_BUFFER, 0, 4, NULL);
    scene_program(GLSL_430(
                      layout(std430) buffer Out { int squares[]; };
                      void main() { squares[gl_VertexID] = gl_VertexID * gl_VertexID; }),
                  NULL, NULL);
    glEnable(GL_RASTERIZER_DISCARD);
    glDrawArrays(GL_POINTS, 1, 3);
    CHECK_WORDS(out, 0, 1, 4, 9);
}
