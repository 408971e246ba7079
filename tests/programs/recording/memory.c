// Memory that reaches the driver by other ways than an argument.
#include "tests/programs/recording/habits.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static GLubyte *map_new_buffer(GLenum target, GLbitfield flags)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferStorage(target, 1 << 14, NULL,
                    GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT);
    return glMapBufferRange(target, 4096, 8192, GL_MAP_WRITE_BIT | flags);
}

HABIT(lets_the_kernel_fill_a_coherent_map)
{
    GLubyte *mapping =
        map_new_buffer(GL_PIXEL_UNPACK_BUFFER, GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT);
    int ends[2];
    EXPECT(pipe(ends) == 0 && write(ends[1], "KkkkLlll", 8) == 8);
    for (int round = 0; round < 2; round++) {
        EXPECT(read(ends[0], mapping + 5000, 4) == 4);
        define_texel(1, (void *)(4096 + 5000));
        EXPECT(first_texel() == 'K' + round);
    }
}

HABIT(flushes_a_map_and_recycles_its_name)
{
    for (int round = 0; round < 2; round++) {
        GLubyte *mapping = map_new_buffer(GL_COPY_READ_BUFFER,
                                          GL_MAP_PERSISTENT_BIT | GL_MAP_FLUSH_EXPLICIT_BIT),
                found = 0;
        mapping[100] = (GLubyte)(40 + round);
        glFlushMappedBufferRange(GL_COPY_READ_BUFFER, 100, 1);
        glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER, 4096 + 100, 0, 1);
        glGetBufferSubData(GL_COPY_READ_BUFFER, 0, 1, &found);
        EXPECT(found == 40 + round);
        GLint buffer;
        glGetIntegerv(GL_COPY_READ_BUFFER, &buffer);
        glDeleteBuffers(1, (GLuint *)&buffer);
    }
}

// Room for `size` bytes, after which nothing can be read.
static GLubyte *before_a_hole(size_t size)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    GLubyte *pages =
        mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    EXPECT(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    return pages + page - size;
}

HABIT(ends_an_image_at_a_page)
{
    enum {
        STRIDE = 16,
        FIRST = STRIDE + 3
    };
    GLubyte *pixels = before_a_hole(FIRST + STRIDE + 6);
    pixels[FIRST] = 'P';
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 5);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 1);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    EXPECT(first_texel() == 'P');
}

HABIT(claims_a_loose_index_range)
{
    static const GLfloat cover[] = {0, 0, -1, -1, 3, -1, -1, 3};
    GLubyte pixel[4];
    glVertexPointer(2, GL_FLOAT, 0, memcpy(before_a_hole(sizeof cover), cover, sizeof cover));
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawRangeElements(GL_TRIANGLES, 0, 3, 3, GL_UNSIGNED_BYTE, (GLubyte[]){1, 2, 3});
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    EXPECT(pixel[0] == 255);
}

HABIT(uploads_one_image_again_and_again)
{
    enum {
        SIDE = 512
    };
    static GLuint noise[SIDE * SIDE];
    for (GLuint i = 0, bits = 1; i < SIDE * SIDE; i++)
        noise[i] = bits = bits * 1664525 + 1013904223;
    for (int round = 0; round < 30; round++)
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise);
}

HABIT(packs_and_unpacks_at_offsets_in_es3)
{
    GLuint buffers[2];
    open_headless_es3(4);
    glGenBuffers(2, buffers);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, buffers[0]);
    glBufferData(GL_PIXEL_PACK_BUFFER, 64, (GLubyte[64]){0}, GL_STREAM_READ);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffers[1]);
    glBufferData(GL_PIXEL_UNPACK_BUFFER, 12, "........Oooo", GL_STATIC_DRAW);
    define_texel(1, (void *)8);
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (void *)16);
    EXPECT(((GLubyte *)glMapBufferRange(GL_PIXEL_PACK_BUFFER, 0, 64, GL_MAP_READ_BIT))[16] == 'O');
    glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
}

HABIT(skips_images_of_a_volume)
{
    enum {
        IMAGE = 3 * 8,
        FIRST = 2 * IMAGE + 8
    };
    GLubyte *pixels = before_a_hole(FIRST + IMAGE + 2), found[8];
    pixels[FIRST] = 'V';
    pixels[FIRST + IMAGE] = 'W';
    glPixelStorei(GL_UNPACK_ALIGNMENT, 8);
    glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 3);
    glPixelStorei(GL_UNPACK_SKIP_IMAGES, 2);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 1);

    glTexImage3D(GL_TEXTURE_3D, 0, GL_R16, 1, 1, 2, 0, GL_RED, GL_UNSIGNED_SHORT, pixels);
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RED, GL_UNSIGNED_SHORT, memset(found, 0, sizeof found));
    EXPECT(found[0] == 'V' && found[4] == 'W');
}

HABIT(skips_compressed_blocks)
{
    enum {
        BLOCK = 8,
        FIRST = 3 * BLOCK + BLOCK
    };
    GLubyte *blocks = before_a_hole(FIRST + BLOCK), found[BLOCK];
    blocks[FIRST] = 'C';
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_SIZE, BLOCK);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, 4);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 12);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 4);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 4);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, BLOCK, blocks);
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, found);
    EXPECT(found[0] == 'C');
}

HABIT(frees_an_image_and_names_it_in_a_bad_call)
{
    const size_t size = 1 << 20;
    void *pixels =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    munmap((char *)pixels + size / 2, 4096);
    glTexImage2D(GL_TEXTURE_2D, -1, GL_RGBA8, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    EXPECT(glGetError() == GL_INVALID_VALUE);
}

HABIT(moves_a_client_array_between_draws)
{
    static const GLfloat cover[] = {-1, -1, 3, -1, -1, 3};
    static const GLubyte colors[2][12] = {{'A', 0, 0, 0, 'A', 0, 0, 0, 'A'},
                                          {'B', 0, 0, 0, 'B', 0, 0, 0, 'B'}};
    glVertexPointer(2, GL_FLOAT, 0, cover);
    glEnableClientState(GL_VERTEX_ARRAY);
    for (int round = 0; round < 4; round++) {
        GLubyte pixel[4];
        if (round == 1)
            glEnableClientState(GL_COLOR_ARRAY);
        if (round == 2)
            glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
        if (round % 2 == 0)
            glColorPointer(4, GL_UNSIGNED_BYTE, 0, colors[round / 2]);
        if (round == 3) {
            glPopClientAttrib();
            // Mesa 25.0 keeps the array from before the pop until something else is drawn.
            glRectf(2, 2, 3, 3);
        }
        glDrawArrays(GL_TRIANGLES, 0, 3);
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
        EXPECT(pixel[0] == (GLubyte) "\377ABA"[round]);
    }
}
