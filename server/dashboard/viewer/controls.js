// What floats over a viewer: the zoom buttons, the scale bar, the layers and the robots' colours.
import { element, icon, iconButton, swatch } from "../common/dom.js";
import { number, robotName } from "../common/format.js";
import { robotColour } from "../common/theme.js";
import { ZOOM_STEP } from "./gestures.js";

const LONGEST_BAR_PIXELS = 120;

const LAYERS = [
  { name: "passes", label: "Passes", look: ["line", "robot-0"] },
  { name: "transits", label: "Transits", look: ["dashes", "robot-0"] },
  { name: "swept", label: "Swept floor", look: ["tint", "robot-0"] },
  { name: "missed", label: "Missed floor", look: ["solid", "missed"] },
  { name: "unreachable", label: "Unreachable floor", look: ["hatch", "unreachable"] },
  { name: "ranks", label: "Ranks", look: ["ranks", "horizontal-rank"], off: true },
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

export function showRobots(legend, plan) {
  const robots = plan?.timelines.length > 1 ? plan.timelines : [];
  legend.replaceChildren(
    ...robots.map(({ robot }) =>
      element("li", {}, swatch("line", robotColour(robot)), robotName(plan.job.request, robot)),
    ),
  );
}
