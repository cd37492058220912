// What a click on the floor does: select, place a dock, or draw a shape, a line or a direction.
import { byId } from "../common/dom.js";
import { bearing, boxOf, DEGREE, distance } from "../common/geometry.js";
import { guideHolders } from "../viewer/places.js";
import { selectTool } from "./select.js";

const HOW_TO_DRAW = "Drag a box, or click corners and then the first again.";

/**
 * Collects corners. `shape` has the `kind`, and maybe `isLine` and the `most` corners. A drag makes
 * a box or a straight line at once.
 */
function drawingTool(viewer, { kind, isLine = false, most = Infinity }, finish) {
  let corners = [];
  const sketch = (points) => viewer.show({ sketch: { kind, isLine, corners, parts: [[points]] } });
  const done = (points) => {
    chooseTool("select");
    finish({ isLine, parts: [[points]] });
  };
  const click = (point, reach) => {
    const ends = corners.length ? [corners.at(-1), ...(isLine ? [] : [corners[0]])] : [];
    const closes = ends.some((end) => distance(point, end) < reach);
    if (!closes) corners = [...corners, point];
    if (corners.length === most || (closes && corners.length >= (isLine ? 2 : 3))) done(corners);
    else sketch(corners);
  };
  const grab = (from, reach) => (to, finished) => {
    const points = isLine ? [from, to] : boxOf(from, to);
    const isFlat = points.some(
      (point, index) => index > 0 && distance(point, points[index - 1]) < reach / 4,
    );
    // A hand that slips while it clicks a corner has not drawn a box.
    if (corners.length) {
      if (finished) click(to, reach);
    } else if (!finished) sketch(points);
    else if (isFlat) viewer.show({ sketch: null });
    else done(points);
  };
  const hover = (point) => {
    if (corners.length) sketch([...corners, point]);
  };
  return { click, grab, hover };
}

const shapeTool = (field, shape) => (editor) =>
  drawingTool(editor.viewer, shape, (drawn) => editor.add({ field, ...drawn }));

/** `index` is in guideHolders. Only stripes follow a guide line. */
const guideTool = (editor, index) =>
  drawingTool(editor.viewer, { kind: "guide", isLine: true, most: 2 }, (drawn) => {
    const [place, gesture] = [{ field: "guide_line", index, ...drawn }, Symbol("guide")];
    editor.draft.change((request) => {
      guideHolders(request)[index].pattern = "stripes";
    }, gesture);
    editor.reshape(place, gesture);
  });

const angleTool = ({ draft }, index) => ({
  grab(from) {
    const gesture = Symbol("angle");
    return (to, finished) => {
      draft.change((request) => {
        const holder = guideHolders(request)[index];
        holder.sweep_angle_deg = (Math.round(bearing(from, to) / DEGREE) + 180) % 180;
        delete holder.guide_line;
      }, gesture);
      if (finished) chooseTool("select");
    };
  },
});

const dockTool = (editor) => ({
  click(point) {
    chooseTool("select");
    editor.add({ field: "dock", parts: [[[point]]] });
  },
});

const TOOLS = {
  select: { make: selectTool, hint: "" },
  dock: { make: dockTool, hint: "Click where a robot starts and charges." },
  zone: {
    make: shapeTool("zones", { kind: "zone" }),
    hint: `A zone is swept as a whole, in its turn. ${HOW_TO_DRAW}`,
  },
  keep_out: {
    make: shapeTool("keep_out", { kind: "keep_out" }),
    hint: `Robots stay out of this. ${HOW_TO_DRAW}`,
  },
  wall: {
    make: shapeTool("keep_out", { kind: "wall", isLine: true }),
    hint: "Robots never cross this line. Drag it, or click its corners and then the last again.",
  },
  tool_off: {
    make: shapeTool("tool_off", { kind: "tool_off" }),
    hint: `Robots may cross this, with the tool off. ${HOW_TO_DRAW}`,
  },
  speed_limits: {
    make: shapeTool("speed_limits", { kind: "speed_limits" }),
    hint: `Robots slow down in this, with the tool on or off. ${HOW_TO_DRAW}`,
  },
  area: {
    make: shapeTool("area", { kind: "area" }),
    hint: `Nothing outside this needs sweeping. ${HOW_TO_DRAW}`,
  },
  guide: {
    make: guideTool,
    hint: "Drag from A to B, or click both. One stripe will lie on that line.",
  },
  angle: { make: angleTool, hint: "Drag across the floor, the way that the passes should run." },
};

/** For a direction, `holder` says whose it is: 0 the job's, or else that zone's, counted from 1. */
export function chooseTool(name, holder = 0) {
  byId("tools").dispatchEvent(new CustomEvent("choose", { detail: { name, holder } }));
}

export function connectTools(editor) {
  const { viewer } = editor;
  byId("tools").addEventListener("change", ({ target }) => chooseTool(target.value));
  byId("tools").addEventListener("choose", ({ detail: { name, holder } }) => {
    for (const choice of byId("tools").elements) choice.checked = choice.value === name;
    viewer.tool = TOOLS[name].make(editor, holder);
    viewer.element.classList.toggle("drawing", name !== "select");
    viewer.show({ sketch: null });
    byId("hint").textContent = TOOLS[name].hint;
    if (name !== "select" && !holder) editor.select(null);
  });
  byId("floor").addEventListener("keydown", ({ key }) => {
    if (key === "Escape") chooseTool("select");
  });
  for (const button of document.querySelectorAll("[data-tool]")) {
    button.addEventListener("click", () => {
      chooseTool(button.dataset.tool, button.closest("#inspector") ? editor.selected.index + 1 : 0);
      viewer.focus();
    });
  }
}
