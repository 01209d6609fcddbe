// An SVG badge with the share of required cases that pass.
#include "record/record.h"
#include "render/common.h"
#include "render/render.h"

#include <uniwidth.h>

enum {
    PADDING = 6
};

// An estimate for 11-pixel Verdana; textLength makes any font fit it.
static int width_of(const Text *words) {
    return u8_strwidth((const uint8_t *)text_string(words), "UTF-8") * 63 / 10;
}

static const char *color_of(const json_t *record, Score score) {
    if (!record_flag(json_object_get(record, "summary"), "ok"))
        return "#c62f2f";
    if (score.total == 0)
        return "#6e7781";
    return score.passed == score.total ? "#1f883d" : "#9a6700";
}

static void add_half(Text *text, const Text *words, int left, const char *color) {
    text_printf(text,
                "<rect x=\"%d\" width=\"%d\" height=\"20\" fill=\"%s\"/>\n"
                "<text x=\"%d\" y=\"14\" textLength=\"%d\" lengthAdjust=\"spacingAndGlyphs\">",
                left, width_of(words) + 2 * PADDING, color, left + PADDING, width_of(words));
    text_add_markup(text, words);
    text_add(text, "</text>\n");
}

void render_badge(const Material *material, Text *text) {
    const json_t *record = material_subject(material);
    Score score = record_score(record, NULL, "required");
    Text label = {0};
    text_add_shown(&label, json_object_get(json_object_get(record, "suite"), "title"));
    text_add_char(&label, ' ');
    text_add_shown(&label, json_object_get(record, "profiles"));
    Text value = {0};
    if (score.total > 0) {
        text_add_percent(&value, score);
        text_printf(&value, " of %lld required", score.total);
    } else {
        text_add(&value, "no required cases");
    }

    int middle = width_of(&label) + 2 * PADDING;
    int width = middle + width_of(&value) + 2 * PADDING;
    text_printf(text,
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"20\" "
                "role=\"img\">\n<title>",
                width);
    text_add_markup(text, &label);
    text_printf(text,
                ": %s</title>\n"
                "<clipPath id=\"round\"><rect width=\"%d\" height=\"20\" rx=\"3\"/></clipPath>\n"
                "<g clip-path=\"url(#round)\" fill=\"#fff\" font-size=\"11\" "
                "font-family=\"Verdana,DejaVu Sans,sans-serif\">\n",
                value.data, width);
    add_half(text, &label, 0, "#555");
    add_half(text, &value, middle, color_of(record, score));
    text_add(text, "</g>\n</svg>\n");
    text_free(&label);
    text_free(&value);
}
