// Puts two people's changes of one site together.
import { areEqual, fingerprint, robotsOf, zoneId } from "../common/request.js";
import { docksOf, shapesIn } from "../viewer/places.js";
import { freeName, setDocks } from "./edits.js";
import { SHAPE_FIELDS, shapesAs } from "./request.js";

// Each merge here takes `versions`, which are [base, mine, theirs], and calls `clash` where it
// cannot keep both changes.

const namesIn = (...objects) => [...new Set(objects.flatMap((one) => Object.keys(one ?? {})))];
const fieldOf = (versions, name) => versions.map((version) => version?.[name]);
const partOf = (name) => PARTS[name] ?? "route options";
export const inWords = (parts) => new Intl.ListFormat("en-GB").format(new Set(parts));

/** Where both changed it, mine counts. */
function mergeValues([base, mine, theirs], clash) {
  if (areEqual(base, mine)) return theirs;
  if (!areEqual(base, theirs) && !areEqual(mine, theirs)) clash();
  return mine;
}

/** `merges` has a function for each field that is not merged as one value. */
function mergeFields(versions, clash, merges = {}) {
  const entries = namesIn(...versions).map((name) => {
    const merge = Object.hasOwn(merges, name) ? merges[name] : mergeValues;
    return [name, merge(fieldOf(versions, name), () => clash(name))];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** Items with one key are told apart by their order. */
function keyed(list, keyOf) {
  const items = new Map();
  for (const item of list) {
    let key = keyOf(item);
    while (items.has(key)) key += "\0";
    items.set(key, item);
  }
  return items;
}

/** The order of whoever changed it. What only the other has follows the item that it followed there. */
function mergeOrders(lists, clash) {
  const [base, mine, theirs] = lists.map((list) => [...list.keys()]);
  const shared = (keys) => keys.filter((key) => lists.every((list) => list.has(key)));
  const isMine = areEqual(mergeValues([base, mine, theirs].map(shared), clash), shared(mine));
  const [order, other] = isMine ? [mine, theirs] : [theirs, mine];
  other.forEach((key, index) => {
    if (order.includes(key)) return;
    const isLast = other.slice(index).every((later) => !order.includes(later));
    order.splice(isLast ? order.length : order.indexOf(other[index - 1]) + 1, 0, key);
  });
  return order;
}

/** An item that one removed and the other changed stays. */
function mergeItems([base, mine, theirs], clash, merges) {
  if (mine && theirs) return mergeFields([base, mine, theirs], clash, merges);
  const left = mine ?? theirs;
  if (areEqual(left, base)) return undefined;
  if (base) clash();
  return left;
}

function mergeZones(versions, clash) {
  const lists = versions.map((zones) => keyed(zones, zoneId));
  const zones = mergeOrders(lists, () => clash("the order of the zones")).flatMap((key) => {
    const alike = lists.map((list) => list.get(key));
    return mergeItems(alike, () => clash(`zone “${(alike[1] ?? alike[2]).name}”`)) ?? [];
  });
  // Of two with one name, the saved one keeps it: jobs may ask for it by that name.
  const isSaved = (zone) => lists[2].get(zoneId(zone))?.name === zone.name;
  for (const [index, zone] of zones.entries()) {
    const others = zones.toSpliced(index, 1);
    if (!isSaved(zone) && others.some(({ name }) => name === zone.name))
      zones[index] = { ...zone, id: zoneId(zone), name: freeName(others, zone.name) };
  }
  return zones;
}

/** A shape is known by where it lies, so one that both moved is kept in both places. */
function mergeShapes(versions, clash) {
  const lists = versions.map((shapes) => keyed(shapes, ({ geometry }) => fingerprint(geometry)));
  const [base, mine, theirs] = lists;
  const hasMore = (list, than) => [...list.keys()].some((key) => !than.has(key));
  const bothTook = hasMore(base, new Map([...mine, ...theirs]));
  if (bothTook && (hasMore(mine, base) || hasMore(theirs, base))) clash();
  return mergeOrders(lists, clash).flatMap(
    (key) =>
      mergeItems(
        lists.map((list) => list.get(key)),
        clash,
        { properties: mergeFields },
      ) ?? [],
  );
}

function mergeFleets(versions, clash) {
  const length = mergeValues(fieldOf(versions, "length"), clash);
  if (length === undefined) return undefined;
  const most = Math.max(...versions.map((fleet = []) => fleet.length));
  const members = Array.from({ length: most }, (_, robot) => {
    const alike = fieldOf(versions, robot);
    return mergeItems(alike, clash) ?? alike[1] ?? alike[2];
  });
  return members.slice(0, length);
}

function mergeRequests(requests, clash) {
  const nothing = () => undefined;
  const request = mergeFields(requests, (name) => clash(partOf(name)), {
    ...Object.fromEntries(SHAPE_FIELDS.map((field) => [field, nothing])),
    robot: mergeFields,
    metadata: mergeFields,
    fleet: mergeFleets,
  });
  for (const field of SHAPE_FIELDS) {
    const shapes = requests.map((one) => shapesIn(one, field));
    request[field] = shapesAs(
      field,
      mergeShapes(shapes, () => clash(partOf(field))),
    );
  }
  // Another number of robots deals the docks out anew, so they cannot be merged robot by robot.
  if (new Set(requests.map((one) => robotsOf(one).length)).size > 1)
    setDocks(
      request,
      mergeValues(requests.map(docksOf), () => clash(partOf("dock"))),
    );
  return request;
}

/** The sites are base, mine and theirs, as siteOf gives them. `clashes` name what both changed. */
export function mergeSites(...sites) {
  const clashes = [];
  const clash = (words) => clashes.push(words);
  const site = mergeFields(structuredClone(sites), (name) => clash(partOf(name)), {
    zones: (versions) => mergeZones(versions, clash),
    request: (versions) => mergeRequests(versions, clash),
  });
  return { site, clashes };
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
  metadata: "the shift or spare docks",
  separation: "the shift",
};

/** In words, such as "zones and the robot". */
export function changesBetween(...sites) {
  const [before, after] = sites.map(({ request, ...rest }) => ({ ...rest, ...request }));
  const changed = namesIn(before, after).filter((name) => !areEqual(before[name], after[name]));
  return inWords(changed.map(partOf));
}
