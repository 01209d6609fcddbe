#include "findings/exports.h"

#include "findings/store.h"
#include "render/common.h"
#include "render/render.h"
#include "util/files.h"

static void add_attribute(Text *xml, const char *name, const char *value) {
    Text content = text_from(value);
    text_printf(xml, " %s=\"", name);
    text_add_markup(xml, &content);
    text_add_char(xml, '"');
    text_free(&content);
}

void campaign_tests_add(CampaignTests *tests, CampaignTest test) {
    const char *element = test.fails ? "failure" : "skipped";
    Text *xml = &tests->cases;
    (*(test.fails ? &tests->failures : &tests->skipped))++;
    text_add(xml, "    <testcase");
    add_attribute(xml, "classname", test.group);
    add_attribute(xml, "name", test.name);
    text_printf(xml, "><%s", element);
    add_attribute(xml, "message", test.message);
    text_add_char(xml, '>');
    text_add_markup(xml, test.details);
    text_printf(xml, "</%s></testcase>\n", element);
}

static Text junit_of(const CampaignTests *tests) {
    Text xml = text_from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
    text_printf(&xml,
                "  <testsuite name=\"%s\" tests=\"%zu\" failures=\"%zu\" errors=\"%d\" "
                "skipped=\"%zu\">\n    <testcase classname=\"%s\" name=\"campaign ran\">",
                tests->command, tests->failures + tests->skipped + 1, tests->failures,
                tests->problem != NULL, tests->skipped, tests->command);
    if (tests->problem)
        text_printf(&xml, "<error message=\"%s\"/>", tests->problem);
    text_printf(&xml, "</testcase>\n%s  </testsuite>\n</testsuites>\n", text_string(&tests->cases));
    return xml;
}

// Takes ownership of the content.
static bool save(const char *path, Text content, Error *error) {
    bool ok = file_write(path, content.data, content.length, error);
    text_free(&content);
    return ok;
}

static bool save_page(const char *path, const char *summary_path, Error *error) {
    Material material = material_new();
    Text page = {0};
    bool ok = material_add(&material, summary_path, error);
    if (ok)
        render_html(&material, &page);
    material_free(&material);
    return ok && save(path, page, error);
}

bool exports_write(const Exports *exports, json_t *summary, const char *summary_path,
                   const CampaignTests *tests, Error *error) {
    return (!exports->json || json_save(json_incref(summary), exports->json, error)) &&
           (!exports->junit || save(exports->junit, junit_of(tests), error)) &&
           (!exports->html || save_page(exports->html, summary_path, error));
}
