// Hashes and files of frames. A frame is RGBA8 with the bottom row first.
#pragma once

#include "formats/base/text.h"

#include <stdbool.h>
#include <stdint.h>

struct frame {
    const uint8_t *pixels;
    int width, height;
};

#define FRAME_HASH_SIZE 33

// Of the size and the pixels, in hexadecimal.
void frame_hash(struct frame frame, char hash[FRAME_HASH_SIZE]);
// Makes the folder and its parents.
bool frame_folder_create(const char *folder, struct text *error);
// Appends FOLDER/frame-NUMBER.png.
void frame_path(struct text *path, const char *folder, uint64_t number);
bool frame_is_black(struct frame frame);
// Writes that file, without alpha, as a screen shows it.
bool frame_write_png(struct frame frame, const char *folder, uint64_t number, struct text *error);
