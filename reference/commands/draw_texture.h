// OES_draw_texture: a rectangle in window coordinates, with each unit's texture cropped to it.
#pragma once

#include "reference/state/context.h"

void legacy_draw_texture(struct context *context, const float corner[3], const float size[2]);
