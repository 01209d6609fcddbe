#include "findings/summary.h"

#include "render/common.h"

static void add_attribute(Text *xml, const char *name, const Text *value) {
    text_printf(xml, " %s=\"", name);
    text_add_markup(xml, value);
    text_add_char(xml, '"');
}

static void add_test_case(Text *xml, const Group *group) {
    const Finding *finding = group->leader;
    const char *element = group->known ? "skipped" : "failure";
    text_add(xml, "    <testcase");
    add_attribute(xml, "classname", &finding->implementation);
    add_attribute(xml, "name", &finding->name);
    text_printf(xml, "><%s", element);
    add_attribute(xml, "message", &finding->symptom);
    text_add_char(xml, '>');
    text_add_markup(xml, &finding->case_text);
    text_printf(xml, "</%s></testcase>\n", element);
}

// One passing test stands for the campaign, since some readers refuse an empty report.
Text summary_junit(const Groups *groups) {
    size_t known = 0;
    for (size_t i = 0; i < groups->count; i++)
        known += groups->items[i].known;
    Text xml = text_from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
    text_printf(&xml,
                "  <testsuite name=\"diff\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" "
                "skipped=\"%zu\">\n    <testcase classname=\"diff\" name=\"campaign ran\"/>\n",
                groups->count + 1, groups->count - known, known);
    for (size_t i = 0; i < groups->count; i++)
        add_test_case(&xml, &groups->items[i]);
    text_add(&xml, "  </testsuite>\n</testsuites>\n");
    return xml;
}
