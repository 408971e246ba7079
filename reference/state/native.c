#include "reference/state/native.h"

#include "formats/base/alloc.h"

enum offered_in {
    COMPATIBILITY = 1,
    CORE = 2,
    ES = 4,
    GL = COMPATIBILITY | CORE,
    EVERYWHERE = GL | ES, // but for ES 1.1
    ES1 = 8,
};

static const struct {
    enum api_extension extension;
    enum offered_in apis;
} extensions[] = {
#define EXTENSION(name, apis) {API_GL_##name, apis},
#include "reference/state/native_extensions.def"
};

bool native_implements(enum api_extension extension)
{
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (extensions[i].extension == extension)
            return true;
    return false;
}

void native_features(struct api_features *features)
{
    bool es1 = features->version && api_is_es1(features);
    unsigned api = es1 ? ES1 : features->es ? ES : features->core ? CORE : COMPATIBILITY;
    features->version = es1            ? NATIVE_ES1_VERSION
                        : features->es ? NATIVE_ES_VERSION
                                       : NATIVE_GL_VERSION;
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (extensions[i].apis & api)
            features->extensions[extensions[i].extension] = true;
}
