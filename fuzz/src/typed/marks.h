// A program is first written as one marked text, from which render.c makes the source and its
// variants. The marks are bytes that UTF-8 never uses.
#pragma once

// Around a section, whose number follows the first as a digit. Sections nest.
#define MARK_SECTION '\xf5'
#define MARK_SECTION_END '\xf6'
// Before an identifier that may be renamed.
#define MARK_NAME '\xf7'
// Where a statement may be put.
#define MARK_STATEMENT '\xf8'
// After a statement that ends in a block, and so may need a `;` to keep it from what follows.
#define MARK_BLOCK_END '\xf9'
// Stands for the name `main`.
#define MARK_MAIN '\xfa'
// Around the statements of main, explicit or not.
#define MARK_BODY_START '\xfb'
#define MARK_BODY_END '\xfc'
// A newline inside a string, which layout must leave alone.
#define MARK_RAW_NEWLINE '\xfd'
