// Puts two people's changes of one site together.
import { areEqual } from "../common/request.js";
import { featuresOf } from "../viewer/projection.js";
import { collectionOf, SHAPE_FIELDS } from "./request.js";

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

/** All three are as siteOf gives them. A keep-out that both moved is kept in both places. */
export function mergeSites(...sites) {
  const requests = sites.map(({ request }) => request);
  const request = mergeFields(...requests);
  request.robot = mergeFields(...requests.map(({ robot }) => robot));
  for (const field of SHAPE_FIELDS) {
    request[field] = collectionOf(mergeLists(...requests.map((one) => featuresOf(one[field]))));
  }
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
  area: "the area",
};

/** In words, such as "zones and the robot". */
export function changesBetween(...sites) {
  const [before, after] = sites.map(({ request, ...rest }) => ({ ...rest, ...request }));
  const changed = namesIn(before, after).filter((name) => !areEqual(before[name], after[name]));
  const parts = new Set(changed.map((name) => PARTS[name] ?? "route options"));
  return new Intl.ListFormat("en-GB").format(parts);
}
