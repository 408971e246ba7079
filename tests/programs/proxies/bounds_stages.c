// Drivers that tessellate, capture or choose viewports otherwise than llvmpipe does.
#include "tests/programs/support/proxy.h"

#include <stdio.h>
#include <string.h>

// A change may have several rows.
static const struct respelling {
    const char *change, *old, *new;
} respellings[] = {
    // The mirror image of a mesh has other triangles, in another order, over the same vertices.
    {"mirrored", "at = gl_TessCoord.xy", "at = vec2(1.0 - gl_TessCoord.x, gl_TessCoord.y)"},
    {"mirrored", ", ccw", ", cw"},
    {"mirrored", "vec4(0, 1, 2, 3)", "vec4(2, 1, 0, 3)"},
    {"coarse_edge", "vec4(0, 1, 2, 3)", "vec4(-1, 1, 2, 3)"},
    {"coarse_inside", "detail + 2.0", "detail - 1.0"},
    {"wound_back", ", ccw", ", cw"},
    {"stale_patch", "gl_PrimitiveID + 1", "gl_PrimitiveID % 3 + 1"},
    {"sixteen_bits", "at = gl_TessCoord.xy",
     "at = floor(gl_TessCoord.xy * 32768.0 + 0.5) / 32768.0"},
    {"ten_bits", "at = gl_TessCoord.xy", "at = floor(gl_TessCoord.xy * 1024.0 + 0.5) / 1024.0"},
    {"wrong_in_stream", "+ float(i)", "- float(i)"},
    {"short_stream", "i < 2", "i < 1"},
    {"one_viewport", "= gl_InvocationID +", "="},
};

static void respell(GLuint shader, GLsizei count, const GLchar *const *sources,
                    const GLint *lengths)
{
    (void)count;
    char text[2048], changed[sizeof text];
    snprintf(text, sizeof text, "%.*s", lengths ? lengths[0] : -1, sources[0]);
    for (size_t i = 0; i < sizeof respellings / sizeof *respellings; i++) {
        const struct respelling *row = &respellings[i];
        const char *found = is_changed(row->change) ? strstr(text, row->old) : NULL;
        if (!found)
            continue;
        snprintf(changed, sizeof changed, "%.*s%s%s", (int)(found - text), text, row->new,
                 found + strlen(row->old));
        memcpy(text, changed, sizeof text);
    }
    REAL(glShaderSource)(shader, 1, (const char *[]){text}, NULL);
}

static void lost_patch(GLenum mode, GLint first, GLsizei count)
{
    REAL(glDrawArrays)(mode, first, count - 1);
}

static void first_chooses(GLenum mode, GLint first, GLsizei count)
{
    REAL(glProvokingVertex)(GL_FIRST_VERTEX_CONVENTION);
    REAL(glDrawArrays)(mode, first, count);
    REAL(glProvokingVertex)(GL_LAST_VERTEX_CONVENTION);
}

#define RESPELLS(name)                           \
    {                                            \
#name, "glShaderSource", (void *)respell \
    }

CHANGES(RESPELLS(mirrored), RESPELLS(coarse_edge), RESPELLS(coarse_inside), RESPELLS(wound_back),
        RESPELLS(stale_patch), RESPELLS(sixteen_bits), RESPELLS(ten_bits),
        RESPELLS(wrong_in_stream), RESPELLS(short_stream), RESPELLS(one_viewport),
        CHANGE(lost_patch, glDrawArrays), CHANGE(first_chooses, glDrawArrays));
