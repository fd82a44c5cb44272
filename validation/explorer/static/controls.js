// The sliders, choices, boxes and buttons that an activity declares.

import { escaped, fill } from "./drawing.js";

const MARKUP = {
  slider: ({ label }) =>
    `<label class="slider"><span>${escaped(label)}</span><input type="range"><output></output></label>`,
  choice: ({ label, options }) =>
    `<div class="choices"><span>${escaped(label)}</span>${buttons(options)}</div>`,
  check: ({ label }) => `<label><input type="checkbox">${escaped(label)}</label>`,
  button: ({ label }) => buttons([label]),
};
// Sliders and choices take a line each, and the rest share one.
const ORDER = Object.keys(MARKUP);

export function buttons(names) {
  return names.map((name) => `<button value="${escaped(name)}">${escaped(name)}</button>`).join("");
}

export function markChosen(group, value) {
  for (const button of group.querySelectorAll("button"))
    button.ariaPressed = button.value === value;
}

export function drawControls(panel, declared, link) {
  const controls = declared.toSorted((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
  fill(panel, controls.map((control) => MARKUP[control.kind](control)).join(""));
  controls.forEach((control, place) => {
    const [element, { kind, name, value }] = [panel.children[place], control];
    const input = element.querySelector("input");
    const set = (value, more) => link.send({ kind: "set", name, value, ...more });
    if (kind === "slider") {
      drawSlider(input, control, set, link);
    } else if (kind === "choice") {
      markChosen(element, value);
      element.onclick = ({ target }) => target.value && set(target.value);
    } else if (kind === "check") {
      input.checked = value;
      input.onchange = () => set(input.checked);
    } else {
      element.disabled = !control.enabled;
      element.onclick = () => link.send({ kind: "press", name });
    }
  });
}

function drawSlider(input, { span: [min, max, step], value, text }, set, link) {
  input.nextElementSibling.value = text;
  // While it is held, an answer to an earlier value must not pull it back.
  if (!input.gesture) Object.assign(input, { min, max, step, value });
  input.oninput = () => {
    input.gesture ??= link.newGesture();
    set(input.valueAsNumber, { gesture: input.gesture, done: false });
  };
  input.onchange = input.onpointerup = () => {
    if (input.gesture) set(input.valueAsNumber, { gesture: input.gesture });
    input.gesture = null;
  };
}
