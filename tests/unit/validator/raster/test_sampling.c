// Texture sampling, against the formulas of the specification.
#include "tests/unit/validator/raster/scene.h"

static void filter_with(GLenum target, GLenum minify, GLenum magnify)
{
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, (GLint)minify);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, (GLint)magnify);
}

// The program's uniform `at` is the only one but its sampler.
static const float *sample_at(GLuint program, float x, float y, float z)
{
    glUniform3f(glGetUniformLocation(program, "at"), x, y, z);
    scene_fill(0);
    return scene_pixel(0, 0);
}

static GLuint begin_sampling(const char *fragment)
{
    scene_begin(GL_RGBA32F, 2, 2, 0);
    return scene_program(scene_vertex_shader, NULL, fragment);
}

static const uint8_t row[3] = {0, 255, 51};

// Table 8.20 of GL 4.6; the border is 0.6.
static double wrapped_texel(GLenum wrap, int i)
{
    int period = (i % 6 + 6) % 6;
    if (wrap == GL_CLAMP_TO_BORDER && (i < 0 || i > 2))
        return 0.6;
    i = wrap == GL_REPEAT                          ? period % 3
        : wrap == GL_MIRRORED_REPEAT               ? (period < 3 ? period : 5 - period)
        : wrap == GL_MIRROR_CLAMP_TO_EDGE && i < 0 ? -1 - i
                                                   : i;
    return row[i < 0 ? 0 : i > 2 ? 2 : i] / 255.0;
}

TEST(wrap_modes_choose_texels)
{
    static const GLenum wraps[] = {GL_REPEAT, GL_MIRRORED_REPEAT, GL_CLAMP_TO_EDGE,
                                   GL_CLAMP_TO_BORDER, GL_MIRROR_CLAMP_TO_EDGE};
    GLuint program =
        begin_sampling(GLSL(uniform sampler2D image; uniform vec3 at; out vec4 color;
                            void main() { color = textureOffset(image, at.xy, ivec2(2, 0)); }));
    glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, (float[4]){0.6F});
    for (size_t variant = 0; variant < 4 * COUNT_OF(wraps); variant++) {
        GLenum wrap = wraps[variant / 4], filter = variant & 1 ? GL_LINEAR : GL_NEAREST;
        glTexImage2D(GL_TEXTURE_2D, 0, variant & 2 ? GL_R8 : GL_R32F, 3, 1, 0, GL_RED,
                     GL_UNSIGNED_BYTE, row);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, (GLint)wrap);
        filter_with(GL_TEXTURE_2D, filter, filter);
        for (int step = -12; step < 12; step++) {
            double u = step * 0.75 + 0.125, below = floor(u - 0.5), weight = u - 0.5 - below;
            double expected = filter == GL_NEAREST
                                  ? wrapped_texel(wrap, (int)floor(u) + 2)
                                  : wrapped_texel(wrap, (int)below + 2) * (1 - weight) +
                                        wrapped_texel(wrap, (int)below + 3) * weight;
            CHECK_NEAR(sample_at(program, (float)(u / 3), 0.5F, 0)[0], expected, 1e-6);
        }
    }
}

TEST(derivatives_and_bias_choose_the_level)
{
    GLuint program =
        begin_sampling(GLSL(uniform sampler2D image; uniform vec3 at; out vec4 color; void main() {
            color = texture(image, gl_FragCoord.xy * at.xy / 8, at.z);
        }));
    for (int level = 0; level < 4; level++) {
        float texels[64];
        for (int i = 0; i < 64; i++)
            texels[i] = (float)level;
        glTexImage2D(GL_TEXTURE_2D, level, GL_R32F, 8 >> level, 8 >> level, 0, GL_RED, GL_FLOAT,
                     texels);
    }
    filter_with(GL_TEXTURE_2D, GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR);
    CHECK_NEAR(sample_at(program, 1, 3, 0)[0], log2(3), 0.005);
    CHECK(sample_at(program, 4, 1, -0.75F)[0] == 1.25F);
    CHECK(sample_at(program, 64, 1, 0)[0] == 3);
    filter_with(GL_TEXTURE_2D, GL_NEAREST_MIPMAP_NEAREST, GL_LINEAR);
    CHECK(sample_at(program, 2, 2, 0.5F)[0] == 1);
    CHECK(sample_at(program, 2, 2, 0.625F)[0] == 2);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 1);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_LOD, 1);
    CHECK(sample_at(program, 64, 1, 0)[0] == 2);
}

