// The page's state lives in the address, after "#", so that every view has a link. The controls
// and the keys change that state.

const model = loadModel(JSON.parse(byId("data").textContent));

const ALL_VIEWS = ["cases", "safety", "differences"];
// A page of campaigns alone has only their views.
const CAMPAIGNS = { safety: model.stresses, differences: model.diffs };
const VIEWS = ALL_VIEWS.filter((view) => model.runs.length > 0 || CAMPAIGNS[view]?.length > 0);
const SEARCH_DELAY_MS = 120;

// Columns compare like with like only in a profile that every run has.
function defaultProfile() {
  const shared = model.profiles.filter((name) => model.runs.every((run) => run.profiles.includes(name)));
  return shared.length === model.profiles.length ? "*" : (shared[0] ?? "*");
}

const DEFAULTS = {
  view: VIEWS[0],
  profile: defaultProfile(),
  level: "*",
  q: "",
  failures: "",
  of: "", // the position, from 1, of the run whose failures are meant
  security: "",
};

let state = DEFAULTS;
let pendingSearch = null; // a timer

function changedState(current) {
  return Object.fromEntries(Object.entries(current).filter(([key, value]) => value !== DEFAULTS[key]));
}

function parseState(parameters) {
  const choices = {
    view: VIEWS,
    profile: ["*", ...model.profiles],
    level: LEVELS,
    failures: ["1"],
    of: model.runs.map((run) => String(run.index + 1)),
    security: ["1"],
  };
  const parsed = { ...DEFAULTS, q: parameters.get("q") ?? "" };
  for (const [key, values] of Object.entries(choices)) {
    if (values.includes(parameters.get(key))) parsed[key] = parameters.get(key);
  }
  return parsed;
}

function writeAddress(extra) {
  history.replaceState(null, "", link("a", { ...changedState(state), ...extra }).getAttribute("href"));
}

function showViewLinks() {
  const total = (campaigns, key) => campaigns.length > 0 && campaigns.flatMap((one) => one[key]).length;
  const labels = {
    cases: ["Cases", false],
    safety: ["Host safety", total(model.stresses, "violations")],
    differences: ["Differential findings", total(model.diffs, "findings")],
  };
  const links = VIEWS.map((view) => {
    const [name, count] = labels[view];
    const target = changedState({ ...state, view });
    const node = link("a", target, name, count !== false && element("span.tag", number(count)));
    return withProperties(node, { ariaCurrent: view === state.view ? "page" : null });
  });
  const focused = [...byId("views").children].indexOf(document.activeElement);
  fill(byId("views"), links);
  links[focused]?.focus();
}

function showControls() {
  if (byId("search").value !== state.q) byId("search").value = state.q;
  for (const radio of document.querySelectorAll(".choices input")) radio.checked = radio.value === state[radio.name];
  byId("failures").checked = Boolean(state.failures);
  byId("security").checked = Boolean(state.security);
  byId("of").value = state.of;
  byId("of").hidden = !state.failures || model.runs.length === 1;
  byId("clear").hidden = Object.keys(changedState(state)).length === 0;
}

function show() {
  showViewLinks();
  showControls();
  for (const view of ALL_VIEWS) byId(`view-${view}`).hidden = view !== state.view;
  ({ cases: showMatrix, safety: showSafety, differences: showDifferences })[state.view](model, state);
}

function change(changes) {
  state = { ...state, ...changes };
  writeAddress();
  show();
}

// The rule or case that the address names, as [rule, row].
function linkedSubject(parameters) {
  if (!parameters.has("case")) return [model.rules.get(parameters.get("rule"))];
  const rows = model.rows.filter((row) => row.first.case === parameters.get("case"));
  const profile = parameters.get("in") ?? state.profile;
  const row = rows.find((candidate) => candidate.first.profile === profile) ?? rows[0];
  return [row?.rules[0], row];
}

function followAddress() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  state = parseState(parameters);
  const wanted = parameters.get("case") ?? parameters.get("rule");
  const [rule, row] = linkedSubject(parameters);
  if (row && state.profile !== "*") state.profile = row.first.profile;
  show();
  let target = rule && reveal(model, rule, row);
  if (rule && !target) {
    state = { ...DEFAULTS, profile: "*" }; // the filters hid it
    show();
    target = reveal(model, rule, row);
  }
  if (target) {
    target.firstChild.focus({ preventScroll: true });
    target.scrollIntoView();
  } else if (wanted !== null) {
    fill(byId("count"), element("span.pill.fail", `This report has no ${wanted}`));
  }
}

