// The bars, and a card for each implementation.

const STATE_WORDS = {
  pass: "passed",
  known: "known to fail",
  advisory: "advisory failed",
  fail: "failed",
  skip: "skipped",
};

function bar(counts, level) {
  const states = STATES.filter((state) => counts[state] > 0);
  const segments = states.map((state) => {
    const segment = element(`i.${state}`);
    segment.style.flexGrow = counts[state];
    return segment;
  });
  const parts = states.map((state) => `${number(counts[state])} ${STATE_WORDS[state]}`);
  const title = `${level}: ${parts.join(", ")}`;
  return withProperties(element(`span.bar.level-${level}`, segments), { title, role: "img", ariaLabel: title });
}

function fraction(counts) {
  const selector = counts.pass === counts.total ? "span.fraction.quiet" : "span.fraction";
  return element(selector, element("b", number(counts.pass)), `/${number(counts.total)}`);
}

function levelScore(run, profile, level) {
  const counts = tally(run.results.filter((result) => result.profile === profile), level);
  if (counts.total === 0) return element("span.score.quiet", `no ${level} cases`);
  const hasFailures = counts.pass + counts.skip < counts.total;
  const target = { profile, level, ...(hasFailures && { failures: 1, of: run.index + 1 }) };
  return link(
    `a.score.level-${level}`,
    target,
    element("span.figures", element("strong", percent(counts)), fraction(counts)),
    bar(counts, level),
  );
}

function profileScores(run, profile) {
  const scores = run.profiles.includes(profile)
    ? LEVELS.map((level) => levelScore(run, profile, level))
    : element("span.not-run.quiet", "not run");
  return [element("span.tag", profile), scores];
}

function campaignNotes(model, run) {
  const { name } = run.implementation;
  const stresses = model.stresses.filter((stress) => stress.settings.implementation === name);
  const violations = stresses.flatMap((stress) => stress.violations);
  const isGrave = violations.some((violation) => violation.level === "required");
  const isMember = (diff) => diff.settings.implementations.some((member) => member.name === name);
  const diffs = model.diffs.filter(isMember);
  const findings = diffs.flatMap((diff) => diff.findings).filter((f) => f.implementation === name);
  return [
    stresses.length > 0 &&
      link(
        `a.pill.${isGrave ? "fail" : violations.length > 0 ? "advisory" : "pass"}`,
        { view: "safety" },
        plural(violations.length, "host safety violation"),
      ),
    diffs.length > 0 &&
      link(
        `a.pill.${findings.length > 0 ? "advisory" : "pass"}`,
        { view: "differences" },
        plural(findings.length, "differential finding"),
      ),
  ];
}

// What a score alone would hide.
function caveats(model, run) {
  const { summary } = run;
  const missing = model.rows.filter((row) => run.profiles.includes(row.first.profile) && !row.results[run.index]);
  const unchecked = run.results.filter((result) => result.unchecked).length;
  const fixed = run.results.filter((result) => result.baseline?.state === "fixed").length;
  const stale = summary.stale.map((entry) => `${entry.case} [${entry.profile}]`);
  const notes = [
    missing.length > 0 && `A partial run: it lacks ${plural(missing.length, "result")} that others have.`,
    run.strict && "Strict: advisory failures fail the gate.",
    summary.known > 0 && `${plural(summary.known, "failure")} known from the baseline.`,
    fixed > 0 && `${plural(fixed, "case")} in the baseline now passing.`,
    stale.length > 0 && `In the baseline, but matching no case: ${stale.join(", ")}.`,
    summary.skipped > 0 && `${plural(summary.skipped, "result")} skipped.`,
    unchecked > 0 && `${plural(unchecked, "result")} only partly checked.`,
    summary.stray_faults > 0 && `${plural(summary.stray_faults, "fault")} between requests.`,
  ].filter(Boolean);
  return notes.length > 0 && element("p.caveats.quiet", notes.join(" "));
}

function implementationCard(model, run) {
  const { summary, implementation } = run;
  const securityFilter = { profile: "*", failures: 1, of: run.index + 1, security: 1 };
  return element(
    "article.panel.card",
    element(
      "div.heading",
      element("h2", run.name, " ", element("small.quiet", implementation.version)),
      summary.ok ? element("span.pill.pass", "✓ Gate passed") : element("span.pill.fail", "✗ Gate failed"),
    ),
    element(
      "div.scores",
      [element("span"), LEVELS.map((level) => element("span.caption", level))],
      model.profiles.map((profile) => profileScores(run, profile)),
    ),
    element(
      "div.notes",
      summary.security > 0 &&
        link("a.pill.fail", securityFilter, plural(summary.security, "security warning")),
      campaignNotes(model, run),
    ),
    caveats(model, run),
  );
}

function showOverview(model) {
  const title = `${model.suite.title} conformance`;
  const cases = new Set(model.rows.map((row) => row.first.case)).size;
  const rules = [...model.rules.values()].filter((rule) => rule.rows.length > 0).length;
  document.title = visible(title);
  fill(byId("title"), title);
  if (model.runs.length === 0) return;
  fill(byId("subtitle"), `${plural(cases, "case")} of ${plural(rules, "rule")}`);
  fill(byId("made-by"), "Run with ncs-conform ", model.runs[0].harness);
  fill(byId("overview"), model.runs.map((run) => implementationCard(model, run)));
}
