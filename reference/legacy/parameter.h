// Tables that tie the enums of glLight, glFog, glTexEnv and the like to the state's members, for
// checking, setting and querying alike.
#pragma once

#include "reference/legacy/state.h"

enum parameter_kind {
    PARAMETER_NUMBER, // floats
    PARAMETER_COLOR,  // floats, which integers stand for as fractions of the largest
    PARAMETER_CHOICE, // a GLenum or GLuint
    PARAMETER_FLAG,   // a bool
};

struct parameter {
    GLenum name; // GL_NONE ends a table
    enum parameter_kind kind;
    int count;
    size_t offset;
    const GLenum *choices; // ended by -1
    float least, most;     // checked if they differ
};

// A context has only those rows and choices whose enums it has.
extern const struct parameter light_parameters[];
extern const struct parameter material_parameters[];
extern const struct parameter light_model_parameters[];
extern const struct parameter environment_parameters[];
extern const struct parameter point_sprite_parameters[];
extern const struct parameter filter_control_parameters[];
extern const struct parameter generator_parameters[];
extern const struct parameter pixel_transfer_parameters[];
extern const struct parameter fog_parameters[];

const struct parameter *parameter_find(const struct parameter *table, GLenum name);
bool parameter_allows_choice(const struct parameter *parameter, GLenum choice);
// `holder` is the struct that the table describes.
void parameter_set(const struct parameter *parameter, void *holder, const float values[4]);
bool parameter_get(const struct parameter *parameter, const void *holder, struct answer *answer);

// As parameter_set, but `name` may be GL_AMBIENT_AND_DIFFUSE.
void material_set(struct material *material, GLenum name, const float values[4]);

// A value that a program passed as a float, as the enum that it means.
static inline GLenum choice_of(float value)
{
    return value >= 0 && value < 0x1p24F ? (GLenum)value : (GLenum)-2;
}
