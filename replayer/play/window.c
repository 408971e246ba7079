// Shows frames in a GLFW window. The replay itself stays off screen, so that it gives the same
// pixels with a window as without, on any driver.
#include "replayer/play/window.h"
#include "formats/base/alloc.h"
#include "generated/gl.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <stdlib.h>

struct frame_window {
    GLFWwindow *handle;
    int width, height; // of the last frame
};

#define GL(name, ...) ((void (*)(__VA_ARGS__))glfwGetProcAddress(#name))

struct frame_window *frame_window_open(const char *title, struct text *error)
{
    struct frame_window window = {0};
    if (glfwInit()) {
        glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
        window.handle = glfwCreateWindow(1, 1, title, NULL, NULL);
    }
    if (window.handle)
        return alloc_copy(&window, sizeof window);
    const char *cause = NULL;
    glfwGetError(&cause);
    text_print(error, "cannot open a window: %s", cause ? cause : "GLFW gives no cause");
    glfwTerminate();
    return NULL;
}

bool frame_window_show(struct frame_window *window, struct frame frame)
{
    if (frame.width != window->width || frame.height != window->height) {
        glfwSetWindowSize(window->handle, frame.width, frame.height);
        glfwShowWindow(window->handle);
        window->width = frame.width;
        window->height = frame.height;
    }
    glfwPollEvents();
    int width, height;
    glfwGetFramebufferSize(window->handle, &width, &height);
    glfwMakeContextCurrent(window->handle);
    glfwSwapInterval(1);
    GL(glPixelZoom, GLfloat, GLfloat)
    ((float)width / (float)frame.width, (float)height / (float)frame.height);
    GL(glDrawPixels, GLsizei, GLsizei, GLenum, GLenum, const void *)
    (frame.width, frame.height, GL_RGBA, GL_UNSIGNED_BYTE, frame.pixels);
    glfwSwapBuffers(window->handle);
    glfwMakeContextCurrent(NULL);
    return !glfwWindowShouldClose(window->handle) &&
           glfwGetKey(window->handle, GLFW_KEY_ESCAPE) != GLFW_PRESS;
}

void frame_window_close(struct frame_window *window)
{
    glfwTerminate();
    free(window);
}
