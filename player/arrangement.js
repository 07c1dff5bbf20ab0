// Which panels are on show, and how they share the room.
//
// A picture that would crop gets room from its surroundings, a little more at each attempt. That is
// decided for a tab's largest frames, so nothing moves between steps. The viewer's own choices stand.
import { leastScale } from "./camera.js";
import { html, replace } from "./dom.js";
import { BOTH, Sides } from "./sides.js";

const SQUEEZES = ["tight", "narrow", "bare", "stacked", "alone"];
const FEW_ROWS = 72; // in pixels
const USUAL_EMS = 15; // the width of a table beside the stage
const LARGE = 1.3; // times the player's own type
const ATTEMPTS = [[], ["narrow"], ["tight"], ["tight", "narrow"], ["tight", "bare"]];

// The least width and height in which each of a panel's pictures fits, if it has any.
function leastSize({ panel, node }) {
  const bounds = panel.frames.filter(({ kind }) => kind === "picture").map((frame) => frame.bounds);
  return bounds.length ? [2, 3].map((side) => leastScale(node) * Math.max(...bounds.map((each) => each[side])) + 1) : null;
}

const onShow = (stage) => stage.panels.filter(({ node }) => !node.hasAttribute("data-off") && !node.hidden);
const innerStages = (stage) => onShow(stage).flatMap(({ frame }) => frame?.stage ?? []);

function allFit(stage) {
  return onShow(stage).every((panel) => {
    const [width, height] = leastSize(panel) ?? [0, 0];
    return width <= panel.body.clientWidth + 1 && height <= panel.body.clientHeight + 1;
  });
}

// What a stage can give to the lists, with no picture's type falling below large for it.
function spareWidth(stage) {
  const shares = onShow(stage).flatMap(({ panel, body }) => panel.frames.map(({ kind, bounds }) => {
    if (kind !== "picture") return panel.frames.some((each) => each.bounds) ? 0 : 1;
    return (bounds[2] * Math.min(LARGE * leastScale(body), body.clientHeight / bounds[3])) / body.clientWidth;
  }));
  return Math.floor(Math.max(0, 0.98 - shares.reduce((a, b) => Math.max(a, b), 0)) * stage.body.clientWidth);
}

function shareByWeight(stage, direction = stage.tab.direction) {
  stage.body.style.flexDirection = direction;
  for (const { node, panel } of stage.panels) node.style.flex = `${panel.weight} 1 0`;
  for (const inner of innerStages(stage)) shareByWeight(inner);
}

// Each picture gets what it needs, and the rest goes by weight. A table keeps its width, and
// a few rows of its height, since it scrolls.
function shareByNeed(stage) {
  const [axis, side] = stage.body.style.flexDirection === "row" ? [0, "offsetWidth"] : [1, "offsetHeight"];
  const shares = onShow(stage).map((each) => {
    const least = leastSize(each)?.[axis];
    const { node, body, panel } = each;
    const around = node[side] - body[side];
    if (least) return [node, `${panel.weight} 1 ${least + around}px`];
    return [node, `${axis ? panel.weight : 0} 0 ${axis ? Math.min(node[side], around + FEW_ROWS) : node[side]}px`];
  });
  for (const [node, flex] of shares) node.style.flex = flex;
}

function madeToFit(stage) {
  if (!allFit(stage)) shareByNeed(stage);
  return allFit(stage) && innerStages(stage).every(madeToFit);
}

export class Arrangement {
  constructor(player) {
    Object.assign(this, { player, chosen: new Map(), pictureOnly: false });
    this.node = html("fieldset", { class: "shown" });
    this.sides = new Sides(() => {
      for (const { panel } of player.stage.panels) this.chosen.delete(panel.title);
      this.arrange();
      player.draw();
    });
    this.observer = new ResizeObserver(() => requestAnimationFrame(() => this.arrange()));
  }

  // All that can be hidden, as [name, nodes, whether it stands beside the stage].
  get parts() {
    const { node, stage, side, scene } = this.player;
    const all = (selector) => [...node.querySelectorAll(selector)];
    const titled = (panels, beside) => panels.map((each) => [each.panel.title, [each.node], beside]);
    return [
      ...titled(stage.panels.length > 1 ? stage.panels : [], false),
      ...titled(side, true),
      ["Pseudocode", scene.pseudocode.length ? all(".pseudocode") : [], true],
      ["Narration", all(".narration"), false],
      ["Key", all(".stage .key"), false],
      ["Notes", all(".panel > .note"), false],
      ["Counters", all(".counters"), false],
    ].filter(([, nodes]) => nodes.length);
  }

