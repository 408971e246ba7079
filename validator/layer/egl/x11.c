#include "validator/layer/egl/x11.h"

#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "validator/layer/layer.h"

#include <X11/Xlib-xcb.h>
#include <X11/Xlibint.h>
#include <stdlib.h>

enum {
    SHOWN_DEPTH = 24,
    DEPTH_WITH_ALPHA = 32,
    // Every server takes a request of this size.
    BYTES_IN_A_REQUEST = 240 * 1024,
};

static struct id_map connections; // by the address of their xcb connection

struct x11_connection *x11_connection_of_xcb(xcb_connection_t *xcb)
{
    struct x11_connection *connection = id_map_get(&connections, (uintptr_t)xcb);
    if (!connection) {
        connection = NEW(struct x11_connection);
        connection->xcb = xcb;
        id_map_put(&connections, (uintptr_t)xcb, connection);
    }
    return connection;
}

static int forget_display(Display *display, XExtCodes *codes)
{
    (void)codes;
    layer_lock();
    struct x11_connection *connection =
        id_map_remove(&connections, (uintptr_t)XGetXCBConnection(display));
    *connection = (struct x11_connection){0};
    layer_unlock();
    return 0;
}

struct x11_connection *x11_connection_of_display(Display *display)
{
    struct x11_connection *connection = x11_connection_of_xcb(XGetXCBConnection(display));
    if (!connection->display) {
        connection->display = display;
        XESetCloseDisplay(display, XAddExtension(display)->extension, forget_display);
    }
    return connection;
}

static bool can_show_in(const xcb_visualtype_t *visual)
{
    return visual->_class == XCB_VISUAL_CLASS_TRUE_COLOR && visual->red_mask == 0xFF0000 &&
           visual->blue_mask == 0xFF;
}

int x11_visuals(const struct x11_connection *connection, int screen, xcb_visualid_t *visuals,
                int room)
{
    if (!connection->xcb)
        return 0;
    xcb_screen_iterator_t screens = xcb_setup_roots_iterator(xcb_get_setup(connection->xcb));
    for (; screens.rem && screen > 0; screen--)
        xcb_screen_next(&screens);
    if (!screens.rem)
        return 0;
    int count = 0;
    for (xcb_depth_iterator_t depths = xcb_screen_allowed_depths_iterator(screens.data); depths.rem;
         xcb_depth_next(&depths)) {
        const xcb_visualtype_t *types = xcb_depth_visuals(depths.data);
        for (int i = 0; depths.data->depth == SHOWN_DEPTH && i < depths.data->visuals_len; i++) {
            if (!can_show_in(&types[i]))
                continue;
            bool is_default = types[i].visual_id == screens.data->root_visual;
            if (count < room) {
                visuals[count] = is_default && count ? visuals[0] : types[i].visual_id;
                count++;
            }
            if (is_default)
                visuals[0] = types[i].visual_id;
        }
    }
    return count;
}

bool x11_target_measure(struct x11_target *target)
{
    xcb_connection_t *xcb = target->connection->xcb;
    xcb_generic_error_t *error = NULL;
    xcb_get_geometry_reply_t *reply =
        xcb ? xcb_get_geometry_reply(xcb, xcb_get_geometry(xcb, target->drawable), &error) : NULL;
    free(error);
    if (!reply)
        return false;
    target->width = reply->width;
    target->height = reply->height;
    target->depth = reply->depth;
    free(reply);
    return true;
}

// X counts rows from the top.
static void convert_row(struct frame frame, int y, bool least_first, uint8_t *out)
{
    static const int orders[2][4] = {{3, 0, 1, 2}, {2, 1, 0, 3}};
    const int *order = orders[least_first];
    const uint8_t *in = frame.pixels + (size_t)(frame.height - 1 - y) * (size_t)frame.width * 4;
    for (int x = 0; x < frame.width; x++, in += 4)
        for (int byte = 0; byte < 4; byte++)
            *out++ = in[order[byte]];
}

void x11_target_show(const struct x11_target *target, struct frame frame)
{
    xcb_connection_t *xcb = target->connection->xcb;
    if (!xcb || !frame.width || (target->depth != SHOWN_DEPTH && target->depth != DEPTH_WITH_ALPHA))
        return;
    bool least_first = xcb_get_setup(xcb)->image_byte_order == XCB_IMAGE_ORDER_LSB_FIRST;
    int row_size = frame.width * 4;
    int rows_at_once = BYTES_IN_A_REQUEST / row_size;
    uint8_t *rows = alloc_zeroed(BYTES_IN_A_REQUEST, 1);
    xcb_gcontext_t pen = xcb_generate_id(xcb);
    xcb_discard_reply(xcb, xcb_create_gc_checked(xcb, pen, target->drawable, 0, NULL).sequence);
    for (int top = 0; top < frame.height; top += rows_at_once) {
        int count = frame.height - top < rows_at_once ? frame.height - top : rows_at_once;
        for (int row = 0; row < count; row++)
            convert_row(frame, top + row, least_first, rows + (size_t)row * (size_t)row_size);
        xcb_void_cookie_t put =
            xcb_put_image_checked(xcb, XCB_IMAGE_FORMAT_Z_PIXMAP, target->drawable, pen,
                                  (uint16_t)frame.width, (uint16_t)count, 0, (int16_t)top, 0,
                                  (uint8_t)target->depth, (uint32_t)(count * row_size), rows);
        xcb_discard_reply(xcb, put.sequence);
    }
    free(xcb_request_check(xcb, xcb_free_gc_checked(xcb, pen)));
    free(rows);
}
