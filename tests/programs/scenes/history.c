// Usage: scene_history SCENE SEED. Each scene never clears, and changes some lasting state at
// random in every frame, so a late frame comes out right only from all of that state.
#include "tests/programs/support/scene.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define ANY(...) ((const GLenum[]){__VA_ARGS__})[below(COUNT_OF(((const GLenum[]){__VA_ARGS__})))]

enum {
    SIDE = 16,
    FRAMES = 12,
    TEXTURES = 3,
    CHANGES_IN_A_FRAME = 4,
};

static uint32_t seed;
static void (*after_frame)(int frame); // if it is set, the scene never ends
static GLuint textures[TEXTURES], framebuffer, buffers[2], program;

static unsigned below(size_t bound)
{
    seed = seed * 1664525U + 1013904223U;
    return (unsigned)((seed >> 8) % bound);
}

static GLfloat eighths(void)
{
    return (GLfloat)(1 + below(8)) / 8;
}

static void *noise(void)
{
    static uint8_t bytes[4 * 2 * SIDE * SIDE];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)below(256);
    return bytes;
}

static void rebind_texture(void)
{
    glActiveTexture(GL_TEXTURE0 + below(2));
    glBindTexture(GL_TEXTURE_2D, textures[below(TEXTURES)]);
}

static void upload(void)
{
    glPixelStorei(GL_UNPACK_ROW_LENGTH, (GLint)ANY(0, SIDE + 1));
    glTexSubImage2D(GL_TEXTURE_2D, 0, (GLint)below(8), (GLint)below(8), 8, 8, GL_RGBA,
                    GL_UNSIGNED_BYTE, noise());
}

static void set_sampling(void)
{
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, (GLint)ANY(GL_REPEAT, GL_MIRRORED_REPEAT));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_R, (GLint)ANY(GL_RED, GL_BLUE));
}

static void set_blending(void)
{
    glBlendColor(eighths(), eighths(), eighths(), eighths());
    glBlendFunc(GL_CONSTANT_COLOR, ANY(GL_ONE_MINUS_CONSTANT_ALPHA, GL_ONE_MINUS_SRC_ALPHA));
}

static void set_scissor(void)
{
    glScissor((GLint)below(8), (GLint)below(8), 8, 8);
    (below(2) ? glEnable : glDisable)(GL_SCISSOR_TEST);
}

static void clear_part_of_a_texture(void)
{
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D,
                           textures[below(TEXTURES)], 0);
    glClearColor(eighths(), eighths(), eighths(), eighths());
    glClear(GL_COLOR_BUFFER_BIT);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void move_vertices(void)
{
    GLfloat corner[2] = {eighths() - 2, eighths() - 2};
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    glBufferSubData(GL_ARRAY_BUFFER, 0, sizeof corner, corner);
    glBindBuffer(GL_ARRAY_BUFFER, 0);
}

static void set_uniforms(void)
{
    GLfloat values[] = {eighths(), eighths(), eighths()};
    if (below(2))
        glUniform1fv(glGetUniformLocation(program, "scales"), 3, values);
    else
        glUniform1f(glGetUniformLocation(program, "scales[1]"), values[0]);
}

static void set_block(void)
{
    GLfloat tint[] = {eighths(), eighths(), eighths(), 1};
    glBufferSubData(GL_UNIFORM_BUFFER, 0, sizeof tint, tint);
}

static void set_attribute(void)
{
    glVertexAttrib4f(1, eighths(), eighths(), eighths(), eighths());
}

static void set_up(void)
{
    static const GLfloat corners[] = {-1, -1, 3, -1, -1, 3};
    seed = (uint32_t)strtoul(variant(), NULL, 10);
    glGenTextures(TEXTURES, textures);
    for (int i = 0; i < TEXTURES; i++) {
        glActiveTexture(GL_TEXTURE0 + (GLenum)i % 2);
        glBindTexture(GL_TEXTURE_2D, textures[i]);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise());
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    }
    glGenFramebuffers(1, &framebuffer);
    glGenBuffers(COUNT_OF(buffers), buffers);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_DYNAMIC_DRAW);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_BLEND);
    set_blending();
}

static void play(void (*const *own_changes)(void), size_t own_count, void (*draw)(void))
{
    static void (*const changes[])(void) = {rebind_texture, upload,      set_sampling,
                                            set_blending,   set_scissor, clear_part_of_a_texture,
                                            move_vertices};
    for (int frame = 0; frame < FRAMES || after_frame; frame++) {
        draw();
        for (int i = 0; i < CHANGES_IN_A_FRAME; i++)
            (below(2) ? changes[below(COUNT_OF(changes))] : own_changes[below(own_count)])();
        present();
        if (after_frame)
            after_frame(frame);
    }
}

