#include "reference/commands/mipmaps.h"

#include "reference/state/provenance.h"
#include "reference/state/texture_storage.h"
#include "reference/transfer/deferral.h"

static void generate_face(struct context *context, struct texture *texture, int face)
{
    const struct image *chain[MAX_TEXTURE_LEVELS];
    int count = texture_begin_mipmaps(context, texture, face, chain);
    if (!count)
        return;
    deferral_downsample(context, chain, count);
    provenance_generate(context, chain, count);
    texture_end_mipmaps(texture, face, count);
}

void texture_generate_mipmaps(struct context *context, struct texture *texture)
{
    for (int face = 0; face < texture_face_count(texture); face++)
        generate_face(context, texture, face);
}

void texture_written(struct context *context, struct texture *texture, int level, int face)
{
    if (!texture->parameters.generate_mipmap || level != texture_base_level(texture))
        return;
    if (face == ALL_FACES)
        texture_generate_mipmaps(context, texture);
    else
        generate_face(context, texture, face);
}
