// The built-in uniforms of GLSL's compatibility profile, by name.
#include "reference/legacy/assembly/program.h"
#include "reference/legacy/combiner_shader.h"
#include "reference/legacy/pipeline.h"
#include "reference/legacy/stages.h"
#include "reference/state/render.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// A name such as "gl_LightSource[2].position", taken apart.
struct builtin {
    const struct context *context;
    const struct legacy_attributes *now;
    const char *rest; // of the variable's name, after what chose the filler
    int index;
    const char *member; // or ""
};

struct member {
    const char *name;
    const float *values;
    int count;
};

static void copy_member(const struct builtin *builtin, const struct member *members, size_t count,
                        float *values)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(members[i].name, builtin->member) == 0)
            memcpy(values, members[i].values, (size_t)members[i].count * sizeof *values);
}
#define COPY_MEMBER(builtin, members, values) \
    copy_member(builtin, members, COUNT_OF(members), values)

static bool skip(const char **text, const char *prefix)
{
    bool found = strncmp(*text, prefix, strlen(prefix)) == 0;
    *text += found ? strlen(prefix) : 0;
    return found;
}

static void fill_matrix(struct matrix matrix, const char *suffix, float *values)
{
    if (skip(&suffix, "Inverse"))
        matrix = matrix_invert(&matrix);
    if (skip(&suffix, "Transpose"))
        matrix = matrix_transpose(&matrix);
    memcpy(values, matrix.m, sizeof matrix.m);
}

static void fill_modelview(const struct builtin *builtin, float *values)
{
    const struct legacy_state *legacy = builtin->context->legacy;
    const char *rest = builtin->rest;
    struct matrix matrix = *matrix_top(&legacy->modelview);
    if (skip(&rest, "Projection"))
        matrix = matrix_multiply(matrix_top(&legacy->projection), &matrix);
    skip(&rest, "Matrix");
    fill_matrix(matrix, rest, values);
}

static void fill_projection(const struct builtin *builtin, float *values)
{
    fill_matrix(*matrix_top(&builtin->context->legacy->projection), builtin->rest, values);
}

static void fill_texture_matrix(const struct builtin *builtin, float *values)
{
    fill_matrix(*matrix_top(&builtin->context->legacy->texture[builtin->index]), builtin->rest,
                values);
}

static void fill_normal(const struct builtin *builtin, float *values)
{
    struct matrix inverse = matrix_invert(matrix_top(&builtin->context->legacy->modelview));
    const float *m = inverse.m;
    for (int i = 0; i < 9; i++)
        values[i] = m[i % 3 * 4 + i / 3];
    float length = sqrtf(m[2] * m[2] + m[6] * m[6] + m[10] * m[10]);
    if (strcmp(builtin->rest, "Scale") == 0)
        values[0] = length > 0 ? 1 / length : 1;
}

static void fill_clip_plane(const struct builtin *builtin, float *values)
{
    memcpy(values, builtin->now->transform.clip_planes[builtin->index], 4 * sizeof *values);
}

static void fill_point(const struct builtin *builtin, float *values)
{
    const struct point_state *point = &builtin->context->render->point;
    const struct member members[] = {
        {"size", &point->size, 1},
        {"sizeMin", &point->size_min, 1},
        {"sizeMax", &point->size_max, 1},
        {"fadeThresholdSize", &point->fade_threshold, 1},
        {"distanceConstantAttenuation", &point->attenuation[0], 1},
        {"distanceLinearAttenuation", &point->attenuation[1], 1},
        {"distanceQuadraticAttenuation", &point->attenuation[2], 1},
    };
    COPY_MEMBER(builtin, members, values);
}

