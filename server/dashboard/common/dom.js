// Builds elements. Strings only ever become text nodes, so no name can turn into markup.
import { plainWords } from "./wording.js";

const SVG = "http://www.w3.org/2000/svg";
const REVOKE_MS = 60000;

export const byId = (id) => document.getElementById(id);

/** Children that are false, null, undefined or empty are left out. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter((child) => child || child === 0));
  return made;
}

export function picture(tag, attributes = {}, ...children) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export const icon = (name) =>
  picture("svg", { class: "icon" }, picture("use", { href: `#icon-${name}` }));

export function iconButton(name, label, onclick) {
  const properties = { type: "button", className: "quiet square", title: label, ariaLabel: label };
  return element("button", { ...properties, onclick }, icon(name));
}

export function swatch(kind, colour) {
  const made = element("span", { className: `swatch ${kind}` });
  made.style.color = `var(--${colour})`;
  return made;
}

/** `subject` is the request or the site that the warnings are about. */
export const notices = (warnings, subject) =>
  warnings.map((warning) => element("p", { className: "notice" }, plainWords(warning, subject)));

/** Each row is a list of cells. */
export function table(headings, rows) {
  const head = element(
    "tr",
    {},
    headings.map((text) => element("th", { scope: "col" }, text)),
  );
  return element(
    "div",
    { className: "table" },
    element("table", {}, element("thead", {}, head), element("tbody", {}, rows.map(tableRow))),
  );
}

export const tableRow = (cells) =>
  element(
    "tr",
    {},
    cells.map((cell) => element("td", {}, cell)),
  );

/** Of the side panel. */
export function showPanel(name) {
  for (const panel of document.querySelectorAll("[data-panel]"))
    panel.hidden = panel.dataset.panel !== name;
  for (const choice of byId("panels").elements) choice.checked = choice.value === name;
  byId("panels").dispatchEvent(new CustomEvent("panel", { detail: name, bubbles: true }));
}

export function saveFile(blob, title, suffix) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: title.replace(/[^\p{L}\p{N}]+/gu, "-") + suffix }).click();
  setTimeout(() => URL.revokeObjectURL(href), REVOKE_MS);
}

/** Changes the address, and shows the page again even if it is the same. */
export function go(hash) {
  if (location.hash === hash) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = hash;
}
