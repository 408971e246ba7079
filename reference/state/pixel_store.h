// The settings of glPixelStore, by name.
#pragma once

#include "reference/state/context.h"

enum pixel_setting_kind {
    SETTING_NONE, // the context has no such setting
    SETTING_COUNT,
    SETTING_ALIGNMENT,
    SETTING_FLAG,
};

enum pixel_setting_kind pixel_store_kind(const struct context *context, GLenum name);
void pixel_store_set(struct context *context, GLenum name, GLint value);
bool pixel_store_query(const struct context *context, GLenum name, struct answer *answer);
