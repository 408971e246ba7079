#include "reference/shader/glslang/job.h"
#include "reference/shader/memo.h"

// The value is the output, and then a byte for the outcome.
enum job_outcome glslang_job_recall(const struct glslang_job *job, const struct text *texts,
                                    struct text *output)
{
    const int kind[] = {job->task, job->stage, job->relaxed};
    struct hash128 key = {0};
    memo_key_add_string(&key, "a job for glslang");
    memo_key_add(&key, kind, sizeof kind);
    memo_key_add(&key, &job->resources, offsetof(glslang_resource_t, limits));
    memo_key_add(&key, &job->resources.limits, sizeof job->resources.limits);
    memo_key_add(&key, texts->chars, texts->length);
    if (memo_recall(key, output) && output->length) {
        enum job_outcome outcome = (unsigned char)output->chars[--output->length];
        output->chars[output->length] = '\0';
        return outcome;
    }
    enum job_outcome outcome = glslang_job_submit(job, texts, output);
    struct text value = {0};
    text_append(&value, text_string(output), output->length);
    text_append(&value, &(char){(char)outcome}, 1);
    memo_settle(key, &value, outcome == JOB_LOST ? MEMO_FOR_THIS_RUN : MEMO_FOR_GOOD);
    return outcome;
}
