// A program is first written as one marked text, from which render.c makes the source and its
// variants. The marks are bytes that UTF-8 never uses.
#pragma once

#define MARK_SECTION '\xf5'     // then the Section, as a digit; sections nest
#define MARK_SECTION_END '\xf6' //
#define MARK_NAME '\xf7'        // before an identifier that may be renamed
#define MARK_STATEMENT '\xf8'   // where a statement may be put
#define MARK_MAIN '\xf9'        // stands for the name `main`
#define MARK_BODY_START '\xfa'  // around the statements of main, explicit or not
#define MARK_BODY_END '\xfb'    //
#define MARK_RAW_NEWLINE '\xfc' // a newline inside a string, which layout must leave alone
