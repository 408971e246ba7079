// Drivers whose clears go wrong in chosen frames and at chosen pixels, for scenes/shards.c.
#include "tests/programs/support/proxy.h"

#include <signal.h>
#include <unistd.h>

enum {
    EARLY_FRAME = 2,
    LATE_FRAME = 9,
};

static void spot(GLint x, GLint y, GLfloat green)
{
    REAL(glPushAttrib)(GL_COLOR_BUFFER_BIT | GL_SCISSOR_BIT);
    REAL(glEnable)(GL_SCISSOR_TEST);
    REAL(glScissor)(x, y, 1, 1);
    REAL(glClearColor)(1, green, 0, 1);
    REAL(glClear)(GL_COLOR_BUFFER_BIT);
    REAL(glPopAttrib)();
}

static void clear(GLbitfield mask)
{
    GLfloat color[4];
    REAL(glGetFloatv)(GL_COLOR_CLEAR_VALUE, color);
    int frame = (int)(color[0] * 256);
    if ((is_changed("early_crash") && frame == EARLY_FRAME) ||
        (is_changed("late_crash") && frame == LATE_FRAME))
        raise(SIGSEGV);
    while (is_changed("late_hang") && frame == LATE_FRAME)
        pause();

    REAL(glPushAttrib)(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    if (is_changed("tint"))
        REAL(glClearColor)(color[0], color[1], 0.8F, color[3]);
    if (is_changed("depth"))
        REAL(glClearDepth)(0.5);
    REAL(glClear)(mask);
    REAL(glPopAttrib)();
    if (is_changed("left") || is_changed("left_yellow"))
        spot(3, 5, is_changed("left_yellow"));
    if (is_changed("right") || (is_changed("late_right") && frame >= LATE_FRAME))
        spot(40, 30, 0);
}

static void do_nothing(void)
{
}

#define CLEARING(name)                 \
    {                                  \
        name, "glClear", (void *)clear \
    }

CHANGES(CLEARING("early_crash"), CLEARING("late_crash"), CLEARING("late_hang"), CLEARING("tint"),
        CLEARING("depth"), CLEARING("left"), CLEARING("left_yellow"), CLEARING("right"),
        CLEARING("late_right"), {"error_missing", "glLineWidth", (void *)do_nothing});