static void draw_arrays(void)
{
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

#define VERTEX_SHADER                                                            \
    "layout(location = 0) in vec2 corner; layout(location = 1) in vec4 given;\n" \
    "out vec2 place; out vec4 shade;\n"                                          \
    "void main() { place = corner; shade = given; gl_Position = vec4(corner, 0, 1); }"
#define FRAGMENT_SHADER                                                                \
    "uniform sampler2D first, second; uniform float scales[3];\n"                      \
    "layout(std140) uniform Block { vec4 tint; };\n"                                   \
    "in vec2 place; in vec4 shade; out vec4 color;\n"                                  \
    "void main() { color = (texture(first, place) * scales[0] + shade * scales[2] +\n" \
    "                       texture(second, place) * scales[1]) * tint; }"

static void play_with_shaders(const char *vertex, const char *fragment)
{
    static void (*const changes[])(void) = {set_uniforms, set_block, set_attribute};
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    set_up();
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    program = use_stages(vertex, NULL, fragment);
    glUniform1i(glGetUniformLocation(program, "second"), 1);
    glUniform1f(glGetUniformLocation(program, "scales"), 0.5F);
    glUniformBlockBinding(program, glGetUniformBlockIndex(program, "Block"), 2);
    glBindBufferBase(GL_UNIFORM_BUFFER, 2, buffers[1]);
    glBufferData(GL_UNIFORM_BUFFER, sizeof(GLfloat[4]), (GLfloat[]){1, 1, 1, 1}, GL_DYNAMIC_DRAW);
    glDeleteProgram(program);
    play(changes, COUNT_OF(changes), draw_arrays);
}

static void core(void)
{
    open_headless_core(SIDE);
    play_with_shaders("#version 330\n" VERTEX_SHADER, "#version 330\n" FRAGMENT_SHADER);
}

// The number is printed once a call that holds it has returned.
static void mark_frame(int frame)
{
    glClearStencil(frame);
    dprintf(STDOUT_FILENO, "%d\n", frame);
}

static void counted(void)
{
    after_frame = mark_frame;
    core();
}

static void rest(int frame)
{
    if (!frame)
        mark_frame(frame);
    nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
}

static void paced(void)
{
    after_frame = rest;
    core();
}

static void es(void)
{
    open_headless_es3(SIDE);
    play_with_shaders("#version 300 es\n" VERTEX_SHADER,
                      "#version 300 es\nprecision highp float;\n" FRAGMENT_SHADER);
}

static void move_matrices(void)
{
    glMatrixMode(ANY(GL_MODELVIEW, GL_TEXTURE));
    if (!below(4))
        glPushMatrix();
    glTranslatef(eighths() / 4, -eighths() / 4, 0);
}

static void set_lighting(void)
{
    glLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){eighths(), eighths(), 1, 1});
    glMaterialfv(GL_FRONT, GL_DIFFUSE, (GLfloat[]){eighths(), eighths(), eighths(), eighths()});
}

static void set_in_vain(void)
{
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glDisable(GL_BLEND);
    set_blending();
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
    glPopAttrib();
}

static void set_through_a_list(void)
{
    glNewList(2, GL_COMPILE);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, (GLint)ANY(GL_MODULATE, GL_ADD));
    glEnable(GL_TEXTURE_2D);
    glEndList();
    glCallList(2);
}

static void draw_list_and_arrays(void)
{
    glCallList(1);
    draw_arrays();
}

static void fixed_function(void)
{
    static void (*const changes[])(void) = {move_matrices, set_lighting, set_in_vain,
                                            set_through_a_list};
    static const GLfloat small[] = {0, 0, 1, 0, 0, 1};
    open_headless(SIDE);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, small);
    glNewList(1, GL_COMPILE);
    draw_arrays();
    glEndList();
    set_up();
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glTexCoordPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    play(changes, COUNT_OF(changes), draw_list_and_arrays);
}

// The vertices that the last frame draws lie in a buffer that is mapped when that frame begins.
static void open_mapping(void)
{
    open_headless(SIDE);
    set_up();
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    glMapBufferRange(GL_ARRAY_BUFFER, 0, sizeof(GLfloat[6]),
                     GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT);
    present();
    glUnmapBuffer(GL_ARRAY_BUFFER);
    draw_arrays();
    present();
}

// The condition of the last frame's draw comes from a query of the first.
static void old_condition(void)
{
    GLuint query;
    open_headless(SIDE);
    glClear(GL_COLOR_BUFFER_BIT);
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glRectf(-1, -1, 0, 0);
    glEndQuery(GL_SAMPLES_PASSED);
    present();
    glBeginConditionalRender(query, GL_QUERY_WAIT);
    glRectf(0, 0, 1, 1);
    glEndConditionalRender();
    present();
}

SCENES(SCENE(core), SCENE(counted), SCENE(paced), SCENE(es), SCENE(fixed_function),
       SCENE(open_mapping), SCENE(old_condition));
