// The built-in categories that need arithmetic: numbers at the edges of their ranges.
#include "typed/writer.h"

static int64_t positive_edge(Dice *dice) {
    static const int64_t roots[] = {46340, 65536, 94906265, 94906267, 2147483648, 3037000499};
    static const int widths[] = {7, 8, 15, 16, 31, 32, 53, 62};
    int64_t offset = dice_between(dice, -1, 1), value = 1;
    switch (dice_below(dice, 5)) {
    case 0:
        value = PICK(dice, roots);
        return (dice_chance(dice, 50) ? value * value : value) + offset;
    case 1:
        for (int digits = dice_between(dice, 1, 18); digits > 0; digits--)
            value *= 10;
        return value + offset;
    case 2:
        return (value << PICK(dice, widths)) + offset;
    case 3:
        return dice_chance(dice, 50) ? INT64_MAX : INT64_MAX - 1 + offset;
    default:
        return dice_chance(dice, 50) ? 1 + offset : (int64_t)(dice_next(dice) >> 1);
    }
}

static int64_t edge(Dice *dice) {
    int64_t value = positive_edge(dice);
    if (dice_chance(dice, 55))
        return value;
    return value == INT64_MAX && dice_chance(dice, 70) ? INT64_MIN : -value;
}

static void add_integer(Writer *writer, int64_t value) {
    // The smallest Int has no literal.
    if (value == INT64_MIN)
        draft_add(&writer->out, "(-9223372036854775807 - 1)");
    else
        draft_add_int(&writer->out, value);
}

bool write_edge(Writer *writer) {
    add_integer(writer, edge(&writer->dice));
    return true;
}

bool write_positive_edge(Writer *writer) {
    add_integer(writer, positive_edge(&writer->dice));
    return true;
}

static bool overflows(int64_t left, char operation, int64_t right) {
    int64_t result;
    switch (operation) {
    case '+':
        return __builtin_add_overflow(left, right, &result);
    case '-':
        return __builtin_sub_overflow(left, right, &result);
    case '*':
        return __builtin_mul_overflow(left, right, &result);
    default:
        return right == 0 || (left == INT64_MIN && right == -1);
    }
}

static void write_operation(Writer *writer, bool overflowing) {
    static const char operations[] = {'+', '-', '*', '/', '%'};
    char operation = operations[dice_below(&writer->dice, overflowing ? 3 : COUNT(operations))];
    int64_t left, right;
    do {
        left = edge(&writer->dice);
        right = edge(&writer->dice);
    } while (overflows(left, operation, right) != overflowing);
    add_integer(writer, left);
    draft_add(&writer->out, (char[]){' ', operation, ' ', '\0'});
    add_integer(writer, right);
    writer->level = 0;
}

bool write_fitting_operation(Writer *writer) {
    write_operation(writer, false);
    return true;
}

bool write_overflowing_operation(Writer *writer) {
    write_operation(writer, true);
    return true;
}
