#include "validator/compare/captures.h"

#include "reference/bounds/double_range.h"

#include <float.h>
#include <inttypes.h>

DIVERGENCE(capture_wrong, "driver/capture-wrong", "glBeginTransformFeedback",
           "transform feedback captured a value that the shader cannot give");

// One word of one vertex.
struct place {
    size_t vertex, word;
};

static size_t offset_of(const struct capture *capture, struct place place)
{
    return place.vertex * capture->stride +
           (size_t)capture->words.items[place.word].offset * sizeof(union word);
}

static union word word_at(const struct capture *capture, const uint8_t *bytes, struct place place)
{
    union word word;
    memcpy(&word, bytes + offset_of(capture, place), sizeof word);
    return word;
}

static struct interval bounds_at(const struct capture *capture, struct place place)
{
    return capture->values.items[place.vertex * capture->words.count + place.word];
}

// Something else may have written the word since the draw.
static bool still_waits(const struct capture *capture, struct place place)
{
    return store_certainty(&capture->buffer->store, capture->start + offset_of(capture, place),
                           sizeof(union word)) == CERTAINTY_UNKNOWN;
}

static bool allows(struct interval bounds, bool integer, union word given)
{
    if (bounds.certainty || given.u == bounds.low.u)
        return true;
    if (integer)
        return given.i >= interval_integers(bounds).low &&
               given.i <= interval_integers(bounds).high;
    // Where a result is no number, a driver need not have one either.
    if (!(interval_magnitude(bounds) < INFINITY))
        return true;
    bool flushed = given.f == 0 && interval_absolute(bounds).low.f < FLT_MIN;
    return flushed || (given.f >= bounds.low.f && given.f <= bounds.high.f);
}

// These two take the place of a double's low word.
static double double_at(const struct capture *capture, const uint8_t *bytes, struct place place)
{
    double value;
    memcpy(&value, bytes + offset_of(capture, place), sizeof value);
    return value;
}

static struct double_range double_bounds_at(const struct capture *capture, struct place place)
{
    return double_range_of(bounds_at(capture, place),
                           bounds_at(capture, (struct place){place.vertex, place.word + 1}));
}

// Whether the driver's word at `given` is outside the bounds of the same word of the vertex `own`.
// A double is judged whole, at its low word.
static bool is_wrong(const struct capture *capture, const uint8_t *bytes, struct place given,
                     size_t own)
{
    const struct captured_word *word = &capture->words.items[given.word];
    struct place bounds = {own, given.word};
    bool allowed =
        word->of_double
            ? word->component % 2 || double_range_allows(double_bounds_at(capture, bounds),
                                                         double_at(capture, bytes, given))
            : allows(bounds_at(capture, bounds), word->integer, word_at(capture, bytes, given));
    return !allowed && still_waits(capture, given);
}

// The wrong words of the primitive that starts at a vertex, if the driver's starts `turn` corners
// on.
static size_t count_wrong(const struct capture *capture, const uint8_t *bytes, size_t first,
                          int turn, struct place *first_wrong)
{
    size_t wrong = 0;
    for (int corner = 0; corner < capture->corners; corner++) {
        for (size_t word = 0; word < capture->words.count; word++) {
            struct place place = {first + (size_t)corner, word};
            size_t own = first + (size_t)((corner + turn) % capture->corners);
            if (is_wrong(capture, bytes, place, own) && !wrong++)
                *first_wrong = place;
        }
    }
    return wrong;
}

static bool vertex_fits(const struct capture *capture, const uint8_t *bytes, size_t given,
                        size_t own)
{
    for (size_t word = 0; word < capture->words.count; word++)
        if (is_wrong(capture, bytes, (struct place){given, word}, own))
            return false;
    return true;
}

// The vertices of one patch, of which the buffer holds those before `captured_end`.
struct patch {
    size_t first, end, captured_end;
};

// Finds a vertex of the patch on the other side that fits this one. Neighbours tend to have
// neighbours for partners, so the search spreads from the last one found, which is in `*near`.
static bool find_partner(const struct capture *capture, const uint8_t *bytes, struct patch patch,
                         size_t vertex, bool is_own, size_t *near)
{
    size_t count = patch.end - patch.first;
    for (size_t step = 0; step < count; step++) {
        size_t other = (*near + (step % 2 ? count - (step + 1) / 2 : step / 2)) % count;
        if (is_own ? vertex_fits(capture, bytes, patch.first + other, vertex)
                   : vertex_fits(capture, bytes, vertex, patch.first + other)) {
            *near = other;
            return true;
        }
    }
    return false;
}