static void normalize(float vector[3])
{
    float length = sqrtf(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
    for (int c = 0; length > 0 && c < 3; c++)
        vector[c] /= length;
}

static void fill_light(const struct builtin *builtin, float *values)
{
    const struct light *light = &builtin->now->lighting.lights[builtin->index];
    float half[4] = {light->position[0], light->position[1], light->position[2], 1};
    normalize(half);
    half[2] += 1;
    normalize(half);
    float cos_cutoff = (float)cosine_of_degrees(light->spot_cutoff);
    const struct member members[] = {
        {"ambient", light->ambient, 4},
        {"diffuse", light->diffuse, 4},
        {"specular", light->specular, 4},
        {"position", light->position, 4},
        {"halfVector", half, 4},
        {"spotDirection", light->spot_direction, 3},
        {"spotExponent", &light->spot_exponent, 1},
        {"spotCutoff", &light->spot_cutoff, 1},
        {"spotCosCutoff", &cos_cutoff, 1},
        {"constantAttenuation", &light->constant_attenuation, 1},
        {"linearAttenuation", &light->linear_attenuation, 1},
        {"quadraticAttenuation", &light->quadratic_attenuation, 1},
    };
    COPY_MEMBER(builtin, members, values);
}

static void fill_light_model(const struct builtin *builtin, float *values)
{
    memcpy(values, builtin->now->lighting.model.ambient, 4 * sizeof *values);
}

// A material, or its product with a light or with the light model.
static void fill_material(const struct builtin *builtin, const struct material *material,
                          float *values)
{
    const struct member members[] = {
        {"emission", material->emission, 4},    {"ambient", material->ambient, 4},
        {"diffuse", material->diffuse, 4},      {"specular", material->specular, 4},
        {"shininess", &material->shininess, 1}, {"sceneColor", material->diffuse, 4},
    };
    COPY_MEMBER(builtin, members, values);
    float light[4] = {1, 1, 1, 1};
    if (strncmp(builtin->rest, "LightProduct", strlen("LightProduct")) == 0)
        fill_light(builtin, light);
    for (int c = 0; c < 3; c++) {
        values[c] *= light[c];
        if (strcmp(builtin->member, "sceneColor") == 0)
            values[c] = material->emission[c] +
                        material->ambient[c] * builtin->now->lighting.model.ambient[c];
    }
}

static void fill_front(const struct builtin *builtin, float *values)
{
    fill_material(builtin, &builtin->now->lighting.materials[0], values);
}

static void fill_back(const struct builtin *builtin, float *values)
{
    fill_material(builtin, &builtin->now->lighting.materials[1], values);
}

static void fill_environment_color(const struct builtin *builtin, float *values)
{
    memcpy(values, builtin->now->units[builtin->index].environment.color, 4 * sizeof *values);
}

static const struct texture_generator *generator_of(const struct builtin *builtin)
{
    int coordinate = *builtin->rest == 'S'   ? 0
                     : *builtin->rest == 'T' ? 1
                     : *builtin->rest == 'R' ? 2
                                             : 3;
    return &builtin->now->units[builtin->index].generators[coordinate];
}

static void fill_eye_plane(const struct builtin *builtin, float *values)
{
    memcpy(values, generator_of(builtin)->eye_plane, 4 * sizeof *values);
}

static void fill_object_plane(const struct builtin *builtin, float *values)
{
    memcpy(values, generator_of(builtin)->object_plane, 4 * sizeof *values);
}

static void fill_fog(const struct builtin *builtin, float *values)
{
    const struct legacy_fog *fog = &builtin->now->fog;
    float scale = fog->end == fog->start ? FLT_MAX : 1 / (fog->end - fog->start);
    const struct member members[] = {
        {"color", fog->color, 4}, {"density", &fog->density, 1}, {"start", &fog->start, 1},
        {"end", &fog->end, 1},    {"scale", &scale, 1},
    };
    COPY_MEMBER(builtin, members, values);
}

static void fill_depth_range(const struct builtin *builtin, float *values)
{
    const struct viewport *viewport = &builtin->context->render->viewports[0];
    float difference = viewport->far - viewport->near;
    const struct member members[] = {
        {"near", &viewport->near, 1}, {"far", &viewport->far, 1}, {"diff", &difference, 1}};
    COPY_MEMBER(builtin, members, values);
}

static void fill_combiner_constant(const struct builtin *builtin, float *values)
{
    memcpy(values, combiner_constant(builtin->context, builtin->index), 4 * sizeof *values);
}

static const struct filler {
    const char *prefix;
    void (*fill)(const struct builtin *builtin, float *values);
} fillers[] = {
    {"gl_ModelView", fill_modelview},
    {"gl_LightSource", fill_light},
    {"gl_Front", fill_front},
    {"gl_Back", fill_back},
    {"gl_Normal", fill_normal},
    {"gl_ProjectionMatrix", fill_projection},
    {"gl_TextureMatrix", fill_texture_matrix},
    {"gl_TextureEnvColor", fill_environment_color},
    {"gl_LightModel", fill_light_model},
    {"gl_Fog", fill_fog},
    {"gl_EyePlane", fill_eye_plane},
    {"gl_ObjectPlane", fill_object_plane},
    {"gl_ClipPlane", fill_clip_plane},
    {"gl_Point", fill_point},
    {"gl_DepthRange", fill_depth_range},
    {COMBINER_UNIFORM, fill_combiner_constant},
};

// Moves builtin->rest past the prefix. NULL if the name has none.
static const struct filler *filler_of(struct builtin *builtin)
{
    for (const struct filler *filler = fillers; filler < fillers + COUNT_OF(fillers); filler++)
        if (skip(&builtin->rest, filler->prefix))
            return filler;
    return NULL;
}

void legacy_builtin_values(const struct context *context, const char *name, int index,
                           const char *member, float *values)
{
    struct builtin builtin = {context, &context->legacy->now, name, index, member};
    const struct filler *filler = filler_of(&builtin);
    if (filler)
        filler->fill(&builtin, values);
}

static void fill_uniform(const struct context *context, const struct uniform_info *uniform,
                         uint32_t *words)
{
    enum {
        ELEMENTS = 8
    }; // of every built-in array
    if (!strncmp(uniform->name, ASSEMBLY_PARAMETER, strlen(ASSEMBLY_PARAMETER))) {
        assembly_fill_parameters(context, uniform, words);
        return;
    }
    struct builtin builtin = {context, &context->legacy->now, uniform->name};
    const struct filler *filler = filler_of(&builtin);
    const char *bracket = strchr(uniform->name, '[');
    const char *dot = strchr(uniform->name, '.');
    int first = bracket ? (int)strtol(bracket + 1, NULL, 10) : 0;
    builtin.member = dot ? dot + 1 : "";
    size_t size = (size_t)glsl_type_words(uniform->type);
    for (int i = 0; filler && i < uniform->size && first + i < ELEMENTS; i++) {
        float values[16] = {0};
        builtin.index = first + i;
        filler->fill(&builtin, values);
        memcpy(words + (size_t)i * size, values, size * sizeof *words);
    }
}

void legacy_fill_uniforms(struct context *context, const struct executable *executable,
                          uint32_t *uniforms)
{
    for (int i = 0; i < executable->uniform_count; i++)
        if (executable->uniforms[i].builtin && executable->uniforms[i].word >= 0)
            fill_uniform(context, &executable->uniforms[i],
                         uniforms + executable->uniforms[i].word);
}
