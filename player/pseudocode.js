// The algorithm, with the line of this step marked.
import { html, reveal } from "./dom.js";

export class Pseudocode {
  constructor(lines) {
    this.lines = lines.map((text) => {
      const line = html("div", { class: "code" }, text.trimStart());
      line.style.paddingLeft = `${1.2 + (text.length - text.trimStart().length) * 0.4}em`;
      return line;
    });
    this.box = html("div", { class: "scroll" }, this.lines);
    this.node = html("section", { class: "panel pseudocode" }, html("h3", {}, "Pseudocode"), this.box);
  }

  update({ event, colour, scrolls }) {
    if (this.now) this.now.className = "code";
    this.now = this.lines[event.line];
    if (!this.now) return;
    this.now.className = `code now ${colour}`;
    scrolls.push(() => reveal(this.box, this.now));
  }
}
