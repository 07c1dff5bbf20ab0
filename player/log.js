// Indexes over a scene's steps, and what stands out at one of them.
import { countUpTo } from "./timeline.js";

export const GLYPHS = {
  push: "+", pop: "↑", merge: "⋈", relax: "▲", prune: "✕", enter: "■", phase: "§", goal: "★",
};

export class Log {
  constructor(scene, glossary) {
    this.glossary = glossary;
    this.steps = scene.steps;
    this.end = scene.steps.kind.length;
    this.ofKind = {};
    Object.assign(this, { about: [], touching: [], derived: [] });
    this.learn(scene.items);
    for (let step = 1; step <= this.end; step++) {
      const { kind, item, antecedents } = this.event(step);
      (this.ofKind[kind] ??= []).push(step);
      for (const touched of new Set([item, ...antecedents])) this.touching[touched]?.push(step);
      this.about[item]?.push(step);
      if (kind === "push" || kind === "relax") this.derived[item]?.push(step);
    }
  }

  // The items that it has keep their numbers, and no step is about a new one.
  learn(items) {
    this.items = items;
    for (const index of [this.about, this.touching, this.derived]) while (index.length < items.length) index.push([]);
  }

  event(step) {
    const { kind, item, antecedents, score, line, narration } = this.steps;
    const at = step - 1;
    return {
      kind: kind[at], item: item[at] ?? -1, antecedents: antecedents[at] ?? [],
      score: score[at], line: line[at], narration: narration[at],
    };
  }

  name(item) {
    return this.items[item].name;
  }

  // The step that gave `item` the derivation that is its best at `step`.
  bestStep(item, step) {
    return this.derived[item][countUpTo(this.derived[item], step) - 1];
  }

  // Every item in that derivation, with its antecedents.
  derivation(item, step) {
    const found = new Map([[item, []]]);
    for (const head of found.keys()) {
      const best = this.bestStep(head, step);
      const tails = best ? this.event(best).antecedents : [];
      found.set(head, tails);
      for (const tail of tails) if (!found.has(tail)) found.set(tail, []);
    }
    return found;
  }
}

export class Moment {
  constructor(log, step, selected) {
    this.step = step;
    this.selected = selected;
    this.event = log.event(step);
    this.colour = `kind-${this.event.kind ?? "phase"}`;
    this.scrolls = [];
    this.lit = selected === null ? new Map() : log.derivation(selected, step);
    this.groups = new Map();
    Object.values(log.items[selected]?.related ?? {}).forEach((group, number) => {
      for (const item of group) if (!this.groups.has(item)) this.groups.set(item, number);
    });
  }

  // The CSS classes that say what an element has to do with this step and the selection.
  roles({ item, uses }) {
    const { event } = this;
    const same = (use, tails) => tails?.length === use.length - 1 && tails.every((t, i) => t === use[i + 1]);
    let roles = "";
    if (item === event.item || uses?.some((use) => use[0] === event.item && same(use, event.antecedents))) {
      roles += ` current ${this.colour}`;
    } else if (event.antecedents.includes(item)) roles += ` source ${this.colour}`;
    if (this.selected === null) return roles;
    if (item === this.selected) roles += " selected";
    if (this.groups.has(item)) roles += ` related tone${this.groups.get(item) % 8}`;
    else if (uses ? uses.every((use) => same(use, this.lit.get(use[0]))) : this.lit.has(item)) roles += " lit";
    return roles;
  }
}
