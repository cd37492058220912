// What surrounds a viewer's floor: zoom buttons, scale bar, north arrow, layers and legend.
import { element, icon, iconButton, swatch } from "../common/dom.js";
import { number, robotName } from "../common/format.js";
import { ROBOT_COLOURS, robotColour } from "../common/theme.js";
import { ZOOM_STEP } from "./gestures.js";

const LONGEST_BAR_PIXELS = 120;

// `has` says whether a scene has anything on the layer.
const LAYERS = [
  { name: "passes", label: "Tool on", look: ["line", "robot-0"], has: ({ plan }) => plan },
  { name: "transits", label: "Tool off", look: ["dashes", "robot-0"], has: ({ plan }) => plan },
  {
    name: "reversing",
    label: "Reversing",
    look: ["line", "reverse"],
    has: ({ plan }) => plan?.reverses,
  },
  { name: "track", label: "Really driven", look: ["line", "track"], has: ({ track }) => track },
  { name: "swept", label: "Swept", look: ["tint", "robot-0"], has: ({ plan }) => plan },
  {
    name: "dark",
    label: "The other way",
    look: ["shade", "robot-0"],
    has: ({ plan }) => plan?.hasDarkStripes,
  },
  { name: "missed", label: "Missed", look: ["solid", "missed"], has: ({ plan }) => plan },
  {
    name: "unreachable",
    label: "Out of reach",
    look: ["hatch", "unreachable"],
    has: ({ plan }) => plan,
  },
  {
    name: "ranks",
    label: "Grid",
    look: ["ranks", "horizontal-rank"],
    has: ({ plan }) => plan,
    off: true,
  },
];

export const defaultLayers = () =>
  new Set(LAYERS.filter(({ off }) => !off).map(({ name }) => name));

export const zoomButtons = (viewer) =>
  element(
    "div",
    { className: "zoom floating" },
    iconButton("plus", "Zoom in", () => viewer.zoom(ZOOM_STEP)),
    iconButton("minus", "Zoom out", () => viewer.zoom(1 / ZOOM_STEP)),
    iconButton("fit", "Show the whole floor", () => viewer.fit()),
  );

export function layerMenu(viewer) {
  const choices = LAYERS.map(({ name, label, look, off }) => {
    const onchange = ({ target }) => {
      const layers = new Set(viewer.scene.layers);
      layers[target.checked ? "add" : "delete"](name);
      viewer.show({ layers });
    };
    const box = element("input", { type: "checkbox", value: name, checked: !off, onchange });
    return element("label", {}, box, swatch(...look), label);
  });
  return element(
    "details",
    { className: "layers floating" },
    element("summary", { ariaLabel: "Layers" }, icon("layers"), element("span", {}, "Layers")),
    choices,
  );
}

export function showScale(bar, scale) {
  const most = LONGEST_BAR_PIXELS / scale;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((step) => step * power <= most) ?? 1);
  bar.style.width = `${metres * scale}px`;
  bar.textContent = metres < 1000 ? `${number(metres, 3)} m` : `${number(metres / 1000)} km`;
}

export function showLayers(menu, scene) {
  menu.hidden = !scene.plan;
  for (const { name, has } of LAYERS) {
    menu.querySelector(`[value=${name}]`).parentElement.hidden = !has(scene);
  }
}

const floorKeys = ({ hasDriveOnly }) => [
  { label: "Floor", look: ["edged", "floor"] },
  ...(hasDriveOnly ? [{ label: "Drive only", look: ["edged", "drive-only"] }] : []),
  { label: "Obstacle", look: ["edged", "obstacle"] },
  { label: "Outside", look: ["edged", "outside"] },
];

function planKeys(scene) {
  const { timelines, job } = scene.plan;
  const tellsApart = timelines.length > 1 && timelines.length <= ROBOT_COLOURS;
  const robots = (tellsApart ? timelines : []).map(({ robot }) => ({
    label: robotName(job.request, robot),
    look: ["solid", robotColour(robot)],
  }));
  return [...robots, ...LAYERS.filter(({ name, has }) => scene.layers.has(name) && has(scene))];
}

export function showLegend(legend, scene) {
  const keys = scene.plan ? planKeys(scene) : floorKeys(scene.floor);
  legend.replaceChildren(
    ...keys.map(({ label, look }) => element("li", {}, swatch(...look), label)),
  );
}

export const northArrow = () =>
  element("div", { className: "north", role: "img", ariaLabel: "North is up" }, icon("north"), "N");

const degrees = (value, positive, negative) =>
  `${Math.abs(value).toFixed(6)}° ${value < 0 ? negative : positive}`;

export function positionText(point, { projection }) {
  const metres = `x ${number(point.x, 2)}  y ${number(point.y, 2)} m`;
  if (!projection.toDegrees) return metres;
  const [lon, lat] = projection.toDegrees(point);
  return `${degrees(lat, "N", "S")}  ${degrees(lon, "E", "W")}  ·  ${metres}`;
}
