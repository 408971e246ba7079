#include "formats/checkpoint/pixels.h"

#include "formats/checkpoint/calls.h"

#include <stdlib.h>

#define COLOR GL_COLOR_ATTACHMENT0, GL_COLOR_BUFFER_BIT
#define DEPTH GL_DEPTH_ATTACHMENT, GL_DEPTH_BUFFER_BIT
#define DEPTH_STENCIL GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT
#define STENCIL GL_STENCIL_ATTACHMENT, GL_STENCIL_BUFFER_BIT
#define ANY_TYPE 0

// The first row that holds an image's bits serves it.
static const struct {
    struct image_traits holds;
    struct pixel_form form;
} forms[] = {
    {{GL_FLOAT, 0, 32, 0}, {GL_DEPTH_COMPONENT, GL_FLOAT, 4, GL_DEPTH_COMPONENT32F, DEPTH}},
    {{GL_FLOAT, 0, 32, 8},
     {GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV, 8, GL_DEPTH32F_STENCIL8, DEPTH_STENCIL}},
    {{ANY_TYPE, 0, 0, 16}, {GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, 1, GL_STENCIL_INDEX8, STENCIL}},
    {{ANY_TYPE, 0, 16, 0}, {GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, 2, GL_DEPTH_COMPONENT16, DEPTH}},
    {{ANY_TYPE, 0, 24, 0}, {GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, 4, GL_DEPTH_COMPONENT24, DEPTH}},
    {{ANY_TYPE, 0, 32, 0}, {GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, 4, GL_DEPTH_COMPONENT32, DEPTH}},
    {{ANY_TYPE, 0, 24, 8},
     {GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, 4, GL_DEPTH24_STENCIL8, DEPTH_STENCIL}},
    {{GL_UNSIGNED_NORMALIZED, 8}, {GL_RGBA, GL_UNSIGNED_BYTE, 4, GL_RGBA8, COLOR}},
    {{GL_UNSIGNED_NORMALIZED, 10},
     {GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, 4, GL_RGB10_A2, COLOR}},
    {{GL_UNSIGNED_NORMALIZED, 16}, {GL_RGBA, GL_UNSIGNED_SHORT, 8, GL_RGBA16, COLOR}},
    {{GL_SIGNED_NORMALIZED, 8}, {GL_RGBA, GL_BYTE, 4, GL_RGBA8_SNORM, COLOR}},
    {{GL_SIGNED_NORMALIZED, 16}, {GL_RGBA, GL_SHORT, 8, GL_RGBA16_SNORM, COLOR}},
    {{GL_INT, 32}, {GL_RGBA_INTEGER, GL_INT, 16, GL_RGBA32I, COLOR}},
    {{GL_UNSIGNED_INT, 32}, {GL_RGBA_INTEGER, GL_UNSIGNED_INT, 16, GL_RGBA32UI, COLOR}},
    {{ANY_TYPE, 32}, {GL_RGBA, GL_FLOAT, 16, GL_RGBA32F, COLOR}},
};

struct pixel_form pixel_form_of(const struct image_traits *traits)
{
    size_t i = 0;
    for (; i + 1 < COUNT_OF(forms); i++) {
        const struct image_traits *holds = &forms[i].holds;
        if ((!holds->component_type || holds->component_type == traits->component_type) &&
            traits->color_bits <= holds->color_bits && traits->depth_bits <= holds->depth_bits &&
            traits->stencil_bits <= holds->stencil_bits)
            break;
    }
    struct pixel_form form = forms[i].form;
    if (traits->srgb && form.internal_format == GL_RGBA8)
        form.internal_format = GL_SRGB8_ALPHA8;
    return form;
}

size_t pixel_form_size(const struct pixel_form *form, int width, int height, int depth)
{
    struct pixel_layout layout;
    return pixel_layout_plain(&(struct pixel_store){4}, form->format, form->type, 3, width, height,
                              depth, &layout) &&
                   layout.end <= INT32_MAX
               ? layout.end
               : 0;
}

static void attach(struct ledger *ledger, enum where where, GLenum framebuffer, GLenum attachment,
                   const struct attachable *image)
{
    bool layered = image->target == GL_TEXTURE_3D || image->target == GL_TEXTURE_2D_ARRAY ||
                   image->target == GL_TEXTURE_CUBE_MAP_ARRAY ||
                   image->target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY;
    if (image->target == GL_RENDERBUFFER)
        CALL(ledger, where, glFramebufferRenderbuffer, {framebuffer}, {attachment},
             {GL_RENDERBUFFER}, {image->name});
    else if (layered)
        CALL(ledger, where, glFramebufferTextureLayer, {framebuffer}, {attachment}, {image->name},
             {.i = image->level}, {.i = image->layer});
    else
        CALL(ledger, where, glFramebufferTexture2D, {framebuffer}, {attachment}, {image->target},
             {image->name}, {.i = image->level});
}

