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
