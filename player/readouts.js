// The card over the pictures, and the line under them that says what comes next.
import { html, replace, setText, withBold } from "./dom.js";
import { Drawn } from "./element.js";
import { GLYPHS } from "./log.js";
import { countUpTo } from "./timeline.js";

const MOST_KINDS = 3; // under a badge
const CARD_MARGIN = 8; // pixels that a card keeps clear, unless its type is smaller already
const ONE_LINE = 95; // letters; past this, the outcome has a line of its own, in place of the last move's terms
const EXPONENT = /(?<=\d)e-(?=\d)/g; // a line may break after a hyphen, but not after a minus

// The premises and the conclusion, each in a tile of the colour that it has in the picture. A term is [label, figure, item].
export function inference({ premises = [], sign = "", conclusion, lost, relations, made = [] }) {
  const tile = (term, role, before) => html(
    "span", { class: "tile" }, before && html("span", { class: "sign" }, before),
    html("span", { class: `term ${role}` }, html("span", {}, withBold(term[0])), term[1] && html("span", { class: "figure" }, term[1])),
  );
  const signs = sign.split(" ");
  const gives = premises.length === 1 ? "gives" : premises.length > 1 && (sign ? "=" : "give");
  const role = ([, , item]) => (item < 0 ? (relations ? "plain" : "") : [conclusion?.[2], ...made].includes(item) ? "own" : "");
  const given = premises.map((each, n) => tile(each, `premise ${role(each)}`, relations ? relations[n] : n > 0 && (signs[n - 1] ?? sign)));
  const result = conclusion && tile(conclusion, lost ? "conclusion lost" : "conclusion", !relations && gives);
  return html("div", { class: "inference" }, ...(relations ? [result, given] : [given, result]));
}

export class Narration {
  constructor(scene, log) {
    Object.assign(this, { scene, log, badge: html("span", { class: "badge" }), kinds: html("span", { class: "kinds" }) });
    Object.assign(this, { why: html("div", { class: "why" }), text: html("p") });
    this.told = html("div", { class: "told" }, this.why, this.text);
    const head = html("div", { class: "verb" }, this.badge, this.kinds);
    this.node = html("div", { class: "narration", role: "status", "aria-live": "polite", "aria-atomic": true }, head, this.told);
  }

  // Inside a move, the badge has the move's verb and the sentence is the event's own.
  update({ step, event, events, move, scrolls }) {
    const verb = this.log.moveAt(step)?.verb;
    const kinds = [...new Set(events.map(({ kind }) => kind))].filter((kind) => kind && !(move && kind === "phase"));
    this.node.className = "narration";
    setText(this.badge, step ? (verb ?? `${GLYPHS[event.kind]} ${event.kind}`) : "ready");
    setText(this.kinds, verb ? kinds.slice(0, MOST_KINDS).join(" · ") : "");
    const ending = step === this.log.end ? this.scene.outcome : "";
    const said = move ? move.says : step ? event.narration : this.scene.opening;
    const twoLines = move?.says && ending && said.length + ending.length > ONE_LINE;
    replace(this.why, [(move?.premises || move?.conclusion) && !twoLines && inference(move)]);
    const text = `${said}${twoLines ? "\n" : " "}${ending}`.trim();
    if (text !== this.said) replace(this.text, this.log.glossary.explain((this.said = text).replace(EXPONENT, "e−")));
    scrolls.push(() => {
      const overflows = (room) => this.node.clientHeight > 1 && this.told.scrollHeight > this.node.clientHeight - room;
      for (const name of ["snug", "long", "longer"]) if (overflows(name === "snug" ? CARD_MARGIN : 0)) this.node.classList.add(name);
    });
  }
}

export class Counters {
  constructor(scene, log) {
    Object.assign(this, { log, figures: new Map(), next: html("span", { class: "next" }) });
    const kinds = Object.entries(scene.meanings).filter(([kind]) => log.ofKind[kind]).map(([kind, title]) => {
      this.figures.set(kind, html("b"));
      const label = html("span", { class: "kind" }, `${GLYPHS[kind]} ${kind} `);
      return html("span", { class: `event-count kind-${kind}`, title }, label, this.figures.get(kind));
    });
    this.drawn = scene.footer.map((element) => new Drawn(element, html("span"), "cell"));
    this.node = html("div", { class: "counters" }, this.next, this.drawn.map(({ node }) => node), kinds);
  }

  update(moment) {
    const { log } = this;
    const coming = log.moves[log.movesBefore(moment.step + 1)];
    const inside = coming && moment.step > log.moveAt(moment.step + 1).start;
    const last = moment.step && moment.step === log.end ? "That was the last move." : "";
    setText(this.next, coming && !inside && !moment.guessing ? `Next: ${coming.coming}.` : last);
    for (const [kind, node] of this.figures) setText(node, countUpTo(log.ofKind[kind], moment.step).toLocaleString("en"));
    for (const drawn of this.drawn) drawn.update(moment);
  }
}
