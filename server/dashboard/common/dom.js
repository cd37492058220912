// Builds elements. Strings only ever become text nodes, so no name can turn into markup.

const SVG = "http://www.w3.org/2000/svg";

export const byId = (id) => document.getElementById(id);

/** Children that are false, null, undefined or empty are left out. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter((child) => child || child === 0));
  return made;
}

export function icon(name) {
  const picture = document.createElementNS(SVG, "svg");
  picture.classList.add("icon");
  picture.appendChild(document.createElementNS(SVG, "use")).setAttribute("href", `#icon-${name}`);
  return picture;
}

export function iconButton(name, label, onclick) {
  const properties = { type: "button", className: "quiet square", title: label, ariaLabel: label };
  return element("button", { ...properties, onclick }, icon(name));
}

export function swatch(kind, colour) {
  const made = element("span", { className: `swatch ${kind}` });
  made.style.color = `var(--${colour})`;
  return made;
}

export const notices = (warnings) =>
  warnings.map(({ detail }) => element("p", { className: "notice" }, detail));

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

/** Changes the address, and shows the page again even if it is the same. */
export function go(hash) {
  if (location.hash === hash) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = hash;
}