// A new framebuffer with this one attachment, bound to `target`.
static GLuint frame(struct ledger *ledger, enum where where, GLenum target,
                    const struct pixel_form *form, const struct attachable *image)
{
    GLuint name = spare_create(ledger, where, API_NAME_FRAMEBUFFER);
    bind_name(ledger, where, API_NAME_FRAMEBUFFER, target, name);
    attach(ledger, where, target, form->attachment, image);
    // Before GL 4.1, a framebuffer is incomplete if it draws or reads a buffer that it lacks.
    if (form->mask != GL_COLOR_BUFFER_BIT && !ledger_features(ledger)->es) {
        if (target != GL_READ_FRAMEBUFFER)
            CALL(ledger, where, glDrawBuffer, {GL_NONE});
        if (target != GL_DRAW_FRAMEBUFFER)
            CALL(ledger, where, glReadBuffer, {GL_NONE});
    }
    return name;
}

static bool blit(struct ledger *ledger, enum where where, const struct attachable *image,
                 GLbitfield mask)
{
    union api_value width = {.i = image->width}, height = {.i = image->height};
    return CALL(ledger, where, glBlitFramebuffer, {0}, {0}, width, height, {0}, {0}, width, height,
                {mask}, {GL_NEAREST});
}

// From the framebuffer that is bound for reading. The caller frees them.
static uint8_t *read_pixels(struct ledger *ledger, const struct attachable *image,
                            const struct pixel_form *form)
{
    size_t size = pixel_form_size(form, image->width, image->height, 1);
    uint8_t *pixels = size ? calloc(1, size) : NULL;
    if (pixels && CALL_WITH(ledger, ON_DRIVER, glReadPixels, size, {0}, {0}, {.i = image->width},
                            {.i = image->height}, {form->format}, {form->type}, {.p = pixels}))
        return pixels;
    free(pixels);
    return NULL;
}

static uint8_t *read_resolved(struct ledger *ledger, const struct attachable *image,
                              const struct pixel_form *form)
{
    size_t mark = borrow_mark(ledger);
    struct attachable resolved = {GL_RENDERBUFFER,
                                  spare_create(ledger, ON_DRIVER, API_NAME_RENDERBUFFER)};
    borrow_binding(ledger, ON_DRIVER, API_NAME_RENDERBUFFER, GL_RENDERBUFFER, resolved.name);
    CALL(ledger, ON_DRIVER, glRenderbufferStorage, {GL_RENDERBUFFER}, {image->internal_format},
         {.i = image->width}, {.i = image->height});
    give_back(ledger, mark);
    GLuint framebuffer = frame(ledger, ON_DRIVER, GL_DRAW_FRAMEBUFFER, form, &resolved);
    bool blitted = blit(ledger, ON_DRIVER, image, form->mask);
    bind_name(ledger, ON_DRIVER, API_NAME_FRAMEBUFFER, GL_READ_FRAMEBUFFER, framebuffer);
    uint8_t *pixels = blitted ? read_pixels(ledger, image, form) : NULL;
    spare_delete(ledger, ON_DRIVER, API_NAME_FRAMEBUFFER, framebuffer);
    spare_delete(ledger, ON_DRIVER, API_NAME_RENDERBUFFER, resolved.name);
    return pixels;
}

// To the framebuffer that is bound for drawing.
static void write_blit(struct ledger *ledger, const struct attachable *image,
                       const struct pixel_form *form, uint8_t *pixels)
{
    struct attachable source = {GL_TEXTURE_2D, spare_create(ledger, IN_TRACE, API_NAME_TEXTURE)};
    // The caller may have borrowed this binding, on both sides.
    GLuint bound = bound_name(ledger, API_NAME_TEXTURE, GL_TEXTURE_2D);
    const struct ledger_object *known = object_of(ledger, API_NAME_TEXTURE, bound);
    bool restores = known && (ledger->context->trace_has_state || bound == image->name);
    bind_name(ledger, IN_TRACE, API_NAME_TEXTURE, GL_TEXTURE_2D, source.name);
    CALL_WITH(ledger, IN_TRACE, glTexImage2D, pixel_form_size(form, image->width, image->height, 1),
              {GL_TEXTURE_2D}, {0}, {form->internal_format}, {.i = image->width},
              {.i = image->height}, {0}, {form->format}, {form->type}, {.p = pixels});
    bind_name(ledger, IN_TRACE, API_NAME_TEXTURE, GL_TEXTURE_2D,
              restores && !ledger_lacks(ledger, known->written_in) ? bound : 0);
    GLuint framebuffer = frame(ledger, IN_TRACE, GL_READ_FRAMEBUFFER, form, &source);
    blit(ledger, IN_TRACE, image, form->mask);
    spare_delete(ledger, IN_TRACE, API_NAME_FRAMEBUFFER, framebuffer);
    spare_delete(ledger, IN_TRACE, API_NAME_TEXTURE, source.name);
    ledger->lanes[ledger->lane].wrote_drawn_images = true;
}

// ES blits to no multisampled image, and old GL has no texture of stencil alone.
static bool can_blit_to(struct ledger *ledger, const struct attachable *image,
                        const struct pixel_form *form)
{
    const struct api_features *features = ledger_features(ledger);
    return features->version >= 30 && !(features->es && image->samples) &&
           (form->format != GL_STENCIL_INDEX || features->version >= (features->es ? 32 : 44));
}

