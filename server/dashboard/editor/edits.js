// Writes changes of places into a request. viewer/places.js reads them out again.
import { ROBOT_DEFAULTS } from "../common/defaults.js";
import { rounded, sameSpot } from "../common/geometry.js";
import { robotsOf, setField, setSpareDocks, spareDocksOf, zoneId } from "../common/request.js";
import { docksOf, guideHolders, shapesIn } from "../viewer/places.js";
import { projectionOf } from "../viewer/projection.js";
import { SHAPE_FIELDS, shapesAs } from "./request.js";

const pointOf = ({ x, y }) => ({ x: rounded(x, 2), y: rounded(y, 2) });

/** Long enough that no two editors make the same. */
const newId = () => crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);

/** Assigns the docks to the robots, round robin. Those that are left over stay, as spares. */
export function setDocks(request, docks) {
  for (const holder of [request, ...robotsOf(request)]) {
    delete holder.dock;
    delete holder.start;
  }
  setSpareDocks(request, docks.slice(robotsOf(request).length));
  if (!docks.length) return;
  robotsOf(request).forEach((robot, index) => {
    robot.dock = docks[index % docks.length];
  });
}

/** Changes one dock, and leaves each robot with the dock that it had. */
function replaceDock(request, index, dock) {
  const old = docksOf(request)[index];
  for (const holder of [request, ...(request.fleet ?? [])]) {
    if (sameSpot(holder.dock ?? holder.start, old)) holder.dock = dock;
    if (sameSpot(holder.start, old)) delete holder.start;
  }
  setSpareDocks(
    request,
    spareDocksOf(request).map((spare) => (sameSpot(spare, old) ? dock : spare)),
  );
}

function itemsOf(request, field) {
  if (field === "dock") return docksOf(request);
  return field === "zones" ? (request.zones ?? []) : shapesIn(request, field);
}

function setItems(request, field, items) {
  if (field === "dock") setDocks(request, items);
  else if (field === "zones") setField(request, field, items.length ? items : undefined);
  else setField(request, field, shapesAs(field, items));
}

function geometryOf({ parts, isLine }, projection) {
  if (isLine) return { type: "LineString", coordinates: parts[0][0].map(projection.toGeometry) };
  const polygons = parts.map((rings) =>
    rings.map((ring) => [...ring, ring[0]].map(projection.toGeometry)),
  );
  if (polygons.length === 1) return { type: "Polygon", coordinates: polygons[0] };
  return { type: "MultiPolygon", coordinates: polygons };
}

/** `edit` changes the place's own JSON: a point, a zone or a feature. */
export function editItem(request, { field, index }, edit) {
  const items = itemsOf(request, field);
  const item = structuredClone(items[index]);
  edit(item);
  if (field === "dock") replaceDock(request, index, item);
  else setItems(request, field, items.with(index, item));
}

function setShape(item, place, projection) {
  if (place.field === "zones") item.area = geometryOf(place, projection);
  else if (place.field !== "dock") item.geometry = geometryOf(place, projection);
  else {
    delete item.lon;
    delete item.lat;
    Object.assign(item, pointOf(place.parts[0][0][0]));
    setField(item, "yaw", place.yaw);
  }
}

/** Gives the place the `parts`, and a dock the `yaw`, that it now has. */
export function reshape(request, place, projection) {
  if (place.field === "guide_line") {
    const holder = guideHolders(request)[place.index];
    holder.guide_line = place.parts[0][0].map(pointOf);
    delete holder.sweep_angle_deg;
  } else editItem(request, place, (item) => setShape(item, place, projection));
}

export function rename(request, place, name) {
  const isFeature = SHAPE_FIELDS.includes(place.field);
  editItem(request, place, (item) => {
    if (place.field === "zones") item.id = zoneId(item);
    setField(item, isFeature ? "properties.name" : "name", name);
  });
}

/** Zones and robots are referred to by name, so no two may be called the same. */
export function freeName(others, wanted) {
  const isTaken = (name) => others.some((other) => other.name === name);
  if (!isTaken(wanted)) return wanted;
  const stem = wanted.replace(/ \d+$/, "");
  let number = 2;
  while (isTaken(`${stem} ${number}`)) number++;
  return `${stem} ${number}`;
}

/** That of the last limit, or else half the robot's. */
function speedOfNewLimit({ robot, speed_limits: limits }) {
  const speeds = [limits?.at(-1)?.max_speed, robot.max_speed / 2, ROBOT_DEFAULTS.max_speed / 2];
  return speeds.find((speed) => speed > 0);
}

/** Returns its index. */
export function add(request, place, projection) {
  const { field, once } = place;
  const items = itemsOf(request, field);
  const blanks = { dock: {}, zones: { id: newId(), name: freeName(items, "Zone 1") } };
  const item = blanks[field] ?? { type: "Feature", properties: once ? { once } : {} };
  if (field === "speed_limits") item.properties.max_speed = speedOfNewLimit(request);
  setShape(item, place, projection);
  const all = [...items, item];
  setItems(request, field, all);
  return all.length - 1;
}

export function remove(request, { field, index }) {
  if (field === "guide_line") delete guideHolders(request)[index].guide_line;
  else setItems(request, field, itemsOf(request, field).toSpliced(index, 1));
}

/** Reordering the zones also asks for them to be swept in that order. */
export function reorder(request, { field, index }, to) {
  const items = itemsOf(request, field);
  setItems(request, field, items.toSpliced(index, 1).toSpliced(to, 0, items[index]));
  if (field === "zones") request.zone_order = "given";
}

export function repeatZone({ zones }, { index }) {
  const name = freeName(zones, `${zones[index].name} again`);
  zones.splice(index + 1, 0, { ...structuredClone(zones[index]), id: newId(), name });
}

/** Points are in metres from a map's datum, and a new scan in degrees has another datum. */
export function movePoints(points, from, to) {
  const [before, after] = [from, to].map(({ frame }) => projectionOf(frame));
  if (!before.toDegrees || to.frame.geometry !== "lonlat") return;
  for (const point of new Set(points.filter((one) => one?.x !== undefined))) {
    Object.assign(point, pointOf(after.fromDegrees(before.toDegrees(point))));
  }
}

export function moveToMap(state, from, to) {
  const { request } = state;
  const stops = [request, ...(request.fleet ?? [])].flatMap(({ start, dock, end }) => [
    start,
    dock,
    end,
  ]);
  const lines = guideHolders(request).flatMap(({ guide_line: line }) => line ?? []);
  movePoints([...stops, ...lines, ...spareDocksOf(request)], from, to);
  request.map_id = to.id;
  stopResuming(request, state);
}

/** What lasted for one job goes with it. */
export function stopResuming(request, state) {
  state.resume = null;
  for (const field of SHAPE_FIELDS) {
    const features = shapesIn(request, field);
    const lasting = features.filter(({ properties }) => !properties.once);
    if (lasting.length < features.length) setItems(request, field, lasting);
  }
}