function addChoices(name, all, values) {
  const choice = (value, label) => {
    const radio = withProperties(element("input"), { type: "radio", name, value });
    radio.addEventListener("change", () => change({ [name]: value }));
    return element("label", radio, element("span", label));
  };
  fill(byId(name), choice("*", all), values.map((value) => choice(value, value)));
  byId(name).hidden = values.length < 2;
}

function connectFilters() {
  addChoices("profile", "All profiles", model.profiles);
  addChoices("level", "Both levels", LEVELS);
  const options = model.runs.map((run) => new Option(visible(`of ${run.name}`), run.index + 1));
  fill(byId("of"), new Option("of any", ""), options);
  byId("of").addEventListener("change", () => change({ of: byId("of").value }));
  for (const name of ["failures", "security"])
    byId(name).addEventListener("change", () => change({ [name]: byId(name).checked ? "1" : "" }));

  byId("search").addEventListener("input", () => {
    state = { ...state, q: byId("search").value };
    clearTimeout(pendingSearch);
    pendingSearch = setTimeout(finishSearch, SEARCH_DELAY_MS);
  });
}

function finishSearch() {
  if (pendingSearch === null) return;
  clearTimeout(pendingSearch);
  pendingSearch = null;
  change({});
}

// The address follows the case that was last opened.
function noteOpenedCase(event) {
  const details = event.target.closest("summary")?.parentElement;
  const first = details?.subject?.first;
  if (first) writeAddress(details.open ? {} : { case: first.case, in: first.profile });
}

// On a small screen, what a card's link changes is out of sight.
function showEffectOfLink(event) {
  const isFarDown = byId("views").getBoundingClientRect().top > innerHeight * 0.6;
  if (event.target.closest("a") && isFarDown) byId("views").scrollIntoView();
}

function moveFocus(step) {
  const isShown = (summary) => !summary.parentElement.parentElement.closest("details:not([open])");
  const rows = [...byId(`view-${state.view}`).querySelectorAll("summary")].filter(isShown);
  const current = document.activeElement.closest("details")?.firstChild;
  rows[current ? rows.indexOf(current) + step : 0]?.focus();
}

function searchAction(key) {
  if (key === "Escape") return () => (state.q ? change({ q: "" }) : byId("search").blur());
  if (key !== "Enter" && key !== "ArrowDown") return null;
  return () => {
    finishSearch();
    moveFocus(1);
  };
}

function rowAction(key, summary) {
  const details = summary.parentElement;
  const parent = details.parentElement.closest("details");
  return {
    ArrowDown: () => moveFocus(1),
    ArrowUp: () => moveFocus(-1),
    ArrowRight: () => (details.open ? moveFocus(1) : summary.click()),
    ArrowLeft: () => (details.open ? summary.click() : parent?.firstChild.focus()),
  }[key];
}

function pageAction(key) {
  if (!VIEWS.includes("cases") && ["/", "f"].includes(key)) return null;
  return {
    "/": () => {
      if (state.view !== "cases") change({ view: "cases" });
      byId("search").focus();
      byId("search").select();
    },
    f: () => change({ view: "cases", failures: state.failures ? "" : "1" }),
    j: () => moveFocus(1),
    k: () => moveFocus(-1),
    Escape: () => state.q && change({ q: "" }),
  }[key];
}

function handleKey(event) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || target.tagName === "SELECT") return;
  const action =
    target === byId("search")
      ? searchAction(key)
      : (target.tagName === "SUMMARY" && rowAction(key, target)) || pageAction(key);
  if (!action) return;
  event.preventDefault();
  action();
}

// The system's theme, until the button is pressed.
function connectTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = null;
  const isDark = () => chosen ?? system.matches;
  const apply = () => {
    document.documentElement.classList.toggle("dark", isDark());
    byId("theme").textContent = isDark() ? "Light theme" : "Dark theme";
  };
  system.addEventListener("change", apply);
  byId("theme").addEventListener("click", () => {
    chosen = !isDark();
    apply();
  });
  apply();
}

document.documentElement.style.setProperty("--runs", model.runs.length);
connectTheme();
connectFilters();
showOverview(model);
followAddress();
addEventListener("hashchange", followAddress);
byId("overview").addEventListener("click", showEffectOfLink);
addEventListener("keydown", handleKey);
byId("matrix").addEventListener("click", noteOpenedCase);