// Each texel holds its own direction, so filtering across a seam must give nearly the one asked
// for.
TEST(seamless_cubes_blend_neighbouring_faces)
{
    GLuint program = begin_sampling(GLSL(uniform samplerCube image; uniform vec3 at; out vec4 color;
                                         void main() { color = texture(image, at); }));
    for (int face = 0; face < 6; face++) {
        float texels[4][4][3];
        for (int i = 0; i < 16; i++) {
            int column = i % 4, line = i / 4;
            float s = (float)column / 2 - 0.75F, t = (float)line / 2 - 0.75F;
            const float directions[6][3] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t},
                                            {s, -1, -t}, {s, -t, 1},  {-s, -t, -1}};
            for (int c = 0; c < 3; c++)
                texels[line][column][c] = directions[face][c];
        }
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + (GLenum)face, 0, GL_RGB32F, 4, 4, 0, GL_RGB,
                     GL_FLOAT, texels);
    }
    filter_with(GL_TEXTURE_CUBE_MAP, GL_LINEAR, GL_LINEAR);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    for (int edge = 0; edge < 12; edge++) {
        float at[3];
        at[edge % 3] = 0.25F;
        at[(edge + 1) % 3] = edge / 3 & 1 ? 1 : -1;
        at[(edge + 2) % 3] = edge / 3 & 2 ? 1 : -1;
        const float *color = sample_at(program, at[0], at[1], at[2]);
        for (int c = 0; c < 3; c++)
            CHECK_NEAR(color[c], c == edge % 3 ? 0.25 : 0.875 * at[c], 1e-6);
    }
    CHECK_NEAR(sample_at(program, 1, 1, -1)[2], -2.5 / 3, 1e-6);
}

TEST(shadow_lookups_filter_the_comparisons)
{
    GLuint program =
        begin_sampling(GLSL(uniform sampler2DShadow image; uniform vec3 at; out vec4 color;
                            void main() { color = vec4(texture(image, at)); }));
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, 2, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT,
                 (float[]){0.25F, 1});
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    filter_with(GL_TEXTURE_2D, GL_LINEAR, GL_LINEAR);
    CHECK(sample_at(program, 0.375F, 0.5F, 0.5F)[0] == 0.25F);
    CHECK(sample_at(program, 0.75F, 0.5F, 7)[0] == 1);
}

TEST(incomplete_textures_and_missing_texels_are_black)
{
    GLuint program =
        begin_sampling(GLSL(uniform sampler2D image; uniform vec3 at; out vec4 color;
                            void main() { color = texelFetch(image, ivec2(at.xy), int(at.z)); }));
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 3, 1, 0, GL_RED, GL_UNSIGNED_BYTE, row);
    const float *color = sample_at(program, 1, 0, 0);
    CHECK(color[0] == 0 && color[3] == 1);
    filter_with(GL_TEXTURE_2D, GL_NEAREST, GL_NEAREST);
    CHECK(sample_at(program, 1, 0, 0)[0] == 1);
    CHECK(sample_at(program, 1, 1e9F, 0)[0] == 0);
    CHECK(sample_at(program, -2, 1, 0)[0] == 0);
    CHECK(sample_at(program, 1, 0, 40)[0] == 0);
}

TEST(a_changed_compressed_image_is_decoded_again)
{
    GLuint program = begin_sampling(GLSL(uniform sampler2D image; uniform vec3 at; out vec4 color;
                                         void main() { color = texture(image, at.xy); }));
    const GLenum format = GL_COMPRESSED_RGB_S3TC_DXT1_EXT;
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, 4, 4, 0, 8, (uint16_t[4]){0xF800});
    filter_with(GL_TEXTURE_2D, GL_NEAREST, GL_NEAREST);
    CHECK(sample_at(program, 0.5F, 0.5F, 0)[0] == 1);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, format, 8, (uint16_t[4]){0x001F});
    const float *color = sample_at(program, 0.5F, 0.5F, 0);
    CHECK(color[0] == 0 && color[2] == 1);
}
