#include "validator/compare/stores.h"

#include "reference/bounds/double_range.h"
#include "reference/bounds/memory/names.h"
#include "reference/bounds/memory/units.h"
#include "reference/state/program.h"
#include "validator/report/output.h"

#include <inttypes.h>
#include <string.h>

DIVERGENCE(store_wrong, "driver/stored-value-wrong", "glDispatchCompute glMemoryBarrier",
           "a buffer holds a value that the shaders which wrote to it cannot have left there");

struct tally {
    size_t written, wrong, stray;
    size_t first; // the offset of the first wrong word, or else of the first stray one
};

static enum texel_class judgement_of(struct interval bounds)
{
    if (bounds.certainty)
        return bounds.certainty == CERTAINTY_UNDEFINED ? UNJUDGED_UNDEFINED : UNJUDGED_UNKNOWN;
    if (interval_is_exact(bounds) || bounds.low.f == bounds.high.f)
        return JUDGED_EXACT;
    float size = greater(1, interval_absolute(bounds).low.f);
    return isnan(bounds.low.f) || bounds.high.f - bounds.low.f <= LOOSE_COLOR * size
               ? JUDGED_BOUNDED
               : JUDGED_LOOSE;
}

static union word word_at(const uint8_t *bytes, size_t at, size_t size)
{
    union word word = {0};
    memcpy(&word, bytes + at, size);
    return word;
}

static bool strays(const struct store *store, size_t at, size_t size, const uint8_t *given)
{
    for (size_t i = 0; i < size; i++)
        if (given[i] != store->bytes[at + i] && !store_certainty(store, at + i, 1))
            return true;
    return false;
}

static size_t size_at(const struct awaited_buffer *awaited, size_t at)
{
    return awaited->end - at < 4 ? awaited->end - at : 4;
}

static size_t page_end(const struct awaited_buffer *awaited, size_t at)
{
    size_t end = (at / 4 / PAGE_CELLS + 1) * 4 * PAGE_CELLS;
    return end < awaited->end ? end : awaited->end;
}

// Whether the bytes from here to the end of their page are unwritten, and as the driver has them.
static bool page_is_quiet(const struct awaited_buffer *awaited, size_t at, const uint8_t *bytes)
{
    return !awaited->pages[at / 4 / PAGE_CELLS] &&
           memcmp(awaited->buffer->store.bytes + at, bytes + (at - awaited->start),
                  page_end(awaited, at) - at) == 0;
}

static struct tally tally_words(struct coverage *coverage, const struct awaited_buffer *awaited,
                                const uint8_t *bytes)
{
    struct tally tally = {0};
    for (size_t page = awaited->start; page < awaited->end; page = page_end(awaited, page)) {
        size_t end = page_is_quiet(awaited, page, bytes) ? page : page_end(awaited, page);
        for (size_t at = page; at < end; at += 4) {
            const struct awaited_word *word = awaited_word_at(awaited, at / 4);
            const uint8_t *given = bytes + (at - awaited->start);
            if (word) {
                tally.written++;
                coverage->texels[judgement_of(word->bounds)]++;
                if (!word_allows(word->bounds, word_at(given, 0, 4)) && !tally.wrong++)
                    tally.first = at;
            } else if (strays(&awaited->buffer->store, at, size_at(awaited, at), given) &&
                       !tally.stray++ && !tally.wrong) {
                tally.first = at;
            }
        }
    }
    return tally;
}

static double number_of(union word word, GLenum type)
{
    return type == GL_FLOAT ? (double)word.f : type == GL_INT ? (double)word.i : (double)word.u;
}

static void describe_value(struct interval bounds, union word given, GLenum type,
                           struct text *message, cJSON *details)
{
    double allowed[] = {number_of(bounds.low, type), number_of(bounds.high, type)};
    bool is_number = type == GL_FLOAT || type == GL_INT || type == GL_UNSIGNED_INT;
    int digits = type == GL_FLOAT ? 9 : 10;
    if (!is_number)
        text_print(message, "has the word 0x%08" PRIX32 ", where ", given.u);
    else
        text_print(message, "is %.*g, where ", digits, number_of(given, type));
    if (allowed[0] == allowed[1] && is_number)
        text_print(message, "only %.*g", digits, allowed[1]);
    else if (is_number)
        text_print(message, "%.*g to %.*g", digits, allowed[0], digits, allowed[1]);
    else if (interval_is_exact(bounds))
        text_print(message, "only 0x%08" PRIX32, bounds.low.u);
    else
        text_print(message, "0x%08" PRIX32 " to 0x%08" PRIX32, bounds.low.u, bounds.high.u);
    text_print(message, " is allowed");
    cJSON_AddItemToObject(details, "allowed", cJSON_CreateDoubleArray(allowed, 2));
    cJSON_AddNumberToObject(details, "actual", number_of(given, type));
}

