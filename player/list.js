// A list frame: the rows that are in a container at this step, already in priority order.
import { emsOf, html, makeRoomFor, replace, setText, withBold } from "./dom.js";

const MOST_ROWS = 40;
const MOST_PRESENTED = 5; // rows, since a class reads only the top of a list
const MOST_MEASURED = 400; // rows, to choose the size of their type
const TINY = /^(0\.00\d+|[\d.]+e-\d+)$/; // a list with such figures has bars, so that nobody has to count zeros
const CELL = /\[(.*?)\](?: |$)/; // of a stack
const ROW_HEIGHT = 19; // at least

// The most rows that are in a list at one time.
function fullest(rows) {
  return Math.max(0, ...rows.map(([, step]) => rows.filter(([, since, until]) => since <= step && step < until).length));
}

export class ListFrame {
  constructor({ rows, header, labels, boxed }, log) {
    Object.assign(this, { rows, log, boxed, heading: header?.join(" ") ?? "", labels: new Map(labels), count: 0, more: html("div", { class: "more" }) });
    this.node = html("div", { class: "scroll list" }, this.more);
    if (header) {
      const headings = header.map((text, n) => html("span", { class: n ? "figure" : "name" }, text));
      this.node.prepend(html("div", { class: "headings" }, headings));
    }
    this.barred = this.node.classList.toggle("barred", rows.slice(0, MOST_MEASURED).some((row) => TINY.test(row.at(-1))));
    const line = ([item, since, , ...cells]) => `${this.labels.get(since) ?? log.name(item)} ${`${cells}`.padStart(header ? 6 : 0, "0")}${this.barred ? "000" : ""}`;
    const lines = rows.slice(0, MOST_MEASURED).map(line).map((text) => (text.length < this.heading.length ? this.heading : text));
    makeRoomFor(this.node, lines, Math.min(fullest(rows.slice(0, MOST_MEASURED)) + 2, MOST_PRESENTED + 3));
    this.lines = [];
    // Rows out of sight are left out, unless a pointer is there to scroll to them.
    Object.assign(this, { fitting: MOST_ROWS, pointed: false });
    this.node.addEventListener("pointerleave", () => (this.pointed = false));
    this.node.addEventListener("pointerenter", () => {
      this.pointed = true;
      this.draw(this.moment);
    });
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      this.fitting = Math.min(MOST_ROWS, Math.ceil(contentRect.height / ROW_HEIGHT) || MOST_ROWS); // it may be hidden
      this.draw(this.moment);
    });
    this.observer.observe(this.node);
  }

  update(moment) {
    const current = this.draw((this.moment = moment));
    moment.scrolls.push(() => {
      const bottom = current ? current.offsetTop + current.offsetHeight : 0;
      this.node.scrollTop = Math.max(0, bottom - this.node.clientHeight);
    });
  }

  close() {
    this.observer.disconnect();
  }

  // Gives the line of this step's item, if it has one.
  draw(moment) {
    const few = !moment.guessing && this.node.closest(".presenting");
    const most = this.pointed ? MOST_ROWS : Math.min(this.fitting, few ? MOST_PRESENTED : MOST_ROWS);
    const { step, start, made } = moment;
    let [used, listed, current] = [0, 0, null];
    // While the class predicts, the order would give it away.
    const rows = moment.guessing ? (this.byArrival ??= this.rows.toSorted((a, b) => a[1] - b[1])) : this.rows;
    this.count = 0;
    for (const row of rows) {
      if (row[1] > step || row[2] <= start) continue;
      const held = row[2] > step;
      const leaves = () => moment.events.some(({ kind, item }) => item === row[0] && (kind === "pop" || kind === "prune"));
      const focal = made.has(row[0]) && (held || leaves());
      if (held) this.count++;
      if (!focal && (!held || this.count > most)) continue;
      const line = this.write(used++, row, held ? this.count : "", moment);
      if (held) listed++;
      if (focal) current = line;
    }
    for (const line of this.lines.splice(used)) line.remove();
    if (this.barred) this.drawBars();
    if (few && this.barred) { // its rare long names must not keep the others small
      const texts = this.lines.map(({ children: [, name, figure] }) => `${name.textContent} ${figure.textContent}0`);
      this.node.style.setProperty("--ems-in-sight", emsOf([this.heading, ...texts]));
    }
    setText(this.more, this.count > listed ? `and ${(this.count - listed).toLocaleString("en")} more` : "");
    return current;
  }

  // Each bar compares its figure with the largest in sight.
  drawBars() {
    const figures = this.lines.map((line) => line.lastElementChild);
    const values = figures.map((figure) => Number(figure.textContent) || 0);
    figures.forEach((figure, n) => figure.style.setProperty("--share", values[n] / Math.max(...values) || 0));
  }

  // Lines are kept from step to step, and only their text changes.
  write(number, [item, since, , ...cells], rank, moment) {
    this.lines[number] ??= this.node.insertBefore(html("div"), this.more);
    const line = this.lines[number];
    const texts = [rank || "just taken off:", this.labels.get(since) ?? this.log.name(item), ...cells];
    if (line.childElementCount !== texts.length) {
      line.replaceChildren(...texts.map((_, n) => html("span", { class: ["rank", "name"][n] ?? "figure" })));
    }
    texts.forEach((text, n) => setText(line.children[n], String(text)));
    if (this.boxed) replace(line.children[1], texts[1].split(CELL).map((part, n) => (n % 2 ? html("span", { class: "boxed" }, withBold(part)) : part)));
    line.className = `el row ${rank ? "" : "is-faded"}${moment.roles({ item })}`;
    line.dataset.item = item;
    return line;
  }
}
