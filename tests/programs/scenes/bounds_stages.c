// Draws with tessellation, vertex streams and viewport arrays. The proxies of the same name respell
// these shaders.
#include "tests/programs/support/scene.h"

#include <stdio.h>
#include <string.h>

#define GLSL(...) "#version 410 compatibility\n" #__VA_ARGS__

enum {
    SIZE = 96
};

static const char vertex_shader[] = GLSL(void main() {
    gl_Position = vec4(gl_VertexID % 2, gl_VertexID / 2, 0, 0) + vec4(-0.5, -0.5, 0, 1);
});

static const char fragment_shader[] =
    GLSL(in vec3 color; void main() { gl_FragColor = vec4(color, 1); });

// Each invocation gives a corner, and all of them read another's after the barrier.
static const char control_shader[] =
    GLSL(layout(vertices = 4) out; uniform float detail; out vec2 corner[]; patch out vec3 tint;
         patch out float width; void main() {
             int id = gl_InvocationID;
             corner[gl_InvocationID] = 0.9 * vec2(id % 2, id / 2) - 0.45;
             gl_out[gl_InvocationID].gl_Position = gl_in[0].gl_Position;
             barrier();
             width = abs(corner[id ^ 1].x - corner[id].x);
             if (id == 2)
                 tint = vec3(0.25) * float(gl_PrimitiveID + 1);
             vec4 outer = detail + vec4(0, 1, 2, 3);
             for (int i = 0; i < 4; i++)
                 gl_TessLevelOuter[i] = outer[i];
             gl_TessLevelInner = float[](detail + 2.0, detail + 1.0);
         });

// It rounds the patch off, and colours it unevenly, so that both levels and triangles show.
static const char evaluation_body[] =
    "in vec2 corner[]; patch in vec3 tint; patch in float width; out vec3 color;\n"
    "void main() {\n"
    "    vec2 at = gl_TessCoord.xy;\n"
    "    vec2 place = mix(corner[0], corner[3], at);\n"
    "    place *= 1.0 - 1.5 * place.yx * place.yx;\n"
    "    color = vec3(at.x * at.y, at.x * at.x * width, tint.b);\n"
    "    gl_Position = gl_in[0].gl_Position + vec4(place, 0, 0);\n"
    "}\n";

static const char shrinking_shader[] =
    GLSL(layout(triangles) in; layout(triangle_strip, max_vertices = 3) out; void main() {
        for (int i = 0; i < 3; i++) {
            gl_Position = mix(gl_in[i].gl_Position, gl_in[0].gl_Position, 0.25);
            gl_FrontColor = vec4(i, 1, 0.25 * float(gl_PrimitiveIDIn), 1);
            EmitVertex();
        }
    });

static void attach(GLuint program, GLenum stage, const char *source)
{
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void use_patches(const char *layout, float detail, const char *geometry, bool captures)
{
    char evaluation[1024];
    snprintf(evaluation, sizeof evaluation, "#version 410 compatibility\nlayout(%s, ccw) in;\n%s",
             layout, evaluation_body);
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, vertex_shader);
    attach(program, GL_TESS_CONTROL_SHADER, control_shader);
    attach(program, GL_TESS_EVALUATION_SHADER, evaluation);
    attach(program, geometry ? GL_GEOMETRY_SHADER : GL_FRAGMENT_SHADER,
           geometry ? geometry : fragment_shader);
    glTransformFeedbackVaryings(program, captures, (const char *[]){"color"},
                                GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glUseProgram(program);
    glUniform1f(glGetUniformLocation(program, "detail"), detail);
    glPatchParameteri(GL_PATCH_VERTICES, 1);
}

static const struct style {
    const char *name, *layout;
    float detail;
    GLenum polygon_mode;
    const char *geometry;
} styles[] = {
    {"quads", "quads", 3, GL_FILL},
    {"triangles", "triangles", 3, GL_FILL},
    {"even", "quads, fractional_even_spacing", 3.25F, GL_FILL},
    {"odd", "triangles, fractional_odd_spacing", 5.5F, GL_FILL},
    {"wires", "quads", 2, GL_LINE},
    {"isolines", "isolines", 4, GL_FILL},
    {"points", "quads, point_mode", 5, GL_FILL},
    {"shrunk", "quads", 2, GL_FILL, shrinking_shader},
};

// A frame for the style that the variant names, or for each.
static void patches(void)
{
    open_headless(SIZE);
    glEnable(GL_CULL_FACE);
    glPointSize(3);
    for (const struct style *style = styles; style < styles + sizeof styles / sizeof *styles;
         style++) {
        if (*variant() && !is_variant(style->name))
            continue;
        use_patches(style->layout, style->detail, style->geometry, false);
        glPolygonMode(GL_FRONT_AND_BACK, style->polygon_mode);
        glClear(GL_COLOR_BUFFER_BIT);
        glDrawArrays(GL_PATCHES, 0, 4);
        present();
    }
}

// A landscape in perspective whose hills hide each other. Its levels come of arithmetic, so some
// may be rounded either way.
static void hills(void)
{
    open_headless(200);
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, GLSL(out vec2 cell; void main() {
               int square = gl_VertexID / 4, corner = gl_VertexID % 4;
               cell = vec2(square % 4 + corner % 2, square / 4 + corner / 2) * 0.25;
           }));
    attach(program, GL_TESS_CONTROL_SHADER,
           GLSL(
               layout(vertices = 4) out; in vec2 cell[]; out vec2 at[]; float level(int a, int b) {
                   return mix(9.0, 3.0, (cell[a].y + cell[b].y) * 0.1 * 5.0);
               } void main() {
                   at[gl_InvocationID] = cell[gl_InvocationID];
                   gl_TessLevelOuter = float[](level(0, 2), level(0, 1), level(1, 3), level(2, 3));
                   gl_TessLevelInner = float[](mix(level(0, 1), level(2, 3), 0.5), level(0, 2));
               }));
    attach(program, GL_TESS_EVALUATION_SHADER,
           GLSL(layout(quads) in; in vec2 at[]; flat out vec2 shade; void main() {
               shade = mix(at[0], at[3], gl_TessCoord.xy);
               float height = 0.24 * sin(shade.x * 14.0) * cos(shade.y * 11.0);
               float away = 1.0 + shade.y * 2.0;
               gl_Position =
                   vec4(shade.x * 3.0 - 1.5, height - 0.9 + shade.y * 1.2, away * 0.8 - 1.0, away);
           }));
    attach(program, GL_FRAGMENT_SHADER,
           GLSL(flat in vec2 shade; void main() { gl_FragColor = vec4(shade, 1, 1); }));
    glLinkProgram(program);
    glUseProgram(program);
    glPatchParameteri(GL_PATCH_VERTICES, 4);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDrawArrays(GL_PATCHES, 0, 64);
    present();
}

