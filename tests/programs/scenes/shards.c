// Runs of many frames, to share out and to hold against a baseline.
#include "tests/programs/support/scene.h"

enum {
    SIDE = 64,
    FRAMES = 12,
};

// The drivers of proxies/spots.c tell the frame by the red.
static void clear_frame(int frame)
{
    glClearColor(frame / 255.0F, 0.4F, 0.6F, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static void even(void)
{
    open_headless(SIDE);
    for (int frame = 0; frame < FRAMES; frame++) {
        clear_frame(frame);
        present();
    }
}

// The last three frames do nearly all of the work.
static void heavy_at_the_end(void)
{
    open_headless(SIDE);
    for (int frame = 0; frame < FRAMES; frame++) {
        for (int i = 0; i < (frame < FRAMES - 3 ? 1 : 40); i++)
            clear_frame(frame);
        present();
    }
}

// Frame 1 has a mistake. A driver that lets it pass can be judged no further.
static void mistaken(void)
{
    open_headless(SIDE);
    for (int frame = 0; frame < FRAMES; frame++) {
        clear_frame(frame);
        if (frame == 1)
            glLineWidth(-1);
        present();
    }
}

// One call writes two images.
static void with_depth(void)
{
    open_headless(SIDE);
    GLuint framebuffer, images[2];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(2, images);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, images[i]);
        glRenderbufferStorage(GL_RENDERBUFFER, i ? GL_DEPTH_COMPONENT16 : GL_RGBA8, SIDE, SIDE);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, i ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                  GL_RENDERBUFFER, images[i]);
    }
    clear_frame(0);
}

SCENES(SCENE(even), SCENE(with_depth), SCENE(heavy_at_the_end), SCENE(mistaken));
