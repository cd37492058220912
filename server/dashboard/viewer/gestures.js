// Mouse, touch and keys on a viewer. They pan and zoom, and feed the viewer's tool if it has one.
import { distance } from "../common/geometry.js";

const DRAG_PIXELS = 5;
const REACH_PIXELS = { mouse: 10, touch: 20 }; // how near counts as on a thing
const WHEEL_ZOOM = 0.0018; // for each pixel scrolled
const WHEEL_LINE_PIXELS = 32;
const KEY_PAN_PIXELS = 40;
const KEY_FINE_PIXELS = 5;
export const ZOOM_STEP = 1.5;

export const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: 1 },
  ArrowDown: { x: 0, y: -1 },
};

function pixelOf(event) {
  const { left, top } = event.currentTarget.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

function pinch(viewer, before, after, other) {
  const middle = { x: (after.x + other.x) / 2, y: (after.y + other.y) / 2 };
  viewer.pan((after.x - before.x) / 2, (after.y - before.y) / 2);
  viewer.zoom(distance(after, other) / Math.max(distance(before, other), 1), middle);
}

function listenToPointers(viewer, surface) {
  const pointers = new Map();
  let press = null; // of a single pointer, while it may still be meant for the tool
  const onFloor = (pixel) => viewer.view.toFloor(pixel);
  const reachOf = ({ pointerType }) =>
    (REACH_PIXELS[pointerType] ?? REACH_PIXELS.mouse) / viewer.view.scale;

  surface.addEventListener("pointerdown", (event) => {
    surface.setPointerCapture(event.pointerId);
    const at = pixelOf(event);
    pointers.set(event.pointerId, at);
    if (press?.dragged) viewer.show({ sketch: null });
    const forTool = pointers.size === 1 && event.button === 0;
    press = forTool ? { at, drag: viewer.tool?.grab?.(onFloor(at), reachOf(event)) } : null;
  });
  surface.addEventListener("pointermove", (event) => {
    const [before, after] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!before) {
      viewer.pointAt(onFloor(after), reachOf(event));
      return;
    }
    pointers.set(event.pointerId, after);
    if (press && distance(press.at, after) > DRAG_PIXELS) press.dragged = true;
    const other = [...pointers.values()].find((pixel) => pixel !== after);
    if (other) pinch(viewer, before, after, other);
    else if (!press?.drag) viewer.pan(after.x - before.x, after.y - before.y);
    else if (press.dragged) press.drag(onFloor(after), false);
  });
  const release = (event) => {
    pointers.delete(event.pointerId);
    const at = onFloor(pixelOf(event));
    if (press && event.type === "pointerup") {
      if (press.dragged) press.drag?.(at, true);
      else viewer.tool?.click?.(at, reachOf(event));
      viewer.pointAt(at, reachOf(event));
    }
    press = null;
  };
  surface.addEventListener("pointerup", release);
  surface.addEventListener("pointercancel", release);
}

function moveView(viewer, { key, shiftKey }) {
  const { centre, scale } = viewer.view;
  const reach = REACH_PIXELS.mouse / scale;
  if (key in ARROWS) {
    const pixels = shiftKey ? KEY_FINE_PIXELS : KEY_PAN_PIXELS;
    viewer.pan(-ARROWS[key].x * pixels, ARROWS[key].y * pixels);
    viewer.pointAt(viewer.view.centre, reach);
  } else if (key === "+" || key === "=") viewer.zoom(ZOOM_STEP);
  else if (key === "-") viewer.zoom(1 / ZOOM_STEP);
  else if (key === "0") viewer.fit();
  else if (key === "Enter" || key === " ") viewer.tool?.click?.(centre, reach);
  else return false;
  return true;
}

function onKey(viewer, event) {
  // Some keyboards need AltGr, which Windows reports as Ctrl and Alt, for a bracket.
  const isShortcut = event.metaKey || event.ctrlKey !== event.altKey;
  if (isShortcut) return;
  if (viewer.tool?.press?.(event) || moveView(viewer, event)) event.preventDefault();
}

export function listenToGestures(viewer, surface) {
  listenToPointers(viewer, surface);
  surface.addEventListener("keydown", (event) => onKey(viewer, event));
  surface.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? WHEEL_LINE_PIXELS : 1);
      viewer.zoom(Math.exp(-pixels * WHEEL_ZOOM), pixelOf(event));
    },
    { passive: false },
  );
}
