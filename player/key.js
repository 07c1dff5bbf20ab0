// A key: what the colours and marks of a picture mean, for as long as they are on screen.
import { html, withBold } from "./dom.js";

const MOST_KEY_ENTRIES = 5;
const SIGNS = /[•‹≤✕ε]/; // an entry that explains one of these waits for it
const STATE_MEANINGS = { ghost: "not built", waiting: "waiting", faded: "beaten or past", pruned: "pruned" };

// The panels' own entries, each once, and then one for each state that their pictures draw and do not explain.
export function keyOf(panels) {
  const own = new Map(panels.flatMap(({ key }) => key ?? []).map((entry) => [`${entry}`, entry]));
  const states = new Set();
  for (const { timeline } of panels.flatMap(({ frames }) => frames.flatMap(({ shapes }) => shapes ?? []))) {
    for (const [, state] of timeline) states.add(state);
  }
  for (const [, , state] of own.values()) states.delete(state);
  const automatic = Object.entries(STATE_MEANINGS).filter(([state]) => states.has(state));
  return [...own.values(), ...automatic.map(([state, meaning]) => ["", meaning, state, ""])];
}

// What a drawn text must match, for the entry with this sample to be shown. "s4" stands for any letter s with a number.
function signOf(sample) {
  const sign = /^[a-z]\d$/.test(sample) ? `\\b${sample[0]}\\d` : sample.match(SIGNS)?.[0];
  return sign && new RegExp(sign);
}

export class Key {
  // An entry is [sample, meaning, state, style].
  constructor(entries) {
    this.lines = entries.map(([sample, meaning, state, style]) => {
      const node = html("li", {}, html("span", { class: `el sample is-${state} ${style}` }, withBold(sample)), meaning);
      const marks = [...(state === "done" ? [] : [`is-${state}`]), ...style.split(" ").filter(Boolean)];
      return { node, sign: marks.length ? undefined : signOf(sample), selector: `.el${marks.map((mark) => `.${CSS.escape(mark)}`).join("")}:not(.is-hidden, .sample${state === "waiting" ? ", .current, .source" : ""})` };
    });
    this.node = html("ul", { class: "key", "aria-label": "Key" }, this.lines.map(({ node }) => node));
    this.node.hidden = !entries.length;
  }

  keepTo(drawing) {
    let room = MOST_KEY_ENTRIES;
    const isDrawn = ({ selector, sign = /^/ }) => [...drawing.querySelectorAll(selector)].some((each) => sign.test(each.textContent));
    for (const line of this.lines) line.node.hidden = !(isDrawn(line) && room-- > 0);
  }
}
