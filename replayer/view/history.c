#include "replayer/view/history.h"

#include "reference/base/pool.h"
#include "replayer/view/answers.h"

#include <stdlib.h>

enum {
    PIECES_AT_ONCE = 8
};

struct piece {
    uint64_t first, last;
    enum job_ending outcome;
    struct text body;
    cJSON *json;
};

struct inquest {
    struct stations *stations;
    const struct question *question;
    const struct asker *asker;
    struct piece pieces[MOST_STATIONS + 1];
};

static void ask_piece(void *user, int index, int thread)
{
    (void)thread;
    struct inquest *inquest = user;
    struct piece *piece = &inquest->pieces[index];
    struct question question = *inquest->question;
    question.open_from = piece->first;
    question.call = piece->last;
    cJSON_Delete(piece->json);
    piece->outcome = stations_ask(inquest->stations, question, inquest->asker, &piece->body);
    piece->json = piece->outcome == JOB_ANSWERED ? cJSON_Parse(piece->body.chars) : NULL;
}

static bool is_of_same_image(const struct piece *a, const struct piece *b)
{
    return cJSON_Compare(cJSON_GetObjectItem(a->json, "target"),
                         cJSON_GetObjectItem(b->json, "target"), true);
}

// The last piece has the pixel's value, and gets the entries of all.
static cJSON *join(struct piece *pieces, size_t count)
{
    cJSON *entries = cJSON_CreateArray(), *whole = pieces[count - 1].json;
    for (size_t i = 0; i < count; i++) {
        cJSON *own = cJSON_GetObjectItem(pieces[i].json, "history");
        while (own && own->child)
            cJSON_AddItemToArray(entries, cJSON_DetachItemFromArray(own, 0));
    }
    cJSON_ReplaceItemInObject(whole, "history", entries);
    cJSON_ReplaceItemInObject(whole, "first_call", cJSON_CreateNumber((double)pieces[0].first));
    pieces[count - 1].json = NULL;
    return whole;
}

enum job_ending history_ask(struct stations *stations, const struct question *question,
                            const struct asker *asker, struct text *body)
{
    struct inquest inquest = {stations, question, asker};
    struct piece *pieces = inquest.pieces;
    uint64_t starts[MOST_STATIONS];
    size_t asked = 1 + stations_between(stations, question->open_from, question->call, starts);
    for (size_t i = 0; i < asked; i++)
        pieces[i] = (struct piece){i ? starts[i - 1] : question->open_from,
                                   i + 1 < asked ? starts[i] - 1 : question->call};
    int threads = pool_thread_count();
    pool_run(threads < PIECES_AT_ONCE ? threads : PIECES_AT_ONCE, (int)asked, ask_piece, &inquest);

    // Where a piece ends, the image may not exist yet, or another context may be current. The rest
    // is then asked for in one piece.
    size_t count = 1;
    while (count < asked && is_of_same_image(&pieces[count - 1], &pieces[asked - 1]))
        count++;
    if (!pieces[asked - 1].json) {
        count = asked;
    } else if (count < asked) {
        pieces[count - 1].last = question->call;
        ask_piece(&inquest, (int)count - 1, 0);
    }

    enum job_ending outcome = pieces[count - 1].outcome;
    if (pieces[count - 1].json)
        answer_append_json(body, join(pieces, count));
    else
        text_print(body, "%s", text_string(&pieces[count - 1].body));
    for (size_t i = 0; i < asked; i++) {
        cJSON_Delete(pieces[i].json);
        text_free(&pieces[i].body);
    }
    return outcome;
}
