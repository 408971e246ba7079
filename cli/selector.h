// The options by which `image` and `pixel` choose an image.
#pragma once

#include "cli/command.h"
#include "replayer/look/select.h"

// What the selector starts as, so that selector_check can tell whether --sample was given.
#define SELECTOR_DEFAULTS \
    {                     \
        .sample = -1      \
    }

// clang-format off
#define SELECTOR_OPTIONS(selector) \
    {"texture", "NAME", "a texture, by its number or label", .string = &(selector).texture}, \
    {"renderbuffer", "NAME", "a renderbuffer, likewise", .string = &(selector).renderbuffer}, \
    {"attachment", "A", "color0, color1..., depth or stencil; or the window's front or back", \
     .string = &(selector).attachment}, \
    {"framebuffer", "NAME", "whose attachment; the one bound for drawing unless given", \
     .string = &(selector).framebuffer}, \
    {"level", "L", "the mipmap level", .number = &(selector).level}, \
    {"layer", "K", "the layer, slice or cube face", .number = &(selector).layer}, \
    {"sample", "S", "one sample; they are resolved unless given", .number = &(selector).sample}, \
    {"aspect", "WHICH", "of an image that has both", .string = &(selector).aspect, \
     .choices = "depth|stencil"}
// clang-format on

// To be called after parsing. False, after a message, if the options contradict each other.
bool selector_check(struct look_selector *selector);
