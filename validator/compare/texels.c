#include "validator/compare/texels.h"

#include "formats/pixel/texel.h"
#include "reference/bounds/aftermath.h"
#include "reference/bounds/channels.h"
#include "reference/state/program.h"
#include "reference/transfer/codes.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/readback.h"
#include "validator/compare/coverage.h"
#include "validator/compare/footprint.h"
#include "validator/report/output.h"

#include <math.h>
#include <string.h>

DIVERGENCE(texels_wrong, "driver/pixels-wrong", "glReadPixels glGetTexImage",
           "an image holds a value that the operation which wrote it cannot give");
RULE(texels_differ, "driver/pixels-differ", IN_ALL, 0, "glReadPixels glGetTexImage",
     "under --exact, an image holds a value that is allowed but is not the reference's",
     "drop --exact to accept every value that the specification allows",
     .kind = FINDING_DIVERGENCE);

unsigned comparison_components(const struct texel_comparison *comparison)
{
    return comparison->encoding ? codec_components(&(struct codec){*comparison->encoding})
                                : COMPONENT_ALL;
}

static bool is_identical(const struct texel_comparison *comparison, size_t index, size_t count)
{
    size_t size = (size_t)comparison->expected->texel_size;
    return memcmp(comparison->expected->texels + index * size,
                  comparison->actual->texels + index * size, count * size) == 0;
}

static void read_both(const struct texel_comparison *comparison, size_t index,
                      struct range *expected, double actual[4])
{
    range_read(&(struct codec){*comparison->encoding}, comparison->expected, index, expected);
    pixel_decode(comparison->encoding,
                 comparison->actual->texels + index * (size_t)comparison->actual->texel_size,
                 actual);
}

enum texel_verdict texel_verdict(const struct texel_comparison *comparison, size_t index,
                                 bool exact, int *component)
{
    unsigned components = comparison_components(comparison);
    enum certainty least =
        certainty_least(plane_certainty(comparison->expected, index), components);
    enum texel_verdict otherwise = least == CERTAINTY_UNDEFINED ? TEXEL_UNDEFINED
                                   : least == CERTAINTY_UNKNOWN ? TEXEL_UNKNOWN
                                                                : TEXEL_ALLOWED;
    *component = 0;
    if (is_identical(comparison, index, 1))
        return otherwise;
    if (!comparison->encoding)
        return least == CERTAINTY_EXACT ? TEXEL_WRONG : otherwise;

    struct range expected;
    double actual[4];
    read_both(comparison, index, &expected, actual);
    for (int c = 0; c < 4; c++) {
        if (!(components >> c & 1) || expected.certainty[c] != CERTAINTY_EXACT ||
            actual[c] == expected.value[c] || (isnan(actual[c]) && isnan(expected.value[c])))
            continue;
        *component = c;
        if (exact || !(actual[c] >= expected.low[c] && actual[c] <= expected.high[c]))
            return TEXEL_WRONG;
    }
    return otherwise;
}

// Normalised values read best as their codes.
static double shown(const struct pixel_encoding *encoding, int component, double value)
{
    for (int i = 0; i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        if (channel.component == component &&
            (channel.kind == PIXEL_UNORM || channel.kind == PIXEL_SNORM))
            return round(value / pixel_channel_decode(channel, 1));
    }
    return value;
}

static const char *component_name(GLenum base, int component)
{
    static const char *const colors[] = {"red", "green", "blue", "alpha"};
    if (base == GL_DEPTH_COMPONENT || base == GL_DEPTH_STENCIL || base == GL_STENCIL_INDEX)
        return component ? "stencil" : "depth";
    if (component == 0 && pixel_replicated_components(base))
        return base == GL_INTENSITY ? "intensity" : "luminance";
    return colors[component];
}

static void describe_line(const struct refutation *why, struct text *message)
{
    const char *column = why->major ? "row" : "column";
    text_print(message,
               "\nthe pixel alone could be so, but the line from (%.1f, %.1f) to (%.1f, %.1f) ",
               why->ends[0][0], why->ends[0][1], why->ends[1][0], why->ends[1][1]);
    switch (why->fault) {
    case LINE_BROKEN_RUN:
        text_print(message,
                   "does not have a single run of %d fragment%s with the right values in this %s",
                   why->expected, why->expected == 1 ? "" : "s", column);
        break;
    case LINE_WRONG_SAMPLES:
        text_print(message, "covers too few or too many samples in this %s for its width", column);
        break;
    case LINE_TOO_SHORT:
        text_print(message, "shows in only %d %ss, where it needs at least %d", why->found, column,
                   why->expected);
        break;
    case LINE_TOO_LONG:
        text_print(message, "shows in %d %ss, where it may have at most %d", why->found, column,
                   why->expected);
        break;
    }
}

