// What the map and the chart share: SVG markup for lines, dots, ticks and keys.

// A browser drops a path that strays much farther off the screen than this.
const FARTHEST = 1e6;

export const rem = () => Number.parseFloat(getComputedStyle(document.documentElement).fontSize);

export const escaped = (text) => String(text).replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);

// Markup is replaced only if it has changed, which spares the browser a repaint.
export function fill(element, markup) {
  if (element.markup !== markup) {
    element.markup = markup;
    element.innerHTML = markup;
  }
}

// The steps of an SVG path through polylines, which have a gap wherever a number is null.
export function steps(parts, toPixel, kind = "lines") {
  const near = (value) => Math.max(-FARTHEST, Math.min(value, FARTHEST)).toFixed(1);
  let text = "";
  for (const part of parts) {
    let command = "M";
    for (const point of part) {
      const known = !point.includes(null);
      if (known) text += command + toPixel(point).map(near) + (kind === "dots" ? "h0" : "");
      command = known && kind !== "dots" ? "L" : "M";
    }
    if (kind === "rings") text += "Z";
  }
  return text;
}

export function paths(items, toPixel) {
  const path = ({ label, style, kind, parts }) =>
    `<path class="${kind} ${style}" data-name="${escaped(label)}" d="${steps(parts, toPixel, kind)}"/>`;
  return items.map(path).join("");
}

// About so many round numbers between two, each with its label.
export function ticks(low, high, count) {
  const rough = (high - low) / Math.max(count, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((times) => times * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => {
    const value = Number(((first + k) * step).toPrecision(12));
    const text = value && Math.abs(value) < 1e-3 ? value.toExponential() : String(value);
    return [value, text.replaceAll("-", "−")];
  });
}

export function text(x, y, anchor, words, more = "") {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" ${more}>${escaped(words)}</text>`;
}

// A key's entry, whose sample is drawn in a box 36 by 18.
export function entry(label, sample) {
  return `<span><svg viewBox="0 0 36 18">${sample}</svg>${escaped(label)}</span>`;
}

export const patch = (style) => `<rect class="${style}" x="4" y="1" width="28" height="16"/>`;

export function key(items) {
  const sample = ({ style, kind }) =>
    style === "area"
      ? patch(style)
      : `<path class="${kind} ${style}" d="${kind === "dots" ? "M18 9h0" : "M4 9H32"}"/>`;
  return items.map((item) => (item.label ? entry(item.label, sample(item)) : "")).join("");
}
