#include "formats/outside/update.h"
#include "tests/support/unit.h"

#include <stdlib.h>
#include <string.h>

TEST(an_update_is_read_as_it_was_written)
{
    const struct outside_update update = {{{GL_BUFFER, 7, .width = 9}, .offset = 2}, {"abc", 3}};
    struct outside_update read;
    struct trace_event event;
    void *memory = outside_update_write(&update, &event);
    CHECK_EQUAL(event.mapped.bytes.size, 16 * 4 + 3);
    CHECK(outside_update_read(&event, &read) &&
          memcmp(&read.header, &update.header, sizeof read.header) == 0 && read.bytes.size == 3 &&
          memcmp(read.bytes.data, "abc", 3) == 0);
    event.mapped.bytes.size = 16 * 4 - 1;
    CHECK(!outside_update_read(&event, &read));
    free(memory);
}

TEST(layers_do_not_shrink_from_level_to_level)
{
    struct outside_storage storage = {
        GL_TEXTURE_2D_ARRAY, 1, GL_RGB8, GL_RGB, GL_UNSIGNED_BYTE, 10, 6, 4, 2};
    struct outside_piece piece;
    CHECK(outside_piece_of(&storage, 6, &piece) && piece.size == (size_t)5 * 3 * 4 * 3);
    storage.target = GL_TEXTURE_3D;
    CHECK(outside_piece_of(&storage, 6, &piece) && piece.size == (size_t)5 * 3 * 2 * 3);
}

TEST(a_piece_that_cannot_exist_is_refused)
{
    struct outside_storage storage = {GL_TEXTURE_2D, 1, GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, 8, 8};
    struct outside_piece piece;
    CHECK(outside_piece_of(&storage, 0, &piece) && piece.step == 32);
    CHECK(!outside_piece_of(&storage, 1, &piece)); // a face
    CHECK(!outside_piece_of(&storage, 6, &piece)); // a level
    storage.width = storage.height = 1U << 30;
    CHECK(!outside_piece_of(&storage, 0, &piece));
    storage.width = storage.height = 8;
    storage.type = GL_TEXTURE_2D;
    CHECK(!outside_piece_of(&storage, 0, &piece));
}
