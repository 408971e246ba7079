#include "reference/state/answer.h"

#include "formats/base/integers.h"

#include <math.h>

static int begin(struct answer *answer, enum answer_type type, int count)
{
    answer->type = type;
    answer->implementation_dependent = false;
    answer->count = clamp_int(count, 0, ANSWER_MAX_VALUES);
    return answer->count;
}

bool answer_integer(struct answer *answer, int64_t value)
{
    begin(answer, ANSWER_INTEGER, 1);
    answer->integers[0] = value;
    return true;
}

bool answer_chosen(struct answer *answer, int64_t value)
{
    answer_integer(answer, value);
    answer->implementation_dependent = true;
    return true;
}

bool answer_integers(struct answer *answer, const GLint *values, int count)
{
    for (int i = begin(answer, ANSWER_INTEGER, count); i-- > 0;)
        answer->integers[i] = values[i];
    return true;
}

bool answer_float(struct answer *answer, double value)
{
    begin(answer, ANSWER_FLOAT, 1);
    answer->floats[0] = value;
    return true;
}

bool answer_floats(struct answer *answer, const float *values, int count)
{
    for (int i = begin(answer, ANSWER_FLOAT, count); i-- > 0;)
        answer->floats[i] = values[i];
    return true;
}

bool answer_normalized(struct answer *answer, const float *values, int count)
{
    answer_floats(answer, values, count);
    answer->type = ANSWER_NORMALIZED;
    return true;
}

static double as_float(const struct answer *answer, int index)
{
    return answer->type == ANSWER_INTEGER ? (double)answer->integers[index] : answer->floats[index];
}

static int64_t as_integer(const struct answer *answer, int index)
{
    if (answer->type == ANSWER_INTEGER)
        return answer->integers[index];
    double value = answer->floats[index];
    if (isnan(value))
        return 0;
    if (answer->type == ANSWER_NORMALIZED)
        value = fmin(fmax(value, -1), 1) * INT32_MAX;
    return value >= 0x1p63 ? INT64_MAX : value <= -0x1p63 ? INT64_MIN : (int64_t)round(value);
}

// Masks and names are unsigned state, which programs read through GLint and expect bit for bit.
static GLint as_int32(const struct answer *answer, int index)
{
    int64_t value = as_integer(answer, index);
    if (answer->type == ANSWER_INTEGER && value > 0 && value <= UINT32_MAX)
        return (GLint)(GLuint)value;
    return clamp_int(value, INT32_MIN, INT32_MAX);
}

void answer_convert(const struct answer *answer, enum api_type type, void *values)
{
    for (int i = 0; i < answer->count; i++) {
        switch (type) {
        case API_TYPE_BOOLEAN:
        case API_TYPE_U8:
            ((GLboolean *)values)[i] = as_float(answer, i) != 0;
            break;
        case API_TYPE_I64:
        case API_TYPE_U64:
            ((GLint64 *)values)[i] = as_integer(answer, i);
            break;
        case API_TYPE_FLOAT:
            ((GLfloat *)values)[i] = (GLfloat)as_float(answer, i);
            break;
        case API_TYPE_DOUBLE:
            ((GLdouble *)values)[i] = as_float(answer, i);
            break;
        default:
            ((GLint *)values)[i] = as_int32(answer, i);
        }
    }
}
