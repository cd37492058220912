// Reads and writes the fields of a job request.
import {
  FOOTPRINT_CLEARANCE,
  REQUEST_DEFAULTS,
  ROBOT_DEFAULTS,
  ZONE_DEFAULTS,
} from "./defaults.js";
import { sameSpot } from "./geometry.js";
import { SUPPLIES } from "./shift.js";

/** Whatever holds each robot's own start and dock. */
export const robotsOf = (request) => request.fleet ?? [request];

/** What a zone is known by, whatever it is called later. */
export const zoneId = ({ id, name }) => id ?? name;

/** A request has no field for a dock that no robot uses, so those are kept in its metadata. */
export const spareDocksOf = ({ metadata }) =>
  Array.isArray(metadata?.spare_docks) ? metadata.spare_docks : [];

export function setSpareDocks(request, docks) {
  if (!docks.length && !spareDocksOf(request).length) return;
  request.metadata = { ...request.metadata };
  setField(request, "metadata.spare_docks", docks.length ? docks : undefined);
  if (!Object.keys(request.metadata).length) delete request.metadata;
}

/** `path` is such as "robot.tool_width". */
export const fieldAt = (object, path) =>
  path.split(".").reduce((holder, name) => holder?.[name], object);

/** An undefined value removes the field. */
export function setField(object, path, value) {
  const [name, inner] = path.split(".");
  const holder = inner ? object[name] : object;
  if (value === undefined) delete holder[inner ?? name];
  else holder[inner ?? name] = value;
}

const sortedKeys = (_, value) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;

/** JSON that is the same for equal values, whatever the order of their fields. */
export const fingerprint = (value) => JSON.stringify(value, sortedKeys);

export const areEqual = (a, b) => fingerprint(a) === fingerprint(b);

export function dropDefaults(object, defaults) {
  for (const [name, value] of Object.entries(object)) {
    if (value === null || (name in defaults && areEqual(value, defaults[name])))
      delete object[name];
  }
}

const defaultsOf = ({ pattern }) => ({
  ...REQUEST_DEFAULTS,
  edge_order: pattern === "stripes" ? "last" : "any",
});

// A robot's pace is shown even where it is the default.
const { max_speed, acceleration, turn_rate_deg, ...OTHER_DEFAULTS } = ROBOT_DEFAULTS;
export const PACE_DEFAULTS = { max_speed, acceleration, turn_rate_deg };

const robotDefaultsOf = (robot) => ({
  ...OTHER_DEFAULTS,
  clearance: robot.footprint ? FOOTPRINT_CLEARANCE : robot.tool_width / 2,
  battery_left: robot.battery_time,
  tank_left: robot.tank_area,
  tool_length: robot.tool_width,
  ...(robot.turning_radius > 0 && { turning: "rolling" }),
});

const isBare = (point) => point.yaw === undefined && point.name === undefined;

/** A job's request without what the service filled in, so that a change carries through. */
export function shortRequest(canonical) {
  const request = structuredClone(canonical);
  const { robot, start, dock, end } = canonical;
  for (const member of robotsOf(request)) {
    // A resumed job's dock does not default to its start.
    const hasOtherDefault = canonical.resume || (dock && canonical.fleet);
    if (!hasOtherDefault && sameSpot(member.dock, member.start) && isBare(member.dock))
      delete member.dock;
  }
  for (const member of request.fleet ?? []) {
    const defaults = { ...robot, start, dock, end };
    for (const [full, left] of SUPPLIES) {
      const isFull = (robot[left] ?? robot[full]) === robot[full];
      if (isFull) defaults[left] = member[full] ?? robot[full];
    }
    dropDefaults(member, defaults);
  }
  for (const zone of request.zones ?? []) dropDefaults(zone, ZONE_DEFAULTS);
  dropDefaults(request.robot, robotDefaultsOf(robot));
  dropDefaults(request, defaultsOf(request));
  return request;
}
