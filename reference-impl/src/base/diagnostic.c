#include "base/diagnostic.h"

#include <stdio.h>

#include "base/text.h"

static const char *const kind_names[] = {
    [NCS_UNEXPECTED_CHAR] = "UnexpectedChar",
    [NCS_UNTERMINATED_STRING] = "UnterminatedString",
    [NCS_UNTERMINATED_BLOCK_COMMENT] = "UnterminatedBlockComment",
    [NCS_INVALID_ESCAPE] = "InvalidEscape",
    [NCS_INVALID_NUMBER] = "InvalidNumber",
    [NCS_INVALID_LABEL] = "InvalidLabel",
    [NCS_E_PARSE] = "E_PARSE",
    [NCS_E_IMMUTABLE_ASSIGN] = "E_IMMUTABLE_ASSIGN",
    [NCS_E_NONEXHAUSTIVE_MATCH] = "E_NONEXHAUSTIVE_MATCH",
    [NCS_E_QUESTION_CONTEXT] = "E_QUESTION_CONTEXT",
    [NCS_E_ERROR_CONVERT] = "E_ERROR_CONVERT",
    [NCS_E_TYPE] = "E_TYPE",
    [NCS_E_CAP_UNDECLARED] = "E_CAP_UNDECLARED",
    [NCS_E_MAIN_AND_TOPLEVEL] = "E_MAIN_AND_TOPLEVEL",
    [NCS_W_CAP_UNUSED] = "W_CAP_UNUSED",
    [NCS_UNDEFINED] = "Undefined",
    [NCS_TYPE] = "Type",
    [NCS_NOT_CALLABLE] = "NotCallable",
    [NCS_ARITY] = "Arity",
    [NCS_ARITHMETIC] = "Arithmetic",
    [NCS_INDEX_OUT_OF_BOUNDS] = "IndexOutOfBounds",
    [NCS_NO_FIELD] = "NoField",
    [NCS_NO_METHOD] = "NoMethod",
    [NCS_NON_EXHAUSTIVE_MATCH] = "NonExhaustiveMatch",
    [NCS_NOT_BOOL] = "NotBool",
    [NCS_LIMIT_STEPS] = "LimitExceeded(Steps)",
    [NCS_LIMIT_MEMORY] = "LimitExceeded(Memory)",
    [NCS_LIMIT_TIME] = "LimitExceeded(Time)",
    [NCS_LIMIT_CALL_DEPTH] = "LimitExceeded(CallDepth)",
    [NCS_CAPABILITY_DENIED] = "CapabilityDenied",
    [NCS_PANIC] = "Panic",
    [NCS_OTHER] = "Other",
};

static const char *phase_of(NcsCode code) {
    if (code < NCS_E_PARSE)
        return "lex";
    if (code == NCS_E_PARSE)
        return "parse";
    return code <= NCS_W_CAP_UNUSED ? "check" : "run";
}

void describe(NcsDiagnostic *diagnostic, NcsCode code, Span span, const char *format,
              va_list arguments) {
    *diagnostic = (NcsDiagnostic){
        .code = code,
        .kind = kind_names[code],
        .phase = phase_of(code),
        .is_warning = code == NCS_W_CAP_UNUSED,
        .start = span.start,
        .end = span.end,
    };
    vsnprintf(diagnostic->message, sizeof diagnostic->message, format, arguments);
    // A cut may fall inside a character.
    diagnostic->message[valid_prefix(text_of(diagnostic->message))] = '\0';
}

void advance_position(Position *position, NcsText source, uint32_t offset) {
    for (; position->offset < offset; position->offset++) {
        char byte = source.bytes[position->offset];
        if (byte == '\n') {
            position->line++;
            position->column = 1;
        } else if (!is_continuation(byte)) {
            position->column++;
        }
    }
}

void locate(NcsDiagnostic *diagnostic, NcsText source, Position *position) {
    if (diagnostic->start > source.length) {
        diagnostic->start = diagnostic->end = 0;
        return;
    }
    advance_position(position, source, diagnostic->start);
    diagnostic->line = position->line;
    diagnostic->column = position->column;
}
