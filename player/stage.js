// The tabs of pictures. Only the open one is drawn and kept up to date.
import { html } from "./dom.js";
import { automaticKey, Key } from "./key.js";
import { Panel } from "./panel.js";

// Or else the first.
export function tabCalled(tabs, title) {
  return tabs.find((tab) => tab.title === title || tab.formerly?.includes(title)) ?? tabs[0];
}

export class Stage {
  constructor(tabs, log, choose) {
    Object.assign(this, { tabs, log, panels: [] });
    this.buttons = tabs.map(({ title }) =>
      html("button", { type: "button", role: "tab", onclick: () => choose(title) }, title));
    this.body = html("div", { class: "panels" });
    this.bar = html("div", { class: "bar" }, html("div", { class: "tabs", role: "tablist" }, this.buttons));
    this.node = html("div", { class: "stage" }, this.bar, this.body);
  }

  open(title) {
    this.close();
    this.tab = tabCalled(this.tabs, title);
    this.buttons.forEach((node, n) => node.setAttribute("aria-selected", this.tabs[n] === this.tab));
    // A lone panel's key takes the automatic entries in. Several panels share one line of them.
    const [entries, several] = [automaticKey(this.tab.panels, this.log), this.tab.panels.length > 1];
    const settings = { titled: several, Stage, moreKey: several ? [] : entries, turned: () => this.update(this.moment) };
    this.panels = this.tab.panels.map((panel) => new Panel(panel, this.log, settings));
    this.key?.node.remove();
    this.key = new Key(several ? entries : []);
    this.node.append(this.key.node);
    this.body.style.flexDirection = this.tab.direction;
    this.body.replaceChildren(...this.panels.map(({ node }) => node));
  }

  get following() {
    return this.tabs[(this.tabs.indexOf(this.tab) + 1) % this.tabs.length];
  }

  get pictures() {
    const shown = this.panels.filter(({ node }) => !node.hasAttribute("data-off"));
    return shown.flatMap(({ frame }) => frame?.stage?.pictures ?? (frame?.camera ? [frame] : []));
  }

  update(moment) {
    for (const panel of this.panels) panel.update(moment);
    this.key.update((this.moment = moment));
    const paged = this.panels.filter(({ pager, frame, node }) => pager && frame?.camera && !node.hasAttribute("data-off"));
    paged.forEach(({ pager, frame }, n) => pager.contrast(frame, paged[1 - n]?.frame, `strong tone${n}`));
  }

  close() {
    for (const panel of this.panels) panel.close();
  }
}