static void borrow_for_blits(struct ledger *ledger)
{
    borrow_binding(ledger, IN_BOTH, API_NAME_FRAMEBUFFER, GL_FRAMEBUFFER, 0);
    borrow_disabled(ledger, IN_BOTH, GL_SCISSOR_TEST);
    borrow_disabled(ledger, IN_BOTH, GL_RASTERIZER_DISCARD);
    if (!ledger_features(ledger)->es)
        borrow_disabled(ledger, IN_BOTH, GL_FRAMEBUFFER_SRGB);
}

static void note_losses(struct ledger *ledger, const struct attachable *image, bool written)
{
    if (!written && image->traits.color_bits && !image->samples && image->name &&
        image->target != GL_RENDERBUFFER)
        write_loss(ledger, LOSS_CERTAIN, "the texels of a texture that this API cannot read");
    else if (!written)
        write_loss(ledger, LOSS_IF_NOT_CLEARED,
                   "what was drawn in a window, depth or multisampled buffer that this API "
                   "cannot copy");
    else if (image->samples)
        write_loss(ledger, LOSS_IF_NOT_CLEARED,
                   "how the samples of a pixel differed in a multisampled buffer");
}

// ES 2.0 has no blits, and takes only the format that the texture was made in.
static bool upload_directly(struct ledger *ledger, const struct attachable *image,
                            const struct pixel_form *form, uint8_t *pixels)
{
    if (image->internal_format != GL_RGBA || image->target == GL_RENDERBUFFER)
        return false;
    ledger->lanes[ledger->lane].wrote_drawn_images = true;
    return CALL_WITH(ledger, IN_TRACE, glTexSubImage2D,
                     pixel_form_size(form, image->width, image->height, 1), {image->target},
                     {.i = image->level}, {0}, {0}, {.i = image->width}, {.i = image->height},
                     {form->format}, {form->type}, {.p = pixels});
}

void write_pixels_by_blit(struct ledger *ledger, const struct attachable *image)
{
    const struct pixel_form form = pixel_form_of(&image->traits);
    size_t mark = borrow_mark(ledger);
    borrow_for_blits(ledger);
    GLuint framebuffer = frame(ledger, ON_DRIVER, GL_FRAMEBUFFER, &form, image);
    uint8_t *pixels =
        image->samples ? read_resolved(ledger, image, &form) : read_pixels(ledger, image, &form);
    spare_delete(ledger, ON_DRIVER, API_NAME_FRAMEBUFFER, framebuffer);
    bool written = pixels && can_blit_to(ledger, image, &form);
    if (written) {
        framebuffer = frame(ledger, IN_TRACE, GL_DRAW_FRAMEBUFFER, &form, image);
        write_blit(ledger, image, &form, pixels);
        spare_delete(ledger, IN_TRACE, API_NAME_FRAMEBUFFER, framebuffer);
    } else if (pixels) {
        written = upload_directly(ledger, image, &form, pixels);
    }
    note_losses(ledger, image, written);
    free(pixels);
    give_back(ledger, mark);
}

static void write_window_buffer(struct ledger *ledger, const struct attachable *window,
                                GLbitfield buffers)
{
    struct pixel_form form = pixel_form_of(&window->traits);
    form.mask &= buffers;
    if (!form.mask)
        return;
    uint8_t *pixels =
        can_blit_to(ledger, window, &form) ? read_pixels(ledger, window, &form) : NULL;
    if (pixels)
        write_blit(ledger, window, &form, pixels);
    note_losses(ledger, window, pixels);
    free(pixels);
}

void write_window_pixels(struct ledger *ledger, const struct trace_surface *surface,
                         GLbitfield buffers)
{
    const struct trace_config *config = &surface->config;
    struct attachable window = {
        .width = surface->width, .height = surface->height, .samples = config->samples};
    size_t mark = borrow_mark(ledger);
    borrow_pixel_stores(ledger);
    borrow_for_blits(ledger);
    // A blit goes to the buffers that are chosen for drawing, so the first of those is read.
    GLint chosen = ask_state(ledger, GL_READ_BUFFER);
    GLint drawn = ledger_features(ledger)->es ? GL_BACK : ask_state(ledger, GL_DRAW_BUFFER);
    CALL(ledger, ON_DRIVER, glReadBuffer, {.i = drawn == GL_FRONT_AND_BACK ? GL_BACK : drawn});
    window.traits =
        (struct image_traits){config->floating_point ? GL_FLOAT : GL_UNSIGNED_NORMALIZED,
                              config->red_bits, .srgb = config->srgb};
    write_window_buffer(ledger, &window, buffers);
    CALL(ledger, ON_DRIVER, glReadBuffer, {.i = chosen});
    window.traits =
        (struct image_traits){GL_UNSIGNED_NORMALIZED, 0, config->depth_bits, config->stencil_bits};
    if (config->depth_bits || config->stencil_bits)
        write_window_buffer(ledger, &window, buffers);
    give_back(ledger, mark);
}
