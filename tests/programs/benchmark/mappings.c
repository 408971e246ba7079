// benchmark_mappings WORK COUNT: draws so many points beside a persistent mapping of 64 MiB, and
// prints the seconds that the calls took. Waits for the driver are not counted.
#include "tests/programs/benchmark/clock.h"
#include "tests/programs/support/scene.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    RING_SIZE = 64 << 20,
    // Each draw takes a slot of the ring, which has its uniforms, vertices and indices.
    SLOT_SIZE = 256,
    VERTICES_AT = 64,
    VERTEX_SIZE = 16,
    INDICES_AT = 128,
    POINTS = 3,
    DRAWS_IN_A_FRAME = 200,
};

static GLubyte *ring;
static GLuint ring_name;

static void untouched(size_t slot)
{
    (void)slot;
    glDrawArrays(GL_POINTS, 0, POINTS);
}

static void fill(size_t slot)
{
    float values[INDICES_AT / sizeof(float)];
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        values[i] = (float)(slot + i) / RING_SIZE;
    memcpy(ring + slot, values, sizeof values);
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, ring_name, (GLintptr)slot, VERTICES_AT);
}

static void arrays(size_t slot)
{
    fill(slot);
    glDrawArrays(GL_POINTS, (GLint)((slot + VERTICES_AT) / VERTEX_SIZE), POINTS);
}

static void indexed(size_t slot)
{
    fill(slot);
    memcpy(ring + slot + INDICES_AT, (GLushort[POINTS]){2, 0, 1}, POINTS * sizeof(GLushort));
    glBindVertexBuffer(0, ring_name, (GLintptr)slot + VERTICES_AT, VERTEX_SIZE);
    glDrawElements(GL_POINTS, POINTS, GL_UNSIGNED_SHORT, (void *)(slot + INDICES_AT));
}

static void open_ring(bool is_read)
{
    const GLbitfield access = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    GLuint array;
    open_headless_core(16);
    glCreateBuffers(1, &ring_name);
    glNamedBufferStorage(ring_name, RING_SIZE, NULL, access);
    ring = memset(glMapNamedBufferRange(ring_name, 0, RING_SIZE, access), 1, RING_SIZE);
    glCreateVertexArrays(1, &array);
    glBindVertexArray(array);
    use_stages(is_read ? "#version 330\nin vec4 place; uniform Block { vec4 shift[4]; };"
                         "void main() { gl_Position = vec4(place.xyz + shift[3].xyz, 1); }"
                       : "#version 330\nvoid main() { gl_Position = vec4(0, 0, 0, 1); }",
               NULL, "#version 330\nout vec4 color; void main() { color = vec4(1); }");
    if (!is_read)
        return;
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, ring_name);
    glBindVertexBuffer(0, ring_name, 0, VERTEX_SIZE);
    glEnableVertexAttribArray(0);
}

static double time_draws(void (*draw)(size_t slot), size_t count)
{
    draw(0);
    double total = 0;
    for (size_t done = 0; done < count;) {
        glFinish();
        double start = seconds();
        for (int i = 0; i < DRAWS_IN_A_FRAME && done < count; i++)
            draw(++done * SLOT_SIZE % RING_SIZE);
        total += seconds() - start;
    }
    return total;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*draw)(size_t slot);
    } works[] = {{"untouched", untouched}, {"arrays", arrays}, {"indexed", indexed}};
    for (size_t i = 0; argc == 3 && i < sizeof works / sizeof *works; i++) {
        if (strcmp(works[i].name, argv[1]) != 0)
            continue;
        open_ring(works[i].draw != untouched);
        printf("%.9f\n", time_draws(works[i].draw, strtoul(argv[2], NULL, 10)));
        return 0;
    }
    return 2;
}
