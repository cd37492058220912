// One canvas of the viewer's stack, and the strokes that its painters share.
import { element } from "../common/dom.js";
import { palette } from "../common/theme.js";

// A rasteriser slows down on a long path that crosses itself, so legs are stroked in batches.
const LEGS_A_STROKE = 200;
const HATCH_PIXELS = 7;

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
  shape(path, { fill, hatch, stroke, width = 1, dash = [], cut = false }) {
    const { context, view } = this;
    const { x, y } = view.toScreen(this.origin);
    context.save();
    context.transform(view.scale, 0, 0, -view.scale, x, y);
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

  /** Strokes the legs between `stops` that have this action and may be on screen. */
  legs(stops, action, { stroke, width, dash = [], cap = "round" }) {
    const { context, view } = this;
    Object.assign(context, { strokeStyle: this.colour(stroke), lineWidth: width, lineCap: cap });
    context.setLineDash(dash);
    context.beginPath();
    let batched = 0;
    for (let index = 1; index < stops.length; index++) {
      if (stops[index].action !== action) continue;
      const [from, to] = [view.toScreen(stops[index - 1]), view.toScreen(stops[index])];
      if (!this.mayShow(from, to, width)) continue;
      context.moveTo(from.x, from.y);
      context.lineTo(to.x, to.y);
      if (++batched % LEGS_A_STROKE === 0) {
        context.stroke();
        context.beginPath();
      }
    }
    context.stroke();
  }

  mayShow(from, to, margin) {
    const { width, height } = this.view.size;
    return (
      Math.max(from.x, to.x) > -margin &&
      Math.min(from.x, to.x) < width + margin &&
      Math.max(from.y, to.y) > -margin &&
      Math.min(from.y, to.y) < height + margin
    );
  }
}
