// Puts two people's changes of one site together.
import { areEqual } from "../common/request.js";
import { shapesIn } from "../viewer/places.js";
import { SHAPE_FIELDS, shapesAs } from "./request.js";

const holds = (list, item) => list.some((other) => areEqual(other, item));
const namesIn = (...objects) => [...new Set(objects.flatMap(Object.keys))];

/** A three-way merge: my list, less what they removed, plus what they added. An edit counts as a removal and an addition. */
function mergeLists(base, mine, theirs) {
  if (areEqual(base, mine)) return theirs;
  const kept = mine.filter((item) => !holds(base, item) || holds(theirs, item));
  return [...kept, ...theirs.filter((item) => !holds(base, item) && !holds(mine, item))];
}

/** Where both changed one value, mine counts. */
function mergeFields(base = {}, mine = {}, theirs = {}) {
  const choose = (name) => (areEqual(base[name], mine[name]) ? theirs : mine)[name];
  const entries = namesIn(mine, theirs).map((name) => [name, choose(name)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** Where we both changed a shape and left it in one place, as with a limit's speed, mine counts. */
function mergeShapes(base, mine, theirs) {
  const changed = mine.filter((shape) => !holds(base, shape)).map(({ geometry }) => geometry);
  return mergeLists(base, mine, theirs).filter(
    (shape) => holds(mine, shape) || !holds(changed, shape.geometry),
  );
}

/** All three are as siteOf gives them. A keep-out that both moved is kept in both places. */
export function mergeSites(...sites) {
  const requests = sites.map(({ request }) => request);
  const request = mergeFields(...requests);
  request.robot = mergeFields(...requests.map(({ robot }) => robot));
  for (const field of SHAPE_FIELDS) {
    request[field] = shapesAs(field, mergeShapes(...requests.map((one) => shapesIn(one, field))));
  }
  request.fleet &&= request.fleet.map((member, robot) => {
    const [base, mine, theirs] = requests.map(({ fleet }) => fleet?.[robot]);
    return mine && theirs ? mergeFields(base, mine, theirs) : member;
  });
  const zones = mergeLists(...sites.map((site) => site.zones)).filter(
    (zone, index, all) => all.findIndex(({ name }) => name === zone.name) === index,
  );
  return { ...mergeFields(...sites), zones, request };
}

const PARTS = {
  name: "the name",
  map_id: "the map",
  zones: "zones",
  zone_order: "zones",
  robot: "the robot",
  fleet: "docks or robots",
  dock: "the dock",
  start: "the dock",
  keep_out: "keep-outs",
  tool_off: "tool-off areas",
  speed_limits: "speed limits",
  area: "the area",
  deadline: "the shift",
  metadata: "the shift",
  separation: "the shift",
};

/** In words, such as "zones and the robot". */
export function changesBetween(...sites) {
  const [before, after] = sites.map(({ request, ...rest }) => ({ ...rest, ...request }));
  const changed = namesIn(before, after).filter((name) => !areEqual(before[name], after[name]));
  const parts = new Set(changed.map((name) => PARTS[name] ?? "route options"));
  return new Intl.ListFormat("en-GB").format(parts);
}
