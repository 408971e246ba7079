#include "reference/raster/texel_list.h"

#include "reference/raster/lanes/sampling.h"

static void add_fetched(struct texel_list *list, const struct sampled_texture *texture,
                        const struct texture_request *request, int lane)
{
    uint32_t place[3] = {0}, index = request->lod->u[lane];
    for (int i = 0; i < texture->dimensions; i++)
        place[i] = request->coordinates[i]->u[lane] +
                   (request->offset[i] ? request->offset[i]->u[lane] : 0);
    if (texture->array)
        place[2] = request->coordinates[texture->dimensions]->u[lane];
    uint32_t level = texture->multisample ? 0 : index, sample = texture->multisample ? index : 0;
    if (level >= (uint32_t)texture->level_count || sample >= (uint32_t)texture->samples)
        return;
    const struct sampled_level *size = &texture->levels[level];
    if (place[0] < (uint32_t)size->width && place[1] < (uint32_t)size->height &&
        place[2] < (uint32_t)size->layers)
        list->texels[list->count++] = (struct listed_texel){
            (int)level, (int)place[2], (int)sample, (int)place[0], (int)place[1], .weight = 1};
}

// Clamping can make two corners one texel.
static void add_texel(struct texel_list *list, struct listed_texel texel)
{
    for (int i = 0; i < list->count; i++) {
        struct listed_texel *other = &list->texels[i];
        if (other->level == texel.level && other->border == texel.border &&
            (texel.border ||
             (other->layer == texel.layer && other->x == texel.x && other->y == texel.y))) {
            other->weight += texel.weight;
            return;
        }
    }
    if (texel.weight > 0)
        list->texels[list->count++] = texel;
}

// How one level is read. A gather takes its four texels alike.
struct level_read {
    int level;
    bool linear, gathers;
    float weight;
};

// `lane` is within the vector.
static void add_level(struct texel_list *list, const struct sampled_texture *texture,
                      const struct lookup *lookup, int lane, struct level_read read)
{
    const struct sampled_level *level = &texture->levels[read.level];
    const int sizes[3] = {level->width, level->height, level->layers};
    struct axis axes[3];
    for (int i = 0; i < texture->dimensions; i++)
        find_axis(texture, lookup, i, all_ints(sizes[i]), read.linear, &axes[i]);
    for (int corner = 0; corner < (read.linear ? 1 << texture->dimensions : 1); corner++) {
        ints place[3] = {{0}, {0}, lookup->layer}, face = lookup->face;
        struct listed_texel texel = {read.level, .weight = read.weight};
        for (int i = 0; i < texture->dimensions; i++) {
            int side = corner >> i & 1;
            float second = read.gathers ? 0.5F : axes[i].weight[lane];
            place[i] = axes[i].index[side];
            texel.border |= texture->has_border && axes[i].outside[side][lane];
            texel.weight *= !read.linear ? 1 : side ? second : 1 - second;
        }
        // Off the corner of a cube there is no texel, and the other three stand in for it.
        if (texture->seamless &&
            cross_cube_edges(all_ints(level->width), &face, &place[0], &place[1])[lane])
            continue;
        texel.x = place[0][lane];
        texel.y = place[1][lane];
        texel.layer = place[2][lane] + face[lane];
        add_texel(list, texel);
    }
}

struct texel_list texel_list_of(const struct sampled_texture *texture,
                                const struct texture_request *request, int lane)
{
    struct texel_list list = {0};
    if (!texture->level_count)
        return list;
    if (request->operation == TEXTURE_FETCH) {
        add_fetched(&list, texture, request, lane);
        return list;
    }
    struct lookup lookup;
    int within = lane % WIDTH;
    struct level_choice choice = prepare_lookup(texture, request, lane - within, &lookup);
    if (request->operation == TEXTURE_GATHER) {
        add_level(&list, texture, &lookup, within, (struct level_read){0, true, true, 1});
        return list;
    }
    list.has_lod = texture->mipmap || texture->minify_linear != texture->magnify_linear;
    list.lod = (float)choice.lod[within] / SUBTEXELS;
    int level = choice.level[within] >> SUBTEXEL_BITS;
    float next = (float)(choice.level[within] & (SUBTEXELS - 1)) / SUBTEXELS;
    bool linear = choice.lod[within] > 0 ? texture->minify_linear : texture->magnify_linear;
    add_level(&list, texture, &lookup, within,
              (struct level_read){level, linear, .weight = 1 - next});
    if (next > 0)
        add_level(&list, texture, &lookup, within,
                  (struct level_read){level + 1, linear, .weight = next});
    return list;
}
