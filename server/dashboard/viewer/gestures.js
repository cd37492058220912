// Mouse, touch and keys on a viewer. They pan and zoom, and feed the viewer's tool if it has one.

const DRAG_PIXELS = 5;
const WHEEL_ZOOM = 0.0018; // for each pixel scrolled
const WHEEL_LINE_PIXELS = 32;
const KEY_PAN_PIXELS = 40;
const KEY_FINE_PIXELS = 5;
export const ZOOM_STEP = 1.5;

const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

function pixelOf(event) {
  const { left, top } = event.currentTarget.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

function pinch(viewer, before, after, other) {
  const middle = { x: (after.x + other.x) / 2, y: (after.y + other.y) / 2 };
  viewer.pan((after.x - before.x) / 2, (after.y - before.y) / 2);
  viewer.zoom(apart(after, other) / Math.max(apart(before, other), 1), middle);
}

function listenToPointers(viewer, surface) {
  const pointers = new Map();
  let press = null; // of a single pointer, while it may still be meant for the tool
  const onFloor = (pixel) => viewer.view.toFloor(pixel);

  surface.addEventListener("pointerdown", (event) => {
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    const forTool = pointers.size === 1 && event.button === 0;
    press = forTool ? { at: pixelOf(event), dragged: false } : null;
  });
  surface.addEventListener("pointermove", (event) => {
    const [before, after] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!before) {
      viewer.tool?.hover?.(onFloor(after));
      return;
    }
    pointers.set(event.pointerId, after);
    if (press && apart(press.at, after) > DRAG_PIXELS) press.dragged = true;
    const other = [...pointers.values()].find((pixel) => pixel !== after);
    if (other) pinch(viewer, before, after, other);
    else if (!press || !viewer.tool?.drag) viewer.pan(after.x - before.x, after.y - before.y);
    else if (press.dragged) viewer.tool.drag(onFloor(press.at), onFloor(after), false);
  });
  const release = (event) => {
    pointers.delete(event.pointerId);
    const at = onFloor(pixelOf(event));
    if (press && event.type === "pointerup") {
      if (press.dragged) viewer.tool?.drag?.(onFloor(press.at), at, true);
      else viewer.tool?.click(at);
    }
    press = null;
  };
  surface.addEventListener("pointerup", release);
  surface.addEventListener("pointercancel", release);
}

function onKey(viewer, event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const { key } = event;
  if (key in ARROWS) {
    const pixels = event.shiftKey ? KEY_FINE_PIXELS : KEY_PAN_PIXELS;
    viewer.pan(...ARROWS[key].map((direction) => direction * pixels));
    viewer.tool?.hover?.(viewer.view.centre);
  } else if (key === "+" || key === "=") viewer.zoom(ZOOM_STEP);
  else if (key === "-") viewer.zoom(1 / ZOOM_STEP);
  else if (key === "0") viewer.fit();
  else if (key === "Enter" || key === " ") viewer.tool?.click(viewer.view.centre);
  else return;
  event.preventDefault();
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
