// A list frame: the rows that are in a container at this step, already in priority order.
import { html } from "./dom.js";

const MOST_ROWS = 40;

export class ListFrame {
  constructor({ rows }, log) {
    Object.assign(this, { rows, log, count: 0 });
    this.node = html("div", { class: "scroll list" });
  }

  update(moment) {
    const { step, event } = moment;
    const leaves = event.kind === "pop" || event.kind === "prune";
    const shown = [];
    let current;
    // While the next step is being guessed, the order would give it away.
    const rows = moment.asking ? (this.byArrival ??= this.rows.toSorted((a, b) => a[1] - b[1])) : this.rows;
    this.count = 0;
    for (const row of rows) {
      if (row[1] > step || row[2] < step) continue;
      const held = row[2] > step;
      const focal = row[0] === event.item && (held || leaves);
      if (held) this.count++;
      if (!focal && (!held || this.count > MOST_ROWS)) continue;
      shown.push(this.row(row, held ? this.count : "", moment));
      if (focal) current = shown.at(-1);
    }
    const more = this.count - shown.filter((node) => !node.classList.contains("is-faded")).length;
    if (more > 0) shown.push(html("div", { class: "more" }, `and ${more.toLocaleString("en")} more`));
    this.node.replaceChildren(...shown);
    const bottom = current ? current.offsetTop + current.offsetHeight : 0;
    this.node.scrollTop = Math.max(0, bottom - this.node.clientHeight);
  }

  row([item, , , ...cells], rank, moment) {
    const name = this.log.name(item);
    return html(
      "div",
      { class: `el row ${rank ? "" : "is-faded"}${moment.roles({ item })}`, "data-item": item },
      html("span", { class: "rank" }, rank),
      html("span", { class: "name" }, name),
      cells.map((cell) => html("span", { class: "figure" }, cell)),
    );
  }
}
