// ES 3.2, section 15.1.5, tables 15.3 and 15.4.
#include "reference/raster/advanced_blend.h"

#include <math.h>

// Unlike fminf and fmaxf, these fix which zero is the result.
static float least(float a, float b)
{
    return a < b ? a : b;
}

static float most(float a, float b)
{
    return a > b ? a : b;
}

static float hard_light(float light, float base)
{
    return light <= 0.5F ? 2 * light * base : 1 - 2 * (1 - light) * (1 - base);
}

static float soft_light(float s, float d)
{
    if (s <= 0.5F)
        return d - (1 - 2 * s) * d * (1 - d);
    return d + (2 * s - 1) * (d <= 0.25F ? d * ((16 * d - 12) * d + 3) : sqrtf(d) - d);
}

static float separable(GLenum equation, float s, float d)
{
    switch (equation) {
    case GL_MULTIPLY:
        return s * d;
    case GL_SCREEN:
        return s + d - s * d;
    case GL_OVERLAY:
        return hard_light(d, s);
    case GL_DARKEN:
        return least(s, d);
    case GL_LIGHTEN:
        return most(s, d);
    case GL_COLORDODGE:
        return d <= 0 ? 0 : s < 1 ? least(1, d / (1 - s)) : 1;
    case GL_COLORBURN:
        return d >= 1 ? 1 : s > 0 ? 1 - least(1, (1 - d) / s) : 0;
    case GL_HARDLIGHT:
        return hard_light(s, d);
    case GL_SOFTLIGHT:
        return soft_light(s, d);
    case GL_DIFFERENCE:
        return fabsf(d - s);
    default: // GL_EXCLUSION
        return s + d - 2 * s * d;
    }
}

static float darkest(const float color[3])
{
    return least(least(color[0], color[1]), color[2]);
}

static float brightest(const float color[3])
{
    return most(most(color[0], color[1]), color[2]);
}

static float luminosity(const float color[3])
{
    return 0.30F * color[0] + 0.59F * color[1] + 0.11F * color[2];
}

// Gives `base` the luminosity of `model`, and takes away saturation until it is in range.
static void set_luminosity(const float base[3], const float model[3], float color[3])
{
    float shift = luminosity(model) - luminosity(base);
    for (int c = 0; c < 3; c++)
        color[c] = base[c] + shift;
    float grey = luminosity(color), low = darkest(color), high = brightest(color);
    for (int c = 0; c < 3; c++) {
        if (low < 0 && low < grey)
            color[c] = grey + (color[c] - grey) * grey / (grey - low);
        if (high > 1 && high > grey)
            color[c] = grey + (color[c] - grey) * (1 - grey) / (high - grey);
    }
}

static void set_saturation(const float base[3], const float model[3], float color[3])
{
    float low = darkest(base), range = brightest(base) - low;
    for (int c = 0; c < 3; c++)
        color[c] = range > 0 ? (base[c] - low) * (brightest(model) - darkest(model)) / range : 0;
}

void advanced_overlap(GLenum equation, const float source[3], const float target[3],
                      float result[3])
{
    float saturated[3];
    switch (equation) {
    case GL_HSL_HUE:
        set_saturation(source, target, saturated);
        set_luminosity(saturated, target, result);
        break;
    case GL_HSL_SATURATION:
        set_saturation(target, source, saturated);
        set_luminosity(saturated, target, result);
        break;
    case GL_HSL_COLOR:
        set_luminosity(source, target, result);
        break;
    case GL_HSL_LUMINOSITY:
        set_luminosity(target, source, result);
        break;
    default:
        for (int c = 0; c < 3; c++)
            result[c] = separable(equation, source[c], target[c]);
    }
}

void advanced_blend(GLenum equation, const float source[4], const float target[4], float result[4])
{
    float bases[2][3], overlap[3];
    for (int c = 0; c < 3; c++) {
        bases[0][c] = source[3] == 0 ? 0 : source[c] / source[3];
        bases[1][c] = target[3] == 0 ? 0 : target[c] / target[3];
    }
    advanced_overlap(equation, bases[0], bases[1], overlap);
    float both = source[3] * target[3];
    float source_only = source[3] * (1 - target[3]), target_only = target[3] * (1 - source[3]);
    for (int c = 0; c < 3; c++)
        result[c] = overlap[c] * both + bases[0][c] * source_only + bases[1][c] * target_only;
    result[3] = both + source_only + target_only;
}
