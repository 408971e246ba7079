// Inputs or outputs may share a location only if they take different components and are alike.
#include "formats/base/integers.h"
#include "reference/shader/link/linker.h"

enum {
    COMPONENTS = 4,
    MOST_LOCATIONS = (SLOT_COUNT - SLOT_USER) / COMPONENTS,
};

struct location {
    const struct leaf *owner; // the last to take a component
    unsigned components;
};

static bool is_float(const struct leaf *leaf)
{
    return leaf->type->scalar == GL_FLOAT || leaf->type->scalar == GL_DOUBLE;
}

static int scalar_words(const struct leaf *leaf)
{
    return glsl_column_words(leaf->type) / leaf->type->rows;
}

static bool are_alike(const struct leaf *a, const struct leaf *b, bool are_colors)
{
    if (are_colors)
        return a->type->scalar == b->type->scalar;
    return is_float(a) == is_float(b) && scalar_words(a) == scalar_words(b) &&
           a->qualifiers.interpolation == b->qualifiers.interpolation &&
           a->qualifiers.centroid == b->qualifiers.centroid &&
           a->qualifiers.per_sample == b->qualifiers.per_sample;
}

static void occupy(struct linker *linker, struct location *locations, const struct leaf *leaf,
                   bool are_colors)
{
    struct leaf placed = *leaf;
    placed.slot = COMPONENTS * min_int(leaf->qualifiers.location, MOST_LOCATIONS) +
                  max_int(leaf->qualifiers.component, 0);
    placed.padded = true;
    for (int word = 0; word < leaf_words(leaf) && !linker->failed; word++) {
        int slot = leaf_slot(&placed, word);
        if (slot / COMPONENTS >= MOST_LOCATIONS)
            return;
        struct location *location = &locations[slot / COMPONENTS];
        if (location->components >> slot % COMPONENTS & 1)
            link_error(linker, "\"%s\" overlaps another variable at location %d", leaf->name,
                       slot / COMPONENTS);
        else if (location->owner && !are_alike(location->owner, leaf, are_colors))
            link_error(linker, "\"%s\" and \"%s\" share a location, and are not alike",
                       location->owner->name, leaf->name);
        location->owner = leaf;
        location->components |= 1U << slot % COMPONENTS;
    }
}

// Per-patch variables, and the second outputs for blending, have locations of their own.
static void check_interface(struct linker *linker, const struct linked_stage *stage,
                            SpvStorageClass storage, enum stage_limit limit)
{
    struct location locations[2][MOST_LOCATIONS] = {0};
    bool are_colors = stage->stage == STAGE_FRAGMENT && storage == SpvStorageClassOutput;
    int most = link_limit(linker, stage_table[stage->stage].limits[limit], INT32_MAX) / COMPONENTS;
    EACH_DECLARATION(declaration, stage)
        EACH_LEAF(leaf, declaration) {
            if (declaration->storage != storage || leaf->qualifiers.location < 0)
                continue;
            occupy(linker, locations[leaf->qualifiers.patch || leaf->qualifiers.index > 0], leaf,
                   are_colors);
            if (leaf->qualifiers.location + leaf_locations(leaf) > most)
                link_liberty(linker, "the location of \"%s\" is too high", leaf->name);
        }
}

void check_explicit_locations(struct linker *linker)
{
    EACH_DRAW_STAGE(stage) {
        if (stage != STAGE_VERTEX)
            check_interface(linker, &linker->stages[stage], SpvStorageClassInput,
                            STAGE_LIMIT_INPUT_COMPONENTS);
        check_interface(linker, &linker->stages[stage], SpvStorageClassOutput,
                        STAGE_LIMIT_OUTPUT_COMPONENTS);
    }
}