static struct interval bounds_at(const struct awaited_buffer *awaited, size_t at, size_t size)
{
    const struct awaited_word *word = awaited_word_at(awaited, at / 4);
    return word ? word->bounds
                : interval_of_bits(word_at(awaited->buffer->store.bytes, at, size).u);
}

// Of the double that starts at a byte.
static void describe_double(const struct awaited_buffer *awaited, size_t at, const uint8_t *bytes,
                            struct text *message, cJSON *details)
{
    struct double_range range =
        double_range_of(bounds_at(awaited, at, 4), bounds_at(awaited, at + 4, 4));
    double given;
    memcpy(&given, bytes + (at - awaited->start), sizeof given);
    text_print(message, "is ");
    double_range_describe(range, given, message);
    text_print(message, " is allowed");
    cJSON_AddItemToObject(details, "allowed",
                          cJSON_CreateDoubleArray((double[]){range.low, range.high}, 2));
    cJSON_AddNumberToObject(details, "actual", given);
}

static void report(struct judge *judge, const struct awaited_buffer *awaited, stage_set stages,
                   const uint8_t *bytes, struct tally tally)
{
    const struct context *context = layer_context();
    const struct buffer *buffer = awaited->buffer;
    size_t size = size_at(awaited, tally.first);
    struct text message = {0}, name = {0}, subject = {0};
    cJSON *details = cJSON_CreateObject();
    GLenum type = buffer_word_describe(context, stages, buffer, tally.first, &name);
    json_add_text(details, "object", object_describe(buffer));
    cJSON_AddNumberToObject(details, "offset", (double)tally.first);
    cJSON_AddNumberToObject(details, "wrong", (double)(tally.wrong + tally.stray));
    text_print(&message, "in %s, ", object_describe(buffer));
    if (type) {
        text_print(&message, "%s, at byte %zu, ", name.chars, tally.first);
        json_add_text(details, "member", name.chars);
    } else {
        text_print(&message, "byte %zu ", tally.first);
    }
    size_t low_word = tally.first / sizeof(double) * sizeof(double);
    if (type == GL_DOUBLE && low_word >= awaited->start &&
        low_word + sizeof(double) <= awaited->end)
        describe_double(awaited, low_word, bytes, &message, details);
    else
        describe_value(bounds_at(awaited, tally.first, size),
                       word_at(bytes, tally.first - awaited->start, size), type, &message, details);
    if (tally.wrong)
        text_print(&message, "\n%zu of the %zu words that the shaders write are wrong", tally.wrong,
                   tally.written);
    if (tally.stray)
        text_print(&message, "\n%zu %s differ%s from what the shaders leave there", tally.stray,
                   tally.stray == 1 ? "word" : "words", tally.stray == 1 ? "s" : "");
    text_print(&subject, "%u", object_name(buffer));
    EACH_STAGE(stage, stages)
        text_print(&subject, " %u", object_name(program_for_stage(context, stage)));
    struct finding *finding =
        judge_diverge_in(judge, &store_wrong, buffer, subject.chars, message.chars);
    if (finding)
        finding->details = details;
    else
        cJSON_Delete(details);
    text_free(&subject);
    text_free(&name);
    text_free(&message);
}

// A driver may change undefined bytes at any time, so they stay undefined.
static void adopt(const struct awaited_buffer *awaited, const uint8_t *bytes)
{
    struct store *store = &awaited->buffer->store;
    size_t size = awaited->end - awaited->start;
    bool uncertain = store_certainty(store, awaited->start, size);
    memcpy(store->bytes + awaited->start, bytes, size);
    store->serial++;
    for (size_t at = awaited->start; at < awaited->end; at += 4) {
        const struct awaited_word *word = awaited_word_at(awaited, at / 4);
        if (word && word->bounds.certainty == CERTAINTY_UNDEFINED)
            store_undefine(layer_context(), store, at, 4);
        else if (uncertain &&
                 (word || store_certainty(store, at, size_at(awaited, at)) == CERTAINTY_UNKNOWN))
            store_mark(store, at, size_at(awaited, at), CERTAINTY_EXACT);
    }
    if (store->certainty && !store_certainty(store, 0, store->size))
        store_mark(store, 0, store->size, CERTAINTY_EXACT);
}

void judge_stores(struct judge *judge, const struct awaited_buffer *awaited, stage_set stages,
                  const uint8_t *bytes)
{
    struct tally tally = tally_words(&judge->report->coverage, awaited, bytes);
    if (tally.wrong || tally.stray)
        report(judge, awaited, stages, bytes, tally);
    adopt(awaited, bytes);
}
