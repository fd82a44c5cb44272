// Shows each picture that the server sends. All the mathematics, and all the state, are there.

import { drawChart } from "./chart.js";
import { buttons, drawControls, markChosen } from "./controls.js";
import { escaped, fill } from "./drawing.js";
import { Link } from "./link.js";
import { Board } from "./map.js";
import { listen } from "./mouse.js";

const $ = (id) => document.getElementById(id);
const ZOOM = 1.5;

export const board = new Board($("map"), $("map-key"));
const link = new Link(
  () => ({ view: board.picture ? board.view : [], background: board.background?.name }),
  show,
  () => fill($("message"), "The explorer has stopped. Start it again, and open its address."),
);
const open = (name) => name && link.send({ kind: "open", name });
const press = (name) => link.send({ kind: "press", name });
const redrawChart = () =>
  board.picture && drawChart($("chart"), $("chart-key"), board.picture.chart);
let refit = false;

function show(picture) {
  const fresh = refit || picture.page !== board.picture?.page;
  showWords(picture);
  showPlace(picture);
  drawControls($("controls"), picture.controls, link);
  if (fresh) board.background = picture.background = null;
  board.draw(picture);
  redrawChart();
  if (fresh) {
    history.replaceState(null, "", `#${picture.page}`);
    fit();
  }
}

function showWords(picture) {
  for (const id of ["text", "formula", "answer"]) fill($(id), picture[id] ?? "");
  for (const id of ["title", "count", "hint", "message"]) fill($(id), escaped(picture[id] ?? ""));
  const row = (cells) => {
    const [name, value] = cells.map(escaped);
    return `<tr><th>${name}</th><td data-name="${name}">${value}</td></tr>`;
  };
  fill($("rows"), picture.rows.map(row).join(""));
  const file = (name) => `<a href="${link.session}/${name}" download>${name}</a>`;
  fill($("downloads"), picture.downloads.map(file).join(""));
}

function showPlace({
  page,
  lessons,
  play,
  presets,
  modes,
  mode,
  previous,
  next,
  canUndo,
  canReveal,
}) {
  const tab = (title, k) =>
    `<button value="lesson/${k + 1}/1" title="${escaped(title)}">${k + 1}</button>`;
  fill(
    $("lessons"),
    `Lessons ${lessons.map(tab).join("")}<button value="${play}">Free play</button>`,
  );
  markChosen($("lessons"), presets ? play : page.replace(/\d+$/, 1));
  const option = ([value, title]) => `<option value="${value}">${escaped(title)}</option>`;
  fill($("presets"), (presets ?? []).map(option).join(""));
  Object.assign($("presets"), { value: page, hidden: !presets });
  $("title").parentElement.hidden = Boolean(presets);
  fill($("modes"), buttons(modes ?? []));
  markChosen($("modes"), mode);
  Object.assign($("previous"), { value: previous ?? "", hidden: !previous });
  Object.assign($("next"), { value: next ?? "", hidden: !next });
  $("Undo").disabled = !canUndo;
  Object.assign($("Reveal"), { hidden: canReveal === null, disabled: !canReveal });
}

function fit() {
  refit = false;
  board.show(board.picture.fit);
  link.look();
}

function zoom(factor) {
  board.zoom(factor);
  link.look();
}

listen(board, link);
for (const id of ["lessons", "previous", "next"])
  $(id).onclick = ({ target }) => open(target.value);
for (const id of ["Undo", "Reveal"]) $(id).onclick = () => press(id);
$("Reset").onclick = () => {
  refit = true;
  press("Reset");
};
$("presets").onchange = ({ target }) => open(target.value);
$("modes").onclick = ({ target }) =>
  target.value && link.send({ kind: "mode", name: target.value });
$("closer").onclick = () => zoom(ZOOM);
$("farther").onclick = () => zoom(1 / ZOOM);
$("fit").onclick = fit;
// A presenter's remote control sends Page Up and Page Down.
addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  if (key === "z" && (ctrlKey || metaKey)) press("Undo");
  open({ PageUp: $("previous").value, PageDown: $("next").value }[key]);
});
addEventListener("hashchange", () => open(location.hash.slice(1)));
new ResizeObserver(redrawChart).observe($("chart").parentElement);
new ResizeObserver(() => {
  board.show();
  if (board.picture) link.look();
}).observe($("map").parentElement);
link.send({ kind: "open", name: location.hash.slice(1) });
