// apitrace's backtraces, which name their frames.
#include "formats/base/hash.h"
#include "replayer/import/parser.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// Later frames are not shown, and backtraces beyond this much memory are dropped.
#define DEEPEST 24
#define MOST_MEMORY ((size_t)64 << 20)

enum frame_detail {
    FRAME_END,
    FRAME_MODULE,
    FRAME_FUNCTION,
    FRAME_FILE,
    FRAME_LINE,
    FRAME_OFFSET,
};

// It reads as a frame of our own does. The caller frees it.
static char *read_frame(struct stream *stream)
{
    char *strings[FRAME_FILE + 1] = {0};
    uint64_t line = 0, offset = 0;
    for (uint8_t detail; (detail = stream_byte(stream)) != FRAME_END;) {
        if (detail <= FRAME_FILE) {
            free(strings[detail]);
            strings[detail] = stream_name(stream);
        } else {
            *(detail == FRAME_LINE ? &line : &offset) = stream_number(stream);
        }
    }
    const char *function = strings[FRAME_FUNCTION];
    const char *place = strings[strings[FRAME_FILE] ? FRAME_FILE : FRAME_MODULE];
    struct text text = {0};
    text_print(&text, "%s%s%s", function ? function : "", function ? " (" : "",
               place ? basename(place) : "?");
    if (strings[FRAME_FILE])
        text_print(&text, ":%" PRIu64, line);
    else if (!function)
        text_print(&text, "+0x%" PRIx64, offset);
    text_print(&text, "%s", function ? ")" : "");
    for (size_t i = 0; i < COUNT_OF(strings); i++)
        free(strings[i]);
    return text_take(&text);
}

uint32_t backtrace_read(struct parser *parser)
{
    enum {
        OVERHEAD = 64
    };
    struct stream *stream = &parser->stream;
    struct backtraces *known = &parser->backtraces;
    const char *frames[DEEPEST];
    size_t depth = 0;
    for (uint64_t count = stream_number(stream); count && stream_ok(stream); count--) {
        uint64_t id = stream_number(stream);
        if (!id_map_get(&known->frames, id)) {
            char *frame = read_frame(stream);
            id_map_put(&known->frames, id, frame);
            known->frames_size += strlen(frame) + OVERHEAD;
        }
        if (known->frames_size > MOST_MEMORY)
            stream_reject(stream, "its backtraces have more frames than the limit of 64 MiB");
        if (depth < DEEPEST)
            frames[depth++] = id_map_get(&known->frames, id);
    }
    uint64_t key = hash_64(frames, depth * sizeof *frames);
    if (depth && !id_map_get(&known->ids, key) && known->texts_size < MOST_MEMORY) {
        struct text text = {0};
        for (size_t i = 0; i < depth; i++)
            text_print(&text, "%s%s", i ? "\n" : "", frames[i]);
        known->texts_size += text.length + OVERHEAD;
        ARRAY_PUSH(known->texts, text_take(&text));
        id_map_put(&known->ids, key, (void *)known->texts.count);
    }
    return (uint32_t)(uintptr_t)id_map_get(&known->ids, key);
}

void backtraces_free(struct backtraces *backtraces)
{
    id_map_clear(&backtraces->frames, free);
    id_map_clear(&backtraces->ids, NULL);
    for (size_t i = 0; i < backtraces->texts.count; i++)
        free(backtraces->texts.items[i]);
    free(backtraces->texts.items);
}
