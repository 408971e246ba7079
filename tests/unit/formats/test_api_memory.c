// Sizes are worked out from the specification's rules for each command.
#include "formats/api/arrays.h"
#include "formats/api/print.h"
#include "formats/base/alloc.h"
#include "tests/support/unit.h"

#include <string.h>

static struct pixel_store store;
static struct api_features features;

static void get_store(void *user, bool pack, struct pixel_store *out)
{
    (void)user;
    *out = pack ? (struct pixel_store){1} : store;
}

static GLuint no_buffer(void *user, GLenum target)
{
    (void)user, (void)target;
    return 0;
}

static const struct api_state state = {NULL, &features, NULL, no_buffer, get_store};

#define CALL(function, ...) (&(struct api_call){API_##function, (union api_value[]){__VA_ARGS__}})

static int64_t size_of(const struct api_call *call, int param)
{
    return api_pointer_size(api_pointer_of(call->function, param), call, &state);
}

TEST(every_function_of_a_version_is_supported)
{
    for (int function = 0; function < API_FUNCTION_COUNT; function++) {
        const struct api_function_info *info = &api_functions[function];
        bool supported = api_memory[function].support != API_UNSUPPORTED;
        CHECK(supported || !(info->requirement.gl_version || info->requirement.es_version));
        for (int param = 0; supported && param < info->param_count; param++)
            CHECK_EQUAL(api_pointer_of(function, param) != NULL,
                        info->params[param].indirection > 0);
    }
}

TEST(counts_follow_the_arguments)
{
    CHECK_EQUAL(size_of(CALL(glUniformMatrix2x3dv, {0}, {5}, {0}, {0}), 3), 5 * 6 * 8);
    CHECK_EQUAL(size_of(CALL(glUniform4fv, {0}, {.i = -1}, {0}), 2), API_SIZE_INVALID);
    CHECK_EQUAL(
        size_of(CALL(glDrawElementsInstancedBaseInstance, {0}, {7}, {GL_UNSIGNED_SHORT}, {0}), 3),
        14);
    CHECK_EQUAL(size_of(CALL(glTextureParameterfv, {0}, {GL_TEXTURE_BORDER_COLOR}, {0}), 2), 16);
    CHECK_EQUAL(size_of(CALL(glGetVertexAttribiv, {0}, {GL_VERTEX_ATTRIB_ARRAY_SIZE}, {0}), 2), 4);
    CHECK_EQUAL(size_of(CALL(glLightfv, {0}, {GL_SPOT_DIRECTION}, {0}), 2), 12);
    CHECK_EQUAL(size_of(CALL(glCallLists, {4}, {GL_3_BYTES}, {0}), 2), 12);
    CHECK_EQUAL(size_of(CALL(glMultiDrawElementsIndirect, {0}, {0}, {0}, {3}, {32}), 2),
                2 * 32 + 20);
    CHECK_EQUAL(size_of(CALL(glMap1f, {GL_MAP1_VERTEX_3}, {0}, {0}, {5}, {4}, {0}), 5),
                (3 * 5 + 3) * 4);
    CHECK_EQUAL(size_of(CALL(glObjectLabel, {0}, {0}, {.i = -1}, {.p = "four"}), 3), 5);
    CHECK_EQUAL(size_of(CALL(glObjectLabel, {0}, {0}, {2}, {.p = "four"}), 3), 2);
}

TEST(an_image_ends_at_its_last_pixel)
{
    store = (struct pixel_store){.alignment = 4, .skip_rows = 1, .skip_images = 9};
    CHECK_EQUAL(size_of(CALL(glTextureSubImage2D, {0}, {0}, {0}, {0}, {3}, {2}, {GL_RGB},
                             {GL_UNSIGNED_BYTE}, {0}),
                        8),
                12 + 12 + 9);
    CHECK_EQUAL(
        size_of(CALL(glReadPixels, {0}, {0}, {3}, {2}, {GL_RGB}, {GL_UNSIGNED_BYTE}, {0}), 6), 18);
    CHECK_EQUAL(
        size_of(CALL(glReadnPixels, {0}, {0}, {3}, {2}, {GL_RGB}, {GL_UNSIGNED_BYTE}, {17}, {0}),
                7),
        0);
    store = (struct pixel_store){
        .row_length = 16, .block_width = 4, .block_height = 4, .block_size = 8};
    CHECK_EQUAL(size_of(CALL(glCompressedTexImage2D, {0}, {0}, {GL_COMPRESSED_RED_RGTC1}, {8}, {8},
                             {0}, {32}, {0}),
                        7),
                32 + 16);
}

TEST(a_draw_covers_exactly_its_indices)
{
    uint64_t seed = 1;
    for (int round = 0; round < 100; round++) {
        GLushort indices[9];
        int64_t base = (int64_t)(unit_random(&seed) % 50) - 25, least = INT64_MAX, most = INT64_MIN;
        for (size_t i = 0; i < COUNT_OF(indices); i++) {
            indices[i] = (GLushort)unit_random(&seed);
            least = indices[i] < least ? indices[i] : least;
            most = indices[i] > most ? indices[i] : most;
        }
        struct api_vertex_range range;
        REQUIRE(api_draw_range(CALL(glDrawRangeElementsBaseVertex, {0}, {0}, {1}, {9},
                                    {GL_UNSIGNED_SHORT}, {.p = indices}, {.i = base}),
                               &state, &range));
        CHECK_EQUAL(range.first, least + base);
        CHECK_EQUAL(range.last, most + base);
    }
}

TEST(an_instanced_array_follows_the_instances)
{
    struct api_vertex_range range;
    int64_t begin, end;
    REQUIRE(api_draw_range(CALL(glDrawArraysInstancedBaseInstance, {0}, {100}, {3}, {5}, {7}),
                           &state, &range));
    REQUIRE(api_array_extent(&(struct api_client_array){NULL, 8, 20, 2}, &range, &begin, &end));
    CHECK_EQUAL(begin, 7 * 20);
    CHECK_EQUAL(end, 9 * 20 + 8);
}

static bool prints_as(const struct api_call *call, const char *expected)
{
    struct text text = {0};
    api_print_call(&text, call, NULL);
    bool same = strcmp(text.chars, expected) == 0;
    text_free(&text);
    return same;
}

TEST(values_print_by_their_meaning)
{
    CHECK(prints_as(CALL(glDrawArrays, {0}, {0}, {6}), "glDrawArrays(GL_POINTS, 0, 6)"));
    CHECK(prints_as(CALL(glBlendFunc, {1}, {0}), "glBlendFunc(GL_ONE, GL_ZERO)"));
    CHECK(prints_as(CALL(glClear, {0x4001}), "glClear(GL_COLOR_BUFFER_BIT | 0x1)"));
    CHECK(prints_as(CALL(glLineWidth, {.f = 0.1F}), "glLineWidth(0.1)"));
    CHECK(prints_as(CALL(glTexParameteri, {GL_TEXTURE_2D}, {GL_TEXTURE_MIN_FILTER}, {GL_LINEAR}),
                    "glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR)"));
    CHECK(prints_as(CALL(glTexParameteri, {GL_TEXTURE_2D}, {GL_TEXTURE_MAX_LEVEL}, {1024}),
                    "glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 1024)"));
}
