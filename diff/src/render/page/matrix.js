// The table of chapters, rules and cases, with a column for each run.

const MAX_UNFOLDED = 60; // filters that leave no more rows than this open them

// A view is the model, the page's state, and the rows that selectRows chose.
function levelsShown(view) {
  return view.state.level === "*" ? LEVELS : [view.state.level];
}

function columns(label, cells) {
  return [element("span.label", label), element("span.cells", cells.map((cell) => element("span.cell", cell)))];
}

function meters(view, rows, run) {
  const results = rows.map((row) => row.results[run.index]);
  if (!results.some(Boolean)) return element("span.quiet", "not run");
  return levelsShown(view).map((level) => {
    const counts = tally(results, level);
    return element("span.meter", counts.total > 0 && [bar(counts, level), fraction(counts)]);
  });
}

function securityWarning(rows) {
  const isBroken = rows.some((row) => row.results.some((result) => result?.security));
  return isBroken && element("span.pill.fail", "security warning");
}

function groupColumns(view, label, rows) {
  const counted = rows.filter((row) => view.counted.has(row));
  const cells = view.model.runs.map((run) => meters(view, counted, run));
  return columns(label(securityWarning(counted)), cells);
}

function caseRow(view, row) {
  const { first } = row;
  const label = [
    element("span.name", first.case),
    view.state.profile === "*" && view.model.profiles.length > 1 && element("span.tag", first.profile),
    first.level === "advisory" && element("span.tag", "advisory"),
    first.about && element("span.about", prose(first.about)),
  ];
  const heading = columns(label, row.results.map(verdictPill));
  const details = disclosure("details.case", heading, () => caseDetails(view.model, row));
  return withProperties(details, { subject: row });
}

function ruleRow(view, rule) {
  const label = (warning) => [element("span.name", rule.id), warning, element("span.about", prose(rule.text))];
  const cases = () => rule.rows.filter((row) => view.listed.has(row)).map((row) => caseRow(view, row));
  const details = disclosure("details.rule", groupColumns(view, label, rule.rows), cases);
  return withProperties(details, { subject: rule });
}

function listedRules(view, chapter) {
  return chapter.rules.filter((rule) => rule.rows.some((row) => view.listed.has(row)));
}

function chapterRow(view, chapter) {
  const rows = [...new Set(chapter.rules.flatMap((rule) => rule.rows))];
  const label = (warning) => [
    element("b", chapter.title ?? chapter.id),
    chapter.title && element("span.quiet", chapter.id),
    warning,
  ];
  const rules = () => listedRules(view, chapter).map((rule) => ruleRow(view, rule));
  const details = disclosure("details.chapter", groupColumns(view, label, rows), rules);
  return withProperties(details, { subject: chapter });
}

function columnHeadings(view) {
  const captions = () => levelsShown(view).map((level) => element("span.meter.caption", level));
  const cells = view.model.runs.map((run) => [element("b.run-name", run.name), captions()]);
  return element("div.headings", columns(element("span.caption", "Chapter › rule › case"), cells));
}

function unfoldIfFew(view, chapters) {
  const matrix = byId("matrix");
  const ruleCount = chapters.flatMap((chapter) => listedRules(view, chapter)).length;
  if (ruleCount > MAX_UNFOLDED) return;
  matrix.querySelectorAll(".chapter").forEach(expand);
  if (view.listed.size <= MAX_UNFOLDED) matrix.querySelectorAll(".rule").forEach(expand);
}

function emptyNote({ state, counted }) {
  const words = state.failures && counted.size > 0 ? "No failures here." : "No case matches.";
  const elsewhere = { ...changedState(state), profile: "*" };
  return element("p.empty", words, state.profile !== "*" && [" ", link("a", elsewhere, "Look in all profiles")]);
}

function showMatrix(model, state) {
  const view = { model, state, ...selectRows(model, state) };
  const chapters = model.chapters.filter((chapter) => listedRules(view, chapter).length > 0);
  const rows = chapters.map((chapter) => chapterRow(view, chapter));
  fill(byId("matrix"), rows.length > 0 ? [columnHeadings(view), rows] : emptyNote(view));

  const cases = new Set([...view.listed].map((row) => row.first.case)).size;
  const where = state.profile === "*" ? "" : ` in ${state.profile}`;
  fill(byId("count"), plural(cases, state.failures ? "failing case" : "case"), where);
  if (state.q || state.failures || state.security) unfoldIfFew(view, chapters);
}

// Opens the way down to a rule, or to one of its rows, and gives that element if it is listed.
function reveal(model, rule, row) {
  const chapter = model.chapters.find((candidate) => candidate.rules.includes(rule));
  let parent = byId("matrix");
  for (const subject of [chapter, rule, row].filter(Boolean)) {
    parent = [...parent.children].find((child) => child.subject === subject);
    if (!parent) return null;
    expand(parent);
  }
  return parent;
}
