// The reports of a campaign that go outside its folder, for `diff`, `stress` and `merge` alike.
#ifndef FINDINGS_EXPORTS_H
#define FINDINGS_EXPORTS_H

#include "util/error.h"
#include "util/text.h"

#include <jansson.h>

// Paths, each NULL unless it was asked for.
typedef struct {
    const char *json;
    const char *junit;
    const char *html;
} Exports;

// The rows of a table of options that fill them.
// clang-format off
#define EXPORT_OPTIONS(exports) \
    {"json", "FILE", "write the campaign's summary there too", .file = &(exports).json}, \
    {"junit", "FILE", "write JUnit XML", .file = &(exports).junit}, \
    {"html", "FILE", "write a page to browse the results", .file = &(exports).html}
// clang-format on

// A campaign as JUnit sees it: one test for each finding, and one for the campaign itself.
typedef struct {
    const char *command;
    const char *problem; // why the campaign gives no verdict, or NULL
    Text cases;
    size_t failures;
    size_t skipped;
} CampaignTests;

typedef struct {
    const char *group;
    const char *name;
    const char *message;
    const Text *details;
    bool fails; // otherwise it is tolerated, which JUnit calls skipped
} CampaignTest;

void campaign_tests_add(CampaignTests *tests, CampaignTest test);

// `summary` must be saved at `summary_path`, beside the cases that it names.
bool exports_write(const Exports *exports, json_t *summary, const char *summary_path,
                   const CampaignTests *tests, Error *error);

#endif
