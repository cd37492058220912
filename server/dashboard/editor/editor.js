// Joins a draft to a viewer: which places there are, and which one is selected.
import { ahead, bearing, between, DEGREE, edgesOf } from "../common/geometry.js";
import { guideHolders, marksOf, placesOf } from "../viewer/places.js";
import { pathOf } from "../viewer/sheet.js";
import { add, remove, reshape } from "./edits.js";
import { jobOf } from "./request.js";

const TURN_HANDLE_PIXELS = 46;
const LEAST_EDGE_PIXELS = 36; // a shorter edge has no room for a handle of its own

const isSame = (a, b) => Boolean(a && b) && a.field === b.field && a.index === b.index;

/** The corners of a place, each with `path`, its indexes in `parts`. */
export const cornersOf = ({ parts }) =>
  parts.flatMap((rings, part) =>
    rings.flatMap((points, ring) => points.map((at, index) => ({ at, path: [part, ring, index] }))),
  );

/** A handle's `path` is that of the corner that it would add. */
const edgeHandlesOf = ({ parts, isLine }, scale) =>
  parts.flatMap((rings, part) =>
    rings.flatMap((points, ring) =>
      edgesOf(points, !isLine)
        .map(([a, b], index) => ({ a, b, path: [part, ring, index + 1] }))
        .filter(({ a, b }) => Math.hypot(a.x - b.x, a.y - b.y) * scale >= LEAST_EDGE_PIXELS)
        .map(({ a, b, path }) => ({ role: "edge", at: between(a, b), path })),
    ),
  );

export class Editor {
  places = [];
  /** The index, in cornersOf, of the selected place's chosen corner, or null. */
  corner = null;
  /** Whether the plan on show is that of the draft. If not, the stripes to come are drawn. */
  planIsFresh = false;

  #selection = null;
  #watchers = [];

  constructor(draft, viewer) {
    Object.assign(this, { draft, viewer });
    viewer.onMove = () => this.#showSelection();
  }

  get projection() {
    return this.viewer.scene.floor.projection;
  }

  get selected() {
    return this.places.find((place) => isSame(place, this.#selection)) ?? null;
  }

  watch(watcher) {
    this.#watchers.push(watcher);
  }

  select(place, corner = null) {
    this.#selection = place && { field: place.field, index: place.index };
    this.corner = corner;
    this.#showSelection();
    for (const watcher of this.#watchers) watcher();
  }

  /** Shows another floor, with nothing on it yet. */
  clear(floor) {
    this.places = [];
    this.viewer.show({ floor, plan: null, marks: marksOf({ robot: {} }, floor, null) });
    this.select(null);
  }

  add(place) {
    let index;
    this.draft.change((request, { resume }) => {
      index = add(request, { ...place, once: Boolean(resume) }, this.projection);
    });
    this.select({ field: place.field, index });
  }

  reshape(place, gesture) {
    this.draft.change((request) => reshape(request, place, this.projection), gesture);
  }

  remove(place) {
    this.select(null);
    this.draft.change((request) => remove(request, place));
  }

  /** What can be dragged on the selected place. Corners come first, and win. */
  get handles() {
    const { selected: place, viewer } = this;
    if (!place || !viewer.view) return [];
    const corners = cornersOf(place).map((corner, index) => ({
      ...corner,
      role: "corner",
      corner: index,
      isChosen: index === this.corner,
    }));
    const { scale } = viewer.view;
    if (place.kind === "dock") {
      return [
        { role: "turn", at: ahead(corners[0].at, place.yaw ?? 0, TURN_HANDLE_PIXELS / scale) },
      ];
    }
    return place.kind === "guide" ? corners : [...corners, ...edgeHandlesOf(place, scale)];
  }

  /** Call it when the draft, the floor or the plan has changed. */
  refresh() {
    const { floor, plan } = this.viewer.scene;
    if (!floor) return;
    this.places = placesOf(this.draft.request, floor.projection);
    const marks = marksOf(jobOf(this.draft.state), floor, plan, this.places);
    this.viewer.show({
      marks: { ...marks, directions: this.planIsFresh ? [] : this.#directions() },
    });
    const { selected, corner } = this;
    this.select(selected, selected && cornersOf(selected)[corner] ? corner : null);
  }

  #directions() {
    const { request } = this.draft;
    const find = (field, index) => this.places.find((place) => isSame(place, { field, index }));
    const directionOf = ({ sweep_angle_deg: degrees, pattern = request.pattern }, index) => {
      const line = find("guide_line", index)?.parts[0][0];
      if (line && pattern === "stripes") return { angle: bearing(...line), through: line[0] };
      return Number.isFinite(degrees) ? { angle: degrees * DEGREE } : null;
    };
    const [shared, ...ofZones] = guideHolders(request).map(directionOf);
    const zones = this.places.filter(({ kind, skip }) => kind === "zone" && !skip);
    if (!zones.length) return shared ? [shared] : [];
    const { origin } = this.viewer.scene.floor;
    return zones
      .filter(({ index }) => ofZones[index] ?? shared)
      .map(({ index, parts }) => ({
        ...(ofZones[index] ?? shared),
        within: pathOf(parts.flat(), origin),
      }));
  }

  #showSelection() {
    const place = this.selected;
    this.viewer.show({ selection: place && { place, handles: this.handles } });
  }
}
