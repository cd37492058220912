// One canvas of the viewer's stack, and the strokes that its painters share.
import { element } from "../common/dom.js";
import { hullOf, placed } from "../common/geometry.js";
import { palette } from "../common/theme.js";

// A rasteriser slows down on a long path that crosses itself, so legs are stroked in batches.
const LEGS_A_STROKE = 200;
const HATCH_PIXELS = 7;

/** Paths hold single precision, so their points count from `origin`, a corner of the floor. */
export function pathOf(rings, origin, closed = true) {
  const path = new Path2D();
  for (const ring of rings.filter(({ length }) => length)) {
    ring.forEach(({ x, y }, index) =>
      path[index ? "lineTo" : "moveTo"](x - origin.x, y - origin.y),
    );
    // Closing a subpath costs time in the length of the whole path; a line back does not.
    if (closed) path.lineTo(ring[0].x - origin.x, ring[0].y - origin.y);
  }
  return path;
}

export class Sheet {
  constructor(className) {
    this.canvas = element("canvas", { className });
    this.context = this.canvas.getContext("2d");
  }

  /** Wipes the sheet. Drawing is then in the view's pixels. */
  begin(view, origin) {
    Object.assign(this, { view, origin, colour: palette() });
    const { canvas, context } = this;
    const width = Math.round(view.size.width * devicePixelRatio);
    const height = Math.round(view.size.height * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    context.reset();
    context.scale(devicePixelRatio, devicePixelRatio);
    context.lineJoin = "round";
    canvas.style.transform = "";
  }

  /** Shifts what is already drawn to where it belongs in another view, which costs nothing. */
  follow(view) {
    const { x, y } = view.toScreen(this.view.toFloor({ x: 0, y: 0 }));
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${view.scale / this.view.scale})`;
  }

  hatch(name) {
    const tile = new OffscreenCanvas(HATCH_PIXELS, HATCH_PIXELS).getContext("2d");
    tile.fillStyle = this.colour(name);
    tile.fillRect(0, 0, 1.5, HATCH_PIXELS);
    const pattern = this.context.createPattern(tile.canvas, "repeat");
    pattern.setTransform(new DOMMatrix().scale(1 / this.view.scale).rotate(45));
    return pattern;
  }

  /** Paints a path of the scene. `fill`, `hatch` and `stroke` name colours; sizes are pixels. */
  shape(path, { fill, hatch, stroke, width = 1, dash = [], cut = false, opacity = 1 }) {
    const { context, view } = this;
    const { x, y } = view.toScreen(this.origin);
    context.save();
    context.transform(view.scale, 0, 0, -view.scale, x, y);
    Object.assign(context, { globalAlpha: opacity, lineCap: dash.length ? "butt" : "round" });
    if (cut) context.globalCompositeOperation = "destination-out";
    if (fill || hatch) {
      context.fillStyle = hatch ? this.hatch(hatch) : this.colour(fill);
      context.fill(path, "evenodd");
    }
    if (stroke) {
      context.strokeStyle = this.colour(stroke);
      context.lineWidth = width / view.scale;
      context.setLineDash(dash.map((pixels) => pixels / view.scale));
      context.stroke(path);
    }
    context.restore();
  }

  /** Keeps what `draw` paints inside a path of the scene. */
  within(path, draw) {
    const { context, view } = this;
    const { x, y } = view.toScreen(this.origin);
    const onScreen = new Path2D();
    onScreen.addPath(path, new DOMMatrix([view.scale, 0, 0, -view.scale, x, y]));
    context.save();
    context.clip(onScreen, "evenodd");
    draw();
    context.restore();
  }

  rings(rings, style) {
    this.shape(pathOf(rings, this.origin), style);
  }

  lines(lines, style) {
    this.shape(pathOf(lines, this.origin, false), style);
  }

  /** Calls `trace(index, from, to)`, in pixels, for each leg that may show, and whose end is wanted. */
  #inBatches(stops, isWanted, margin, trace, paint) {
    const { context, view } = this;
    context.beginPath();
    let batched = 0;
    for (let index = 1; index < stops.length; index++) {
      if (!isWanted(stops[index])) continue;
      const [from, to] = [view.toScreen(stops[index - 1]), view.toScreen(stops[index])];
      if (!this.#mayShow(from, to, margin)) continue;
      trace(index, from, to);
      if (++batched % LEGS_A_STROKE === 0) {
        paint();
        context.beginPath();
      }
    }
    paint();
  }

  /** Strokes the legs between `stops` that have this action. */
  legs(stops, action, { stroke, width, dash = [] }) {
    const { context } = this;
    const lineCap = dash.length ? "butt" : "round";
    Object.assign(context, { strokeStyle: this.colour(stroke), lineWidth: width, lineCap });
    context.setLineDash(dash);
    let penAt = null; // dashes must run on through the short chords of an arc
    const trace = (index, from, to) => {
      if (penAt !== index - 1) context.moveTo(from.x, from.y);
      context.lineTo(to.x, to.y);
      penAt = index;
    };
    const isWanted = (stop) => stop.action === action;
    this.#inBatches(stops, isWanted, width, trace, () => {
      context.stroke();
      penAt = null;
    });
  }

  /** Fills what the outline `tool` goes over where it is on, or on the legs that are wanted. */
  sweep(stops, tool, fill, isWanted = ({ action }) => action === "cover") {
    const { context, view } = this;
    const reach = view.scale * Math.max(...tool.map(({ x, y }) => Math.hypot(x, y)));
    // The hairline hides the seams between marks that only touch.
    const colour = this.colour(fill);
    Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: 1 });
    const trace = (index) => {
      const mark = hullOf([...placed(tool, stops[index - 1]), ...placed(tool, stops[index])]);
      [...mark, mark[0]].forEach((corner, order) => {
        const { x, y } = view.toScreen(corner);
        context[order ? "lineTo" : "moveTo"](x, y);
      });
    };
    this.#inBatches(stops, isWanted, reach, trace, () => {
      context.fill();
      context.stroke();
    });
  }

  /** Draws in pixels about a point of the floor, in a colour and with an edge of the floor's. */
  badge(point, colour, draw) {
    const { context } = this;
    const { x, y } = this.view.toScreen(point);
    context.save();
    context.translate(x, y);
    context.setLineDash([]);
    Object.assign(context, { fillStyle: this.colour(colour), strokeStyle: this.colour("floor") });
    context.lineWidth = 2;
    context.beginPath();
    draw(context);
    context.restore();
  }

  #mayShow(from, to, margin) {
    const { width, height } = this.view.size;
    return (
      Math.max(from.x, to.x) > -margin &&
      Math.min(from.x, to.x) < width + margin &&
      Math.max(from.y, to.y) > -margin &&
      Math.min(from.y, to.y) < height + margin
    );
  }
}
