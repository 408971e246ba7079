// A driver that puts a scissored clear off as zink does, until a read inside the box or a glFinish.
#include "tests/programs/support/proxy.h"

static struct {
    GLbitfield mask; // 0 if no clear is waiting
    GLint framebuffer, box[4];
} late;

static void clear(GLbitfield mask)
{
    if (!REAL(glIsEnabled)(GL_SCISSOR_TEST)) {
        REAL(glClear)(mask);
        return;
    }
    late.mask = mask;
    REAL(glGetIntegerv)(GL_DRAW_FRAMEBUFFER_BINDING, &late.framebuffer);
    REAL(glGetIntegerv)(GL_SCISSOR_BOX, late.box);
}

static void catch_up(void)
{
    GLint bound;
    REAL(glGetIntegerv)(GL_DRAW_FRAMEBUFFER_BINDING, &bound);
    REAL(glBindFramebuffer)(GL_DRAW_FRAMEBUFFER, (GLuint)late.framebuffer);
    REAL(glPushAttrib)(GL_SCISSOR_BIT);
    REAL(glEnable)(GL_SCISSOR_TEST);
    REAL(glScissor)(late.box[0], late.box[1], late.box[2], late.box[3]);
    REAL(glClear)(late.mask);
    REAL(glPopAttrib)();
    REAL(glBindFramebuffer)(GL_DRAW_FRAMEBUFFER, (GLuint)bound);
    late.mask = 0;
}

static void before_read(GLint x, GLint y, GLsizei width, GLsizei height)
{
    if (late.mask && x >= late.box[0] && y >= late.box[1] &&
        x + width <= late.box[0] + late.box[2] && y + height <= late.box[1] + late.box[3])
        catch_up();
}

static void finish(void)
{
    if (late.mask)
        catch_up();
    REAL(glFinish)();
}

static void read_pixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type,
                        void *pixels)
{
    before_read(x, y, width, height);
    REAL(glReadPixels)(x, y, width, height, format, type, pixels);
}

static void copy_image(GLuint from, GLenum from_target, GLint from_level, GLint x, GLint y, GLint z,
                       GLuint to, GLenum to_target, GLint to_level, GLint to_x, GLint to_y,
                       GLint to_z, GLsizei width, GLsizei height, GLsizei depth)
{
    before_read(x, y, width, height);
    REAL(glCopyImageSubData)
    (from, from_target, from_level, x, y, z, to, to_target, to_level, to_x, to_y, to_z, width,
     height, depth);
}

CHANGES({"late", "glClear", (void *)clear}, {"late", "glFinish", (void *)finish},
        {"late", "glReadPixels", (void *)read_pixels},
        {"late", "glCopyImageSubData", (void *)copy_image});
