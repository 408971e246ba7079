#include "reference/bounds/self_check.h"

#include <stdlib.h>
#include <string.h>

bool self_check_is_on(void)
{
    const char *setting = getenv("GLWITNESS_CHECK_BOUNDS");
    return setting && strcmp(setting, "1") == 0;
}

static bool holds_integer(const struct judged_target *target, struct interval allowed, double own)
{
    bool is_signed = target->steps.codec.encoding.channels[0].kind == PIXEL_SINT;
    double value = is_signed ? (double)allowed.low.i : (double)allowed.low.u;
    // A value that the format cannot hold is undefined.
    struct pixel_channel channel = target->steps.codec.encoding.channels[0];
    return !interval_is_exact(allowed) || own == value ||
           pixel_channel_decode(channel, pixel_channel_encode(channel, value, PIXEL_NEAREST)) !=
               value;
}

// The cell is from before its value is rounded to the format.
static bool holds_fraction(const struct codec *codec, int component, struct interval allowed,
                           double own)
{
    // Floats of 11 and 10 bits have coarser steps than the half floats that they are filtered as.
    struct pixel_channel channel = codec->sources[component];
    int coarser = channel.kind == PIXEL_FLOAT && channel.bits < 16 ? 15 - channel.bits : 0;
    double step = ldexp(codec_step(codec, component, fabs(own)), coarser);
    bool unsigned_zero = own == 0 && allowed.high.f < 0;
    return !isfinite(own) || unsigned_zero ||
           (own >= allowed.low.f - step && own <= allowed.high.f + step);
}

bool self_check_holds(const struct dispute *dispute, int t, int x, int y,
                      const struct intervals *cell)
{
    const struct judged_target *target = &dispute->targets[t];
    const struct codec *codec = &target->steps.codec;
    EACH_SAMPLE(sample, dispute) {
        struct range own, before;
        range_read(codec, target->plane, plane_index(target->plane, x, y, sample), &own);
        range_read(codec, &target->before, target_before(target, x, y, sample), &before);
        for (unsigned c = 0; c < 4; c++) {
            if (!(target->written >> c & 1))
                continue;
            if (!cell) {
                if (!before.certainty[c] && own.value[c] != before.value[c] && !isnan(own.value[c]))
                    return false;
                continue;
            }
            struct interval allowed = intervals_lane(cell, c);
            bool integer = target->integer || t == TARGET_STENCIL;
            if (!allowed.certainty && !(integer ? holds_integer(target, allowed, own.value[c])
                                                : holds_fraction(codec, c, allowed, own.value[c])))
                return false;
        }
    }
    return true;
}

void self_check_report(const struct dispute *dispute)
{
    struct rect rect = dispute->rect;
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        for (int x = rect.x; x < rect.x + rect.width; x++) {
            unsigned targets = dispute->differing[dispute_index(dispute, x, y)];
            if (!targets)
                continue;
            int t = __builtin_ctz(targets);
            context_note_unsupported(
                dispute->plan->context,
                "a draw whose own %s at (%d, %d) is outside its bounds, which is glwitness's fault",
                t == TARGET_DEPTH     ? "depth"
                : t == TARGET_STENCIL ? "stencil value"
                                      : "colour",
                x, y);
            return;
        }
    }
}
