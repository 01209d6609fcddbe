// One case in full: its rules and source, and what was expected beside what each run did.

const STATE_MARKS = { pass: "✓", known: "✗", advisory: "✗", fail: "✗", skip: "–" };

function verdictPill(result) {
  if (!result) return element("span.quiet", "not run");
  const remarks = [
    result.state === "known" && "known",
    result.baseline?.state === "fixed" && "still in the baseline",
    result.state === "pass" && result.unchecked && "partly checked",
  ].filter(Boolean);
  const words = [result.failure ?? STATE_WORDS[result.state], ...remarks].join(", ");
  return element(`span.pill.${result.state}`, `${STATE_MARKS[result.state]} ${words}`);
}

function ruleNote(rule, profile) {
  return element(
    "p.rule-note",
    link("a.name", { profile, rule: rule.id }, rule.id),
    " ",
    element("span.quiet", [rule.levels[profile], ...rule.sections].filter(Boolean).join(" · ")),
    isSecurityRule(rule) && [" ", element("span.tag", "security")],
    element("br"),
    prose(rule.text),
  );
}

// With `others`, the lines that differ from those are marked.
function lineList(lines, others) {
  if (!lines) return null;
  if (lines.length === 0) return element("span.quiet", "none");
  const rows = lines.map((line, index) => {
    const isPattern = typeof line !== "string";
    const row = isPattern
      ? element("span.line", element("span.quiet", "matches "), line?.match)
      : element("span.line", line === "" ? element("span.quiet", "(empty line)") : line);
    const other = others?.[index];
    if (others && !isPattern && typeof other !== "object" && other !== line) row.classList.add("marked");
    return row;
  });
  return withProperties(element("pre.lines", rows), { tabIndex: lines.length > 12 ? 0 : -1 });
}

const code = (text) => (text ?? "") !== "" && element("code", text);

function placeOf(error) {
  return error.line > 0 && `line ${error.line}` + (error.column > 0 ? `, column ${error.column}` : "");
}

// The rows of an expectation or an outcome. Lines are marked where they differ from `expected`.
function endingFacts(ending, expected = {}) {
  const { error = {} } = ending;
  const kinds = error.kinds ? error.kinds.join(" or ") || "any" : error.kind;
  const hasValue = ending.value !== undefined;
  const isWorthShowing = (key) => ending[key]?.length > 0 || expected[key]?.length > 0;
  return [
    ["Ends", ending.status === "value" && !hasValue && "without an error"],
    ["Ends", ending.status === "orderly" && "with any value or orderly error"],
    ["Fault", ending.fault],
    ["Value", hasValue && (code(ending.value) || element("span.quiet", "(empty)"))],
    ["Kind", code(ending.value_kind)],
    ["Error", ending.status === "error" && (code(kinds) || "of no stated kind")],
    ["Phase", error.phase],
    ["At", placeOf(error)],
    ["Message", error.message && [error.kinds && element("span.quiet", "matches "), code(error.message)]],
    ["Output", lineList(ending.output, expected.output)],
    ["Effects", isWorthShowing("effects") && lineList(ending.effects, expected.effects)],
    ["Warnings", isWorthShowing("warnings") && lineList(ending.warnings)],
    ["Stderr", ending.stderr && lineList(String(ending.stderr).trimEnd().split("\n"))],
    ["Note", ending.clipped && "The record keeps only the start of a long outcome."],
  ];
}

function mismatchNote({ what, expected, actual }) {
  return element(
    "div.mismatch",
    element("b", what),
    facts([["Expected", element("code", expected)], ["Actual", element("code", actual)]]),
  );
}

function baselineNote({ state, listed, reason }) {
  if (state === "new") return "a new failure: it is not listed";
  return [`listed as ${listed}`, state !== "known" && ", which is out of date", reason && ` (${reason})`];
}

function resultCard(run, result, first) {
  // A record made with another edition of the suite may hold another case of the same name.
  const isOtherEdition = result.source !== first.source;
  return element(
    "section.side",
    element("div.heading", element("h4", run.name), verdictPill(result)),
    result.mismatches?.map(mismatchNote),
    facts([
      ...(result.outcome ? endingFacts(result.outcome, result.verdict === "fail" ? result.expected : {}) : []),
      ["Skipped", result.skip_reason],
      ["Unchecked", result.unchecked?.join(", ")],
      ["Baseline", result.baseline && baselineNote(result.baseline)],
    ]),
    isOtherEdition && [
      element("p.quiet", "This run had another source for the case:"),
      listing(result.source, run.suite.comment),
    ],
    commandLine(result.repeat ?? result.runner + result.case),
  );
}

function caseDetails(model, { first, rules, results }) {
  const errorLines = results.filter(isFailure).map((result) => result.outcome?.error?.line);
  return element(
    "div.details",
    element(
      "div.heading",
      element("div", rules.map((rule) => ruleNote(rule, first.profile))),
      link("a.permalink", { case: first.case, in: first.profile }, "Link to this case"),
    ),
    listing(first.source, model.suite.comment, errorLines),
    element(
      "div.sides",
      element("section.side", element("div.heading", element("h4", "Expected")), facts(endingFacts(first.expected))),
      results.map((result, index) => result && resultCard(model.runs[index], result, first)),
    ),
  );
}
