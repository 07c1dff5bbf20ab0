// The tabs of pictures. Only the open one is drawn and kept up to date.
import { html } from "./dom.js";
import { Panel } from "./panel.js";

export class Stage {
  constructor(tabs, log, choose) {
    Object.assign(this, { tabs, log, panels: [] });
    this.buttons = tabs.map(({ title }) =>
      html("button", { type: "button", role: "tab", onclick: () => choose(title) }, title));
    this.body = html("div", { class: "panels" });
    this.node = html("div", { class: "stage" }, html("div", { class: "tabs", role: "tablist" }, this.buttons), this.body);
  }

  open(title) {
    this.close();
    this.tab = this.tabs.find((tab) => tab.title === title) ?? this.tabs[0];
    this.buttons.forEach((node, n) => node.setAttribute("aria-selected", this.tabs[n] === this.tab));
    this.panels = this.tab.panels.map((panel) => new Panel(panel, this.log, this.tab.panels.length > 1, Stage));
    this.body.style.flexDirection = this.tab.direction;
    this.body.replaceChildren(...this.panels.map(({ node }) => node));
  }

  get following() {
    return this.tabs[(this.tabs.indexOf(this.tab) + 1) % this.tabs.length];
  }

  get pictures() {
    return this.panels.flatMap(({ frame }) => frame?.stage?.pictures ?? (frame?.camera ? [frame] : []));
  }

  update(moment) {
    for (const panel of this.panels) panel.update(moment);
  }

  close() {
    for (const panel of this.panels) panel.close();
  }
}
