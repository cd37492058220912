// Ties inputs to the fields of an object. An input's name is the field's path, and its data-as
// says how people write such a value.
import { roundDuration } from "./format.js";
import { DEGREE, rounded } from "./geometry.js";
import { areEqual, fieldAt } from "./request.js";

const SECONDS = { h: 3600, m: 60, s: 1 };
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Takes a decimal comma, but not one that may part thousands. NaN for anything else. */
export function numberIn(text) {
  const mayBeThousands = /^[-+]?[1-9]\d{0,2},\d{3}$/.test(text);
  const plain = text.trim().replace(",", ".").replace("−", "-");
  return DECIMAL.test(plain) && !mayBeThousands ? Number(plain) : NaN;
}

/** Such as "90", which is minutes, "1.5 h", "1 h 30" or "1:30". */
function secondsIn(text) {
  const spelt = text.toLowerCase().replace(":", "h");
  const terms = [
    ...spelt.matchAll(/\s*([\d.,]+)\s*(h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)?/gy),
  ];
  if (terms.map(([term]) => term).join("") !== spelt) return NaN;
  return terms.reduce(
    (sum, [, amount, unit = "m"]) => sum + numberIn(amount) * SECONDS[unit[0]],
    0,
  );
}

/** A bare number up to 1 is read as a share, since nobody asks for 1% or less. */
function shareIn(text) {
  const value = numberIn(text.replace(/\s*%$/, ""));
  return text.endsWith("%") || value > 1 ? rounded(value / 100, 8) : value;
}

function listIn(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

// What is not a number goes as typed, so that the service says what is wrong with it.
const numeric = (read, show) => ({
  read: (text) => (Number.isFinite(read(text)) ? read(text) : text),
  show: (value) => (Number.isFinite(value) ? show(value) : value),
});

const SPELLINGS = {
  number: numeric(numberIn, (value) => value),
  percent: numeric(shareIn, (share) => rounded(100 * share, 6)),
  hours: numeric((text) => numberIn(text) * SECONDS.h || secondsIn(text), roundDuration),
  minutes: numeric(secondsIn, (seconds) => rounded(seconds / 60, 2)),
  degrees: numeric(
    (text) => rounded(numberIn(text) * DEGREE, 6),
    (yaw) => rounded(yaw / DEGREE, 1),
  ),
  list: { read: listIn, show: (value) => (Array.isArray(value) ? JSON.stringify(value) : value) },
  text: { read: (text) => text, show: (value) => value },
};

const spellingOf = (input) => SPELLINGS[input.dataset.as ?? "number"];
const inputsIn = (scope) =>
  scope.querySelectorAll(".fields [name]:not([data-apart]), [data-field]");

let typing = null; // the input whose text is being read

export function valueOf(input) {
  const text = input.value.trim();
  return text === "" ? undefined : spellingOf(input).read(text);
}

/** A form's filled fields as pairs of text, with numbers spelt as the service reads them. */
export function entriesOf(form) {
  const spelt = (name, text) =>
    form.elements[name].inputMode === "decimal" ? String(valueOf(form.elements[name])) : text;
  return [...new FormData(form)]
    .filter(([, text]) => text.trim())
    .map(([name, text]) => [name, spelt(name, text.trim())]);
}

/** The error of the first field whose text was refused with setCustomValidity, or undefined. */
export function refusalIn(scope) {
  const input = [...scope.querySelectorAll("input")].find(({ validity }) => validity.customError);
  return input && Object.assign(new Error(input.validationMessage), { input });
}

export function forgetRefusals(scope) {
  for (const input of scope.querySelectorAll("input")) input.setCustomValidity("");
}

/** Leaves alone what is being typed or was refused, and text that already means the value. */
export function showValue(input, value) {
  if (input.validity.customError) return;
  if (input === typing || (input.validity.badInput && value === undefined)) return;
  if (input === document.activeElement && areEqual(valueOf(input), value)) return;
  const shown = String(spellingOf(input).show(value) ?? "");
  if (input.type === "radio") input.checked = input.value === shown;
  else input.value = shown;
  // A choice's first option stands for its default, however that is spelt.
  if (input.selectedIndex < 0) input.selectedIndex = 0;
}

export function showFields(scope, object) {
  for (const input of inputsIn(scope)) showValue(input, fieldAt(object, input.name));
}

/** An empty text field shows its default, unless the page has words for that. */
export function showDefaults(scope, defaults) {
  for (const input of inputsIn(scope)) {
    const value = fieldAt(defaults, input.name);
    if (input.type === "text" && value !== undefined)
      input.placeholder ||= spellingOf(input).show(value);
  }
}

/** Calls `set(value, gesture)`. One visit to a text field is one gesture. */
export function connectInput(input, set) {
  let gesture = null;
  const isText = input.type === "text" || input.type === "time";
  if (isText) input.addEventListener("focus", () => (gesture = Symbol(input.name)));
  input.addEventListener(isText ? "input" : "change", () => {
    typing = input;
    try {
      set(valueOf(input), gesture);
    } finally {
      typing = null;
    }
  });
}

/** Calls `set(path, value, gesture)`, and `show` when a field is left. */
export function connectFields(scope, set, show) {
  for (const input of inputsIn(scope)) {
    connectInput(input, (value, gesture) => set(input.name, value, gesture));
  }
  scope.addEventListener("focusout", show);
}
