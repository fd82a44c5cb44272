// The map: which part of the plane it shows, and what is drawn on it.

import { entry, fill, key, patch, paths, rem, steps, text, ticks } from "./drawing.js";

// Contours come as whole numbers, from 0 to this across their view.
const FINENESS = 4000;
// A view is no narrower than this share of its own coordinates, or rounding would show.
const NARROWEST = 1e-9;
const LAYERS = ["shading", "shapes", "axes", "drawn", "handles"];
const LETTERS = { start: "A", end: "B" };

function marker(kind, [x, y], r) {
  if (kind === "radar") return `M${x} ${y - 1.2 * r}l${1.1 * r} ${1.9 * r}h${-2.2 * r}Z`;
  if (kind === "rim") return `M${x - 0.7 * r} ${y - 0.7 * r}h${1.4 * r}v${1.4 * r}h${-1.4 * r}Z`;
  return `M${x - r} ${y}a${r} ${r} 0 0 0 ${2 * r} 0a${r} ${r} 0 0 0 ${-2 * r} 0`;
}

export class Board {
  picture = null;
  background = null;
  // The rectangle that must be in view, whatever the shape of the window.
  wanted = [
    [0, 0],
    [1, 1],
  ];

  constructor(svg, caption) {
    svg.innerHTML = "<g></g>".repeat(LAYERS.length);
    this.layers = Object.fromEntries(LAYERS.map((name, k) => [name, svg.children[k]]));
    Object.assign(this, { svg, caption });
    this.show(this.wanted);
  }

  show(wanted = this.wanted) {
    const [[x0, y0], [x1, y1]] = wanted;
    this.box = this.svg.getBoundingClientRect();
    this.scale = Math.min(this.box.width / (x1 - x0), this.box.height / (y1 - y0));
    Object.assign(this, { wanted, centre: [(x0 + x1) / 2, (y0 + y1) / 2] });
    if (this.picture) this.draw();
  }

  toPixel = ([x, y]) => [
    this.box.width / 2 + (x - this.centre[0]) * this.scale,
    this.box.height / 2 - (y - this.centre[1]) * this.scale,
  ];

  toPoint = ([x, y]) => [
    this.centre[0] + (x - this.box.width / 2) / this.scale,
    this.centre[1] - (y - this.box.height / 2) / this.scale,
  ];

  get view() {
    return [this.toPoint([0, this.box.height]), this.toPoint([this.box.width, 0])];
  }

  // Enlarge by a factor about a point, which keeps its place on the screen.
  zoom(factor, about = this.centre) {
    const view = this.view.map((corner) =>
      corner.map((v, k) => about[k] + (v - about[k]) / factor),
    );
    const [width, first] = [
      view[1][0] - view[0][0],
      this.picture.fit[1][0] - this.picture.fit[0][0],
    ];
    const size = Math.max(first, ...about.map(Math.abs));
    if (width > NARROWEST * size && width < size / NARROWEST) this.show(view);
  }

  // Slide the map until one point is where another was.
  pan(point, to) {
    this.show(this.view.map((corner) => corner.map((v, k) => v + point[k] - to[k])));
  }

  // The nearest handle within reach of a point, or else a disc that holds it.
  handleAt(point) {
    const free = this.picture.handles.filter((handle) => handle.free);
    const away = ({ at }) => Math.hypot(at[0] - point[0], at[1] - point[1]);
    const nearest = free.reduce((a, b) => (away(b) < away(a) ? b : a), free[0]);
    const within = nearest && away(nearest) * this.scale < 1.2 * rem();
    return within ? nearest : free.find((handle) => away(handle) < handle.radius);
  }

  draw(picture = this.picture) {
    this.picture = picture;
    this.background = picture.background ?? this.background;
    if (this.background) this.drawBackground(this.background);
    fill(this.layers.axes, this.axes());
    fill(this.layers.drawn, paths(picture.map, this.toPixel));
    fill(this.layers.handles, this.handles());
    fill(this.caption, key(picture.map) + this.keyOfScene());
  }

  drawBackground({ view: [low, high], image, contours, obstacles, fences }) {
    const [[left, bottom], [right, top]] = [this.toPixel(low), this.toPixel(high)];
    const stretch = [(right - left) / FINENESS, 0, 0, (bottom - top) / FINENESS, left, top];
    this.layers.shading.setAttribute("transform", `matrix(${stretch})`);
    fill(
      this.layers.shading,
      `<image width="${FINENESS}" height="${FINENESS}" href="${image}"/>` +
        `<path class="contours" d="${contours}"/>`,
    );
    const outline = (style, rings) =>
      `<path class="${style}" d="${steps(rings, this.toPixel, "rings")}"/>`;
    fill(this.layers.shapes, outline("obstacle", obstacles) + outline("fence", fences));
  }

  // The labels are inside the map, so their width never changes its size.
  axes() {
    const [[[x0, y0], [x1, y1]], unit, { width, height }] = [this.view, rem(), this.box];
    const marks = [];
    for (const [value, label] of ticks(x0, x1, width / (6 * unit))) {
      const [x] = this.toPixel([value, 0]);
      const tick = `<path class="axis" d="M${x} ${height}v${-0.4 * unit}"/>`;
      if (x > 3 * unit) marks.push(tick, text(x, height - unit, "middle", label));
    }
    for (const [value, label] of ticks(y0, y1, height / (6 * unit))) {
      const [, y] = this.toPixel([0, value]);
      if (y < unit || y > height - 2 * unit) continue;
      marks.push(
        `<path class="axis" d="M0 ${y}h${0.4 * unit}"/>`,
        text(0.6 * unit, y, "start", label),
      );
    }
    return marks.join("");
  }

  handles() {
    const [{ handles }, unit] = [this.picture, rem()];
    const outlines = { radar: "", grip: "", bead: "", marked: "" };
    let letters = "";
    for (const {
      id: [kind],
      at,
      marked,
    } of handles) {
      const [x, y] = this.toPixel(at);
      const size = handles.length > 100 && !(kind in LETTERS || marked) ? 0.22 : 0.5;
      outlines[marked ? "marked" : kind in outlines ? kind : "grip"] += marker(
        kind,
        [x, y],
        size * unit,
      );
      const aside = kind === "start" ? -1.3 : 1.3;
      if (kind in LETTERS)
        letters += text(x + aside * unit, y, "middle", LETTERS[kind], 'class="end"');
    }
    return (
      Object.entries(outlines)
        .map(([style, d]) => `<path class="${style}" d="${d}"/>`)
        .join("") + letters
    );
  }

  keyOfScene() {
    const radars = this.picture.handles.filter(({ id }) => id[0] === "radar");
    const triangle = (style) => `<path class="${style}" d="${marker("radar", [18, 10], 7)}"/>`;
    const { quantity } = this.picture;
    return [
      [radars.length, "radar", triangle("radar")],
      [radars.some((radar) => radar.marked), "chosen", triangle("marked")],
      [this.background?.obstacles.length, "obstacle", patch("obstacle")],
      [this.background?.varies, `darker: more ${quantity} per length`, patch("shade")],
      [this.background?.undefined, "no path may go", patch("undefined")],
    ]
      .map(([shown, label, sample]) => (shown ? entry(label, sample) : ""))
      .join("");
  }
}
