// Usage: habits NAME. Ordinary, awkward things that programs do, and that have broken tracers.
#include "tests/programs/recording/habits.h"

#include <string.h>

static struct {
    const char *name;
    void (*run)(void);
} habits[64];
static int habit_count;

void habit_register(const char *name, void (*run)(void))
{
    habits[habit_count].name = name;
    habits[habit_count++].run = run;
}

void paint(GLubyte red)
{
    GLubyte pixel[4];
    glClearColor((float)red / 255, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    EXPECT(pixel[0] == red);
}

GLubyte first_texel(void)
{
    GLubyte texels[16] = {0};
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    return texels[0];
}

void define_texel(GLuint texture, const void *rgba)
{
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
}

int main(int argc, char **argv)
{
    for (int i = 0; argc == 2 && i < habit_count; i++) {
        if (strcmp(habits[i].name, argv[1]) == 0) {
            open_headless(4);
            paint(1);
            habits[i].run();
            paint(2);
            return 0;
        }
    }
    return 2;
}
