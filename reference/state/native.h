// The versions and extensions that the reference offers as a driver of its own.
#pragma once

#include "formats/api/features.h"

enum {
    NATIVE_GL_VERSION = 46,
    NATIVE_ES_VERSION = 32,
    NATIVE_ES1_VERSION = 11,
};

// Fills in the version and extensions of features whose API and profile are set. The version that
// was asked for, if it is set, chooses between ES 1.1 and the later ES.
void native_features(struct api_features *features);
// Whether it offers the extension in any API.
bool native_implements(enum api_extension extension);

// What a multisampled image has if fewer are asked for, unless a driver tells otherwise.
#define NATIVE_SAMPLES 4
