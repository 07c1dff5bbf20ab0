// Pans and zooms a picture. By itself it fits the picture, but never with smaller type than the
// player's own. A picture that is then too large is cropped, and follows the step.

const FONT = 14; // of a picture, before it is scaled
const AHEAD = 60; // kept in view beside what is followed, such as the next words
const MOST_GROWTH = 1.9; // over the player's own type

export const leastScale = (node) => parseFloat(getComputedStyle(node).fontSize) / FONT || 1;

export class Camera {
  constructor(surface, world, bounds, moved) {
    Object.assign(this, { surface, world, bounds, moved, width: 0, height: 0, least: 1, zoomed: false, focus: null });
    this.fingers = new Map();
    this.observer = new ResizeObserver(([{ contentRect }]) => this.resize(contentRect));
    this.observer.observe(surface);
    surface.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    surface.addEventListener("pointerdown", (event) => this.drag(event));
  }

  resize({ width, height }) {
    if (!width || (width === this.width && height === this.height)) return;
    Object.assign(this, { width, height, least: leastScale(this.surface) });
    if (this.zoomed) this.apply();
    else this.reset();
  }

  get fitting() {
    return Math.min(this.width / this.bounds[2], this.height / this.bounds[3]);
  }

  reset() {
    this.centre();
    this.follow(this.focus);
  }

  // For another picture in the same place. It moves at the next `follow`.
  turnTo(bounds) {
    Object.assign(this, { bounds, focus: null });
    this.centre();
  }

  centre() {
    const [left, top, width, height] = this.bounds;
    this.zoomed = false;
    this.scale = Math.max(this.least, Math.min(this.least * MOST_GROWTH, this.fitting));
    this.x = Math.min(left + width / 2, left + this.width / this.scale / 2);
    this.y = top + height / 2;
  }

  // The whole picture, however small; and from there, back to readable type.
  overview() {
    if (this.zoomed || this.fitting >= this.scale) this.reset();
    else this.zoom(this.fitting / this.scale);
  }

  zoom(factor, dx = 0, dy = 0) {
    const scale = Math.max(Math.min(this.fitting, this.least), Math.min(5, this.scale * factor));
    this.x += dx / this.scale - dx / scale;
    this.y += dy / this.scale - dy / scale;
    Object.assign(this, { scale, zoomed: true });
    this.apply();
  }

  pan(dx, dy) {
    this.x += dx / this.scale;
    this.y += dy / this.scale;
    this.apply();
  }

  // Bring a box [x, y, width, height] into view, and stay put if it already is.
  follow(box) {
    this.focus = box;
    if (!this.width) return;
    if (box) {
      const [x, y, width, height] = box;
      if (Math.abs(x - this.x) + width / 2 + AHEAD > this.width / this.scale / 2) this.x = x;
      if (Math.abs(y - this.y) + height / 2 + 4 > this.height / this.scale / 2) this.y = y;
    }
    this.apply();
  }

  holds([, , width, height]) {
    return width * this.scale <= this.width && height * this.scale <= this.height;
  }

  sees([x, y, width, height]) {
    const near = (centre, size, own, room) => Math.abs(centre - own) < (size + room / this.scale) / 2 + 12;
    return near(x, width, this.x, this.width) && near(y, height, this.y, this.height);
  }

  apply() {
    const [left, top, width, height] = this.bounds;
    const within = (centre, start, size, room) =>
      size <= room ? start + size / 2 : Math.max(start + room / 2, Math.min(start + size - room / 2, centre));
    this.x = within(this.x, left, width, this.width / this.scale);
    this.y = within(this.y, top, height, this.height / this.scale);
    const shift = `${this.width / 2 - this.x * this.scale} ${this.height / 2 - this.y * this.scale}`;
    const transform = `translate(${shift}) scale(${this.scale})`;
    this.surface.parentNode.classList.toggle("cropped", this.scale > this.fitting + 0.001);
    if (transform === this.transform) return;
    this.world.setAttribute("transform", (this.transform = transform));
    this.moved();
  }

  wheel(event) {
    event.preventDefault();
    const box = this.surface.getBoundingClientRect();
    const dx = event.clientX - box.left - box.width / 2;
    this.zoom(Math.exp(-event.deltaY / 500), dx, event.clientY - box.top - box.height / 2);
  }

  // One finger pans, and two pinch.
  drag(down) {
    const { fingers, surface } = this;
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    const over = new AbortController();
    const listen = (name, act) =>
      window.addEventListener(name, (event) => event.pointerId === down.pointerId && act(event), over);
    fingers.set(down.pointerId, down);
    listen("pointermove", (event) => {
      const last = fingers.get(down.pointerId);
      if (last === down && apart(event, down) < 5) return;
      const other = [...fingers.values()].find((finger) => finger !== last);
      surface.setPointerCapture(event.pointerId);
      fingers.set(down.pointerId, event);
      if (other) this.zoom(apart(event, other) / (apart(last, other) || 1));
      else this.pan(last.clientX - event.clientX, last.clientY - event.clientY);
    });
    for (const end of ["pointerup", "pointercancel"]) {
      listen(end, () => {
        fingers.delete(down.pointerId);
        over.abort();
      });
    }
  }
}
