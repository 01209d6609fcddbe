// Errors found during a walk, which counts them always and reports them only when asked.
#include <stdio.h>

#include "check/checker.h"

#define MESSAGE_ROOM sizeof(((NcsDiagnostic *)NULL)->message)

const Ty *complain(Checker *checker, NcsCode code, Span span, const char *format, ...) {
    checker->error_count++;
    if (checker->is_reporting) {
        char message[2 * MESSAGE_ROOM]; // longer than a diagnostic's, so that `report` marks a cut
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(message, sizeof message, format, arguments);
        va_end(arguments);
        report(checker->unit, code, span, "%s", message);
    }
    return simple(checker, TY_ANY);
}

const Ty *complain_of_types(Checker *checker, NcsCode code, Span span, const char *message,
                            const Ty *first, const Ty *second) {
    Phrase phrases[2] = {0};
    if (checker->is_reporting) {
        ty_describe(&phrases[0], first);
        if (second)
            ty_describe(&phrases[1], second);
    }
    return complain(checker, code, span, message, phrases[0].text, phrases[1].text);
}

const Ty *refuse_operand(Checker *checker, Span span, const char *message, const Ty *type) {
    if (type->kind == TY_NEVER)
        return type;
    if (type->kind == TY_ANY)
        return leave_to_run_time(checker);
    return complain_of_types(checker, NCS_E_TYPE, span, message, type, NULL);
}

const Ty *leave_to_run_time(Checker *checker) {
    checker->is_dynamic = true;
    return simple(checker, TY_ANY);
}