// `line` is why the pixel is wrong, if that is not for its value alone.
static void describe_value(const struct texel_comparison *comparison, size_t index, int c,
                           const struct refutation *line, struct text *message, cJSON *details)
{
    const struct pixel_encoding *encoding = comparison->encoding;
    struct range expected;
    double values[4];
    read_both(comparison, index, &expected, values);
    double actual = shown(encoding, c, values[c]);
    double own = shown(encoding, c, expected.value[c]);
    double allowed[] = {shown(encoding, c, expected.low[c]), shown(encoding, c, expected.high[c])};
    text_print(message, "has %s %.10g, where ", component_name(encoding->base, c), actual);
    if (line) {
        text_print(message, "the reference has %.10g", own);
        describe_line(line, message);
    } else if (allowed[0] == allowed[1]) {
        text_print(message, "only %.10g is allowed", own);
    } else {
        text_print(message, "%.10g to %.10g is allowed and the reference has %.10g", allowed[0],
                   allowed[1], own);
    }
    json_add_text(details, "component", component_name(encoding->base, c));
    cJSON_AddItemToObject(details, "allowed", cJSON_CreateDoubleArray(allowed, 2));
    cJSON_AddNumberToObject(details, "reference", own);
    cJSON_AddNumberToObject(details, "actual", actual);
}

static void report_wrong(struct judge *judge, const struct texel_comparison *comparison,
                         struct wrong_texels *wrong, bool only_differs)
{
    const struct rule *rule = only_differs ? &texels_differ : &texels_wrong;
    enum baseline_verdict baseline = footprint_weigh(judge, rule, comparison, only_differs, wrong);
    int rows = comparison->rows_in_layer;
    int x = comparison->x + wrong->x;
    int y = comparison->y + (rows ? wrong->y % rows : wrong->y);
    int layer = comparison->layer + (rows ? wrong->y / rows : 0);
    struct text message = {0};
    cJSON *details = cJSON_CreateObject();
    json_add_text(details, "object", comparison->source);
    text_print(&message, "in %s", comparison->source);
    if (comparison->level >= 0) {
        text_print(&message, ", level %d", comparison->level);
        cJSON_AddNumberToObject(details, "level", comparison->level);
    }
    if (layer >= 0) {
        text_print(&message, ", layer %d", layer);
        cJSON_AddNumberToObject(details, "layer", layer);
    }
    if (comparison->whole && comparison->whole->samples > 1) {
        text_print(&message, ", sample %d", comparison->sample);
        cJSON_AddNumberToObject(details, "sample", comparison->sample);
    }
    text_print(&message, ", %s (%d, %d) ", comparison->encoding ? "pixel" : "block", x, y);
    cJSON_AddNumberToObject(details, "x", x);
    cJSON_AddNumberToObject(details, "y", y);
    cJSON_AddNumberToObject(details, "wrong", (double)wrong->count);
    const struct refutation *line =
        comparison->whole
            ? aftermath_refutation(layer_context()->raster->aftermath, comparison->whole, x, y)
            : NULL;
    if (comparison->encoding)
        describe_value(comparison, plane_index(comparison->expected, wrong->x, wrong->y, 0),
                       wrong->component, line, &message, details);
    else
        text_print(&message, "has other bits than were given");

    text_print(&message, "\n%llu of %llu %s", (unsigned long long)wrong->count,
               (unsigned long long)comparison->rect.width * (unsigned)comparison->rect.height,
               only_differs ? "differ" : "are wrong");
    // A fault shows at other pixels in each frame.
    struct text subject = {0};
    text_print(&subject, "%s %u", comparison->source,
               layer_context() ? object_name(program_for_stage(layer_context(), STAGE_FRAGMENT))
                               : 0);
    struct finding *finding = judge_diverge_weighed(judge, rule, comparison->object, subject.chars,
                                                    message.chars, baseline);
    text_free(&subject);
    text_free(&message);
    if (!finding) {
        cJSON_Delete(details);
        return;
    }
    finding->details = details;
    if (judge->pictures && comparison->encoding)
        finding->pictures = comparison_pictures(comparison, only_differs, wrong->x, wrong->y);
}

