// A request's docks, zones, keep-outs and lines, as one kind of thing.
//
// A place is {field, index, kind, name, parts}. `field` and `index` say where it is in the request.
// `parts` is a list of polygons, each a list of rings in metres. A line has one open ring, and a
// dock has one of a single point.
import { sameSpot } from "../common/geometry.js";
import { robotsOf, spareDocksOf } from "../common/request.js";
import { machineOf } from "./machine.js";
import { featuresOf, polygonsOf } from "./projection.js";

export const KIND_LABELS = {
  dock: "Dock",
  zone: "Zone",
  keep_out: "Keep-out",
  wall: "Line",
  tool_off: "Tool off",
  speed_limits: "Speed limit",
  area: "Area",
  guide: "Guide line",
};

export const speedText = (speed) => (Number.isFinite(speed) ? `${speed} m/s` : "no speed");

/** The shapes in one of a request's fields, as features. A limit's speed is among its properties. */
export function shapesIn(request, field) {
  if (field !== "speed_limits") return featuresOf(request[field]);
  return (request[field] ?? []).flatMap(({ area, max_speed }) =>
    featuresOf(area).map((one) => ({ ...one, properties: { ...one.properties, max_speed } })),
  );
}

export const dockOf = (member, request) =>
  member.dock ?? request.dock ?? member.start ?? request.start;

/** The places where robots charge, each once, and then those that no robot uses. */
export function docksOf(request) {
  const all = [
    ...robotsOf(request).map((member) => dockOf(member, request)),
    ...spareDocksOf(request),
  ];
  return all.filter((dock, index) => dock && all.findIndex((one) => sameSpot(one, dock)) === index);
}

/** Whatever may have a guide line: the request, and then its zones. */
export const guideHolders = (request) => [request, ...(request.zones ?? [])];

/** A site keeps a point as it was sent, which may be in degrees alone. */
const inMetres = (point, { fromDegrees }) =>
  point && point.x === undefined && fromDegrees
    ? { ...point, ...fromDegrees([point.lon, point.lat]) }
    : point;

function featurePlace(field, { properties, geometry }, projection) {
  const isLine = geometry.type === "LineString";
  return {
    kind: isLine ? "wall" : field,
    name: typeof properties.name === "string" ? properties.name : "",
    once: properties.once,
    speed: properties.max_speed,
    isLine,
    parts: isLine
      ? [[geometry.coordinates.map(projection.toMetres)]]
      : polygonsOf(geometry, projection),
  };
}

export function placesOf(request, projection) {
  const pointsOf = (points) => [[points.map((point) => inMetres(point, projection))]];
  const shapes = (field) =>
    shapesIn(request, field).map((one) => featurePlace(field, one, projection));
  const lists = {
    dock: docksOf(request).map((dock) => ({
      kind: "dock",
      name: dock.name,
      yaw: dock.yaw,
      isSpare: spareDocksOf(request).includes(dock),
      parts: pointsOf([dock]),
    })),
    zones: (request.zones ?? []).map(({ name, skip, area }) => ({
      kind: "zone",
      name,
      skip,
      parts: polygonsOf(area, projection),
    })),
    keep_out: shapes("keep_out"),
    tool_off: shapes("tool_off"),
    speed_limits: shapes("speed_limits"),
    area: shapes("area"),
    guide_line: guideHolders(request).map(
      ({ guide_line: line, name }) =>
        line && {
          kind: "guide",
          name: name && `Guide line of ${name}`,
          isLine: true,
          parts: pointsOf(line),
        },
    ),
  };
  return Object.entries(lists).flatMap(([field, list]) =>
    list.map((place, index) => place && { ...place, field, index }).filter(Boolean),
  );
}

/** What the viewer draws of a whole request. A plan shows where the planner chose a dock. */
export function marksOf(request, floor, plan, places = placesOf(request, floor.projection)) {
  const robots = robotsOf(request).map((member, robot) => {
    const start = member.start ?? request.start ?? (request.resume ? null : floor.map.dock);
    const first = plan?.timelines.find((timeline) => timeline.robot === robot)?.stops[0];
    const chosen = first && !plan.job.request.resume ? { x: first.x, y: first.y } : null;
    const dock = member.dock ?? request.dock ?? start ?? chosen;
    const end = member.end ?? request.end;
    return {
      robot,
      start: inMetres(start, floor.projection),
      dock: inMetres(dock, floor.projection),
      end: typeof end === "object" ? inMetres(end, floor.projection) : null,
    };
  });
  return { robots, places, machine: machineOf(request.robot) };
}
