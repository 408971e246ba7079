// Drivers for the scenes of ../scenes/bounds_fragments.c.
#include "tests/programs/support/proxy.h"

#include <stdio.h>
#include <string.h>

// Each of these drivers compiles the second text in place of the first.
// clang-format off
#define MISREADINGS(ROW) \
    ROW(offset_rounded, "vec2(0.25, -0.375)", "vec2(0.19, -0.32)") \
    ROW(offset_turned, "vec2(0.25, -0.375)", "vec2(0.25, 0.375)") \
    ROW(sample_rounded, "here = place", "here = place + 0.06 / 16") \
    ROW(sample_at_centre, "here = place", "here = interpolateAtOffset(place, vec2(0))") \
    ROW(mask_shifted, "= 13", "= 11") \
    ROW(fetch_cut, "color.gbra", "floor(color.gbra * 255.0 + 0.001) / 255.0") \
    ROW(fetch_stale, "color.gbra", "vec4(0, 0.5, 1, 1)") \
    ROW(fetch_black, "color.gbra", "vec4(0)") \
    ROW(own_depth, "gl_LastFragDepthARM", "gl_FragCoord.z") \
    ROW(source_cut, "vec4(c.rgb * c.a, c.a)", "floor(255.0 * vec4(c.rgb * c.a, c.a)) / 255.0") \
    ROW(coordinates_cut, "image, place", "image, floor(place * 512.0) / 512.0")
// clang-format on

static void misread(GLuint shader, GLsizei count, const GLchar *const *strings,
                    const GLint *lengths)
{
#define MISREADING(name, from, to) {#name, from, to},
    static const struct {
        const char *change, *from, *to;
    } rows[] = {MISREADINGS(MISREADING)};
    char source[1024], changed[2048];
    snprintf(source, sizeof source, "%.*s", lengths ? lengths[0] : -1, strings[0]);
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        const char *at = strstr(source, rows[i].from);
        if (!at || !is_changed(rows[i].change))
            continue;
        snprintf(changed, sizeof changed, "%.*s%s%s", (int)(at - source), source, rows[i].to,
                 at + strlen(rows[i].from));
        REAL(glShaderSource)(shader, 1, (const GLchar *[]){changed}, NULL);
        return;
    }
    REAL(glShaderSource)(shader, count, strings, lengths);
}

static void hard_for_soft(GLenum mode)
{
    REAL(glBlendEquation)(mode == GL_SOFTLIGHT_KHR ? GL_OVERLAY_KHR : mode);
}

static void averaged(GLenum target, GLenum name, GLint value)
{
    if (name != GL_TEXTURE_REDUCTION_MODE_ARB)
        REAL(glTexParameteri)(target, name, value);
}

#define REPLACING(name, from, to) {#name, "glShaderSource", (void *)misread},
// clang-format off
CHANGES(
    MISREADINGS(REPLACING)
    CHANGE(hard_for_soft, glBlendEquation),
    CHANGE(averaged, glTexParameteri));
// clang-format on
