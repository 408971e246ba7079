// Fills a texture of every format with random bits and reads it back as floats or integers, so that
// `diff` holds each of the reference's decoders against a driver's.
#include "formats/pixel/compressed.h"
#include "formats/pixel/layout.h"

#include <stdlib.h>

// The generated header and the system's both define GL's names.
void open_headless(int size);
void glBindTexture(GLenum target, GLuint texture);
void glTexImage2D(GLenum target, GLint level, GLint internal_format, GLsizei width, GLsizei height,
                  GLint border, GLenum format, GLenum type, const void *pixels);
void glCompressedTexImage2D(GLenum target, GLint level, GLenum internal_format, GLsizei width,
                            GLsizei height, GLint border, GLsizei size, const void *blocks);
void glGetTexImage(GLenum target, GLint level, GLenum format, GLenum type, void *pixels);

enum {
    SIZE = 120 // a whole number of blocks in every format
};

static void try_format(const struct pixel_format *format, const uint8_t *bits)
{
    static float read[SIZE * SIZE * 4];
    bool integer = pixel_format_is_integer(format);
    GLenum client_format = integer ? GL_RGBA_INTEGER : GL_RGBA;
    GLenum integer_type = format->component_type == GL_INT ? GL_INT : GL_UNSIGNED_INT;
    if (format->compression)
        glCompressedTexImage2D(GL_TEXTURE_2D, 0, format->internal_format, SIZE, SIZE, 0,
                               SIZE * SIZE / pixel_block_texels(format) * format->size, bits);
    else
        glTexImage2D(GL_TEXTURE_2D, 0, (GLint)format->internal_format, SIZE, 2, 0, client_format,
                     integer ? integer_type : GL_UNSIGNED_SHORT, bits);
    glGetTexImage(GL_TEXTURE_2D, 0, client_format, integer ? integer_type : GL_FLOAT, read);
}

static void randomize(uint8_t *bytes, size_t size)
{
    static unsigned seed = 1;
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(rand_r(&seed) >> 8);
}

int main(void)
{
    static uint8_t bits[SIZE * SIZE];

    open_headless(1);
    for (GLuint i = 0; i < pixel_format_count; i++) {
        const struct pixel_format *format = &pixel_formats[i];
        randomize(bits, sizeof bits);
        glBindTexture(GL_TEXTURE_2D, i + 1);
        // Few random ASTC blocks are legal.
        for (uint8_t *block = bits; format->compression && block < bits + sizeof bits;
             block += format->size)
            while (!pixel_block_is_decodable(format, block))
                randomize(block, format->size);
        // Mesa's FXT1 is a known divergence, and only ES has GL_BGRA8_EXT.
        if (pixel_format_is_color(format) && format->compression != PIXEL_FXT1 &&
            format->internal_format != GL_BGRA8_EXT)
            try_format(format, bits);
    }
    return 0;
}
