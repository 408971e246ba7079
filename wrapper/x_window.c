#include "wrapper/x_window.h"

#include "wrapper/window_system.h"

#include <X11/Xlibint.h>

// Xlib offers each error to these before the program's handler, which is one for all threads and so
// cannot be swapped for a moment.
static Bool swallow_error(Display *display, xReply *reply, char *bytes, int size, XPointer drawable)
{
    (void)display, (void)bytes, (void)size;
    return reply->generic.type == X_Error && reply->error.majorCode == X_GetGeometry &&
           reply->error.resourceID == *(const Drawable *)drawable;
}

bool x_window_measure(Display *display, Drawable drawable, int *width, int *height)
{
    LockDisplay(display);
    _XAsyncHandler handler = {display->async_handlers, swallow_error, (XPointer)&drawable};
    display->async_handlers = &handler;
    UnlockDisplay(display);

    Window root;
    int x, y;
    unsigned across, down, border, depth;
    bool exists =
        DRIVER(XGetGeometry)(display, drawable, &root, &x, &y, &across, &down, &border, &depth);

    LockDisplay(display);
    _XAsyncHandler **link = &display->async_handlers;
    while (*link != &handler)
        link = &(*link)->next;
    *link = handler.next;
    UnlockDisplay(display);
    if (exists) {
        *width = (int)across;
        *height = (int)down;
    }
    return exists;
}
