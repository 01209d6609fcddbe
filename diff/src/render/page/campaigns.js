// Host safety, from `stress`, and differential findings, from `diff`.

function table(headings, rows) {
  const head = element("tr", headings.map((heading) => element("th", heading)));
  const body = rows.map((cells) => element("tr", cells.map((cell) => element("td", cell))));
  return element("div.scrolls", element("table", element("thead", head), element("tbody", body)));
}

function campaignPanel(title, remarks, campaign, ...content) {
  const unfinished = campaign.complete === false && element("span.pill.advisory", "unfinished");
  const heading = element("div", element("h3", title), element("p.quiet", remarks.filter(Boolean).join(" · ")));
  return element("article.panel.campaign", element("div.heading", heading, unfinished), content);
}

function noCampaign(what, command) {
  return element(
    "div.panel.empty",
    element("p", `This report was given no ${what}. To add one:`),
    commandLine(command),
    commandLine("ncs-conform report RECORD DIR --html FILE"),
  );
}

function checkVerdict({ checked, required, advisory }) {
  if (required + advisory === 0)
    return checked > 0 ? element("span.pill.pass", "✓ none") : element("span.pill.skip", "– not checked");
  return [
    required > 0 && element("span.pill.fail", `✗ ${number(required)} required`),
    " ",
    advisory > 0 && element("span.pill.advisory", `✗ ${number(advisory)} advisory`),
  ];
}

function checksTable(checks) {
  const rows = Object.entries(checks).map(([name, check]) => [
    [element("b", name), " ", element("span.quiet", check.about)],
    number(check.checked),
    checkVerdict(check),
  ]);
  return table(["Check", "Tried", "Violations"], rows);
}

function budgetsRow(budgets) {
  const worst = (amount, scale, unit, subject) =>
    amount === undefined ? "–" : [`${number(Math.round(amount / scale))} ${unit}`, element("span.about", subject)];
  const rows = Object.entries(budgets).map(([name, budget]) => [
    [element("b", name), element("span.about", budget.limits)],
    number(budget.runs),
    worst(budget.peak_bytes, 1 << 20, "MiB", budget.peak_subject),
    worst(budget.overshoot_ms, 1, "ms", budget.overshoot_subject),
  ]);
  const label = element("span.label", element("b", "Peak memory and delay under each set of budgets"));
  const content = () => table(["Budgets", "Runs", "Peak memory", "Past the deadline"], rows);
  return rows.length > 0 && disclosure("details.finding", label, content);
}

function findingRow(pill, title, about, buildDetails) {
  const label = element("span.label", pill, element("span.name", title), element("span.about", about));
  return disclosure("details.finding", label, () => element("div.details", buildDetails()));
}

function violationRow(model, violation) {
  const { check, level, subject, what, profile, size, limits, excerpt } = violation;
  const state = violation.known ? "known" : level === "required" ? "fail" : "advisory";
  const pill = element(`span.pill.${state}`, `${check}, ${level}`, violation.known && ", known");
  const rules = (violation.rules ?? []).map((id) => model.rules.get(id)).filter(Boolean);
  return findingRow(pill, subject, what, () => [
    rules.map((rule) => ruleNote(rule, profile)),
    excerpt && listing(excerpt, model.suite.comment),
    facts([["Whole case", code(violation.case)], ["Profile", profile], ["Size", size && number(size)], ["Limits", code(limits)]]),
    [violation.run, violation.repeat].filter(Boolean).map(commandLine),
  ]);
}

function stressPanel(model, stress) {
  const { implementation, version, profiles, seed } = stress.settings;
  return campaignPanel(
    [implementation, " ", element("small.quiet", version)],
    [plural(stress.runs, "run"), profiles?.join(", "), seed !== undefined && `seed ${seed}`],
    stress,
    checksTable(stress.checks),
    budgetsRow(stress.budgets ?? {}),
    stress.violations.map((violation) => violationRow(model, violation)),
  );
}

function differenceRow(model, finding) {
  const pill = element(finding.known ? "span.pill.known" : "span.pill.fail", finding.symptom, finding.known && ", known");
  const gist = finding.source.trim().replace(/\s+/g, " ").slice(0, 160);
  return findingRow(pill, finding.implementation, element("code", gist), () => [
    listing(finding.source, model.suite.comment),
    facts([
      ["Expected", code(finding.expected)],
      ["Actual", code(finding.actual)],
      ["Found in", finding.reduced > 0 && plural(finding.reduced, "reduced program")],
    ]),
    commandLine(finding.repeat),
  ]);
}

function diffPanel(model, diff) {
  const { implementations, method, profile, seed } = diff.settings;
  const figures = ["programs", "same", "different", "inconclusive", "skipped"].map((name) =>
    element("span", element("strong", number(diff.tallies[name])), element("span.caption", name)),
  );
  return campaignPanel(
    implementations.map((member) => `${member.name} ${member.version}`.trim()).join(" and "),
    [method, profile, seed !== undefined && `seed ${seed}`, plural(diff.findings.length, "finding")],
    diff,
    element("div.tallies", figures),
    diff.findings.map((finding) => differenceRow(model, finding)),
  );
}

function showSafety(model) {
  const panels = model.stresses.map((stress) => stressPanel(model, stress));
  const command = "ncs-conform stress --adapter COMMAND --out DIR";
  fill(byId("view-safety"), panels.length > 0 ? panels : noCampaign("stress campaign", command));
}

function showDifferences(model) {
  const panels = model.diffs.map((diff) => diffPanel(model, diff));
  const command = "ncs-conform diff --adapter COMMAND --out DIR";
  fill(byId("view-differences"), panels.length > 0 ? panels : noCampaign("differential campaign", command));
}
