// Plays a scene back. It knows kinds of panel, and nothing of any algorithm.
import { Controls } from "./controls.js";
import { html } from "./dom.js";
import { Inspector } from "./inspector.js";
import { handleKey } from "./keys.js";
import { Log, Moment } from "./log.js";
import { Panel } from "./panel.js";
import { Pseudocode } from "./pseudocode.js";
import { Counters, Narration } from "./readouts.js";
import { Stage } from "./stage.js";
import { neighbour } from "./timeline.js";

const STEP_MILLISECONDS = 1200;

export class Player {
  constructor(parent, scene, { step = 0, tab } = {}) {
    Object.assign(this, { scene, log: new Log(scene), selected: null, speed: 1, unit: "event", timer: null });
    this.controls = new Controls(this);
    this.stage = new Stage(scene.tabs, this.log, (title) => this.open(title));
    this.side = scene.side.map((panel) => new Panel(panel, this.log));
    const [narration, counters] = [new Narration(scene, this.log), new Counters(scene, this.log)];
    const [pseudocode, inspector] = [new Pseudocode(scene.pseudocode), new Inspector(this)];
    this.parts = [this.controls, narration, counters, this.stage, inspector, ...this.side, pseudocode];
    this.node = html(
      "div", { class: "player", onclick: (event) => this.click(event) },
      this.controls.node, narration.node,
      html(
        "div", { class: "body" }, this.stage.node,
        html(
          "div", { class: "aside" },
          this.side.length > 0 && html("div", { class: "lists" }, this.side.map(({ node }) => node)),
          html("div", { class: "details" }, pseudocode.node, inspector.node),
        ),
      ),
      counters.node,
    );
    parent.append(this.node);
    this.closing = new AbortController();
    document.addEventListener("keydown", (event) => handleKey(this, event), this.closing);
    this.step = Math.max(0, Math.min(this.log.end, step));
    this.open(tab);
  }

  draw() {
    const moment = new Moment(this.log, this.step, this.selected);
    this.node.dataset.kind = moment.event.kind ?? "phase";
    this.node.classList.toggle("inspecting", this.selected !== null);
    for (const part of this.parts) part.update(moment);
    this.node.dispatchEvent(new CustomEvent("moment", { detail: moment }));
  }

  go(step) {
    this.step = Math.max(0, Math.min(this.log.end, step));
    this.draw();
  }

  jump(step) {
    this.pause();
    this.go(step);
  }

  after(direction, unit = this.unit) {
    if (unit === "event") return this.step + direction;
    return neighbour(this.scene.beats, this.step, direction) ?? (direction > 0 ? this.log.end : 0);
  }

  stride(direction, unit) {
    this.jump(this.after(direction, unit));
  }

  // `target` is a kind of event, "item" for the selected one, or "mark:" and a mark's name.
  nearest(target, direction) {
    const steps = target === "item" ? this.log.touching[this.selected]
      : target.startsWith("mark:") ? this.scene.marks[target.slice(5)] : this.log.ofKind[target];
    return neighbour(steps ?? [], this.step, direction);
  }

  runTo(target, direction) {
    this.jump(this.nearest(target, direction) ?? this.step);
  }

  toggle() {
    if (this.timer) return this.jump(this.step);
    if (this.step === this.log.end) this.step = 0;
    const tick = () => {
      const next = this.after(1);
      this.timer = next < this.log.end ? setTimeout(tick, STEP_MILLISECONDS / this.speed) : null;
      this.go(next);
    };
    tick();
  }

  pause() {
    clearTimeout(this.timer);
    this.timer = null;
  }

  open(title) {
    this.stage.open(title);
    this.node.classList.toggle("wide", this.stage.tab.wide);
    this.draw();
  }

  select(item) {
    this.selected = item;
    this.draw();
  }

  click(event) {
    const item = event.target.closest("[data-item]")?.dataset.item;
    if (item !== undefined) this.select(Number(item) === this.selected ? null : Number(item));
  }

  close() {
    this.pause();
    this.closing.abort();
    for (const part of this.parts) part.close?.();
    this.node.remove();
  }
}
