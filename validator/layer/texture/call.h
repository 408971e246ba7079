// Reading any spelling of a texture command by the names of its parameters.
#pragma once

#include "validator/layer/family.h"
#include "validator/rules/texture.h"

typedef void texture_entry(struct context *context, struct texture_call *call,
                           const struct api_call *raw);

// Serves the functions that match an extended glob pattern.
#define TEXTURE_ENTRY(name, pattern)                                     \
    static texture_entry name;                                           \
    __attribute__((constructor)) static void register_##name(void)       \
    {                                                                    \
        static texture_entry *const entry = name;                        \
        layer_register_pattern(pattern, texture_dispatch, &entry);       \
    }                                                                    \
    static void name(struct context *context, struct texture_call *call, \
                     __attribute__((unused)) const struct api_call *raw)

// The three ways to name a texture in a function's name.
#define TEX "@(Tex|Texture|MultiTex)"

family_entry texture_dispatch;
// check_texture_place, after making the texture that EXT_direct_state_access implies.
struct texture_place resolve_texture(struct context *context, const struct texture_call *call,
                                     unsigned targets);
