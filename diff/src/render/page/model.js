// Unpacks what render/html.c packed, and arranges it: chapters hold rules, and rules hold rows.
// A row is one case in one profile, with a result (or none) for each run.

const STATES = ["pass", "known", "advisory", "fail", "skip"];
const LEVELS = ["required", "advisory"];

function stateOf(result) {
  if (result.verdict !== "fail") return result.verdict;
  if (result.baseline?.state === "known") return "known";
  return result.blocking ? "fail" : "advisory";
}

function unpackResult(places, { fields, pool }) {
  const result = {};
  places.forEach((place, index) => (result[fields[index]] = pool[place]));
  result.state = stateOf(result);
  return result;
}

function unpackRun({ results, ...parts }, index, data) {
  const run = { index, results: results.map((places) => unpackResult(places, data)) };
  for (const [key, place] of Object.entries(parts)) run[key] = data.pool[place];
  return run;
}

// Two runs of one implementation are told apart by version, or else by position.
function nameRuns(runs) {
  for (const run of runs) {
    const { name, version } = run.implementation;
    const namesakes = runs.filter((other) => other.implementation.name === name);
    const twins = namesakes.filter((other) => other.implementation.version === version);
    if (namesakes.length === 1) run.name = name;
    else run.name = twins.length === 1 ? `${name} ${version}` : `${name} (${run.index + 1})`;
  }
}

function joinRows(runs) {
  const rows = new Map();
  for (const run of runs) {
    for (const result of run.results) {
      let key = `${result.profile}\n${result.case}`;
      while (rows.get(key)?.results[run.index]) key += "\n"; // two files may share a name
      if (!rows.has(key)) rows.set(key, { first: result, results: runs.map(() => null) });
      rows.get(key).results[run.index] = result;
    }
  }
  return [...rows.values()];
}

function joinRules(runs, rows) {
  const rules = new Map();
  for (const run of runs) {
    for (const [id, rule] of Object.entries(run.rules)) {
      if (!rules.has(id)) rules.set(id, { ...rule, id, rows: [] });
    }
  }
  for (const row of rows) {
    row.rules = row.first.rules.map((id) => rules.get(id));
    for (const rule of row.rules) rule.rows.push(row);
  }
  return rules;
}

// "manual 8.2" is in "manual 8", and "Tokens/Comments" in "Tokens".
function chapterOf(rule) {
  return rule.sections[0]?.split(/[./]/)[0].trim() || "Other";
}

// Chapters that the suite gives a title come first, in its order.
function makeChapters(rules, runs) {
  const natural = new Intl.Collator("en", { numeric: true }).compare;
  const titles = runs.flatMap((run) => Object.entries(run.suite.chapters ?? {}));
  const chapters = new Map(titles.map(([id, title]) => [id, { id, title, rules: [] }]));
  const bySection = (a, b) => natural(a.sections[0] ?? "", b.sections[0] ?? "");
  for (const rule of [...rules.values()].sort(bySection)) {
    const id = chapterOf(rule);
    if (!chapters.has(id)) chapters.set(id, { id, rules: [] });
    chapters.get(id).rules.push(rule);
  }
  return [...chapters.values()];
}

function loadModel(data) {
  const runs = data.runs.map((run, index) => unpackRun(run, index, data));
  nameRuns(runs);
  const suite = runs[0]?.suite ?? { title: [...data.stresses, ...data.diffs][0].settings.suite };
  const rows = joinRows(runs);
  const rules = joinRules(runs, rows);
  const profiles = [...new Set(runs.flatMap((run) => run.profiles))];
  const chapters = makeChapters(rules, runs);
  return { runs, suite, rows, rules, profiles, chapters, stresses: data.stresses, diffs: data.diffs };
}

// How many of the results at that level are in each state. Absent results are left out.
function tally(results, level) {
  const counts = { total: 0, pass: 0, known: 0, advisory: 0, fail: 0, skip: 0 };
  for (const result of results) {
    if (result?.level !== level) continue;
    counts.total++;
    counts[result.state]++;
  }
  return counts;
}

// Rounds down, so that only a full score shows as 100%.
function percent({ pass, total }) {
  return `${Math.floor((pass * 1000) / total) / 10}%`;
}

const isSecurityRule = (rule) => rule.tags.includes("security");
const isFailure = (result) => result?.verdict === "fail" || Boolean(result?.blocking);

function searchText(row) {
  const { first, results, rules } = row;
  const ofRule = (rule) => [rule.id, rule.text, rule.sections];
  const ofResult = (result) => [
    result?.failure,
    result?.skip_reason,
    result?.baseline?.reason,
    result?.mismatches?.map((mismatch) => mismatch.actual),
  ];
  row.text ??= [first.case, first.about, first.source, rules.map(ofRule), results.map(ofResult)]
    .flat(Infinity)
    .join("\n")
    .toLowerCase();
  return row.text;
}

// Words, or "phrases in quotes". A row must have them all.
function searchTerms(query) {
  return [...query.toLowerCase().matchAll(/"([^"]+)"|\S+/g)].map((match) => match[1] ?? match[0]);
}

// `counted` rows make the bars. `listed` ones are shown: with "failures only" there are fewer, and
// a bar still says how much of its chapter passes.
function selectRows(model, state) {
  const terms = searchTerms(state.q);
  const counted = model.rows.filter(
    (row) =>
      (state.profile === "*" || row.first.profile === state.profile) &&
      (state.level === "*" || row.first.level === state.level) &&
      (!state.security || row.rules.some(isSecurityRule)) &&
      terms.every((term) => searchText(row).includes(term)),
  );
  const fails = (row) =>
    state.of ? isFailure(row.results[state.of - 1]) : row.results.some(isFailure);
  return { counted: new Set(counted), listed: new Set(state.failures ? counted.filter(fails) : counted) };
}
