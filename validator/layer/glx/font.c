// glXUseXFont: the server draws each character, and we read it back into a display list.
#include "formats/base/alloc.h"
#include "validator/layer/glx/glx.h"
#include "validator/layer/prototypes.h"

#include <stdlib.h>

struct pen {
    Display *display;
    XFontStruct *font;
    Pixmap paper;
    GC ink;
    int width, height; // of the paper, which holds the largest character
};

// A bit for each pixel, with the bottom row first, and rows in whole bytes.
static uint8_t *read_bitmap(const struct pen *pen, int width, int height)
{
    size_t row_size = ((size_t)width + 7) / 8;
    uint8_t *bits = alloc_zeroed(row_size * (size_t)height, 1);
    XImage *image =
        XGetImage(pen->display, pen->paper, 0, 0, (unsigned)width, (unsigned)height, 1, XYPixmap);
    if (!image)
        return bits;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            if (XGetPixel(image, x, height - 1 - y))
                bits[(size_t)y * row_size + (size_t)x / 8] |= (uint8_t)(0x80 >> x % 8);
    XDestroyImage(image);
    return bits;
}

static void compile_character(const struct pen *pen, int code, GLuint list)
{
    XChar2b character = {(unsigned char)(code >> 8), (unsigned char)code};
    XCharStruct size;
    int unused;
    XTextExtents16(pen->font, &character, 1, &unused, &unused, &unused, &size);
    int width = size.rbearing - size.lbearing, height = size.ascent + size.descent;
    uint8_t *bits = NULL;
    if (width > 0 && height > 0) {
        XSetForeground(pen->display, pen->ink, 0);
        XFillRectangle(pen->display, pen->paper, pen->ink, 0, 0, (unsigned)pen->width,
                       (unsigned)pen->height);
        XSetForeground(pen->display, pen->ink, 1);
        XDrawString16(pen->display, pen->paper, pen->ink, -size.lbearing, size.ascent, &character,
                      1);
        bits = read_bitmap(pen, width, height);
    }
    glNewList(list, GL_COMPILE);
    glBitmap(bits ? width : 0, bits ? height : 0, (GLfloat)-size.lbearing,
             (GLfloat)(size.descent - 1), size.width, 0, bits);
    glEndList();
    free(bits);
}

GLX_ENTRY(void, glXUseXFont, Font font, int first, int count, int first_list)
{
    const struct egl_handle *surface = egl_current_draw();
    const struct x11_connection *connection = surface ? surface->target.connection : NULL;
    struct pen pen = {connection ? connection->display : NULL};
    pen.font = pen.display ? XQueryFont(pen.display, font) : NULL;
    if (!pen.font) {
        layer_announce_unsupported("glXUseXFont without a window and a font");
        return;
    }
    pen.width = pen.font->max_bounds.rbearing - pen.font->min_bounds.lbearing + 1;
    pen.height = pen.font->max_bounds.ascent + pen.font->max_bounds.descent + 1;
    pen.paper = XCreatePixmap(pen.display, DefaultRootWindow(pen.display), (unsigned)pen.width,
                              (unsigned)pen.height, 1);
    pen.ink = XCreateGC(pen.display, pen.paper, GCFont, &(XGCValues){.font = font});

    struct context *context = layer_context();
    struct pixel_store unpack = context->unpack;
    context->unpack = (struct pixel_store){1};
    for (int i = 0; i < count; i++)
        compile_character(&pen, first + i, (GLuint)(first_list + i));
    context->unpack = unpack;

    XFreeGC(pen.display, pen.ink);
    XFreePixmap(pen.display, pen.paper);
    XFreeFontInfo(NULL, pen.font, 1);
}
