// What a job says of the call that it has reached. docs/viewing.md describes the answers.
#pragma once

#include "replayer/look/look.h"
#include "replayer/view/question.h"

// The look stands before the question's call, or for a history, before the first of its calls.
// Either `answer` or `error` is appended to.
void answer_question(struct look *look, const struct question *question, struct text *answer,
                     struct text *error);
// Appends the value as text, and deletes it.
void answer_append_json(struct text *answer, cJSON *json);
