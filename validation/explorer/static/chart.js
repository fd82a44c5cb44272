// The chart under the controls.

import { fill, key, paths, rem, text, ticks } from "./drawing.js";

// The share of its range that is left free round what is drawn.
const MARGIN = 0.05;

function range(values, margin) {
  const known = values.filter((value) => value !== null);
  const low = known.reduce((a, b) => Math.min(a, b), Infinity);
  const high = known.reduce((a, b) => Math.max(a, b), -Infinity);
  const room = high > low ? margin * (high - low) : Math.abs(high) || 1;
  return known.length ? [low - room, high + room] : [0, 1];
}

export function drawChart(svg, caption, { items, corners, x, y }) {
  fill(caption, key(items));
  if (!items.length) return fill(svg, "");
  const points = corners.length ? corners : items.flatMap((item) => item.parts.flat());
  const margin = corners.length ? 0 : MARGIN;
  const [[x0, x1], [y0, y1]] = [0, 1].map((k) =>
    range(
      points.map((point) => point[k]),
      margin,
    ),
  );
  const [unit, { width, height }] = [rem(), svg.getBoundingClientRect()];
  const [left, right, top, bottom] = [
    4.4 * unit,
    width - 0.8 * unit,
    0.5 * unit,
    height - 2.3 * unit,
  ];
  const across = (value) => left + ((value - x0) / (x1 - x0)) * (right - left);
  const up = (value) => bottom + ((value - y0) / (y1 - y0)) * (top - bottom);
  const [columns, rows] = [ticks(x0, x1, 6), ticks(y0, y1, (bottom - top) / (1.8 * unit))];
  const box = `x="${left}" y="${top}" width="${right - left}" height="${Math.max(bottom - top, 0)}"`;
  const rule = ([value]) =>
    `<path class="${value ? "rule" : "axis"}" d="M${left} ${up(value)}H${right}"/>`;
  fill(
    svg,
    [
      ...rows.map(rule),
      ...rows.map(([value, label]) => text(left - 0.3 * unit, up(value), "end", label)),
      ...columns.map(([value, label]) => text(across(value), bottom + 0.7 * unit, "middle", label)),
      text((left + right) / 2, height - 0.5 * unit, "middle", x),
      text(-height / 2, 0.5 * unit, "middle", y, 'transform="rotate(-90)"'),
      `<rect class="axis" ${box}/><clipPath id="inside"><rect ${box}/></clipPath>`,
      `<g clip-path="url(#inside)">${paths(items, ([a, b]) => [across(a), up(b)])}</g>`,
    ].join(""),
  );
}
