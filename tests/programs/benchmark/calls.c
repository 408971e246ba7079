// benchmark_calls cheap|repeated|fresh COUNT: makes so many calls, and prints the seconds they
// took.
#include "tests/programs/faults/headless.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    IMAGE_SIDE = 1024,
    IMAGES = 4,
};

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static double cheap_calls(long count)
{
    GLuint textures[2];
    glGenTextures(2, textures);
    double start = seconds();
    for (long i = 0; i < count / 3; i++) {
        glBindTexture(GL_TEXTURE_2D, textures[i & 1]);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, i & 2 ? GL_NEAREST : GL_LINEAR);
        glScissor(0, 0, (GLsizei)(i & 63), 16);
    }
    return seconds() - start;
}

// A gradient with a little noise, which compresses about as a photograph does.
static void paint(uint32_t *image)
{
    static uint32_t state = 1;
    for (uint32_t i = 0; i < IMAGE_SIDE * IMAGE_SIDE; i++) {
        state = state * 1664525 + 1013904223;
        image[i] =
            (0xFF000000 | i % IMAGE_SIDE / 4 | i / IMAGE_SIDE / 4 << 8) ^ (state >> 8 & 0x70707);
    }
}

static double uploads(long count, int fresh)
{
    static uint32_t images[IMAGES][IMAGE_SIDE * IMAGE_SIDE];
    double total = 0;
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, IMAGE_SIDE, IMAGE_SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 NULL);
    for (long i = 0; i < count; i++) {
        if (fresh || i < IMAGES)
            paint(images[i % IMAGES]);
        double start = seconds();
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, IMAGE_SIDE, IMAGE_SIDE, GL_RGBA, GL_UNSIGNED_BYTE,
                        images[i % IMAGES]);
        total += seconds() - start;
    }
    return total;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    open_headless(16);
    long count = strtol(argv[2], NULL, 10);
    printf("%.9f\n", strcmp(argv[1], "cheap") == 0 ? cheap_calls(count)
                                                   : uploads(count, strcmp(argv[1], "fresh") == 0));
    return 0;
}
