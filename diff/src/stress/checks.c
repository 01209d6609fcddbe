#include "stress/checks.h"

const CheckInfo CHECKS[CHECK_COUNT] = {
    {"survival", "the process lives and answers by the protocol"},
    {"time", "it answers in time"},
    {"resident", "its resident size fits the budget"},
    {"repeat", "the same request gives the same outcome, also after a failed run"},
    {"budget", "a tighter budget gives the same outcome, or its error after a prefix"},
    {"grant", "no effect reaches the host without a grant that covers it"},
    {"release", "live bytes return to 0"},
    {"result", "a hostile script that is not refused gives its right result"},
};