static bool floats_allow(const struct channel_layout *floats,
                         const struct texel_comparison *comparison, size_t index)
{
    const struct plane *actual = comparison->actual;
    struct intervals bounds = channels_bounds(floats, comparison->expected, index);
    vfloat given = channels_decode(
        floats, channels_load(floats, actual->texels + index * (size_t)actual->texel_size));
    return bits_from_lanes((given >= bounds.low) & (given <= bounds.high)) == WHOLE_QUAD;
}

static struct wrong_texels find_wrong(const struct texel_comparison *comparison, bool exact)
{
    struct wrong_texels wrong = {0};
    const struct rect *rect = &comparison->rect;
    struct code_layout codes = {0};
    if (comparison->encoding && !exact && !comparison->expected->reinterpreted)
        codes = code_layout_of(comparison->encoding);
    struct channel_layout floats = {CHANNELS_OTHER};
    if (comparison->encoding && !exact)
        floats = float_layout_of(comparison->encoding, comparison->expected);
    for (int y = rect->y; y < rect->y + rect->height; y++) {
        size_t row = plane_index(comparison->expected, 0, y, 0), first = row + (size_t)rect->x;
        if (is_identical(comparison, first, (size_t)rect->width) ||
            (codes.size && codes_allow_row(&codes, comparison->expected, comparison->actual->texels,
                                           first, (size_t)rect->width)))
            continue;
        for (int x = rect->x, component; x < rect->x + rect->width; x++)
            if (!(floats.kind && floats_allow(&floats, comparison, row + (size_t)x)) &&
                texel_verdict(comparison, row + (size_t)x, exact, &component) == TEXEL_WRONG &&
                !wrong.count++)
                wrong = (struct wrong_texels){1, x, y, component};
    }
    return wrong;
}

static bool has_defined_texels(const struct texel_comparison *comparison)
{
    const struct plane *plane = comparison->expected;
    for (int c = 0; !plane->certainty && c < 4; c++)
        if (comparison_components(comparison) >> c & 1 &&
            certainty_of(plane->uniform_certainty, c) <= CERTAINTY_BOUNDED)
            return true;
    return plane->certainty;
}

bool judge_texels(struct judge *judge, const struct texel_comparison *comparison)
{
    coverage_count(&judge->report->coverage, comparison);
    if (!has_defined_texels(comparison))
        return true;
    struct wrong_texels wrong = find_wrong(comparison, false);
    bool only_differs = !wrong.count && judge->exact;
    if (only_differs)
        wrong = find_wrong(comparison, true);
    if (wrong.count)
        report_wrong(judge, comparison, &wrong, only_differs);
    return !wrong.count;
}

void judge_readback(struct judge *judge, const uint8_t *bytes, size_t size, const char *source)
{
    const struct readback *readback = layer_context()->transfer->readback;
    if (!readback || !bytes || size < readback->layout.end || readback->client.bitmap)
        return;
    const struct plane *expected = readback->plane;
    struct plane *actual =
        plane_create(expected->width, expected->height, 1, expected->texel_size, false);
    if (!actual) {
        judge_gap(judge, "the reference has no memory to compare these pixels");
        return;
    }
    for (int row = 0; row < actual->height; row++) {
        uint8_t *texels = plane_texel(actual, 0, row, 0);
        memcpy(texels, bytes + readback_row_offset(readback, (size_t)row),
               readback->layout.row_size);
        if (readback->store.swap_bytes && !readback->compressed)
            pixel_swap_bytes(texels, readback->layout.row_size, readback->client.element_size);
    }
    bool layered = readback->box.z || readback->box.depth > 1;
    judge_texels(judge,
                 &(struct texel_comparison){
                     expected, actual, readback->compressed ? NULL : &readback->client.encoding,
                     plane_rect(expected), source, NULL, -1, layered ? readback->box.z : -1,
                     readback->box.x, readback->box.y, layered ? (int)readback->layout.rows : 0});
    plane_release(actual);
}
