// benchmark_calls WORK COUNT: makes so many calls of one kind, and prints the seconds they took.
#include "tests/programs/benchmark/clock.h"
#include "tests/programs/support/headless.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    IMAGE_SIDE = 1024,
    IMAGES = 4,
};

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

static uint32_t images[IMAGES][IMAGE_SIDE * IMAGE_SIDE];

static void upload(long index)
{
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, IMAGE_SIDE, IMAGE_SIDE, GL_RGBA, GL_UNSIGNED_BYTE,
                    images[index % IMAGES]);
}

// Every page is changed, and quickly, so that a tracer has no idle time to catch up in.
static void fresh(long index)
{
    for (size_t i = 0; i < IMAGE_SIDE * IMAGE_SIDE; i += IMAGE_SIDE)
        images[index % IMAGES][i] = (uint32_t)index;
    upload(index);
}

static void copy_memory(long index)
{
    static uint32_t copy[IMAGE_SIDE * IMAGE_SIDE];
    memcpy(copy, images[index % IMAGES], sizeof copy);
    __asm__ volatile("" : : "r"(copy) : "memory"); // or it would be optimised away
}

static void upload_swizzled(long index)
{
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, IMAGE_SIDE, IMAGE_SIDE, GL_BGRA, GL_UNSIGNED_BYTE,
                    images[index % IMAGES]);
}

static void clear(long index)
{
    glClearColor(0.2F, 0.4F, (float)(index % 2), 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void blit(long index)
{
    int bottom = index % 2 ? IMAGE_SIDE : 0;
    glBlitFramebuffer(0, 0, IMAGE_SIDE, IMAGE_SIDE, 0, bottom, IMAGE_SIDE, IMAGE_SIDE - bottom,
                      GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

static void read_back(long index)
{
    glReadPixels(0, 0, IMAGE_SIDE, IMAGE_SIDE, GL_RGBA, GL_UNSIGNED_BYTE, images[index % IMAGES]);
}

static void attach_texture(GLenum target)
{
    GLuint texture, framebuffer;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, IMAGE_SIDE, IMAGE_SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 NULL);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(target, framebuffer);
    glFramebufferTexture2D(target, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glClear(GL_COLOR_BUFFER_BIT);
}

static double transfers(void (*transfer)(long index), long count)
{
    for (int i = 0; i < IMAGES; i++)
        paint(images[i]);
    attach_texture(GL_DRAW_FRAMEBUFFER);
    attach_texture(GL_READ_FRAMEBUFFER);
    glFinish();
    double start = seconds();
    for (long i = 0; i < count; i++)
        transfer(i);
    glFinish();
    return seconds() - start;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*transfer)(long index);
    } works[] = {{"cheap"},
                 {"repeated", upload},
                 {"fresh", fresh},
                 {"memcpy", copy_memory},
                 {"swizzle", upload_swizzled},
                 {"clear", clear},
                 {"blit", blit},
                 {"readback", read_back}};
    for (size_t i = 0; argc == 3 && i < sizeof works / sizeof *works; i++) {
        if (strcmp(works[i].name, argv[1]) != 0)
            continue;
        long count = strtol(argv[2], NULL, 10);
        open_headless_core(16);
        printf("%.9f\n",
               works[i].transfer ? transfers(works[i].transfer, count) : cheap_calls(count));
        return 0;
    }
    return 2;
}
