// The `math` module (manual 20).
#include <math.h>

#include "stdlib/library.h"

static uint64_t magnitude(int64_t n) {
    return n < 0 ? 0 - (uint64_t)n : (uint64_t)n;
}

static Value from_magnitude(Vm *vm, uint64_t n, const char *function) {
    return n > INT64_MAX ? fail_overflow(vm, function) : int_value((int64_t)n);
}

static Value math_abs(Vm *vm, const Value *arguments) {
    Value x = arguments[0];
    if (x.kind == NCS_FLOAT)
        return float_value(fabs(x.real));
    if (x.kind != NCS_INT)
        return fail(vm, NCS_TYPE, "type error: `abs` needs a number, not %s", kind_name(x));
    return from_magnitude(vm, magnitude(x.integer), "math::abs");
}

static Value math_min(Vm *vm, const Value *arguments) {
    (void)vm;
    return arguments[arguments[1].integer < arguments[0].integer];
}

static Value math_max(Vm *vm, const Value *arguments) {
    (void)vm;
    return arguments[arguments[1].integer > arguments[0].integer];
}

// By squaring. The base is not squared past its last use, where that alone could overflow.
static Value math_pow(Vm *vm, const Value *arguments) {
    int64_t base = arguments[0].integer;
    int64_t exponent = arguments[1].integer;
    if (exponent < 0)
        return fail(vm, NCS_ARITHMETIC, "arithmetic error: negative exponent");
    int64_t power = 1;
    for (; exponent > 0; exponent /= 2)
        if ((exponent % 2 == 1 && __builtin_mul_overflow(power, base, &power)) ||
            (exponent > 1 && __builtin_mul_overflow(base, base, &base)))
            return fail_overflow(vm, "math::pow");
    return int_value(power);
}

static Value math_gcd(Vm *vm, const Value *arguments) {
    uint64_t a = magnitude(arguments[0].integer);
    uint64_t b = magnitude(arguments[1].integer);
    while (b != 0) {
        uint64_t remainder = a % b;
        a = b;
        b = remainder;
    }
    return from_magnitude(vm, a, "math::gcd");
}

// A Float has too few digits for a large n, and then its root may be one too high.
static Value math_isqrt(Vm *vm, const Value *arguments) {
    int64_t n = arguments[0].integer;
    if (n < 0)
        return fail(vm, NCS_ARITHMETIC, "arithmetic error: square root of a negative number");
    int64_t root = (int64_t)sqrt((double)n);
    return int_value(root * root > n ? root - 1 : root);
}

const Native math_module[] = {
    {"abs", ".", math_abs},
    {"min", "II", math_min},
    {"max", "II", math_max},
    {"pow", "II", math_pow},
    {"gcd", "II", math_gcd},
    {"isqrt", "I", math_isqrt},
    {0},
};
