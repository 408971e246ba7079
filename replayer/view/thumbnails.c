#include "replayer/view/thumbnails.h"

#include "replayer/look/picture.h"
#include "replayer/scratch.h"

enum {
    SIDE = 96,
    SLOT_SIZE = 32 << 10,
    SLOTS = 1 << 14, // frames that are so far apart share a slot
};

// The PNG follows it.
struct slot {
    uint64_t frames; // the frame's number plus one, so that a hole in the file is no frame
    uint64_t size;
};

static uint64_t slot_offset(uint64_t frame)
{
    return frame % SLOTS * SLOT_SIZE;
}

static bool read_slot(int file, uint64_t frame, struct slot *slot)
{
    return scratch_file_read(file, slot, sizeof *slot, slot_offset(frame)) &&
           slot->frames == frame + 1 && slot->size <= SLOT_SIZE - sizeof *slot;
}

void thumbnail_make(int file, struct look *look, uint64_t frame, bool presented)
{
    struct slot slot;
    if (read_slot(file, frame, &slot))
        return;
    struct text png = {0}, ignored = {0};
    struct look_target target;
    struct picture picture;
    if (look_select(look, &(struct look_selector){.attachment = presented ? "window" : NULL},
                    &target, &ignored) &&
        look_read(look, &target, LOOK_FROM_REFERENCE, &picture, &ignored)) {
        if (!picture_to_png(&picture, &(struct picture_style){.largest_side = SIDE}, &png))
            text_clear(&png);
        picture_free(&picture);
    }
    slot = (struct slot){frame + 1, png.length <= SLOT_SIZE - sizeof slot ? png.length : 0};
    if (scratch_file_write(file, png.chars, slot.size, slot_offset(frame) + sizeof slot))
        scratch_file_write(file, &slot, sizeof slot, slot_offset(frame));
    text_free(&png);
    text_free(&ignored);
}

bool thumbnail_read(int file, uint64_t frame, struct text *png)
{
    struct slot slot;
    char bytes[SLOT_SIZE];
    if (!read_slot(file, frame, &slot) ||
        !scratch_file_read(file, bytes, slot.size, slot_offset(frame) + sizeof slot))
        return false;
    text_append(png, bytes, slot.size);
    return true;
}
