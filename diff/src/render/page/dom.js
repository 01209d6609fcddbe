// Builds elements. A string always becomes a text node, so nothing from a record is ever markup.

// The characters that util/escape.c makes visible, but for newline and tab.
const HAZARDS =
  /([\u0000-\u0008\u000b-\u001f\u007f-\u00a0\u200b-\u200f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff])/;

const byId = (id) => document.getElementById(id);
const number = new Intl.NumberFormat("en").format;
const plural = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

function escapeOf(character) {
  if (character === "\r") return "\\r";
  return "\\u" + character.charCodeAt(0).toString(16).padStart(4, "0");
}

// For places that take no elements, such as attributes.
function visible(text) {
  return text.split(HAZARDS).map((piece, index) => (index % 2 ? escapeOf(piece) : piece)).join("");
}

// Children may be nodes, strings or arrays of them. False and absent ones are left out.
function append(parent, ...children) {
  for (const child of children.flat(Infinity)) {
    if (child instanceof Node) {
      parent.append(child);
    } else if (child !== false && child !== undefined && child !== null) {
      String(child).split(HAZARDS).forEach((piece, index) => {
        parent.append(index % 2 ? element("span.escape", escapeOf(piece)) : piece);
      });
    }
  }
  return parent;
}

// The selector is a tag and its classes, as in "span.bar.wide".
function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  if (classes.length > 0) node.className = classes.join(" ");
  return append(node, children);
}

// A sentence in which `this` is code.
function prose(text) {
  return text.split(/`([^`]+)`/).map((piece, index) => (index % 2 ? element("code", piece) : piece));
}

function fill(parent, ...children) {
  parent.replaceChildren();
  return append(parent, children);
}

function withProperties(node, properties) {
  return Object.assign(node, properties);
}

// A link to another state of this page; see main.js.
function link(selector, parameters, ...children) {
  const href = "#" + new URLSearchParams(parameters).toString().replaceAll("%2F", "/");
  return withProperties(element(selector, children), { href });
}

// A row that opens. Its content is built when it first does, which keeps a large suite quick.
function disclosure(selector, heading, buildContent) {
  const details = element(selector, element("summary", heading));
  details.build = () => {
    if (details.children.length === 1) append(details, buildContent());
  };
  details.firstChild.addEventListener("click", details.build);
  details.addEventListener("toggle", details.build);
  return details;
}

function expand(details) {
  details.build();
  details.open = true;
}

// A <dl> of the [name, value] pairs that have a value.
function facts(pairs) {
  const present = pairs.filter(([, value]) => value);
  return element("dl", present.map(([name, value]) => [element("dt", name), element("dd", value)]));
}

// A command with a button that copies it. Where the clipboard is closed, it is left selected.
function commandLine(command) {
  const code = element("code", command);
  const button = withProperties(element("button", "Copy"), { type: "button" });
  button.addEventListener("click", async () => {
    getSelection().selectAllChildren(code);
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected";
    }
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
  return element("div.command", code, button);
}

const MAX_LISTED_LINES = 2000;

// Numbered lines. Comments are dimmed and directives tinted.
function listing(source, comment, markedLines = []) {
  const lines = source.replace(/\n$/, "").split("\n");
  const rows = lines.slice(0, MAX_LISTED_LINES).map((line, index) => {
    const row = element("span.line", line, "\n");
    const isComment = comment !== undefined && line.trimStart().startsWith(comment);
    if (isComment && line.trimStart().startsWith(comment + "@")) row.classList.add("directive");
    else if (isComment) row.classList.add("quiet");
    if (markedLines.includes(index + 1)) row.classList.add("marked");
    return row;
  });
  const rest = lines.length - rows.length;
  const note = rest > 0 && element("span.quiet", `… and ${plural(rest, "more line")}`);
  return withProperties(element("pre.source", rows, note), { tabIndex: 0 });
}
