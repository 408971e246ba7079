// Showing a surface in a window or pixmap of an X server. All of this needs layer_lock.
#pragma once

#include "validator/report/frames.h"

#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <xcb/xcb.h>

// Requests go through xcb and are checked, so that no error of ours reaches the program's handler.
struct x11_connection {
    Display *display;      // NULL if the program uses xcb alone
    xcb_connection_t *xcb; // NULL once the program has closed the display
};

// Each of these gives the same connection for the same argument, and it is never freed.
struct x11_connection *x11_connection_of_display(Display *display);
struct x11_connection *x11_connection_of_xcb(xcb_connection_t *xcb);

// The visuals that frames can be shown in, with the default one first. Returns how many there are.
int x11_visuals(const struct x11_connection *connection, int screen, xcb_visualid_t *visuals,
                int room);

struct x11_target {
    struct x11_connection *connection;
    xcb_drawable_t drawable;
    int width, height, depth;
};

// Asks for its size and depth. False, with those left alone, if the drawable does not exist.
bool x11_target_measure(struct x11_target *target);
// Returns once the server has the frame. Does nothing if the drawable is gone.
void x11_target_show(const struct x11_target *target, struct frame frame);
