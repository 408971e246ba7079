// An inquiry computes mipmaps late or never. Whatever is read back must be as it is without one.
#include "formats/base/alloc.h"
#include "formats/base/text.h"
#include "reference/state/buffer.h"
#include "reference/state/provenance.h"
#include "reference/state/texture.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/readback.h"
#include "reference/undefined/tracker.h"
#include "tests/unit/validator/objects.h"
#include "validator/layer/layer.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEVELS = 4,
    HEIGHT = 8,
    STEPS = 30,
};

struct play {
    uint64_t seed;
    GLenum format;
    int width;
    GLuint texture;
    struct text seen;
};

static uint8_t pixels[16 * HEIGHT * 4];

static int pick(struct play *play, int count)
{
    return (int)(unit_random(&play->seed) % (uint64_t)count);
}

static const uint8_t *noise(struct play *play)
{
    for (size_t i = 0; i < sizeof pixels; i++)
        pixels[i] = (uint8_t)pick(play, 256);
    return pixels;
}

// Each component's certainty, and what is known of its value.
static void note_level(struct play *play, int level)
{
    glGetTexImage(GL_TEXTURE_2D, level, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    const struct readback *readback = layer_context()->transfer->readback;
    const struct plane *plane = readback ? readback->plane : &(struct plane){0};
    for (size_t i = 0; i < 4 * plane_index(plane, 0, 0, 1); i++) {
        enum certainty certainty = certainty_of(plane_certainty(plane, i / 4), (int)(i % 4));
        text_print(&play->seen, "%d:%d", certainty,
                   certainty <= CERTAINTY_BOUNDED ? plane->texels[i] : 0);
        if (certainty == CERTAINTY_BOUNDED)
            text_print(&play->seen, "[%d %d]", plane->low[i], plane->high[i]);
    }
}

static void define_level(struct play *play, int level)
{
    glTexImage2D(GL_TEXTURE_2D, level, (GLint)play->format, play->width >> level, HEIGHT >> level,
                 0, GL_RGBA, GL_UNSIGNED_BYTE, noise(play));
}

static void write_a_texel(struct play *play, int level)
{
    glTexSubImage2D(GL_TEXTURE_2D, level, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, noise(play));
}

static void clear_level(struct play *play, int level)
{
    glClearTexImage(play->texture, level, GL_RGBA, GL_UNSIGNED_BYTE, noise(play));
}

static void invalidate_level(struct play *play, int level)
{
    glInvalidateTexImage(play->texture, level);
}

static void invalidate_a_texel(struct play *play, int level)
{
    glInvalidateTexSubImage(play->texture, level, 0, 0, 0, 1, 1, 1);
}

static void copy_a_texel(struct play *play, int level)
{
    glCopyImageSubData(play->texture, GL_TEXTURE_2D, level, 0, 0, 0, play->texture, GL_TEXTURE_2D,
                       (level + 1) % LEVELS, 0, 0, 0, 1, 1, 1);
}

static void generate(struct play *play, int level)
{
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, pick(play, 3) ? 0 : level);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 0);
}

static void lose_track(struct play *play, int level)
{
    if (!level && !pick(play, 2))
        planes_forget();
}

static struct context *begin(struct play *play, struct tracker *tracker)
{
    struct context *context = use_context_with(TEST_GL_COMPAT, "", PIXELS_JUDGE_TRANSFERS);
    context->inquiry = tracker ? &tracker->inquiry : NULL;
    glGenTextures(1, &play->texture);
    glBindTexture(GL_TEXTURE_2D, play->texture);
    define_level(play, 0);
    glGenerateMipmap(GL_TEXTURE_2D);
    return context;
}

static char *play_through(uint64_t seed, struct tracker *tracker)
{
    static void (*const steps[])(struct play *, int) = {
        note_level,       define_level,       define_level, write_a_texel, clear_level, lose_track,
        invalidate_level, invalidate_a_texel, copy_a_texel, generate,      generate,    generate,
    };
    static const GLenum formats[] = {GL_RGBA8, GL_SRGB8_ALPHA8, GL_RG8};
    struct play play = {seed, formats[seed % COUNT_OF(formats)], seed % 2 ? 8 : 13};
    struct context *context = begin(&play, tracker);
    for (int i = 0; i < STEPS; i++) {
        int level = pick(&play, 2) ? 0 : pick(&play, LEVELS);
        steps[pick(&play, COUNT_OF(steps))](&play, level);
    }
    for (int level = 0; level < LEVELS; level++)
        note_level(&play, level);
    context->inquiry = NULL;
    return text_take(&play.seen);
}

TEST(deferred_mipmaps_read_back_as_computed_ones)
{
    for (uint64_t seed = 0; seed < 90; seed++) {
        struct tracker tracker;
        tracker_start(&tracker, TRACK_SUSPECTS, NULL);
        char *computed = play_through(seed, NULL), *deferred = play_through(seed, &tracker);
        CHECK_EQUAL(strcmp(computed, deferred) ? seed + 1 : 0, 0);
        free(computed);
        free(deferred);
        tracker_free(&tracker);
    }
}

TEST(mipmaps_are_not_computed_until_they_are_read)
{
    struct tracker tracker;
    tracker_start(&tracker, TRACK_SUSPECTS, NULL);
    struct play play = {1, GL_RGBA8, 8};
    struct context *context = begin(&play, &tracker);
    const struct texture *texture = texture_find(context, play.texture);
    const struct provenance *level = texture_image(texture, 1, ALL_FACES)->planes[0]->provenance;
    write_a_texel(&play, 0);
    note_level(&play, 0);
    CHECK(level->made_by);
    note_level(&play, 2);
    CHECK(!level->made_by);
    context->inquiry = NULL;
    text_free(&play.seen);
    tracker_free(&tracker);
}

// The bytes of a buffer that a dispatch fills from level 1, or -1 if they are not exact.
static int64_t fetched_by_dispatch(const char *fetch, struct tracker *tracker)
{
    struct play play = {1, GL_RGBA8, 8};
    struct context *context = begin(&play, tracker);
    text_print(&play.seen,
               "#version 430\n layout(local_size_x = 1) in; uniform sampler2D t;"
               "layout(rgba8) uniform image2D i; buffer B { float red; };"
               "void main() { red = %s.r; }",
               fetch);
    GLuint program = glCreateProgram();
    glAttachShader(program, make_shader(GL_COMPUTE_SHADER, play.seen.chars));
    use_program(program);
    GLuint name = make_buffer(GL_SHADER_STORAGE_BUFFER, sizeof(float), pixels);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, name);
    glBindImageTexture(0, play.texture, 1, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA8);
    glDispatchCompute(1, 1, 1);
    const struct store *store = &buffer_find(context, name)->store;
    uint32_t bits;
    memcpy(&bits, store->bytes, sizeof bits);
    context->inquiry = NULL;
    text_free(&play.seen);
    return store_certainty(store, 0, sizeof bits) ? -1 : (int64_t)bits;
}

TEST(a_dispatch_reads_deferred_mipmaps_as_computed_ones)
{
    static const char *const fetches[] = {"texelFetch(t, ivec2(0), 1)", "imageLoad(i, ivec2(0))"};
    for (size_t i = 0; i < COUNT_OF(fetches); i++) {
        struct tracker tracker;
        tracker_start(&tracker, TRACK_SUSPECTS, NULL);
        int64_t computed = fetched_by_dispatch(fetches[i], NULL);
        CHECK_EQUAL(fetched_by_dispatch(fetches[i], &tracker), computed);
        tracker_free(&tracker);
    }
}
