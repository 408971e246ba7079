// Preloaded, it appends the time of each frame that Mesa's software drivers show on X11 to the file
// that FRAME_CLOCK names. It sees no GL call, so it works alike under any tracer.
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define PARAMETERS                                                                                 \
    void *display, unsigned long window, void *gc, void *image, int source_x, int source_y, int x, \
        int y, unsigned width, unsigned height, int notify

__attribute__((visibility("default"))) int XShmPutImage(PARAMETERS);
int XShmPutImage(PARAMETERS)
{
    static int (*next)(PARAMETERS), file;
    if (!next) {
        const char *path = getenv("FRAME_CLOCK");
        next = (int (*)(PARAMETERS))dlsym(dlopen("libXext.so.6", RTLD_LAZY), __func__);
        file = path ? open(path, O_WRONLY | O_CREAT | O_APPEND, 0666) : -1;
    }
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    dprintf(file, "%lld.%09ld\n", (long long)now.tv_sec, now.tv_nsec);
    return next(display, window, gc, image, source_x, source_y, x, y, width, height, notify);
}