  shows(name, beside, squeezes) {
    const { stage, room } = this.player;
    if (this.pictureOnly && !stage.panels.some(({ panel }) => panel.title === name)) return false;
    // An answer may need the lists, so they stay while the class predicts.
    const crowded = squeezes.includes("bare") || (stage.tab.wide && !(this.player.predicting && this.player.predict.needsLists));
    const unwanted = { Pseudocode: room.presenting || this.player.byMove, Notes: room.presenting }[name];
    const unasked = !unwanted && !(beside && crowded);
    return this.chosen.get(name) ?? unasked;
  }

  squeeze(squeezes, direction, alone = BOTH) {
    const { node, stage } = this.player;
    let beside = false;
    for (const [name, nodes, isBeside] of this.parts) {
      const shown = this.shows(name, isBeside, squeezes);
      for (const each of nodes) each.toggleAttribute("data-off", !shown);
      beside ||= isBeside && shown;
    }
    if (alone !== BOTH) stage.panels.forEach((each, n) => each.node.toggleAttribute("data-off", n !== alone));
    this.sides.mark(alone);
    for (const name of SQUEEZES) node.classList.toggle(name, squeezes.includes(name));
    node.classList.toggle("wide", !beside);
    shareByWeight(stage, direction);
  }

  arrange() {
    const { node, stage, room, side } = this.player;
    if (!node.isConnected) return;
    node.style.removeProperty("--spare");
    const barred = [this.player.guessing && "bare", side.some(leastSize) && "narrow"];
    const attempts = ATTEMPTS.filter((squeezes) => !squeezes.some((name) => barred.includes(name))).map((squeezes) => [squeezes]);
    const compared = innerStages(stage).length > 0;
    if (!compared) this.sides.node.remove();
    else if (!this.sides.node.isConnected) stage.bar.append(this.sides.node);
    this.fitted = compared ? this.fitRuns() : attempts.some((attempt) => this.fits(...attempt));
    if (!this.fitted && !compared) this.squeeze([]);
    if (this.fitted && !compared && room.presenting) this.widenLists();
    if (!room.menu.hidden) this.list();
  }

  // As far as their lines need it, to be large too.
  widenLists() {
    const { node, stage, side } = this.player;
    const ems = side.map(({ frame }) => Number(frame?.node.style.getPropertyValue("--ems")) || USUAL_EMS);
    node.style.setProperty("--wanted", `${LARGE * Math.max(0, ...ems)}em`);
    node.style.setProperty("--spare", `${spareWidth(stage)}px`);
  }

  fits(...attempt) {
    this.squeeze(...attempt);
    return madeToFit(this.player.stage);
  }

  // Two runs stand side by side, or one above the other. Failing that they take turns, if each then
  // fits. In a lesson they never do so unasked, since its cards speak of both.
  fitRuns() {
    const { chosen, latest } = this.sides;
    const alone = (side) => this.fits(["tight", "stacked", "alone"], "column", side);
    if (chosen !== null && chosen !== BOTH) return alone(chosen);
    if (this.fits([]) || this.fits(["tight"]) || this.fits(["tight", "stacked"], "column")) return true;
    if (chosen === null && !this.player.lesson && alone(1 - latest) && alone(latest)) return true;
    this.squeeze(["tight"]);
    return false;
  }

  // One of two runs has opened another of its tabs.
  innerTab(target) {
    this.sides.latest = this.player.stage.panels.findIndex(({ node }) => node.contains(target));
    this.arrange();
  }

  // A card, a caption or the inspector may have taken some of the pictures' room, or given it back.
  review() {
    const { node, stage } = this.player;
    const around = () => `${this.player.strip.offsetHeight} ${this.player.guessing} ${node.classList.contains("inspecting")}`;
    const outgrown = this.fitted && ![stage, ...innerStages(stage)].every(allFit);
    if (outgrown || around() !== this.around) this.arrange();
    this.around = around();
  }

  // A tick box for each part.
  list() {
    const focused = this.node.querySelector(":focus")?.name;
    const boxes = this.parts.map(([name, [first]]) => {
      const box = html("input", { type: "checkbox", name, onchange: () => this.choose(name, box.checked) });
      box.checked = !first.hasAttribute("data-off");
      return html("label", {}, box, name);
    });
    replace(this.node, [html("legend", {}, "Show"), ...boxes]);
    [...this.node.querySelectorAll("input")].find(({ name }) => name === focused)?.focus();
  }

  choose(name, shown) {
    if (this.sides.node.isConnected && this.player.stage.panels.some(({ panel }) => panel.title === name)) this.sides.chosen = BOTH;
    this.chosen.set(name, shown);
    if (shown) this.pictureOnly = false;
    this.arrange();
    this.player.draw();
  }

  togglePictureOnly() {
    this.pictureOnly = !this.pictureOnly;
    this.arrange();
    this.player.draw();
  }
}
