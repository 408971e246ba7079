// What an inquiry knows of a plane: why its undefined texels are so, and which draws went into it.
// The functions that take a context do nothing unless it is under an inquiry.
#pragma once

#include "reference/state/image.h"
#include "reference/state/inquiry.h"

enum {
    SURVEYED_ORIGINS = 6,
    KEPT_STAND_INS = 3,
};

struct survey {
    unsigned undefined, unknown; // the components that some texel has so
    // Of the undefined texels, but no more than fit; those that have a use go first.
    origin_id origins[SURVEYED_ORIGINS];
    int origin_count;
};

// A copy of the plane, with other values in some of its texels.
struct stand_in {
    struct plane *plane;
    uint64_t key;
    bool is_stale; // the plane has changed since, and the copy is kept to be brought up to date
    // For each line, whether it has the other values throughout. It may be NULL.
    bool *replaced_lines;
};

struct provenance {
    // For each component: its origin in every texel, or else in each pixel. It means nothing where
    // the component is defined.
    origin_id uniform_origin[4], *origins[4];
    pass_id passes[4]; // for each component, the last that drew to it
    // If the plane's serial is still this, it is a mipmap level as it was generated.
    uint64_t generated_serial;
    struct undefined_cause generation;

    // Mipmaps that are yet to be computed, of which it is a level or the base; see
    // reference/transfer/deferral.h. The function is to be called before its certainty changes.
    struct deferral *made_by, *read_by;
    void (*before_change)(struct provenance *provenance, bool is_replaced);

    // These hold for as long as the serial is the plane's.
    uint64_t surveyed_serial;
    struct survey survey;
    struct stand_in stand_ins[KEPT_STAND_INS];
    int next_stand_in;
};

void stand_in_drop(struct stand_in *stand_in);

struct provenance *provenance_of(struct plane *plane);
// These two are for plane.c.
void provenance_free(struct provenance *provenance);
void provenance_marked(struct provenance *provenance, unsigned wholly_replaced);

const struct survey *provenance_survey(const struct inquiry *inquiry, struct plane *plane);
origin_id provenance_origin_at(const struct plane *plane, int x, int y, int component);
void provenance_set_origin(struct plane *plane, struct rect rect, unsigned components,
                           origin_id origin);
// What these components depend on. Later draws are no part of it.
pass_id provenance_pass(struct inquiry *inquiry, const struct plane *plane, unsigned components);

// The current call makes these texels undefined.
void provenance_undefine(const struct context *context, struct plane *plane, struct rect rect,
                         unsigned components);
// It fills `target` from `source`, which may differ in size. `account` is NULL unless that counts
// as a use.
void provenance_copy(const struct context *context, struct plane *to, struct rect target,
                     struct plane *from, struct rect source, unsigned components,
                     const char *account);
// It has made each level but the first from the one before.
void provenance_generate(const struct context *context, const struct image *const *levels,
                         int count);
