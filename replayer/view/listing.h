// What the page asks of the call index.
#pragma once

#include "replayer/view/call_index.h"

#include <cjson/cJSON.h>

// A program that never swaps has one frame of any length, so a frame is shown in parts.
enum {
    LISTING_PART_CALLS = 1 << 16
};

// The part of a frame that is open at one time.
struct frame_part {
    uint64_t frame, first, last;
    bool starts_frame, ends_frame;
};

// False if the index does not yet have all of the part that holds the call, or never will.
bool listing_find_part(struct row_cursor *cursor, uint64_t call, struct frame_part *part);

// A row is {"call", "frame", "kind", "depth", "text"}, and perhaps "note", "starts_pass", "failed".
cJSON *listing_calls(struct row_cursor *cursor, uint64_t first, uint64_t count);
// The part's fields, and as "rows" those that are not plain.
cJSON *listing_outline(struct row_cursor *cursor, const struct frame_part *part);
// Looks for text, whatever its case, from a call onwards or backwards. It gives {"found": call}, or
// {"next": call} to go on from after a long stretch without it, or {} at the end.
cJSON *listing_search(struct row_cursor *cursor, const char *text, uint64_t from, bool backwards);
