// What a click on the floor does: place a dock, or draw a zone.
import { byId } from "../common/dom.js";
import { pathOf } from "../viewer/scene.js";

const SNAP_PIXELS = 10;
const HOW_TO_DRAW = "Drag a box, or click corners and then the first again.";
const HINTS = {
  move: "",
  dock: "Click where a robot starts and charges.",
  area: `Only this floor needs sweeping. ${HOW_TO_DRAW}`,
  keep_out: `Robots stay out of this. ${HOW_TO_DRAW}`,
  tool_off: `Robots may cross this, with the tool off. ${HOW_TO_DRAW}`,
};

const pairs = (corners) => corners.map(({ x, y }) => [x, y]);

function zoneTool(kind, viewer, draft) {
  let corners = [];
  const isNear = (a, b) => Math.hypot(a.x - b.x, a.y - b.y) * viewer.view.scale < SNAP_PIXELS;
  const sketch = (outline) => {
    const path = pathOf([pairs(outline)], viewer.scene.floor.origin);
    viewer.show({ sketch: { kind, corners, path } });
  };
  const finish = (outline) => {
    const ring = pairs([...outline, outline[0]]).map(viewer.scene.floor.projection.toGeometry);
    draft.setZones(kind, [...draft.zones(kind), [ring]]);
    chooseTool("move");
  };
  return {
    click(point) {
      const closes =
        corners.length > 0 && (isNear(point, corners[0]) || isNear(point, corners.at(-1)));
      if (closes && corners.length >= 3) {
        finish(corners);
      } else if (!closes) {
        corners = [...corners, point];
        sketch(corners);
      }
    },
    hover(point) {
      if (corners.length) sketch([...corners, point]);
    },
    drag(from, to, finished) {
      const box = [from, { x: to.x, y: from.y }, to, { x: from.x, y: to.y }];
      // A hand that slips while it clicks a corner has not drawn a box.
      if (corners.length) {
        if (finished) this.click(to);
      } else if (finished) finish(box);
      else sketch(box);
    },
  };
}

export function chooseTool(name) {
  const choice = byId("tools").querySelector(`[value=${name}]`);
  choice.checked = true;
  choice.dispatchEvent(new Event("change", { bubbles: true }));
}

export function connectTools(viewer, draft) {
  byId("tools").addEventListener("change", ({ target: { value } }) => {
    if (value === "move") viewer.tool = null;
    else if (value === "dock") viewer.tool = { click: (point) => draft.addDock(point) };
    else viewer.tool = zoneTool(value, viewer, draft);
    viewer.element.classList.toggle("drawing", value !== "move");
    viewer.show({ sketch: null });
    byId("hint").textContent = HINTS[value];
  });
  byId("floor").addEventListener("keydown", ({ key }) => {
    if (key === "Escape") chooseTool("move");
  });
}
