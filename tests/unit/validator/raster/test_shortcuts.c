// The shortcuts of a draw let through just the texels that its full bounds do.
#include "reference/state/framebuffer.h"
#include "reference/state/live_driver.h"
#include "reference/transfer/range.h"
#include "tests/unit/validator/raster/random_textures.h"
#include "validator/layer/layer.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    SIDE = 16,
    PIXELS = SIDE * SIDE,
};

static const GLenum targets[] = {GL_RGBA8,    GL_RGB8,    GL_SRGB8_ALPHA8,  GL_RGB565,
                                 GL_RG16,     GL_RGBA16F, GL_RGBA16F,       GL_RGBA32F,
                                 GL_RGB10_A2, GL_ALPHA8,  GL_R11F_G11F_B10F};

static const char *const lookups[] = {
    "texture(image, at * base.xy * 4.0 + base.zw)",
    "textureLod(image, at + base.zw, base.x * 2.0)",
    "texture(image, at * base.xy) * value.xyyw * 1.5",
    "0.8 - texture(image, at * 0.3).wzyx + 0.2 * texture(image, at + base.zw, 1.3)",
    "vec4(value.xy, value.w, 0.0) * vec4(base.x, 1.0, 1.0, 0.0)",
    "value.xyxy * base * 0.0002",
};

// The driver's colours are the reference's with some noise, and its other images are the same.
static struct rig {
    struct live_driver driver;
    struct plane *colors, *depths, *start, *noisy;
    struct codec codec;
    uint64_t allowed, refused;
} rig;

static const struct plane *read_plane(struct live_driver *driver, const struct plane *plane,
                                      struct rect rect)
{
    (void)driver, (void)rect;
    return plane == rig.colors ? rig.noisy : plane;
}

static void copy_plane(struct plane *to, const struct plane *from)
{
    memcpy(to->texels, from->texels, (size_t)PIXELS * (size_t)from->texel_size);
    plane_mark(to, plane_rect(to), COMPONENT_ALL, CERTAINTY_EXACT);
}

static void use_target(GLenum format)
{
    const struct context *context = layer_context();
    struct draw_targets drawn;
    scene_target(format, SIDE, SIDE, 0);
    framebuffer_draw_targets(context, context->framebuffers->draw, &drawn);
    plane_release(rig.start);
    plane_release(rig.noisy);
    rig.colors = drawn.colors[0].planes[0];
    rig.depths = drawn.depth.planes[0];
    rig.codec = codec_of_format(drawn.colors[0].format);
    rig.start = plane_create(SIDE, SIDE, 1, rig.colors->texel_size, false);
    rig.noisy = plane_create(SIDE, SIDE, 1, rig.colors->texel_size, false);
}

static void fill_start(uint64_t *seed)
{
    for (int i = 0; i < PIXELS; i++) {
        double color[4];
        for (int c = 0; c < 4; c++)
            color[c] = i % 7 ? scene_random(seed, 0, 1) : (double)(unit_random(seed) % 2);
        pixel_encode(&rig.codec.encoding, plane_texel(rig.start, i, 0, 0), color, COMPONENT_ALL,
                     PIXEL_NEAREST);
    }
}

// Of any size from one code up, so that some of it lands on either side of every bound.
static void add_noise(struct plane *plane, struct pixel_channel channel, int index, int most_bits,
                      uint64_t *seed)
{
    uint8_t *texel = plane_texel(plane, index, 0, 0);
    int64_t size =
        1 + (int64_t)(unit_random(seed) % (1U << unit_random(seed) % (unsigned)most_bits));
    int64_t code = pixel_channel_read(channel, texel) + (unit_random(seed) % 2 ? size : -size);
    if (code >= 0 && code >> channel.bits == 0)
        pixel_channel_write(channel, texel, (uint32_t)code);
}

static void draw(bool shortcuts)
{
    copy_plane(rig.colors, rig.start);
    setenv("GLWITNESS_SHORTCUTS", shortcuts ? "on" : "off", true);
    EXPECT_OK(glDrawArrays(GL_TRIANGLE_STRIP, 0, 4));
    unsetenv("GLWITNESS_SHORTCUTS");
}

static void draw_plainly(void)
{
    layer_context()->pixel_mode = PIXELS_RENDER;
    draw(false);
    layer_context()->pixel_mode = PIXELS_JUDGE_ALL;
    copy_plane(rig.noisy, rig.colors);
}

static bool is_allowed(int index)
{
    struct range range;
    double given[4];
    range_read(&(struct codec){rig.codec.encoding}, rig.colors, (size_t)index, &range);
    pixel_decode(&rig.codec.encoding, plane_texel(rig.noisy, index, 0, 0), given);
    bool allowed = true;
    for (int c = 0; c < 4; c++)
        allowed &= range.certainty[c] || (given[c] >= range.low[c] && given[c] <= range.high[c]);
    return allowed;
}

static int count_other_verdicts(void)
{
    bool in_full[PIXELS];
    int others = 0;
    draw(false);
    for (int i = 0; i < PIXELS; i++)
        ++*((in_full[i] = is_allowed(i)) ? &rig.allowed : &rig.refused);
    draw(true);
    for (int i = 0; i < PIXELS; i++)
        others += is_allowed(i) != in_full[i];
    return others;
}

