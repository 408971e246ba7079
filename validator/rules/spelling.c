#include "validator/rules/spelling.h"

#include "formats/base/integers.h"

#include <string.h>

enum {
    LONGEST_ID = 127
};

static int edit_distance(const char *a, const char *b)
{
    int length = (int)strnlen(b, LONGEST_ID);
    int row[LONGEST_ID + 1];
    for (int j = 0; j <= length; j++)
        row[j] = j;
    for (int i = 0; a[i] && i < LONGEST_ID; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            int replaced = diagonal + (a[i] != b[j - 1]);
            diagonal = row[j];
            row[j] = min_int(replaced, min_int(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

const struct rule *rule_nearest(const char *id)
{
    size_t count;
    const struct rule *const *rules = rule_catalogue(&count);
    const struct rule *nearest = rules[0];
    for (size_t i = 1; i < count; i++)
        if (edit_distance(id, rules[i]->id) < edit_distance(id, nearest->id))
            nearest = rules[i];
    return nearest;
}
