// A node that follows its element's timeline.
import { setText } from "./dom.js";
import { entryAt } from "./timeline.js";

export class Drawn {
  constructor(element, node, base = "", write = (text) => setText(node, text)) {
    this.element = element;
    this.node = node;
    this.base = `el ${base} ${element.style ?? ""}`;
    this.write = write;
    if (element.item !== undefined) node.dataset.item = element.item;
  }

  update(moment) {
    const [, state, text] = entryAt(this.element.timeline, moment.step) ?? [0, "hidden", ""];
    this.hidden = state === "hidden";
    const roles = this.hidden ? "" : moment.roles(this.element);
    this.focal = state === "flash" || roles.includes("current");
    this.chosen = roles.includes("selected");
    this.near = roles.includes("source");
    const classes = `${this.base} is-${state}${roles}`;
    if (classes !== this.classes) this.node.setAttribute("class", (this.classes = classes));
    if (!this.hidden && text !== this.text) this.write((this.text = text));
  }
}
