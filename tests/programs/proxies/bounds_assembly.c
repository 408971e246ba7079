// Drivers whose assembly programs are imprecise. The scene multiplies a rough power by parameter 0.
#include "tests/programs/support/proxy.h"

static void ten_bits(GLenum target, GLuint index, GLfloat x, GLfloat y, GLfloat z, GLfloat w)
{
    REAL(glProgramLocalParameter4fARB)(target, index, x + 0x0.Fp-11F, y - 0x0.Fp-11F, z, w);
}

static void eight_bits(GLenum target, GLuint index, GLfloat x, GLfloat y, GLfloat z, GLfloat w)
{
    REAL(glProgramLocalParameter4fARB)(target, index, x + 0x1p-9F, y, z, w);
}

static void lost_draw(GLenum mode, GLint first, GLsizei count)
{
    if (mode != GL_POINTS)
        REAL(glDrawArrays)(mode, first, count);
}

CHANGES(CHANGE(ten_bits, glProgramLocalParameter4fARB),
        CHANGE(eight_bits, glProgramLocalParameter4fARB), CHANGE(lost_draw, glDrawArrays));