static void bind_capture(GLuint index, GLsizeiptr size)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, index, buffer);
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, size, NULL, GL_STREAM_READ);
}

static void read_query(GLenum target, GLuint stream, GLuint query)
{
    GLuint result;
    glEndQueryIndexed(target, stream);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
}

// With the variant "cut", the buffer ends within a patch.
static void captured(void)
{
    open_headless(SIZE);
    use_patches("quads", 3, NULL, true);
    bind_capture(0, is_variant("cut") ? 2400 : 1 << 16);
    glClear(GL_COLOR_BUFFER_BIT);
    glBeginQuery(GL_PRIMITIVES_GENERATED, 1);
    glBeginTransformFeedback(GL_TRIANGLES);
    glDrawArrays(GL_PATCHES, 0, 4);
    glEndTransformFeedback();
    read_query(GL_PRIMITIVES_GENERATED, 0, 1);
    present();
}

static void streams(void)
{
    open_headless(SIZE);
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, vertex_shader);
    attach(program, GL_GEOMETRY_SHADER,
           GLSL(layout(points) in; layout(points, max_vertices = 3) out;
                layout(stream = 0) out float first; layout(stream = 1) out float second;
                void main() {
                    gl_Position = gl_in[0].gl_Position;
                    first = gl_in[0].gl_Position.x;
                    EmitStreamVertex(0);
                    for (int i = 0; i < 2; i++) {
                        second = gl_in[0].gl_Position.y + float(i);
                        EmitStreamVertex(1);
                    }
                }));
    glTransformFeedbackVaryings(program, 3, (const char *[]){"first", "gl_NextBuffer", "second"},
                                GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glUseProgram(program);
    bind_capture(0, 64);
    bind_capture(1, 64);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginQueryIndexed(GL_PRIMITIVES_GENERATED, 1, 1);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 4);
    glEndTransformFeedback();
    read_query(GL_PRIMITIVES_GENERATED, 1, 1);
    present();
}

// The vertices of the last triangle disagree on its viewport.
static void viewports(void)
{
    open_headless(SIZE);
    use_stages(vertex_shader,
               GLSL(layout(triangles, invocations = 3) in;
                    layout(triangle_strip, max_vertices = 3) out; out vec3 color; void main() {
                        for (int i = 0; i < 3; i++) {
                            gl_Position = gl_in[i].gl_Position * vec4(3, 3, 1, 1);
                            gl_ViewportIndex = gl_InvocationID + (gl_InvocationID == 2 ? i / 2 : 0);
                            color = vec3(i, gl_InvocationID, 1) / 2.0;
                            EmitVertex();
                        }
                    }),
               fragment_shader);
    glClear(GL_COLOR_BUFFER_BIT);
    for (GLuint i = 0; i < 4; i++)
        glViewportIndexedf(i, (float)(i % 2 * 48), i < 2 ? 0 : 48, 40, 40);
    glScissorIndexed(1, 50, 4, 12, 30);
    glEnablei(GL_SCISSOR_TEST, 1);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    present();
}

SCENES(SCENE(patches), SCENE(hills), SCENE(captured), SCENE(streams), SCENE(viewports));
