// The two colours of an ASTC partition, from the values of its endpoint mode.
#include "formats/pixel/astc.h"

#include "formats/base/integers.h"

enum coding {
    HDR,
    DIRECT,       // a pair of values for each component
    OFFSET,       // likewise, but a base and a signed difference
    SHORT_OFFSET, // one pair, with a difference that is not signed
    SCALED,       // a colour and a factor, then a pair for alpha
};

static const struct {
    enum coding coding;
    int colors; // 1 for luminance
    bool alpha;
} modes[16] = {
    [0] = {DIRECT, 1},        [1] = {SHORT_OFFSET, 1},  [4] = {DIRECT, 1, true},
    [5] = {OFFSET, 1, true},  [6] = {SCALED, 3},        [8] = {DIRECT, 3},
    [9] = {OFFSET, 3},        [10] = {SCALED, 3, true}, [12] = {DIRECT, 3, true},
    [13] = {OFFSET, 3, true},
};

bool astc_mode_is_hdr(int mode)
{
    return modes[mode].coding == HDR;
}

int astc_mode_values(int mode)
{
    return mode / 4 * 2 + 2;
}

static void read_pair(enum coding coding, const int pair[2], int ends[2][4], int component)
{
    int first = pair[0], second = pair[1];
    if (coding == SHORT_OFFSET) {
        first = pair[0] >> 2 | (pair[1] & 0xC0);
        second = first + (pair[1] & 0x3F);
    } else if (coding == OFFSET) {
        first = pair[0] >> 1 | (pair[1] & 0x80);
        second = first + (pair[1] >> 1 & 0x1F) - (pair[1] >> 1 & 0x20);
    }
    ends[0][component] = first;
    ends[1][component] = second;
}

// Ends that go from light to dark stand for the reverse, with red and green drawn towards blue.
static void contract_blue(int ends[2][4])
{
    for (int c = 0; c < 4; c++) {
        int pair[2] = {ends[0][c], ends[1][c]};
        for (int end = 0; end < 2; end++)
            ends[!end][c] = c < 2 ? max_int(pair[end] + ends[end][2], 0) / 2 : pair[end];
    }
}

void astc_make_endpoints(int mode, const int *values, int ends[2][4])
{
    enum coding coding = modes[mode].coding;
    int rise = 0;
    for (int c = 0; c < 3; c++) {
        if (coding == SCALED)
            read_pair(DIRECT, (int[]){values[c] * values[3] >> 8, values[c]}, ends, c);
        else
            read_pair(coding, values + 2 * (c % modes[mode].colors), ends, c);
        rise += ends[1][c] - ends[0][c];
    }
    ends[0][3] = ends[1][3] = 255;
    if (modes[mode].alpha)
        read_pair(coding, values + astc_mode_values(mode) - 2, ends, 3);
    if (rise < 0 && modes[mode].colors == 3)
        contract_blue(ends);
    for (int i = 0; i < 8; i++)
        ends[i / 4][i % 4] = clamp_int(ends[i / 4][i % 4], 0, 255);
}
