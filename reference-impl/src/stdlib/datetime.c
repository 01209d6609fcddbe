// The `datetime` module (manual 23): the proleptic Gregorian calendar, for every Int.
#include <stdio.h>
#include <stdlib.h>

#include "stdlib/library.h"

#define SECONDS_A_DAY 86400
#define DAYS_IN_400_YEARS 146097
#define EPOCH_YEAR 1970
#define EPOCH_WEEKDAY 4
// Past this year no timestamp fits, but the count of days still does.
#define MAX_YEAR 1000000000000

typedef struct {
    int64_t year, month, day;
} Date;

static int64_t floor_mod(int64_t a, int64_t b) {
    return a % b < 0 ? a % b + b : a % b;
}

static int64_t floor_div(int64_t a, int64_t b) {
    return a / b - (a % b < 0);
}

static bool is_leap(int64_t year) {
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

static int64_t days_in_month(int64_t year, int64_t month) {
    static const int8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[month - 1] + (month == 2 && is_leap(year));
}

static int64_t leap_years_before(int64_t year) {
    return floor_div(year - 1, 4) - floor_div(year - 1, 100) + floor_div(year - 1, 400);
}

// Days from the epoch to the first of January.
static int64_t year_start(int64_t year) {
    return (year - EPOCH_YEAR) * 365 + leap_years_before(year) - leap_years_before(EPOCH_YEAR);
}

// The mean length of a year gives the year to within one.
static Date date_of(int64_t timestamp) {
    int64_t days = floor_div(timestamp, SECONDS_A_DAY);
    Date date = {EPOCH_YEAR + floor_div(days * 400, DAYS_IN_400_YEARS) + 1, 1, 1};
    while (year_start(date.year) > days)
        date.year--;
    date.day += days - year_start(date.year);
    while (date.day > days_in_month(date.year, date.month))
        date.day -= days_in_month(date.year, date.month++);
    return date;
}

static int64_t second_of_day(const Value *arguments) {
    return floor_mod(arguments[0].integer, SECONDS_A_DAY);
}

static Value datetime_year(Vm *vm, const Value *arguments) {
    (void)vm;
    return int_value(date_of(arguments[0].integer).year);
}

static Value datetime_month(Vm *vm, const Value *arguments) {
    (void)vm;
    return int_value(date_of(arguments[0].integer).month);
}

static Value datetime_day(Vm *vm, const Value *arguments) {
    (void)vm;
    return int_value(date_of(arguments[0].integer).day);
}

static Value datetime_hour(Vm *vm, const Value *arguments) {
    (void)vm;
    return int_value(second_of_day(arguments) / 3600);
}

static Value datetime_minute(Vm *vm, const Value *arguments) {
    (void)vm;
    return int_value(second_of_day(arguments) / 60 % 60);
}

static Value datetime_second(Vm *vm, const Value *arguments) {
    (void)vm;
    return int_value(second_of_day(arguments) % 60);
}

static Value datetime_weekday(Vm *vm, const Value *arguments) {
    (void)vm;
    return int_value(floor_mod(floor_div(arguments[0].integer, SECONDS_A_DAY) + EPOCH_WEEKDAY, 7));
}

static Value datetime_format_iso(Vm *vm, const Value *arguments) {
    Date date = date_of(arguments[0].integer);
    int second = (int)second_of_day(arguments);
    char text[96];
    snprintf(text, sizeof text, "%s%04lld-%02d-%02dT%02d:%02d:%02dZ", date.year < 0 ? "-" : "",
             llabs(date.year), (int)date.month, (int)date.day, second / 3600, second / 60 % 60,
             second % 60);
    return string_of(vm, text_of(text));
}

static Value datetime_from_ymd(Vm *vm, const Value *arguments) {
    Date date = {arguments[0].integer, arguments[1].integer, arguments[2].integer};
    if (date.month < 1 || date.month > 12 || date.day < 1 ||
        date.day > days_in_month(date.year, date.month))
        return fail(vm, NCS_ARITHMETIC, "arithmetic error: the calendar has no such date");
    if (date.year > MAX_YEAR || date.year < -MAX_YEAR)
        return fail_overflow(vm, "datetime::from_ymd");
    int64_t days = year_start(date.year) + date.day - 1;
    for (int64_t month = 1; month < date.month; month++)
        days += days_in_month(date.year, month);
    int64_t timestamp;
    if (__builtin_mul_overflow(days, SECONDS_A_DAY, &timestamp))
        return fail_overflow(vm, "datetime::from_ymd");
    return int_value(timestamp);
}

static Value datetime_add_seconds(Vm *vm, const Value *arguments) {
    int64_t sum;
    if (__builtin_add_overflow(arguments[0].integer, arguments[1].integer, &sum))
        return fail_overflow(vm, "datetime::add_seconds");
    return int_value(sum);
}

// The days alone may overflow where the sum does not, so it is taken at double width.
static Value datetime_add_days(Vm *vm, const Value *arguments) {
    __int128 seconds = (__int128)arguments[1].integer * SECONDS_A_DAY;
    int64_t sum;
    if (__builtin_add_overflow(arguments[0].integer, seconds, &sum))
        return fail_overflow(vm, "datetime::add_days");
    return int_value(sum);
}

const Native datetime_module[] = {
    {"year", "I", datetime_year},
    {"month", "I", datetime_month},
    {"day", "I", datetime_day},
    {"hour", "I", datetime_hour},
    {"minute", "I", datetime_minute},
    {"second", "I", datetime_second},
    {"weekday", "I", datetime_weekday},
    {"format_iso", "I", datetime_format_iso},
    {"from_ymd", "III", datetime_from_ymd},
    {"add_seconds", "II", datetime_add_seconds},
    {"add_days", "II", datetime_add_days},
    {0},
};
