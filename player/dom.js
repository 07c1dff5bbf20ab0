// Building nodes. Text only ever goes in as text, so a user's markup stays text.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label, title, onclick, name = "") {
  return html("button", { type: "button", title, "aria-label": title, class: name, onclick }, label);
}

export const ICONS = {
  first: "M2 2h2v12H2zM14 2v12L5 8z", back: "M10 2l2 2-4 4 4 4-2 2-6-6z", play: "M4 2l10 6-10 6z",
  pause: "M3 2h4v12H3zM9 2h4v12H9z", next: "M6 2L4 4l4 4-4 4 2 2 6-6z", last: "M12 2h2v12h-2zM2 2v12l9-6z",
  screen: "M1 1h5v2H3v3H1zM10 1h5v5h-2V3h-3zM1 10h2v3h3v2H1zM13 10h2v5h-5v-2h3z", more: "M1 2h14v2H1zM1 7h14v2H1zM1 12h14v2H1z",
};

export function icon(name) {
  return svg("svg", { viewBox: "0 0 16 16" }, svg("path", { d: ICONS[name] }));
}

export function menu(label, choices, value, onchange) {
  const options = choices.map(([choice, text]) => html("option", { value: choice }, text));
  const node = html("select", { title: label, "aria-label": label, onchange: () => onchange(node.value) }, options);
  node.value = value;
  return node;
}

export function replace(node, children) {
  node.replaceChildren(...children.filter(Boolean));
}

// Python puts bold text, such as a phrase's head, between two invisible marks.
export function withBold(text, bold = (part) => html("b", {}, part)) {
  return text.split(/[\u2068\u2069]/).map((part, n) => (n % 2 ? bold(part) : part));
}

export function setText(node, text) {
  if (text.includes("\u2068")) return node.replaceChildren(...withBold(text));
  if (node.textContent === text && !node.childElementCount) return;
  if (text && node.childNodes.length === 1 && node.firstChild.nodeType === Node.TEXT_NODE) node.firstChild.data = text;
  else node.textContent = text;
}

// The style sheet lets the type of a presented list grow, until so many rows or all but its longest lines fill its panel.
export function makeRoomFor(node, lines, rows) {
  node.style.setProperty("--ems", emsOf(lines));
  node.style.setProperty("--rows", rows);
}

let ruler;

export function emsOf(lines) {
  ruler ??= Object.assign(document.createElement("canvas").getContext("2d"), { font: "100px Arial, sans-serif" });
  const sample = lines.filter((_, n) => n % Math.ceil(lines.length / 40) === 0).flatMap((line) => line.split("\n"));
  const ems = Float32Array.from(sample, (line) => ruler.measureText(line).width / 100).sort();
  return ems.length ? Math.min(ems.at(-1), 1.3 * ems[Math.floor(0.8 * ems.length)]) + 3.6 : 1;
}

// Scroll `box`, and nothing around it, until `node` shows.
export function reveal(box, node) {
  const outer = box.getBoundingClientRect();
  const inner = node.getBoundingClientRect();
  const margin = box.querySelector(".pinned")?.offsetHeight ?? 0;
  if (inner.top < outer.top + 24 + margin || inner.bottom > outer.bottom - margin) {
    box.scrollTop += inner.top - outer.top - Math.max(0, outer.height - inner.height) / 2;
  }
  if (inner.left < outer.left || inner.right > outer.right) {
    box.scrollLeft += inner.left - outer.left - Math.max(0, outer.width - inner.width) / 2;
  }
}
