#include "formats/pixel/srgb.h"

#include <math.h>
#include <pthread.h>

static pthread_once_t tables_once = PTHREAD_ONCE_INIT;
static float decoded[256];
static float least_linear[256]; // the smallest value that encodes to each code

// pow() may differ between C libraries; Newton's method on basic operations does not.
static double fifth_root(double value)
{
    double root = sqrt(sqrt(value));
    for (int i = 0; i < 6; i++)
        root = (4 * root + value / (root * root * root * root)) / 5;
    return root;
}

static double cube_root(double value)
{
    double root = sqrt(value) * sqrt(sqrt(sqrt(value))) / sqrt(sqrt(value));
    for (int i = 0; i < 6; i++)
        root = (2 * root + value / (root * root)) / 3;
    return root;
}

double srgb_to_linear(double encoded)
{
    if (!(encoded > 0.04045))
        return encoded > 0 ? encoded / 12.92 : 0;
    if (encoded >= 1)
        return 1;
    double base = (encoded + 0.055) / 1.055;
    return base * base * fifth_root(base * base); // to the power 2.4
}

double srgb_from_linear(double linear)
{
    if (!(linear >= 0.0031308))
        return linear > 0 ? 12.92 * linear : 0;
    if (linear >= 1)
        return 1;
    double third = cube_root(linear);
    return 1.055 * third * sqrt(sqrt(third)) - 0.055; // to the power 1 / 2.4
}

static void fill_tables(void)
{
    for (int code = 0; code < 256; code++) {
        decoded[code] = (float)srgb_to_linear(code / 255.0);
        least_linear[code] = (float)srgb_to_linear((code - 0.5) / 255);
    }
}

const float *srgb_decode_table(void)
{
    pthread_once(&tables_once, fill_tables);
    return decoded;
}

uint8_t srgb_encode_byte(float linear)
{
    pthread_once(&tables_once, fill_tables);
    int code = 0;
    for (int step = 128; step; step /= 2)
        code += linear >= least_linear[code + step] ? step : 0;
    return (uint8_t)code;
}
