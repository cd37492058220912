// Says what the service made of the map's files, and offers to read them another way.
import { byId, element, notices, swatch } from "../common/dom.js";
import { area, count, mapName, number } from "../common/format.js";
import { readAgain } from "./upload.js";

const ROLES = {
  work: { text: "Floor", colour: "floor", option: "floor" },
  obstacle: { text: "Obstacle", colour: "obstacle", option: "obstacles" },
  drive_only: { text: "Drive only", colour: "drive-only" },
  ignored: { text: "Left out", colour: "outside" },
};
const PARTS = {
  level: { label: "Storey", list: "levels" },
  field: { label: "Field", list: "fields" },
};

function overruled(options, label, role) {
  const others = (option) =>
    (options[option] ?? "").split(",").filter((one) => one && one !== label);
  const lists = { floor: others("floor"), obstacles: others("obstacles") };
  lists[ROLES[role].option].push(label);
  return { floor: lists.floor.join(), obstacles: lists.obstacles.join() };
}

function labelRow(map, { label, role, count: features }) {
  const onchange = ({ target }) => {
    const wanted = target.value;
    target.value = role;
    readAgain(map, (options) => overruled(options, label, wanted));
  };
  const roles = Object.keys(ROLES).filter((one) => one === role || ROLES[one].option);
  // The options are lists of labels, so they cannot name these.
  const disabled = label === "" || label.includes(",");
  return element(
    "li",
    {},
    swatch("edged", ROLES[role].colour),
    element(
      "span",
      {},
      label || "With no label",
      features > 1 && element("span", { className: "faint" }, ` × ${features}`),
    ),
    element(
      "select",
      { ariaLabel: `Take ${label} as`, disabled, onchange },
      roles.map((one) => new Option(ROLES[one].text, one, false, one === role)),
    ),
  );
}

function partChooser(map, option) {
  const { label, list } = PARTS[option];
  const chosen = map.options?.[option] ?? "";
  const onchange = ({ target }) => {
    const { value } = target;
    target.value = chosen;
    readAgain(map, () => ({ [option]: value }));
  };
  if (!map[list]) return null;
  const choices = [...new Set(["", ...map[list], chosen])].map(
    (name) => new Option(name || `All ${map[list].length}`, name, false, name === chosen),
  );
  return element(
    "label",
    { className: "wide" },
    label,
    element("select", { id: `${option}-choice`, onchange }, choices),
  );
}

function showSpecks(map) {
  const { specks } = map;
  byId("specks").hidden = !specks;
  if (!specks) return;
  const some = `${count(specks.count, "speck")} of up to ${number(specks.up_to * 1e4)} cm²`;
  byId("specks-note").textContent = specks.removed
    ? `Taken as floor: ${some}, ringed on the map.`
    : `Ringed on the map: ${some}. Robots drive round each. Remove them only if none is real, as a table’s leg is.`;
  byId("specks-button").textContent = specks.removed ? "Put them back" : "Remove the specks";
  byId("specks-button").onclick = () =>
    readAgain(map, () => ({ despeckle: specks.removed ? "" : specks.up_to }));
}

export function describeFloor({ map, bounds: { left, bottom, right, top } }) {
  const size = `${number(right - left, 1)} × ${number(top - bottom, 1)} m`;
  const warnings = map.warnings.filter(({ code }) => code !== "speckled");
  byId("map-name").textContent = mapName(map);
  const mask = map.speed_limits ? " · with a speed mask" : "";
  byId("map-facts").textContent = `${area(map.free_area)} free · ${size}${mask}`;
  byId("map-warnings").replaceChildren(...notices(warnings));
  byId("map-parts").replaceChildren(
    ...Object.keys(PARTS)
      .map((option) => partChooser(map, option))
      .filter(Boolean),
  );
  byId("labels").hidden = !map.labels?.some(({ label }) => label);
  byId("label-list").replaceChildren(...(map.labels ?? []).map((label) => labelRow(map, label)));
  byId("map-flag").hidden = !map.warnings.length;
  byId("reread-button").onclick = () => readAgain(map);
  showSpecks(map);
}
