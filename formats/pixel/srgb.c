#include "formats/pixel/srgb.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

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

enum {
    BINS = 4096 // each is narrower than the closest two codes are apart
};

static struct tables {
    double linear[256];
    float decoded[256];
    // The smallest value that encodes to each code. The last is never reached.
    double edges[257];
    float float_edges[257];
    uint8_t first_codes[BINS]; // of the least value in each bin
} tables;
static atomic_bool tables_are_filled;

static void fill_tables(void)
{
    for (int code = 0; code < 256; code++) {
        tables.linear[code] = srgb_to_linear(code / 255.0);
        tables.decoded[code] = (float)tables.linear[code];
        tables.edges[code] = srgb_to_linear((code - 0.5) / 255);
        tables.float_edges[code] = (float)tables.edges[code];
    }
    tables.edges[256] = tables.float_edges[256] = 2;
    for (int bin = 0, code = 0; bin < BINS; bin++) {
        code += (double)bin / BINS >= tables.edges[code + 1];
        tables.first_codes[bin] = (uint8_t)code;
    }
    atomic_store_explicit(&tables_are_filled, true, memory_order_release);
}

static inline void need_tables(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (!atomic_load_explicit(&tables_are_filled, memory_order_acquire))
        pthread_once(&once, fill_tables);
}

const float *srgb_decode_table(void)
{
    need_tables();
    return tables.decoded;
}

const double *srgb_linear_table(void)
{
    need_tables();
    return tables.linear;
}

uint8_t srgb_encode_byte(float linear)
{
    if (!(linear > 0 && linear < 1))
        return linear > 0 ? 255 : 0;
    need_tables();
    int code = tables.first_codes[(int)(linear * BINS)];
    return (uint8_t)(code + (linear >= tables.float_edges[code + 1]));
}

uint8_t srgb_nearest_code(double linear)
{
    if (!(linear > 0 && linear < 1))
        return linear > 0 ? 255 : 0;
    need_tables();
    int code = tables.first_codes[(int)(linear * BINS)];
    code += linear >= tables.edges[code + 1];
    // The two curves are each other's inverse only up to their rounding errors.
    const double noise = 1e-9;
    if (linear - tables.edges[code] > noise && tables.edges[code + 1] - linear > noise)
        return (uint8_t)code;
    double shifted = srgb_from_linear(linear) * 255 + 0x1p52;
    return (uint8_t)(shifted - 0x1p52);
}
