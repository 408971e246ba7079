#include "reference/shader/lower/numbers.h"

#include "formats/base/integers.h"

static int width_of(const struct lowering *lowering, uint32_t type)
{
    const struct spirv_id *scalar = scalar_of(lowering, type);
    return scalar->op != SpvOpTypeStruct && scalar->size == 2 ? 2 : 1;
}

static int count_of_type(const struct lowering *lowering, uint32_t type)
{
    return min_int(lowering->ids[type].size / width_of(lowering, type), MOST_NUMBERS);
}

int number_count(const struct lowering *lowering, uint32_t id)
{
    return count_of_type(lowering, lowering->ids[id].type);
}

struct numbers numbers_of(struct lowering *lowering, uint32_t id)
{
    uint32_t type = lowering->ids[id].type;
    const ir_value *words = value_of(lowering, id);
    bool wide = width_of(lowering, type) == 2;
    bool is_double = scalar_of(lowering, type)->op == SpvOpTypeFloat;
    struct numbers numbers = {count_of_type(lowering, type)};
    for (int i = 0; i < numbers.count; i++)
        numbers.at[i] = wide
                            ? ir_pair(&lowering->builder, is_double, words[2 * i], words[2 * i + 1])
                            : words[i];
    return numbers;
}

void numbers_to_words(struct lowering *lowering, const ir_value *numbers, uint32_t type,
                      ir_value *words)
{
    struct ir_builder *builder = &lowering->builder;
    bool wide = width_of(lowering, type) == 2;
    bool is_double = scalar_of(lowering, type)->op == SpvOpTypeFloat;
    for (int i = 0, count = count_of_type(lowering, type); i < count; i++) {
        ir_value number = wide ? ir_widen(builder, is_double, numbers[i]) : numbers[i];
        *words++ = ir_word(builder, number, WIDE_LOW);
        if (wide)
            *words++ = ir_word(builder, number, WIDE_HIGH);
    }
    if (builder->lacks_operation)
        lowering_fail(lowering, "a built-in function of 64-bit numbers");
}

void set_numbers(struct lowering *lowering, uint32_t id, const ir_value *numbers)
{
    numbers_to_words(lowering, numbers, lowering->ids[id].type, value_of(lowering, id));
}
