// The parts of an implementation's interface that `run` does not use.
#include "impl/impl.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static Suite *suite;

static Impl *open_mock(bool measure_memory) {
    Error error;
    ImplChoice choice = {.adapter = "{bin}/../mock-impl"};
    ImplSettings settings = {
        .timeout = 60, .jobs = 1, .memory_mib = 100, .measure_memory = measure_memory};
    Impl *impl = impl_open(suite, &choice, &settings, &error);
    assert_string_equal(impl ? "" : error.message, "");
    return impl;
}

static Job *submit(Impl *impl, const char *source) {
    Request request = {.profile = "v1", .source = text_from(source)};
    Job *job = impl_submit(impl, &request);
    request_free(&request);
    return job;
}

static void assert_value(Job *job, const char *value) {
    Outcome outcome;
    assert_true(job_wait(job, &outcome));
    assert_string_equal(text_string(&outcome.value), value);
    outcome_free(&outcome);
}

static void jobs_can_be_awaited_in_any_order_or_never(void **state) {
    (void)state;
    Impl *first = open_mock(false);
    Impl *second = open_mock(false);
    Job *jobs[] = {submit(first, "value 0"), submit(second, "value 1"), submit(first, "value 2")};
    submit(first, "value unwanted");
    submit(second, "hang");
    assert_value(jobs[2], "2");
    assert_value(jobs[1], "1");
    impl_close(second);
    assert_value(jobs[0], "0");
    impl_close(first);
}

static void each_job_keeps_the_time_out_that_it_was_given(void **state) {
    (void)state;
    Impl *impl = open_mock(false);
    Job *patient = submit(impl, "sleep 200\nvalue 1");
    impl_set_timeout(impl, 0.05);
    Outcome outcome;
    assert_true(job_wait(submit(impl, "hang"), &outcome));
    assert_int_equal(outcome.status, OUTCOME_TIMEOUT);
    assert_true(outcome.seconds >= 0.05);
    assert_value(patient, "1");
    outcome_free(&outcome);
    impl_close(impl);
}

static void peak_size_belongs_to_its_own_request(void **state) {
    (void)state;
    Impl *impl = open_mock(true);
    Outcome large;
    Outcome small;
    assert_true(job_wait(submit(impl, "borrow-memory 40"), &large));
    assert_true(job_wait(submit(impl, "value 1"), &small));
    assert_int_equal(large.status, OUTCOME_VALUE);
    assert_true(small.peak_bytes > 0);
    assert_true(large.peak_bytes > small.peak_bytes + (30 << 20));
    outcome_free(&large);
    outcome_free(&small);
    impl_close(impl);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jobs_can_be_awaited_in_any_order_or_never),
        cmocka_unit_test(each_job_keeps_the_time_out_that_it_was_given),
        cmocka_unit_test(peak_size_belongs_to_its_own_request),
    };
    Error error;
    suite = suite_load(NULL, &error);
    int failures = suite ? cmocka_run_group_tests(tests, NULL, NULL) : 1;
    suite_free(suite);
    return failures;
}
