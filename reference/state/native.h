// The versions and extensions that the reference offers as a driver of its own.
#pragma once

#include "formats/api/features.h"

enum {
    NATIVE_GL_VERSION = 33,
    NATIVE_ES_VERSION = 30,
};

// Fills in the version and extensions of features whose API and profile are set.
void native_features(struct api_features *features);