// Each captured vertex must be one of the patch's, and each of those must be captured.
static bool judge_patch(struct judge *judge, const struct capture *capture, const uint8_t *bytes,
                        struct patch patch)
{
    for (int is_own = 0; is_own <= (patch.end == patch.captured_end); is_own++) {
        for (size_t vertex = patch.first, near = 0; vertex < patch.captured_end; vertex++) {
            if (find_partner(capture, bytes, patch, vertex, is_own, &near))
                continue;
            struct text message = {0};
            text_print(&message, "in %s, ", object_describe(capture->buffer));
            if (is_own)
                text_print(&message, "vertices %zu to %zu lack one that their patch must have",
                           patch.first, patch.end - 1);
            else
                text_print(&message, "vertex %zu is none that its patch can have", vertex);
            text_print(&message,
                       "\nthat is in what call %" PRIu64 " captured; its \"%s\" starts with",
                       capture->call, capture->words.items[0].varying);
            for (size_t i = 0; i < capture->words.count && i < 4; i++) {
                struct place place = {vertex, i};
                union word word =
                    is_own ? bounds_at(capture, place).low : word_at(capture, bytes, place);
                if (capture->words.items[i].component == (int)i)
                    text_print(&message, " %.9g",
                               capture->words.items[i].integer ? (double)word.i : word.f);
            }
            judge_diverge_in(judge, &capture_wrong, capture->buffer,
                             capture->words.items[0].varying, message.chars);
            text_free(&message);
            return false;
        }
    }
    return true;
}

static void judge_patches(struct judge *judge, const struct capture *capture, const uint8_t *bytes)
{
    struct patch patch = {0};
    for (size_t i = 0; i < capture->patch_ends.count; i++, patch.first = patch.end) {
        patch.end = capture->patch_ends.items[i];
        patch.captured_end = patch.end < capture->vertex_count ? patch.end : capture->vertex_count;
        if (!judge_patch(judge, capture, bytes, patch))
            return;
    }
}

static void report(struct judge *judge, const struct capture *capture, const uint8_t *bytes,
                   struct place place, size_t wrong)
{
    const struct captured_word *word = &capture->words.items[place.word];
    struct interval bounds = bounds_at(capture, place);
    union word given = word_at(capture, bytes, place);
    struct text message = {0};
    text_print(&message, "in %s, component %d of \"%s\" for vertex %zu is ",
               object_describe(capture->buffer), word->component / (word->of_double ? 2 : 1),
               word->varying, place.vertex);
    if (word->of_double)
        double_range_describe(double_bounds_at(capture, place), double_at(capture, bytes, place),
                              &message);
    else if (word->integer && !interval_is_exact(bounds))
        text_print(&message, "%" PRId32 ", where %" PRId32 " to %" PRId32, given.i, bounds.low.i,
                   bounds.high.i);
    else if (word->integer)
        text_print(&message, "%" PRId32 ", where only %" PRId32, given.i, bounds.low.i);
    else if (interval_is_exact(bounds))
        text_print(&message, "%.9g, where only %.9g", given.f, bounds.low.f);
    else
        text_print(&message, "%.9g, where %.9g to %.9g", given.f, bounds.low.f, bounds.high.f);
    text_print(&message,
               " is allowed\n%zu of the %zu words that call %" PRIu64 " captured are wrong", wrong,
               capture->values.count, capture->call);
    judge_diverge_in(judge, &capture_wrong, capture->buffer, word->varying, message.chars);
    text_free(&message);
}

static void adopt(const struct capture *capture, const uint8_t *bytes)
{
    struct store *store = &capture->buffer->store;
    for (struct place place = {0}; place.vertex < capture->vertex_count; place.vertex++) {
        for (place.word = 0; place.word < capture->words.count; place.word++) {
            size_t offset = offset_of(capture, place);
            if (!still_waits(capture, place))
                continue;
            store_write(store, capture->start + offset, sizeof(union word), bytes + offset);
            if (bounds_at(capture, place).certainty == CERTAINTY_UNDEFINED)
                store_mark(store, capture->start + offset, sizeof(union word), CERTAINTY_UNDEFINED);
        }
    }
}

static void judge_in_order(struct judge *judge, const struct capture *capture, const uint8_t *bytes)
{
    size_t wrong = 0;
    struct place first_wrong = {0}, place = {0}, unused;
    for (size_t first = 0; first < capture->vertex_count; first += (size_t)capture->corners) {
        size_t count = count_wrong(capture, bytes, first, 0, &place);
        for (int turn = 1; count && capture->rotates && turn < capture->corners; turn++)
            count = count_wrong(capture, bytes, first, turn, &unused) ? count : 0;
        if (count && !wrong)
            first_wrong = place;
        wrong += count;
    }
    if (wrong)
        report(judge, capture, bytes, first_wrong, wrong);
}

void judge_capture(struct judge *judge, const struct capture *capture, const uint8_t *bytes)
{
    (capture->patch_ends.count ? judge_patches : judge_in_order)(judge, capture, bytes);
    for (size_t i = 0; i < capture->values.count; i++) {
        if (capture->values.items[i].certainty == CERTAINTY_UNKNOWN) {
            judge_gap(judge, "captured values that depend on what the reference does not know");
            break;
        }
    }
    adopt(capture, bytes);
}
