// A titled place that shows one of its frames, built when it is needed.
import { html, setText } from "./dom.js";
import { Drawn } from "./element.js";
import { ListFrame } from "./list.js";
import { SceneFrame } from "./nested.js";
import { Pager } from "./pager.js";
import { PictureFrame } from "./picture.js";
import { TableFrame } from "./table.js";
import { entryAt } from "./timeline.js";

const FRAMES = { picture: PictureFrame, table: TableFrame, list: ListFrame, scene: SceneFrame };

export class Panel {
  // `Stage` is handed down for a frame that holds a scene, which has a stage of its own.
  constructor(panel, log, { titled = true, Stage = null, turned = null } = {}) {
    Object.assign(this, { panel, log, Stage, number: null, frame: null });
    this.count = html("span", { class: "count" });
    this.body = html("div", { class: "content" });
    this.caption = panel.caption && new Drawn(panel.caption, html("p"), "caption");
    this.pager = panel.pages && new Pager(panel, turned);
    this.node = html(
      "section", { class: "panel", "aria-label": panel.title },
      ((titled && panel.titled !== false) || this.pager) && html("h3", {}, panel.title, this.pager?.node ?? this.count),
      this.body,
      this.pager?.differences,
      this.caption?.node,
      panel.note && html("p", { class: "note" }, log.glossary.explain(panel.note)),
    );
    this.node.style.flexGrow = panel.weight;
  }

  update(moment) {
    const frameIn = (shown) => (Array.isArray(shown) ? entryAt(shown, moment.step)?.[1] : shown);
    const due = frameIn(this.panel.forItem[moment.selected]) ?? frameIn(this.panel.shown);
    const number = this.pager ? this.pager.frameFor(due) : due;
    if (number !== this.number) this.turnTo(this.panel.frames[number]);
    this.number = number;
    this.node.hidden = this.panel.titled === false && this.panel.frames[number]?.rows?.length === 0;
    this.frame?.update(moment);
    this.caption?.update(moment);
    setText(this.count, this.frame?.count?.toLocaleString("en") ?? "");
  }

  turnTo(frame) {
    if (frame?.kind === "picture" && this.frame instanceof PictureFrame) return this.frame.turnTo(frame);
    this.close();
    this.frame = frame && new FRAMES[frame.kind](frame, this.log, this.Stage);
    this.body.replaceChildren(this.frame?.node ?? "");
  }

  close() {
    this.frame?.close?.();
  }
}
