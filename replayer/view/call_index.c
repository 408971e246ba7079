#include "replayer/view/call_index.h"

#include "formats/base/alloc.h"
#include "replayer/scratch.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

enum {
    BLOCK_ROWS = 512,
    COMPRESSION_LEVEL = 1,
};

// Its note and its text follow, each with a zero byte.
struct stored_row {
    uint64_t frame;
    uint8_t kind, depth, starts_pass, failed;
};

// Where a compressed block of rows is.
struct place {
    uint64_t offset, first_frame;
    uint32_t stored_size, size, count;
};

struct filling {
    struct call_index *index;
    ZSTD_CCtx *compressor;
    struct text block;
    struct place place;
    uint64_t last_frame;
};

bool call_index_open(struct call_index *index, struct text *error)
{
    index->blocks = scratch_file_open(error);
    index->places = index->blocks < 0 ? -1 : scratch_file_open(error);
    return index->places >= 0;
}

static bool store_block(struct filling *filling)
{
    struct call_index *index = filling->index;
    struct place *place = &filling->place;
    size_t room = ZSTD_compressBound(filling->block.length);
    char *stored = alloc_bytes(room);
    size_t size = ZSTD_compressCCtx(filling->compressor, stored, room, filling->block.chars,
                                    filling->block.length, COMPRESSION_LEVEL);
    place->stored_size = (uint32_t)size;
    place->size = (uint32_t)filling->block.length;
    bool written = !ZSTD_isError(size) &&
                   scratch_file_write(index->blocks, stored, size, place->offset) &&
                   scratch_file_write(index->places, place, sizeof *place,
                                      index->calls / BLOCK_ROWS * sizeof *place);
    if (written) {
        index->calls += place->count;
        index->frames = filling->last_frame + 1;
    } else {
        text_print(&index->problem, "the list of calls ends early: cannot write in TMPDIR: %s",
                   strerror(errno));
    }
    free(stored);
    *place = (struct place){place->offset + size};
    text_clear(&filling->block);
    return written;
}

static void add_row(struct filling *filling, const struct row *row)
{
    struct stored_row stored = {row->frame, (uint8_t)row->kind, (uint8_t)row->depth,
                                row->starts_pass, row->failed};
    if (filling->place.count++ == 0)
        filling->place.first_frame = row->frame;
    filling->last_frame = row->frame;
    text_append(&filling->block, (const char *)&stored, sizeof stored);
    text_append(&filling->block, row->note, strlen(row->note) + 1);
    text_append(&filling->block, row->text, strlen(row->text) + 1);
}

void call_index_fill(struct call_index *index, struct trace_reader *reader)
{
    struct filling filling = {index, ZSTD_createCCtx()};
    struct row_maker maker = {0};
    bool sound = filling.compressor;
    for (const struct trace_event *event; sound && (event = trace_reader_next(reader));) {
        struct row row;
        if (row_make(&maker, event, &row))
            add_row(&filling, &row);
        if (filling.place.count == BLOCK_ROWS) {
            sound = store_block(&filling);
            index->percent = (int)(100 * trace_reader_progress(reader));
        }
    }
    if (sound && (!filling.place.count || store_block(&filling)))
        text_print(&index->problem, "%s", trace_reader_problem(reader));
    row_maker_free(&maker);
    text_free(&filling.block);
    ZSTD_freeCCtx(filling.compressor);
    trace_reader_close(reader);
    index->complete = true;
}

static bool read_place(const struct call_index *index, uint64_t block, struct place *place)
{
    return scratch_file_read(index->places, place, sizeof *place, block * sizeof *place);
}

static void parse_rows(struct row_cursor *cursor, uint64_t first, size_t count)
{
    const char *next = cursor->bytes;
    cursor->rows = alloc_zeroed(count, sizeof *cursor->rows);
    for (cursor->count = 0; cursor->count < count; cursor->count++) {
        struct stored_row stored;
        memcpy(&stored, next, sizeof stored);
        const char *note = next + sizeof stored, *text = note + strlen(note) + 1;
        cursor->rows[cursor->count] = (struct row){first + cursor->count,
                                                   stored.frame,
                                                   (enum row_kind)stored.kind,
                                                   stored.depth,
                                                   stored.starts_pass,
                                                   stored.failed,
                                                   note,
                                                   text};
        next = text + strlen(text) + 1;
    }
}

static void load_block(struct row_cursor *cursor, uint64_t block)
{
    struct place place;
    row_cursor_free(cursor);
    if (!read_place(cursor->index, block, &place))
        return;
    char *stored = alloc_bytes(place.stored_size);
    cursor->bytes = alloc_bytes(place.size);
    if (scratch_file_read(cursor->index->blocks, stored, place.stored_size, place.offset) &&
        ZSTD_decompress(cursor->bytes, place.size, stored, place.stored_size) == place.size)
        parse_rows(cursor, block * BLOCK_ROWS, place.count);
    free(stored);
}

const struct row *row_cursor_get(struct row_cursor *cursor, uint64_t call)
{
    if (call >= cursor->index->calls)
        return NULL;
    if (!cursor->count || cursor->rows[0].call / BLOCK_ROWS != call / BLOCK_ROWS)
        load_block(cursor, call / BLOCK_ROWS);
    return call % BLOCK_ROWS < cursor->count ? &cursor->rows[call % BLOCK_ROWS] : NULL;
}

uint64_t row_cursor_find_frame(struct row_cursor *cursor, uint64_t frame)
{
    // The last block that starts before the frame holds the end of the frame before.
    uint64_t low = 0, high = (cursor->index->calls + BLOCK_ROWS - 1) / BLOCK_ROWS;
    while (high - low > 1) {
        uint64_t middle = low + (high - low) / 2;
        struct place place;
        *(read_place(cursor->index, middle, &place) && place.first_frame < frame ? &low : &high) =
            middle;
    }
    uint64_t call = low * BLOCK_ROWS;
    for (const struct row *row; (row = row_cursor_get(cursor, call)) && row->frame < frame;)
        call++;
    return call;
}

void row_cursor_free(struct row_cursor *cursor)
{
    free(cursor->rows);
    free(cursor->bytes);
    *cursor = (struct row_cursor){cursor->index};
}
