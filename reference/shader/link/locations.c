// The locations of vertex attributes and fragment outputs.
#include <stdlib.h>
#include <string.h>

#include "formats/base/integers.h"
#include "reference/shader/link/linker.h"

struct space {
    struct linker *linker;
    const char *what;
    const struct name_binding *bindings;
    int binding_count;
    int limits[2]; // for each index
    bool may_alias;
    bool counts_unused;   // those that are declared and have a location
    uint8_t taken[2][32]; // a bit for each component
    ARRAY(struct variable_info) infos;
};

static int locations_of(const struct leaf *leaf)
{
    return leaf->size * leaf->type->columns;
}

static void apply_binding(const struct space *space, struct leaf *leaf)
{
    for (int i = space->binding_count - 1; i >= 0 && leaf->qualifiers.location < 0; i--) {
        int element;
        if (name_matches(space->bindings[i].name, leaf->name, &element) &&
            element < (leaf->is_array ? 1 : 0)) {
            leaf->qualifiers.location = space->bindings[i].location;
            leaf->qualifiers.index = space->bindings[i].index;
        }
    }
}

static bool fits(const struct space *space, const struct leaf *leaf, int location, unsigned avoid)
{
    int index = leaf->qualifiers.index > 0;
    if (location > space->limits[index] - locations_of(leaf))
        return false;
    for (int i = 0; i < locations_of(leaf); i++)
        if (space->taken[index][location + i] & avoid)
            return false;
    return true;
}

static void place(struct space *space, struct leaf *leaf)
{
    int location = leaf->qualifiers.location, component = max_int(leaf->qualifiers.component, 0);
    unsigned components = ((1U << glsl_column_words(leaf->type)) - 1) << component & 15;
    unsigned avoid = location < 0 ? 15 : space->may_alias ? 0 : components;
    if (location < 0)
        for (location = 0; location < space->limits[0] && !fits(space, leaf, location, avoid);)
            location++;
    if (!fits(space, leaf, location, avoid)) {
        link_error(space->linker, "there is no room for %s \"%s\"%s", space->what, leaf->name,
                   leaf->qualifiers.location < 0 ? "" : " at its location");
        return;
    }
    for (int i = 0; i < locations_of(leaf); i++)
        space->taken[leaf->qualifiers.index > 0][location + i] |= components;
    leaf->qualifiers.location = location;
    leaf->slot =
        4 * location + component + (leaf->qualifiers.index > 0 ? SLOT_FRAG_SECOND_COLOR : 0);
    leaf->padded = true;
}

// Those with a location go first, then the others from the largest down.
static void place_all(struct space *space, struct linked_stage *stage, SpvStorageClass storage)
{
    const int given = COUNT_OF(space->taken[0]) + 1;
    for (int turn = given; turn > 0; turn--)
        EACH_DECLARATION(declaration, stage) {
            if (declaration->storage != storage || declaration->builtin)
                continue;
            EACH_LEAF(leaf, declaration) {
                apply_binding(space, leaf);
                if (!declaration->used && !(space->counts_unused && leaf->qualifiers.location >= 0))
                    continue;
                int its_turn =
                    leaf->qualifiers.location >= 0 ? given : min_int(locations_of(leaf), given - 1);
                if (its_turn == turn)
                    place(space, leaf);
            }
        }
    EACH_DECLARATION(declaration, stage)
        if (declaration->storage == storage && declaration->used)
            EACH_LEAF(leaf, declaration)
                ARRAY_PUSH(space->infos,
                           (struct variable_info){
                               alloc_string(leaf->name), leaf->type, leaf->is_array, leaf->size,
                               declaration->builtin ? -1 : leaf->qualifiers.location,
                               leaf->qualifiers.index > 0});
}

void link_attributes(struct linker *linker, struct linked_stage *stage)
{
    struct space space = {
        linker,
        "attribute",
        linker->request->attributes,
        linker->request->attribute_count,
        {min_int(link_limit(linker, GL_MAX_VERTEX_ATTRIBS, 16), ATTRIBUTE_VERTEX)},
        .may_alias = !linker->environment->features->webgl &&
                     !(linker->dialect.es && linker->dialect.version >= 300)};
    space.counts_unused = linker->dialect.es && linker->dialect.version >= 300;
    // Attribute 0 is gl_Vertex by another name.
    EACH_DECLARATION(declaration, stage)
        if (declaration->used && !strcmp(declaration->name, "gl_Vertex"))
            space.taken[0][0] = 15;
    place_all(&space, stage, SpvStorageClassInput);
    linker->executable->attributes = space.infos.items;
    linker->executable->attribute_count = (int)space.infos.count;
}

void link_fragment_outputs(struct linker *linker, struct linked_stage *stage)
{
    const int most = SLOT_FRAG_SECOND_COLOR / 4;
    struct space space = {linker,
                          "fragment output",
                          linker->request->outputs,
                          linker->request->output_count,
                          {min_int(link_limit(linker, GL_MAX_DRAW_BUFFERS, most), most), 1}};
    place_all(&space, stage, SpvStorageClassOutput);
    linker->executable->outputs = space.infos.items;
    linker->executable->output_count = (int)space.infos.count;
}
