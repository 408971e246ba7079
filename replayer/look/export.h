// The `image` command: writing an image or a buffer to a file, and saying what it holds.
#pragma once

#include "replayer/look/picture.h"

struct export_options {
    const char *trace, *driver, *output;
    int64_t call;
    struct look_selector selector;
    const char *buffer; // in place of the selector's image
    bool list;          // in place of either
    bool exact;         // OpenEXR, and not PNG
    struct picture_style style;
    bool json;
};

enum report_status export_image(const struct export_options *options, struct text *error);
