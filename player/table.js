// A table frame: cells that follow their timelines. Without a header it is prose.
import { html, makeRoomFor, reveal, withBold } from "./dom.js";
import { Drawn } from "./element.js";

const TALL_ROW = 40; // it has several lines, and some may be whole

const MOST_GROWN = 24; // rows
const MOST_GROWTH_OF_TABLE = 1.7;

const longest = (cell) => cell.timeline?.reduce((most, [, , text]) => (text.length > most.length ? text : most), "") ?? cell;
const isLasting = (cell) => cell.timeline?.at(-1)[1] !== "hidden";

export class TableFrame {
  constructor({ header, rows, parts = [] }) {
    this.rows = rows.map((cells) => {
      const node = html("tr");
      const drawn = [];
      for (const cell of cells) {
        const fixed = typeof cell === "string";
        const content = html("span", {}, fixed && withBold(cell));
        node.append(html("td", {}, content));
        if (!fixed) drawn.push(new Drawn(cell, content, "cell"));
      }
      return { node, drawn, fixed: drawn.length < cells.length };
    });
    const over = parts.length > 0 && html("tr", { class: "parts" }, parts.map(([title, colspan]) => html("td", { colspan }, title)));
    const head = header.length > 0 && html("thead", {}, over, html("tr", {}, header.map((text) => html("th", {}, text))));
    const table = html("table", {}, head, html("tbody", {}, this.rows.map(({ node }) => node)));
    this.node = html("div", { class: header.length ? "scroll grid" : "scroll prose", tabindex: 0 }, table);
    if (!head) {
      const lasting = rows.filter((cells) => cells.some(isLasting));
      makeRoomFor(this.node, lasting.map((cells) => cells.map(longest).join("")), lasting.length + 2);
      return;
    }
    this.node.addEventListener("scroll", () => this.coverCutRow());
    this.observer = new ResizeObserver(() => {
      this.fill(table);
      this.coverCutRow();
    });
    this.observer.observe(this.node);
  }

  update(moment) {
    let focal;
    for (const { node, drawn, fixed } of this.rows) {
      for (const cell of drawn) {
        cell.update(moment);
        if (cell.focal) focal ??= cell.node;
      }
      node.toggleAttribute("hidden", !fixed && drawn.every((cell) => cell.hidden));
    }
    moment.scrolls.push(() => {
      const place = `${moment.step} ${this.node.clientWidth} ${this.node.clientHeight}`;
      if (focal && place !== this.place) reveal(this.node, focal);
      this.place = place;
      if (this.node.classList.contains("grid")) this.coverCutRow();
    });
  }

  // A table that has room to spare grows and is centred, by the size that it has with all its rows at their longest.
  fill(table) {
    const cells = this.rows.flatMap(({ drawn }) => drawn);
    if (this.rows.length > MOST_GROWN || !this.node.clientWidth) return;
    const full = table.cloneNode(true);
    const copies = full.querySelectorAll(".cell, span:empty");
    const originals = [...table.querySelectorAll(".cell, span:empty")];
    for (const cell of cells) Object.assign(copies[originals.indexOf(cell.node)], { className: "cell", textContent: longest(cell.element) });
    for (const row of full.rows) row.hidden = false;
    Object.assign(full.style, { fontSize: "1em", marginTop: 0, position: "absolute", visibility: "hidden" });
    this.node.append(full);
    const room = Math.min(this.node.clientWidth / full.offsetWidth, this.node.clientHeight / full.offsetHeight);
    const growth = Math.max(1, Math.min(MOST_GROWTH_OF_TABLE, 0.95 * room));
    const spare = this.node.closest(".presenting .stage") ? this.node.clientHeight - growth * full.offsetHeight : 0;
    full.remove();
    Object.assign(table.style, { fontSize: `${growth}em`, marginTop: `${Math.max(0, spare / 2 - 4)}px` });
  }

  // A line that the lower edge would slice gives way to a sign that there are more.
  coverCutRow() {
    const edge = this.node.scrollTop + this.node.clientHeight;
    const cut = this.rows.find(({ node }) => node.offsetTop + node.offsetHeight > edge + 3)?.node;
    const seen = cut && cut.offsetHeight < TALL_ROW ? Math.max(0, edge - cut.offsetTop - 1) : 0;
    this.node.style.setProperty("--cut", `${seen}px`);
  }

  close() {
    this.observer?.disconnect();
  }
}
