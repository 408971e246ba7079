// The file is a row of records, each followed by its evidence. Only an index is held in memory.
#include "validator/report/baseline.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <unistd.h>
#include <xxhash.h>

enum record_kind {
    RECORD_DIVERGENCE,
    RECORD_GAP,
    RECORD_SIGHT_CHANGES,
};

struct record {
    uint64_t kind; // enum record_kind
    uint64_t call, key, evidence_size;
};

// This is shared between processes, so that one which is killed leaves no half of a record.
struct filling {
    off_t size;
    int error;
    bool blind;
};

struct baseline {
    int descriptor;
    struct filling *filling;
    bool sealed;
    // From a record's key to its offset + 1. Records with one key take the numbers after it.
    struct id_map offsets;
    struct id_map wrong_calls;
    ARRAY(uint64_t) sight_changes; // the calls at which it went blind and saw again, by turns
};

struct baseline *baseline_create(int descriptor)
{
    struct filling *filling =
        mmap(NULL, sizeof *filling, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (filling == MAP_FAILED) {
        close(descriptor);
        return NULL;
    }
    return alloc_copy(&(struct baseline){descriptor, filling}, sizeof(struct baseline));
}

void baseline_destroy(struct baseline *baseline)
{
    if (!baseline)
        return;
    close(baseline->descriptor);
    munmap(baseline->filling, sizeof *baseline->filling);
    id_map_clear(&baseline->offsets, NULL);
    id_map_clear(&baseline->wrong_calls, NULL);
    free(baseline->sight_changes.items);
    free(baseline);
}

static void append(struct baseline *baseline, struct record record, const void *evidence)
{
    struct iovec pieces[] = {{&record, sizeof record}, {(void *)evidence, record.evidence_size}};
    ssize_t written =
        pwritev(baseline->descriptor, pieces, COUNT_OF(pieces), baseline->filling->size);
    if (written == (ssize_t)(sizeof record + record.evidence_size))
        baseline->filling->size += written;
    else
        baseline->filling->error = written < 0 ? errno : ENOSPC;
}

static bool read_at(const struct baseline *baseline, off_t offset, void *bytes, size_t size)
{
    return pread(baseline->descriptor, bytes, size, offset) == (ssize_t)size;
}

int baseline_seal(struct baseline *baseline)
{
    baseline->sealed = true;
    struct record record;
    for (off_t at = 0; at < baseline->filling->size;
         at += (off_t)(sizeof record + record.evidence_size)) {
        if (!read_at(baseline, at, &record, sizeof record))
            return EIO;
        if (record.kind == RECORD_SIGHT_CHANGES) {
            ARRAY_PUSH(baseline->sight_changes, record.call);
            continue;
        }
        while (id_map_get(&baseline->offsets, record.key))
            record.key++;
        id_map_put(&baseline->offsets, record.key, (void *)(uintptr_t)(at + 1));
        if (record.kind == RECORD_DIVERGENCE)
            id_map_put(&baseline->wrong_calls, record.call, baseline);
    }
    return baseline->filling->error;
}

bool baseline_is_filled_by(const struct report *report)
{
    return report->baseline && !report->baseline->sealed;
}

static uint64_t key_of(uint64_t call, const char *what, const char *where)
{
    return XXH3_64bits_withSeed(where, strlen(where),
                                XXH3_64bits_withSeed(what, strlen(what), call));
}

void baseline_record(const struct report *report, const struct deed *deed, struct evidence evidence)
{
    if (!span_starts_after(&report->span, deed->call, deed->frame))
        append(report->baseline,
               (struct record){RECORD_DIVERGENCE, deed->call,
                               key_of(deed->call, deed->rule->id, deed->place), evidence.size},
               evidence.bytes);
}

static bool is_covered_at(const struct baseline *baseline, off_t offset,
                          bool (*covers)(struct evidence known, void *user), void *user)
{
    struct record record;
    if (!read_at(baseline, offset, &record, sizeof record))
        return false;
    void *bytes = alloc_zeroed(record.evidence_size + 1, 1);
    bool covered = read_at(baseline, offset + (off_t)sizeof record, bytes, record.evidence_size) &&
                   covers((struct evidence){bytes, record.evidence_size}, user);
    free(bytes);
    return covered;
}

static bool is_blind_at(const struct baseline *baseline, uint64_t call)
{
    size_t changes = 0;
    while (changes < baseline->sight_changes.count &&
           baseline->sight_changes.items[changes] <= call)
        changes++;
    return changes % 2;
}

enum baseline_verdict baseline_ask(const struct report *report, const struct deed *deed,
                                   bool (*covers)(struct evidence known, void *user), void *user)
{
    const struct baseline *baseline = report->baseline;
    if (!baseline || span_starts_after(&report->span, deed->call, deed->frame))
        return BASELINE_NONE;
    uint64_t key = key_of(deed->call, deed->rule->id, deed->place);
    for (uintptr_t found; (found = (uintptr_t)id_map_get(&baseline->offsets, key)); key++)
        if (is_covered_at(baseline, (off_t)found - 1, covers, user))
            return BASELINE_SAME;
    if (id_map_get(&baseline->wrong_calls, deed->call))
        return BASELINE_OTHERWISE_WRONG;
    return is_blind_at(baseline, deed->call) ? BASELINE_UNJUDGED : BASELINE_RIGHT;
}

static bool is_same_text(struct evidence known, void *message)
{
    return known.size == strlen(message) && memcmp(known.bytes, message, known.size) == 0;
}

enum baseline_verdict baseline_weigh_message(const struct report *report, const struct deed *deed,
                                             const char *message)
{
    if (!baseline_is_filled_by(report))
        return baseline_ask(report, deed, is_same_text, (void *)message);
    baseline_record(report, deed, (struct evidence){message, strlen(message)});
    return BASELINE_NONE;
}

bool baseline_weigh_gap(const struct report *report, uint64_t call, const char *reason)
{
    if (!report->baseline)
        return false;
    uint64_t key = key_of(call, "", reason);
    if (report->baseline->sealed)
        return id_map_get(&report->baseline->offsets, key);
    append(report->baseline, (struct record){RECORD_GAP, call, key}, NULL);
    return false;
}

void baseline_note_sight(const struct report *report, uint64_t call, bool blind)
{
    if (!baseline_is_filled_by(report) || report->baseline->filling->blind == blind)
        return;
    append(report->baseline, (struct record){RECORD_SIGHT_CHANGES, call}, NULL);
    report->baseline->filling->blind = blind;
}