static void use_lookup(const char *expression)
{
    char source[512];
    snprintf(source, sizeof source,
             "#version 330\nin vec4 value; uniform vec4 base; uniform sampler2D image;"
             "out vec4 color; void main() { vec2 at = value.xy; color = %s; }",
             expression);
    scene_program(scene_vertex_shader, NULL, source);
}

// A quadrilateral that covers the viewport, and recedes.
static void place_surface(uint64_t *seed)
{
    float positions[4][4];
    for (int i = 0; i < 4; i++) {
        float w = scene_random(seed, 1, 2);
        float corner[] = {(i % 2 ? 1.1F : -1.1F) * w, (i / 2 ? 1.1F : -1.1F) * w,
                          scene_random(seed, -0.9F, 0.9F) * w, w};
        memcpy(positions[i], corner, sizeof corner);
    }
    scene_array(0, positions, 4);
    scene_array(1, (float[][4]){{0, 0, 0, 1}, {1, 0, 0, 1}, {0, 1, 0, 1}, {1, 1, 0, 1}}, 4);
    GLfloat base[4];
    for (int i = 0; i < 4; i++)
        base[i] = scene_random(seed, 0, 1);
    GLint program;
    glGetIntegerv(GL_CURRENT_PROGRAM, &program);
    glUniform4fv(glGetUniformLocation((GLuint)program, "base"), 1, base);
}

static void set_factor(GLenum name)
{
    glBlendFunc(name, name);
}

static void choose_blending(const struct accepted *factors, uint64_t *seed)
{
    static const GLenum equations[] = {GL_FUNC_ADD,      GL_FUNC_ADD, GL_FUNC_ADD,
                                       GL_FUNC_SUBTRACT, GL_MIN,      GL_MAX};
    (unit_random(seed) % 2 ? glEnable : glDisable)(GL_BLEND);
    glBlendEquation(ANY_OF(equations, seed));
    glBlendColor(0.3F, 0, 1, 0.6F);
    GLenum source = any_accepted(factors, seed);
    glBlendFunc(source, any_accepted(factors, seed));
}

static void begin_rig(void)
{
    rig = (struct rig){{read_plane}};
    use_context_with(TEST_GL_COMPAT, "GL_EXT_texture_compression_s3tc", PIXELS_JUDGE_ALL)
        ->live_driver = &rig.driver;
    glEnable(GL_FRAMEBUFFER_SRGB);
}

static void end_rig(void)
{
    CHECK(rig.allowed > rig.refused / 10 && rig.refused > rig.allowed / 10);
    plane_release(rig.start);
    plane_release(rig.noisy);
}

TEST(shortcuts_change_no_verdict_on_noisy_colours)
{
    begin_rig();
    uint64_t seed = 1;
    struct accepted factors = accepted_by(set_factor);
    struct modes modes = accepted_modes();
    for (size_t l = 0; l < COUNT_OF(lookups); l++) {
        use_lookup(lookups[l]);
        for (int round = 0; round < 150; round++) {
            const struct format_row *format = &ANY_OF(formats, &seed);
            GLenum target = ANY_OF(targets, &seed);
            if (format->scalar != GL_FLOAT || !make_texture(&shapes[2 + round % 2], format, &seed))
                continue;
            choose_sampling(GL_TEXTURE_2D, &modes, false, &seed);
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_NONE);
            use_target(target);
            fill_start(&seed);
            place_surface(&seed);
            choose_blending(&factors, &seed);
            rig.driver.takes_over = round % 3;
            draw_plainly();
            for (int i = 0; i < PIXELS; i++) {
                struct pixel_channel channel =
                    rig.codec.encoding.channels[unit_random(&seed) % rig.codec.encoding.count];
                add_noise(rig.noisy, channel, i, channel.bits / 3 + 1, &seed);
            }
            int others = count_other_verdicts();
            if (others)
                printf("%s, round %d, %s to %s: %d other verdicts\n", lookups[l], round,
                       api_enum_name(format->name), api_enum_name(target), others);
            CHECK(!others);
        }
    }
    CHECK(rig.driver.taken > rig.allowed / 4);
    end_rig();
}

// The driver draws a surface again over its own depths, which are not quite the reference's.
TEST(shortcuts_change_no_verdict_on_near_ties_of_depth)
{
    begin_rig();
    uint64_t seed = 2;
    use_lookup("base");
    use_target(GL_RGBA8);
    const struct pixel_channel depth = pixel_format_find(GL_DEPTH24_STENCIL8)->encoding.channels[0];
    glEnable(GL_DEPTH_TEST);
    for (int round = 0; round < 100; round++) {
        place_surface(&seed);
        glDepthMask(GL_TRUE);
        glDepthFunc(GL_ALWAYS);
        draw_plainly();
        plane_keep_replaced(rig.depths);
        memcpy(rig.depths->replaced, rig.depths->texels, PIXELS * sizeof(uint32_t));
        for (int i = 0; i < PIXELS; i++)
            add_noise(rig.depths, depth, i, 18, &seed);
        plane_mark(rig.depths, plane_rect(rig.depths), COMPONENT_ALL, CERTAINTY_EXACT);
        glDepthMask(GL_FALSE);
        glDepthFunc(GL_EQUAL);
        CHECK_EQUAL(count_other_verdicts(), 0);
    }
    end_rig();
}
