#include "replayer/view/history.h"

#include "formats/base/integers.h"
#include "reference/base/pool.h"
#include "replayer/view/answers.h"

#include <stdlib.h>

enum {
    PIECES_AT_ONCE = 8
};

struct piece {
    uint64_t first, last;
    enum job_ending ending;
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
    piece->ending = stations_ask(inquest->stations, question, inquest->asker, &piece->body);
    piece->json = piece->ending == JOB_ANSWERED ? cJSON_Parse(piece->body.chars) : NULL;
}

// The last piece tells which of the earlier calls were aimed at the image.
static bool may_touch_image(const struct piece *piece, const struct piece *last)
{
    const cJSON *runs = cJSON_GetObjectItem(last->json, "aimed");
    for (const cJSON *run = runs ? runs->child : NULL; run; run = run->next)
        if (run->child->valuedouble <= (double)piece->last &&
            run->child->next->valuedouble >= (double)piece->first)
            return true;
    return !runs;
}

static bool is_of_same_image(const struct piece *a, const struct piece *b)
{
    return cJSON_Compare(cJSON_GetObjectItem(a->json, "target"),
                         cJSON_GetObjectItem(b->json, "target"), true);
}

// Where a piece ends, the image may not exist yet, or another context may be current. The rest is
// then asked for in one piece. Returns how many pieces make up the history.
static size_t mend(struct inquest *inquest, size_t count)
{
    struct piece *pieces = inquest->pieces;
    for (size_t i = 0; i + 1 < count; i++) {
        if (!is_of_same_image(&pieces[i], &pieces[count - 1])) {
            pieces[i].last = inquest->question->call;
            ask_piece(inquest, (int)i, 0);
            return i + 1;
        }
    }
    return count;
}

// The last piece has the pixel's value, and gets the entries of all.
static cJSON *join(struct piece *pieces, size_t count, uint64_t first)
{
    cJSON *entries = cJSON_CreateArray(), *whole = pieces[count - 1].json;
    for (size_t i = 0; i < count; i++) {
        cJSON *own = cJSON_GetObjectItem(pieces[i].json, "history");
        while (own && own->child)
            cJSON_AddItemToArray(entries, cJSON_DetachItemFromArray(own, 0));
    }
    cJSON_ReplaceItemInObject(whole, "history", entries);
    cJSON_ReplaceItemInObject(whole, "first_call", cJSON_CreateNumber((double)first));
    cJSON_DeleteItemFromObject(whole, "aimed");
    pieces[count - 1].json = NULL;
    return whole;
}

enum job_ending history_ask(struct stations *stations, const struct question *question,
                            const struct asker *asker, struct text *body)
{
    struct inquest inquest = {stations, question, asker};
    struct piece *pieces = inquest.pieces;
    uint64_t starts[MOST_STATIONS + 1] = {question->open_from};
    size_t earlier = stations_between(stations, question->open_from, question->call, starts + 1);
    pieces[0] = (struct piece){starts[earlier], question->call};
    ask_piece(&inquest, 0, 0);
    const struct piece last = pieces[0];

    size_t asked = 0;
    for (size_t i = 0; last.json && i < earlier; i++) {
        pieces[asked] = (struct piece){starts[i], starts[i + 1] - 1};
        asked += may_touch_image(&pieces[asked], &last);
    }
    if (asked)
        pool_run(min_int(pool_thread_count(), PIECES_AT_ONCE), (int)asked, ask_piece, &inquest);
    pieces[asked++] = last;
    size_t count = mend(&inquest, asked);

    enum job_ending ending = pieces[count - 1].ending;
    if (pieces[count - 1].json)
        answer_append_json(body, join(pieces, count, question->open_from));
    else
        text_print(body, "%s", text_string(&pieces[count - 1].body));
    for (size_t i = 0; i < asked; i++) {
        cJSON_Delete(pieces[i].json);
        text_free(&pieces[i].body);
    }
    return ending;
}
