// Shows a floor and a plan on a stack of canvases.
//
// Large plans stay smooth because little is drawn twice. While the view moves, the lower sheets are
// only shifted, and they are painted again once it rests. Playback adds to the swept floor.
import { element } from "../common/dom.js";
import {
  defaultLayers,
  layerMenu,
  northArrow,
  positionText,
  showLayers,
  showLegend,
  showScale,
  zoomButtons,
} from "./controls.js";
import { listenToGestures } from "./gestures.js";
import { paintMarks } from "./marks.js";
import { paintGround, paintRoutes, paintSwept } from "./painters.js";
import { Sheet } from "./sheet.js";
import { View } from "./view.js";

const REST_MS = 120;
const FARTHEST_ZOOM = 0.25; // of the scale that fits the floor
const KEYS =
  "Floor. Arrow keys move it, plus and minus zoom, 0 shows all of it, and Enter " +
  "clicks at its centre.";

export class Viewer {
  scene = { floor: null, plan: null, track: null, layers: defaultLayers(), time: Infinity };
  view = null;
  /**
   * What the pointer does. It may have click, hover and grab, which take a point and how near counts
   * as on a thing, in metres. To take a drag over, grab returns a function of (to, finished). Its
   * press(event) returns whether it used the key.
   */
  tool = null;
  onMove = null;

  #sheets = {
    ground: new Sheet(""),
    swept: new Sheet("swept"),
    dark: new Sheet("swept"), // a second tint, on the stripes that run the other way
    routes: new Sheet(""),
    marks: new Sheet(""),
  };
  #scaleBar = element("div", { className: "scale-bar" });
  #legend = element("ul", { className: "legend", ariaLabel: "Legend" });
  #position = element("span", { className: "position" });
  #north = northArrow();
  #layers = layerMenu(this);
  #surface;
  #fitted = true; // until the user moves the view, it fits the floor at any size
  #stale = true;
  #sweptUntil = 0;
  #frame = 0;
  #rest = 0;

  /** Without a `signal` it lives as long as the page. */
  constructor(signal) {
    this.#surface = element(
      "div",
      { className: "surface", tabIndex: 0, role: "application", ariaLabel: KEYS },
      Object.values(this.#sheets).map(({ canvas }) => canvas),
    );
    this.element = element(
      "div",
      { className: "viewer", hidden: true },
      element(
        "div",
        { className: "window" },
        this.#surface,
        this.#scaleBar,
        this.#north,
        zoomButtons(this),
        this.#layers,
      ),
      element("div", { className: "strip" }, this.#legend, this.#position),
    );
    listenToGestures(this, this.#surface);
    const observer = new ResizeObserver(() => this.#resize());
    observer.observe(this.#surface);
    signal?.addEventListener("abort", () => observer.disconnect());
    addEventListener("themechange", () => this.#repaint(), { signal });
  }

  /** Changes any of floor, plan, track, layers, marks, selection, showsSpecks, sketch, trouble and time. */
  show(changes) {
    const before = this.scene;
    const scene = (this.scene = { ...before, ...changes });
    this.element.hidden = !scene.floor;
    if (
      scene.floor &&
      ["floor", "plan", "track", "layers"].some((part) => scene[part] !== before[part])
    ) {
      this.#stale = true;
      this.#north.hidden = !scene.floor.hasNorth;
      showLayers(this.#layers, scene);
      showLegend(this.#legend, scene);
    }
    if (scene.floor !== before.floor) {
      this.#position.textContent = "";
      this.fit();
    } else if (scene.plan !== before.plan) this.#resize();
    this.#requestFrame();
  }

  pointAt(point, reach) {
    this.#position.textContent = positionText(point, this.scene.floor);
    this.#surface.style.cursor = this.tool?.hover?.(point, reach) ?? "";
  }

  fit() {
    this.#fitted = true;
    this.#resize();
    this.onMove?.(this.view);
  }

  pan(right, down) {
    this.moveTo(this.view.panned(right, down));
    this.onMove?.(this.view);
  }

  zoom(factor, about = this.view.middle) {
    const whole = View.fitting(this.#bounds, this.view.size);
    this.moveTo(this.view.zoomed(factor, about, whole.scale * FARTHEST_ZOOM));
    this.onMove?.(this.view);
  }

  moveTo({ centre, scale }) {
    this.#fitted = false;
    this.view = new View(centre, scale, this.view.size);
    clearTimeout(this.#rest);
    this.#rest = setTimeout(() => this.#repaint(), REST_MS);
    this.#requestFrame();
  }

  focus() {
    this.#surface.focus();
  }

  get #bounds() {
    return (this.scene.plan ?? this.scene.floor).bounds;
  }

  #resize() {
    const size = { width: this.#surface.clientWidth, height: this.#surface.clientHeight };
    if (!this.scene.floor || !size.width || !size.height) return;
    this.view = this.#fitted
      ? View.fitting(this.#bounds, size)
      : new View(this.view.centre, this.view.scale, size);
    this.#repaint();
  }

  #repaint() {
    this.#stale = true;
    this.#requestFrame();
  }

  #requestFrame() {
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.scene.floor && this.view) this.#paint();
    });
  }

  #paint() {
    const { scene, view } = this;
    const { ground, swept, dark, routes, marks } = this.#sheets;
    if (this.#stale) {
      ground.begin(view, scene.floor.origin);
      paintGround(ground, scene);
      routes.begin(view, scene.floor.origin);
      paintRoutes(routes, scene);
    }
    if (this.#stale || scene.time < this.#sweptUntil) {
      for (const sheet of [swept, dark]) sheet.begin(view, scene.floor.origin);
      this.#sweptUntil = 0;
    }
    if (scene.time > this.#sweptUntil)
      paintSwept(this.#sheets, scene, this.#sweptUntil, scene.time);
    this.#sweptUntil = scene.time;
    this.#stale = false;
    for (const sheet of [ground, swept, dark, routes]) sheet.follow(view);
    marks.begin(view, scene.floor.origin);
    paintMarks(marks, scene);
    showScale(this.#scaleBar, view.scale);
  }
}
