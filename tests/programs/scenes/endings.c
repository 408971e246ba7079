// A program that makes mistakes, and then ends at once in the way that its variant names.
#include "tests/programs/support/scene.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void end(void)
{
    if (is_variant("abort"))
        abort();
    if (is_variant("kill"))
        raise(SIGKILL);
    if (is_variant("kill_group"))
        kill(0, SIGKILL);
    if (is_variant("_exit"))
        _exit(7);
    if (is_variant("exec"))
        execlp("true", "true", (char *)NULL);
}

// The driver raises no error for the last mistake, so nothing makes the program wait for it.
static void after_many_calls(void)
{
    static const GLubyte texels[16];
    open_headless_core(8);
    glLineWidth(-1);
    fputs("the call has returned\n", stderr);
    for (int i = 0; i < 100000; i++)
        glDepthFunc(i % 2 ? GL_LESS : GL_LEQUAL);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    end();
}

static void die(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                const GLchar *message, const void *user)
{
    (void)source, (void)type, (void)id, (void)severity, (void)length, (void)message, (void)user;
    raise(SIGKILL);
}

static void inside_a_call(void)
{
    open_headless_core(8);
    glEnable(GL_DEBUG_OUTPUT);
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDebugMessageCallback(die, NULL);
    glLineWidth(-1);
}

SCENES(SCENE(after_many_calls), SCENE(inside_a_call));
