// Draws through assembly programs, and in an ES 1.1 context.
#include "tests/programs/support/scene.h"

#include <EGL/egl.h>
#include <string.h>

enum {
    SIDE = 32,
    ONE = 1 << 16,
};

#define EXTENSION(name) ((__typeof__(&(name)))eglGetProcAddress(#name))

static void use_program(GLenum target, GLuint name, const char *text)
{
    EXTENSION(glBindProgramARB)(target, name);
    EXTENSION(glProgramStringARB)(target, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)strlen(text), text);
    glEnable(target);
}

static void use_checkers(void)
{
    static const GLubyte texels[] = {255, 0, 0,   255, 0,  255, 0,  255,
                                     0,   0, 255, 255, 90, 90,  90, 255};
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
}

// The colour magnifies how far the rough power of 0 is from 1.
static void rough_power(void)
{
    open_headless(SIDE);
    use_program(GL_VERTEX_PROGRAM_ARB, 1,
                "!!ARBvp1.0 TEMP r; MOV result.position, vertex.position;"
                "EXP r, program.local[1].x; MAD r, r.z, program.local[0], -1;"
                "MAD result.color, r, 64, 0.5; END");
    EXTENSION(glProgramLocalParameter4fARB)(GL_VERTEX_PROGRAM_ARB, 0, 1, 1, 1, 1);
    glRecti(-1, -1, 1, 1);
    present();
}

// The second frame uses what was loaded and set in the first.
static void lit_and_fogged(void)
{
    open_headless(SIDE);
    use_checkers();
    glNewList(1, GL_COMPILE);
    use_program(
        GL_VERTEX_PROGRAM_ARB, 1,
        "!!ARBvp1.0 OPTION ARB_position_invariant; TEMP r;"
        "MAD r, vertex.position, 0.25, {0.7, 0.7, 0, 4}; LIT r, r;"
        "MAD result.color, r.y, state.lightprod[0].diffuse, r.z;"
        "MOV result.texcoord[1], vertex.position; MOV result.fogcoord, program.env[2]; END");
    glEndList();
    glCallList(1);
    EXTENSION(glProgramEnvParameter4fARB)(GL_VERTEX_PROGRAM_ARB, 2, 0.25F, 0, 0, 0);
    use_program(GL_FRAGMENT_PROGRAM_ARB, 2,
                "!!ARBfp1.0 OPTION ARB_fog_linear; TEMP t; KIL fragment.texcoord[1].x;"
                "TXP t, fragment.texcoord[1], texture[0], 2D; MUL result.color, t, fragment.color;"
                "END");
    for (int frame = 0; frame < 2; frame++) {
        glClear(GL_COLOR_BUFFER_BIT);
        glRecti(-1, -1, 1, 1);
        present();
    }
}

static void unwritten(void)
{
    open_headless(SIDE);
    use_program(
        GL_FRAGMENT_PROGRAM_ARB, 1,
        "!!ARBfp1.0 TEMP tint; MOV tint.rg, 1; MUL result.color, fragment.color, tint; END");
    glRecti(-1, -1, 1, 1);
    present();
}

static void misspelt(void)
{
    open_headless(SIDE);
    use_program(GL_FRAGMENT_PROGRAM_ARB, 1, "!!ARBfp1.0\nMOV result.colour, 1;\nEND\n");
}

#define ES1(name, ...) ((void (*)(__VA_ARGS__))eglGetProcAddress(#name))

static void draw_es1_frame(void)
{
    static const GLfixed corners[] = {-ONE, -ONE, ONE, -ONE, 0, ONE},
                         sizes[] = {2 * ONE, 4 * ONE, 6 * ONE};
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_TEXTURE_2D);
    ES1(glDrawTexiOES, GLint, GLint, GLint, GLint, GLint)(2, 2, 0, 28, 28);
    glDisable(GL_TEXTURE_2D);
    glVertexPointer(2, GL_FIXED, 0, corners);
    ES1(glPointSizePointerOES, GLenum, GLsizei, const void *)(GL_FIXED, 0, sizes);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDrawArrays(GL_POINTS, 0, 3);
}

static void es1(void)
{
    enum {
        POINT_SIZE_ARRAY = 0x8B9C,
        TEXTURE_CROP_RECT = 0x8B9D,
    };
    static const GLubyte paletted[16 * 3 + 3] = {[0] = 99, [3] = 255, [7] = 255, [48] = 0x01, 0x20};
    open_headless_es1(SIDE);
    glCompressedTexImage2D(GL_TEXTURE_2D, -1, GL_PALETTE4_RGB8_OES, 2, 2, 0, sizeof paletted,
                           paletted);
    glTexParameteriv(GL_TEXTURE_2D, TEXTURE_CROP_RECT, (GLint[]){0, 0, 2, 2});
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(POINT_SIZE_ARRAY);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    ES1(glLightxv, GLenum, GLenum, const GLfixed *)
    (GL_LIGHT0, GL_DIFFUSE, (GLfixed[]){ONE, ONE / 2, 0, ONE});
    ES1(glScalex, GLfixed, GLfixed, GLfixed)(ONE / 2, ONE / 2, ONE);
    draw_es1_frame();
    present();

    GLuint framebuffer, renderbuffer;
    ES1(glGenFramebuffersOES, GLsizei, GLuint *)(1, &framebuffer);
    ES1(glGenRenderbuffersOES, GLsizei, GLuint *)(1, &renderbuffer);
    ES1(glBindFramebufferOES, GLenum, GLuint)(GL_FRAMEBUFFER, framebuffer);
    ES1(glBindRenderbufferOES, GLenum, GLuint)(GL_RENDERBUFFER, renderbuffer);
    ES1(glRenderbufferStorageOES, GLenum, GLenum, GLsizei, GLsizei)
    (GL_RENDERBUFFER, GL_RGB565, SIDE, SIDE);
    ES1(glFramebufferRenderbufferOES, GLenum, GLenum, GLenum, GLuint)
    (GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    draw_es1_frame();
    ES1(glBindFramebufferOES, GLenum, GLuint)(GL_FRAMEBUFFER, 0);
    draw_es1_frame();
    present();
}

SCENES(SCENE(rough_power), SCENE(lit_and_fogged), SCENE(unwritten), SCENE(misspelt), SCENE(es1));
