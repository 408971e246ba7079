#include "replayer/view/listing.h"

#include "validator/report/output.h"

#include <string.h>

enum {
    MOST_ROWS = 1024,
    CALLS_IN_ONE_SEARCH = 1 << 19,
};

bool listing_find_part(struct row_cursor *cursor, uint64_t call, struct frame_part *part)
{
    bool complete = cursor->index->complete;
    uint64_t known = cursor->index->calls;
    const struct row *row = row_cursor_get(cursor, call);
    if (!row)
        return false;
    uint64_t frame = row->frame;
    uint64_t start = row_cursor_find_frame(cursor, frame);
    uint64_t end = row_cursor_find_frame(cursor, frame + 1);
    uint64_t first = call - (call - start) % LISTING_PART_CALLS;
    bool ends_frame = end - first <= LISTING_PART_CALLS;
    *part = (struct frame_part){frame, first, (ends_frame ? end : first + LISTING_PART_CALLS) - 1,
                                first == start, ends_frame};
    return complete || part->last + 1 < known;
}

static cJSON *row_to_json(const struct row *row)
{
    static const char *const kinds[ROW_KIND_COUNT] = {
        [ROW_PLAIN] = "plain",       [ROW_PUSH] = "push",       [ROW_POP] = "pop",
        [ROW_DRAW] = "draw",         [ROW_CLEAR] = "clear",     [ROW_COPY] = "copy",
        [ROW_DISPATCH] = "dispatch", [ROW_PRESENT] = "present",
    };
    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "call", (double)row->call);
    cJSON_AddNumberToObject(json, "frame", (double)row->frame);
    cJSON_AddStringToObject(json, "kind", kinds[row->kind]);
    cJSON_AddNumberToObject(json, "depth", row->depth);
    json_add_text(json, "text", row->text);
    json_add_text(json, "note", *row->note ? row->note : NULL);
    if (row->starts_pass)
        cJSON_AddTrueToObject(json, "starts_pass");
    if (row->failed)
        cJSON_AddTrueToObject(json, "failed");
    return json;
}

cJSON *listing_calls(struct row_cursor *cursor, uint64_t first, uint64_t count)
{
    cJSON *rows = cJSON_CreateArray();
    const struct row *row;
    for (uint64_t i = 0; i < count && i < MOST_ROWS && (row = row_cursor_get(cursor, first + i));
         i++)
        cJSON_AddItemToArray(rows, row_to_json(row));
    return rows;
}

cJSON *listing_outline(struct row_cursor *cursor, const struct frame_part *part)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "frame", (double)part->frame);
    cJSON_AddNumberToObject(json, "first", (double)part->first);
    cJSON_AddNumberToObject(json, "last", (double)part->last);
    cJSON_AddBoolToObject(json, "starts_frame", part->starts_frame);
    cJSON_AddBoolToObject(json, "ends_frame", part->ends_frame);
    cJSON *rows = cJSON_AddArrayToObject(json, "rows");
    const struct row *row;
    for (uint64_t call = part->first; call <= part->last && (row = row_cursor_get(cursor, call));
         call++)
        if (row->kind != ROW_PLAIN)
            cJSON_AddItemToArray(rows, row_to_json(row));
    return json;
}

cJSON *listing_search(struct row_cursor *cursor, const char *text, uint64_t from, bool backwards)
{
    cJSON *json = cJSON_CreateObject();
    const struct row *row;
    // Going back from call 0 wraps to a call that no index has.
    for (uint64_t call = from, seen = 0; (row = row_cursor_get(cursor, call));
         call = backwards ? call - 1 : call + 1, seen++) {
        bool found = strcasestr(row->text, text);
        if (found || seen == CALLS_IN_ONE_SEARCH) {
            cJSON_AddNumberToObject(json, found ? "found" : "next", (double)call);
            break;
        }
    }
    return json;
}
