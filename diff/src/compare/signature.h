// What is left of a message once all that varies from script to script is taken out.
#ifndef COMPARE_SIGNATURE_H
#define COMPARE_SIGNATURE_H

#include "model/outcome.h"
#include "reduce/lexicon.h"

// The message's words, without numbers, variable names, kinds of values and quotations. A quoted
// keyword stays, and so does a place in the implementation's own source, such as eval.c:120.
Text message_signature(const Lexicon *lexicon, const char *message);

// What the message quotes first: often the name that it is about.
Text message_subject(const char *message);

bool signature_has_place(const Text *signature);

// Tells one crash from another: how the process ended, and its last words.
Text crash_signature(const Lexicon *lexicon, const Outcome *crash);

#endif
