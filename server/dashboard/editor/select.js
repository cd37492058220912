// The tool that selects, moves and reshapes places, by pointer and by key.
import {
  areaOf,
  bearing,
  between,
  DEGREE,
  distance,
  distanceToEdge,
  edgesOf,
  encloses,
  rounded,
  turnBetween,
} from "../common/geometry.js";
import { ARROWS } from "../viewer/gestures.js";
import { cornersOf } from "./editor.js";

const KEY_PIXELS = { plain: 10, fine: 1 };
const KEY_DEGREES = { plain: 15, fine: 1 };
const LEAST_STEP_METRES = 0.01; // docks are kept to the centimetre
const DOCK_REACH = 1.4; // times the pointer's, since its badge is large

const pointOf = (dock) => dock.parts[0][0][0];

function isUnder(place, point, reach) {
  if (place.kind === "dock") return distance(pointOf(place), point) <= DOCK_REACH * reach;
  if (!place.isLine) return encloses(place.parts.flat(), point);
  return edgesOf(place.parts[0][0], false).some((edge) => distanceToEdge(point, edge) <= reach);
}

const sizeOf = ({ parts, isLine }) =>
  isLine ? 1e-9 : parts.reduce((sum, [outline]) => sum + areaOf(outline), 0);

/** Of several, the smallest, which could not be picked otherwise. */
const placeAt = ({ places }, point, reach) =>
  places.filter((place) => isUnder(place, point, reach)).sort((a, b) => sizeOf(a) - sizeOf(b))[0];

const handleAt = ({ handles }, point, reach) =>
  handles
    .filter(({ at }) => distance(at, point) <= reach)
    .sort((a, b) => distance(a.at, point) - distance(b.at, point))[0];

/** Zones cover the floor, so a drag moves one only once it is selected. Otherwise it pans. */
function draggableAt(editor, point, reach) {
  const [top, { selected }] = [placeAt(editor, point, reach), editor];
  if (top?.kind === "dock") return top;
  return selected && isUnder(selected, point, reach) ? selected : null;
}

const shifted = (place, dx, dy) => ({
  ...place,
  parts: place.parts.map((rings) =>
    rings.map((ring) => ring.map(({ x, y }) => ({ x: x + dx, y: y + dy }))),
  ),
});

/** As Array.splice does, at the corner with this path. */
function spliced(place, [part, ring, index], removed, ...added) {
  const parts = structuredClone(place.parts);
  parts[part][ring].splice(index, removed, ...added);
  return { ...place, parts };
}

/** To whole degrees. */
const turned = (dock, yaw) => ({
  ...dock,
  yaw: rounded(Math.round(turnBetween(0, yaw) / DEGREE) * DEGREE, 6),
});

const cornerIndex = (place, path) =>
  cornersOf(place).findIndex((corner) => String(corner.path) === String(path));

function chosenRing({ selected, corner }) {
  if (corner === null) return null;
  const [part, ring, index] = cornersOf(selected)[corner].path;
  return { points: selected.parts[part][ring], path: [part, ring, index] };
}

export const canRemoveCorner = (editor) =>
  chosenRing(editor)?.points.length > (editor.selected?.isLine ? 2 : 3);

export function removeCorner(editor) {
  if (!canRemoveCorner(editor)) return;
  const { selected, corner } = editor;
  editor.reshape(spliced(selected, chosenRing(editor).path, 1));
  editor.select(selected, Math.max(0, corner - 1));
}

/** Halfway to the next, or at the end of a line to the one before. */
function addCorner(editor) {
  const { selected } = editor;
  if (editor.corner === null || selected.kind === "guide") return;
  const {
    points,
    path: [part, ring, index],
  } = chosenRing(editor);
  const edges = edgesOf(points, !selected.isLine);
  const edge = Math.min(index, edges.length - 1);
  const path = [part, ring, edge + 1];
  editor.reshape(spliced(selected, path, 0, between(...edges[edge])));
  editor.select(selected, cornerIndex(editor.selected, path));
}

function dragHandle(editor, { role, path }) {
  const [place, gesture] = [editor.selected, Symbol("drag")];
  return (to) => {
    if (role === "turn") {
      editor.reshape(turned(place, bearing(pointOf(place), to)), gesture);
      return;
    }
    editor.reshape(spliced(place, path, role === "edge" ? 0 : 1, to), gesture);
    editor.select(place, cornerIndex(editor.selected, path));
  };
}

function dragPlace(editor, place, from) {
  const gesture = Symbol("drag");
  return (to) => {
    editor.select(place);
    editor.reshape(shifted(place, to.x - from.x, to.y - from.y), gesture);
  };
}

function nudge(editor, { key, shiftKey }) {
  const { selected: place, corner, viewer } = editor;
  const step = Math.max(
    KEY_PIXELS[shiftKey ? "fine" : "plain"] / viewer.view.scale,
    LEAST_STEP_METRES,
  );
  const [dx, dy] = [ARROWS[key].x * step, ARROWS[key].y * step];
  const gesture = `nudge ${place.field} ${place.index} ${corner}`;
  if (corner === null) {
    editor.reshape(shifted(place, dx, dy), gesture);
    return;
  }
  const { at, path } = cornersOf(place)[corner];
  editor.reshape(spliced(place, path, 1, { x: at.x + dx, y: at.y + dy }), gesture);
}

/** Turns a dock. On any other place, goes to the next corner or the one before. */
function stepRound(editor, { key }) {
  const { selected: place, corner } = editor;
  const sense = "]}".includes(key) ? 1 : -1;
  if (place.kind === "dock") {
    const step = KEY_DEGREES["[]".includes(key) ? "plain" : "fine"] * DEGREE;
    editor.reshape(turned(place, (place.yaw ?? 0) - sense * step), `turn ${place.index}`);
    return;
  }
  const count = cornersOf(place).length;
  editor.select(place, corner === null ? 0 : (corner + sense + count) % count);
}

function press(editor, event) {
  const { selected, corner } = editor;
  const { key } = event;
  if (!selected) return false;
  if (key in ARROWS) nudge(editor, event);
  else if (["[", "]", "{", "}"].includes(key)) stepRound(editor, event);
  else if (key === "Insert" || key === "a") addCorner(editor);
  else if (key === "Escape") editor.select(corner === null ? null : selected);
  else if (key !== "Delete" && key !== "Backspace") return false;
  else if (corner === null) editor.remove(selected);
  else removeCorner(editor);
  return true;
}

export const selectTool = (editor) => ({
  click(point, reach) {
    const handle = handleAt(editor, point, reach);
    if (handle?.role === "corner") editor.select(editor.selected, handle.corner);
    else if (!handle) editor.select(placeAt(editor, point, reach) ?? null);
  },
  hover(point, reach) {
    if (handleAt(editor, point, reach)) return "crosshair";
    if (draggableAt(editor, point, reach)) return "move";
    return placeAt(editor, point, reach) ? "pointer" : "";
  },
  grab(from, reach) {
    const handle = handleAt(editor, from, reach);
    if (handle) return dragHandle(editor, handle);
    const place = draggableAt(editor, from, reach);
    return place && dragPlace(editor, place, from);
  },
  press: (event) => press(editor, event),
});
