// Shows frames in a GLFW window. The replay itself stays off screen, so that it gives the same
// pixels with a window as without, on any driver. The window has a process of its own, because it
// draws with the system's GL, which cannot share one with another build of Mesa.
#include "replayer/play/window.h"
#include "formats/base/alloc.h"
#include "generated/gl.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

// The child first sends a message, which is empty if the window opened. It then gets the size and
// the pixels of each frame, and answers with one byte, or ends if the user has closed the window.
struct frame_window {
    pid_t child;
    int socket;
};

struct opening {
    char failure[256];
};

struct size {
    int width, height;
};

#define GL(name, ...) ((void (*)(__VA_ARGS__))glfwGetProcAddress(#name))

static bool send_whole(int socket, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t sent = send(socket, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += sent < 0 ? 0 : (size_t)sent;
    }
    return true;
}

static bool receive_whole(int socket, void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = recv(socket, (char *)bytes + done, size - done, 0);
        if (got == 0 || (got < 0 && errno != EINTR))
            return false;
        done += got < 0 ? 0 : (size_t)got;
    }
    return true;
}

static size_t bytes_of(struct size size)
{
    return 4 * (size_t)size.width * (size_t)size.height;
}

static void draw(GLFWwindow *window, struct size size, const uint8_t *pixels)
{
    glfwPollEvents();
    int width, height;
    glfwGetFramebufferSize(window, &width, &height);
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
    GL(glPixelZoom, GLfloat, GLfloat)
    ((float)width / (float)size.width, (float)height / (float)size.height);
    GL(glDrawPixels, GLsizei, GLsizei, GLenum, GLenum, const void *)
    (size.width, size.height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glfwSwapBuffers(window);
}

static void show_frames(GLFWwindow *window, int socket)
{
    uint8_t *pixels = NULL;
    for (struct size size, last = {0}; receive_whole(socket, &size, sizeof size); last = size) {
        if (size.width != last.width || size.height != last.height) {
            glfwSetWindowSize(window, size.width, size.height);
            glfwShowWindow(window);
            free(pixels);
            pixels = malloc(bytes_of(size));
        }
        if (!pixels || !receive_whole(socket, pixels, bytes_of(size)))
            break;
        draw(window, size, pixels);
        if (glfwWindowShouldClose(window) || glfwGetKey(window, GLFW_KEY_ESCAPE) == GLFW_PRESS ||
            !send_whole(socket, "", 1))
            break;
    }
    free(pixels);
}

static _Noreturn void run_window(const char *title, int socket)
{
    signal(SIGINT, SIG_IGN); // it ends when the replay does
    GLFWwindow *window = NULL;
    if (glfwInit()) {
        glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
        window = glfwCreateWindow(1, 1, title, NULL, NULL);
    }
    const char *cause = NULL;
    glfwGetError(&cause);
    struct opening opening = {""};
    if (!window)
        snprintf(opening.failure, sizeof opening.failure, "%s",
                 cause ? cause : "GLFW gives no cause");
    if (send_whole(socket, &opening, sizeof opening) && window)
        show_frames(window, socket);
    glfwTerminate();
    _exit(0);
}

struct frame_window *frame_window_open(const char *title, struct text *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        text_print(error, "cannot open a window: %s", strerror(errno));
        return NULL;
    }
    fflush(NULL);
    struct frame_window *window = NEW(struct frame_window);
    *window = (struct frame_window){fork(), ends[0]};
    if (window->child == 0) {
        close(ends[0]);
        run_window(title, ends[1]);
    }
    close(ends[1]);
    struct opening opening;
    if (!receive_whole(window->socket, &opening, sizeof opening))
        opening = (struct opening){"its process crashed or could not be started"};
    if (!*opening.failure)
        return window;
    text_print(error, "cannot open a window: %s", opening.failure);
    frame_window_close(window);
    return NULL;
}

bool frame_window_show(struct frame_window *window, struct frame frame)
{
    struct size size = {frame.width, frame.height};
    char shown;
    return send_whole(window->socket, &size, sizeof size) &&
           send_whole(window->socket, frame.pixels, bytes_of(size)) &&
           receive_whole(window->socket, &shown, 1);
}

void frame_window_close(struct frame_window *window)
{
    shutdown(window->socket, SHUT_RDWR);
    close(window->socket);
    if (window->child > 0)
        waitpid(window->child, NULL, 0);
    free(window);
}
