// The reports that are made from whole records. Each appends its file's content to `text`.
#ifndef RENDER_RENDER_H
#define RENDER_RENDER_H

#include "render/material.h"
#include "util/text.h"

typedef void Render(const Material *material, Text *text);

// Of the first record.
Render render_tap, render_junit, render_annotations, render_badge;
// Of the first record, against the earlier one.
Render render_comparison;
// Of all the material.
Render render_markdown, render_html;

#endif
