// The service words its errors and warnings for programmers. This words them for the dashboard's
// users, from their `code`, `field`, `at`, `values` and `choices`.
import { area, duration, number, percent } from "./format.js";

const FIELD_WORDS = {
  start: "start",
  dock: "dock",
  end: "end",
  "dock.yaw": "dock’s heading",
  "dock.length": "station’s length",
  "dock.width": "station’s width",
  "start.yaw": "heading at the start",
  "end.yaw": "heading at the end",
  name: "name",
  clearance: "clearance",
  footprint: "body",
  turning: "way of turning",
  tool_width: "tool width",
  tool_length: "tool length",
  tool_offset: "tool’s offset",
  tool_side_offset: "tool’s offset to the left",
  tool_overhang: "tool’s overhang",
  tool_shape: "tool’s shape",
  turning_radius: "turning radius",
  reverse_speed: "reversing speed",
  reverses: "choice of where to reverse",
  max_speed: "top speed",
  acceleration: "acceleration",
  turn_rate_deg: "turn rate",
  battery_time: "battery",
  battery_left: "remaining charge",
  battery_reserve: "battery’s reserve",
  charge_time: "time to charge",
  tank_area: "tank",
  tank_left: "tank at the start",
  refill_time: "time to refill",
  separation: "extra gap between robots",
  deadline: "time allowed",
  priority: "priority",
  robot: "robot",
  pattern: "pattern",
  coverage: "coverage",
  overlap: "overlap",
  sweep_angle_deg: "angle",
  guide_line: "guide line",
  stripe_directions: "way that the stripes run",
  stripe_shift: "move of the stripes",
  edge_passes: "number of edge passes",
  edge_order: "order of edge passes",
  edge_direction: "direction of edge passes",
  zone_order: "order of zones",
  area: "area",
  keep_out: "keep-out",
  tool_off: "tool-off area",
  max_items: "number of items",
  max_nodes: "number of nodes",
  crs: "coordinate system",
  datum: "place on Earth",
  resolution: "pixel size",
  origin: "image origin",
  unknown: "choice of unknown space",
  despeckle: "size of specks",
  speed_scale: "scale of the speed mask",
  level: "storey",
};

const robotWords = (robot, fleet) =>
  fleet?.[robot]?.name ? `“${fleet[robot].name}”` : `robot ${robot + 1}`;

/** Takes a field such as "request.fleet[1].dock" apart, and gives it words: "robot 2’s dock". */
function subjectOf(field, { zones, fleet }) {
  const [, list, index, name] = field.match(
    /^(?:request\.)?(?:(fleet|zones|speed_limits)\[(\d+)\]\.?)?(?:robot\.)?(.*)$/s,
  );
  const zone = list === "zones" && zones?.[index]?.name;
  const owner = {
    fleet: robotWords(Number(index), fleet),
    zones: zone ? `zone “${zone}”` : "a zone",
    speed_limits: `speed limit ${Number(index) + 1}`,
  }[list];
  if (!Object.hasOwn(FIELD_WORDS, name)) return { name, words: name ? undefined : owner };
  const words = owner ? `${owner}’s ${FIELD_WORDS[name]}` : `the ${FIELD_WORDS[name]}`;
  return { name, owner, words };
}

const metres = (length) => `${number(length, 3)} m`;
const placeOf = ({ x, y }) => `x ${number(x, 2)}, y ${number(y, 2)}`;
const andOthers = (others) => (others ? `, like ${others} more,` : "");

const MOST_LISTED = 8;

function listOf(labels, unnamed = 0) {
  const more = labels.length - MOST_LISTED;
  return new Intl.ListFormat("en-GB").format([
    ...labels.slice(0, MOST_LISTED).map((label) => `“${label}”`),
    ...(more > 0 ? [`${more} more`] : []),
    ...(unnamed > 0 ? [`${unnamed} with no name`] : []),
  ]);
}

const CORRECT_LABELS = "Correct any under “What was taken as what”";
const SHOWN = "The map shows where";
const IN_METRES = "Check that the map is in metres";
const PLACES_ASTRAY = "so the site’s zones, keep-outs and docks would be in the wrong place";

function blocked({ words, at, values }) {
  if (!at) return undefined;
  const stop = `${words} at ${placeOf(at)}`;
  if (values.distance) {
    const nearest = placeOf({ x: values.nearest_x, y: values.nearest_y });
    return `${stop} is ${metres(values.distance)} off the free floor. The nearest place that will do is ${nearest}`;
  }
  if (values.solid_width) {
    return `${stop} has no way to the floor for a solid tool of ${metres(values.solid_width)}. Move it into the open, or raise the tool’s overhang`;
  }
  if (values.clearance) {
    return `${stop} has no way to the floor with a clearance of ${metres(values.clearance)}. Move it into the open, or lower the clearance`;
  }
  return `the robot cannot get to or leave ${stop}: that is off its floor, its body or tool lies across a wall there, or it has no room to turn. Move it into the open, or turn it`;
}

function noRoom({ name, owner, values, fleet }) {
  if (name === "robot") {
    return `${robotWords(values.robot, fleet)} has no way to ${owner}. Choose another under “Swept by”`;
  }
  const nowhere = `no place on the floor is ${metres(values.clearance ?? 0)} from every wall`;
  const nothingLeft =
    "none of the floor that the robot can reach is to be swept. Check the zones, the area, the tool-off areas and the dock";
  return {
    clearance: `${nowhere}. ${IN_METRES}, or lower the clearance`,
    tool_overhang: `${nowhere}, as the solid tool needs. ${IN_METRES}, or raise the tool’s overhang`,
    keep_out: `${nowhere} and keep-out. Make the keep-outs smaller`,
    turning_radius:
      "the robot has no room to turn round. Check its body and turning radius, or give it a reversing speed",
    area: nothingLeft,
    zones: nothingLeft,
  }[name];
}

function batteryTooSmall({ words, fleet, values: { robot, needed, needed_for_all } }) {
  if (needed === undefined) return `${words} is too small for a robot to get home round the others`;
  if (robot !== undefined) {
    return `${words} is too small for ${robotWords(robot, fleet)} even to drive to its dock or its end. It needs ${duration(needed)}`;
  }
  return `the battery is too small to sweep anything and return to the dock. The nearest floor needs ${duration(needed)}, and the furthest about ${duration(needed_for_all)}`;
}

function deadlineTooShort({ fleet, values: { robot, needed } }) {
  const who = fleet?.length > 1 ? robotWords(robot, fleet) : "the robot";
  return `the time allowed is too short for ${who} even to drive to its dock or its end. That takes ${duration(needed)}`;
}

function robotsBlocked({ at, fleet, values: { robot, parked } }) {
  return `${robotWords(robot, fleet)} has no way past ${robotWords(parked, fleet)}, which stands at ${placeOf(at)}. ${SHOWN}. Move their docks apart or out of the passage, give them one dock, or lower the extra gap between them`;
}

function coverageShort({ name, words, values }) {
  const swept = `${percent(values.coverage)} of the reachable floor`;
  if (name === "battery_time") {
    return `some floor is too far from a dock for the battery, so the plan sweeps ${swept}. ${SHOWN}`;
  }
  const both = `the plan sweeps ${swept} and ${percent(values.open_coverage)} of the open floor`;
  return name === "coverage"
    ? `${both}, where ${percent(values.wanted)} and ${percent(values.open_wanted)} were wanted. ${SHOWN}`
    : `${words}${andOthers(values.others)} falls short: ${both}. ${SHOWN}`;
}

function optionIgnored({ name, words }) {
  const gridOnly = "the method “Grid only” drives the grid’s passes and nothing else";
  const noEdges = "the plan has no edge passes";
  const noRoomToFace = "the robot has no room to arrive facing that way";
  const reason = {
    coverage: gridOnly,
    edge_passes: gridOnly,
    pattern: gridOnly,
    guide_line: "only the pattern “Stripes” follows one",
    edge_order: noEdges,
    edge_direction: noEdges,
    "dock.yaw": noRoomToFace,
    "end.yaw": noRoomToFace,
    datum: "the map keeps the coordinates of its file",
    unknown: "the map does not say where space is unknown",
    level: "the map has no storeys",
  }[name];
  return reason && `${words} was ignored: ${reason}`;
}

function wrongScan({ distance, kept_walls }) {
  if (distance) return `this map’s walls have moved by ${number(distance, 1)} m, ${PLACES_ASTRAY}`;
  if (kept_walls === undefined)
    return `this map does not line up with the earlier one, ${PLACES_ASTRAY}`;
  return `only ${percent(kept_walls)} of this map’s walls are where they were, ${PLACES_ASTRAY}`;
}

function badField({ name, owner, field, words, values, detail }) {
  if (name === "pattern" || name === "method") {
    const choice =
      name === "method" ? "the method “Refined”" : `“Stripes” for ${owner ?? "the route"}`;
    return `a terminal steers by parallel lines. Choose ${choice} and plan again, or download a Shapefile`;
  }
  if (name === "format" && values.count === 0)
    return "the plan sweeps nothing, so it has no lines to steer by";
  if (name === "format") {
    return "this format needs longitude and latitude. Read the map again with its “Place on Earth”, and plan again";
  }
  if (name === "altitude" && values.waypoint) {
    return "a drone cannot fly a route that reverses. Plan with no reversing speed";
  }
  if (name === "robot" && owner) return `${owner} is given to a robot that is not in the fleet`;
  if (name === "map_id") return wrongScan(values);
  // The detail opens with the field's name, and goes on to say what is wrong with the value.
  return words && detail.startsWith(field) && `${words}${forTheForm(detail.slice(field.length))}`;
}

function badMap({ name, values }) {
  if (values.most) return undefined;
  return {
    resolution: "the image does not say how large a pixel is. Add its YAML file, or give the size",
    origin: "the map does not say where its lower left corner lies. Give its x, y and yaw",
    unknown:
      "the map has no free floor. White pixels are free: check its thresholds and any mask, or take unknown space as free",
  }[name];
}

// Each gives a sentence, or undefined where the service's detail serves.
const SENTENCES = {
  bad_field: badField,
  bad_map: badMap,
  no_room: noRoom,
  start_blocked: blocked,
  end_blocked: blocked,
  battery_too_small: batteryTooSmall,
  tank_too_small: ({ words, values }) =>
    `${words} is too small for a single pass. A tankful must work at least ${number(Math.ceil(100 * values.needed) / 100, 2)} m²`,
  deadline_too_short: deadlineTooShort,
  robots_blocked: robotsBlocked,
  too_large: ({ name, values }) =>
    name === "tool_width" &&
    values.cells &&
    "the floor is too large for so narrow a tool. Check that the tool width is in metres, or plan a smaller map",

  coverage_short: coverageShort,
  out_of_time: ({ values }) =>
    `time runs out with ${percent(values.coverage)} of the reachable floor swept. Allow more time or more robots, or leave the rest for the next shift`,
  option_ignored: optionIgnored,
  unreachable_floor: ({ values }) =>
    `${area(values.area)} of free floor are out of the robot’s reach. ${SHOWN}`,
  narrow_passage: ({ at, values }) =>
    `a gap of ${number(values.width, 2)} m at ${placeOf(at)} keeps the robot out of ${area(values.area)}. It needs ${metres(values.needed)}`,
  near_wall: ({ at, values }) =>
    `the start, dock or end at ${placeOf(at)} is nearer a wall than the clearance of ${metres(values.clearance)}, and so is the short leg that joins it`,
  moved_to_floor: ({ words, at, values }) =>
    `${words} at ${placeOf(at)} is ${metres(values.distance)} off the floor, so the route has it at ${placeOf({ x: values.nearest_x, y: values.nearest_y })}`,
  zone_off_floor: ({ name, words, values }) =>
    name
      ? `${words} lies outside the robot’s floor, and changes nothing`
      : `${words}${andOthers(values.others)} has no floor that the robot can sweep`,
  dock_off_floor: ({ words, at }) => words && `${words} at ${placeOf(at)} is not on the floor`,
  headland_narrow: ({ values }) =>
    `the robot needs ${values.needed} edge passes to turn on, and has ${values.given}, so its turns cross the ends of the stripes. Raise the number, or leave it empty`,
  angle_is_axes: () =>
    "most passes run across the angle, as that is quicker. For passes in one direction, choose “Stripes”",
  keep_out_dropped: ({ at, values }) =>
    at &&
    values.area &&
    `${area(values.area)} of the earlier job’s keep-outs, as at ${placeOf(at)}, were removed, so the robot may drive there`,

  assumed_metres: () =>
    "the map is too large for longitude and latitude, so it was read as metres. To confirm or change that, read it again with its “Coordinate system”",
  assumed_degrees: () =>
    "the map is so small that it was read as longitude and latitude. If it is in metres, read it again with “Coordinate system: local”",
  unknown_kept: () =>
    "the map has unknown space that its thresholds would make free. It was kept out of the floor; “Unknown space: Free” makes it floor",
  several_fields: () => "the file has several fields, and all were read. Pick one under “Field”",
  taken_as_floor: ({ choices, values }) =>
    `these areas are of no known kind, and were taken as floor: ${listOf(choices, values.unnamed)}. ${CORRECT_LABELS}`,
  obstacle_by_name: ({ choices }) =>
    `these were taken as obstacles by their labels: ${listOf(choices)}. ${CORRECT_LABELS}`,
  label_unclear: ({ choices }) =>
    `these labels could mean floor or an obstacle: ${listOf(choices)}. ${CORRECT_LABELS}`,
  area_inside_area: ({ choices }) =>
    `these shapes lie inside the work area, and were taken as obstacles: ${listOf(choices)}. ${CORRECT_LABELS}`,
  line_ignored: ({ choices }) =>
    `these lines were left out, so routes may cross them: ${listOf(choices)}. If one is in the way, name it under “Take as obstacles”`,
};

const ADVICE_ON_CURL = /(?:; with|,? as in|\s+With) curl\b.*$/s;
const QUOTE_OR_FIELD = /"[^"]*"|\b(?:robot\.[a-z_]+|[a-z]+(?:_[a-z]+)+)\b(?![.-]\w)/g;

const OPTION_LABELS = {
  crs: "Coordinate system",
  datum: "Place on Earth",
  resolution: "Pixel size",
  origin: "Image origin",
  unknown: "Unknown space",
  despeckle: "Remove specks up to",
  speed_scale: "Scale of a speed mask",
};
const OPTION = new RegExp(`\\b(${Object.keys(OPTION_LABELS).join("|")})=(\\S*\\w)`, "g");

/** A detail with the form's words for fields and options, and without its advice on curl. */
function forTheForm(detail, code) {
  const text = detail.replace(OPTION, (_, name, value) => `“${OPTION_LABELS[name]}: ${value}”`);
  // The names in a map's error are those of its files, and of what is in them.
  if (code === "bad_map") return text.replace(ADVICE_ON_CURL, "");
  return text.replace(QUOTE_OR_FIELD, (found) => subjectOf(found, {}).words ?? found);
}

/**
 * `message` is a warning, a Problem, or any error with a `message`. One with no `field`, `at` or
 * `values`, as all stored by earlier releases are, is shown as its detail. `zones` and `fleet` are
 * those of the request or the site that it is about.
 */
export function plainWords(message, { zones, fleet } = {}) {
  const { code, field = "", at, values, choices = [], detail = message.message } = message;
  const facts = {
    ...subjectOf(field, { zones, fleet }),
    field,
    at,
    values: values ?? {},
    choices,
    detail,
    fleet,
  };
  const sentence = (field || at || values) && SENTENCES[code]?.(facts);
  // A detail may begin with the name of a file, which keeps its case.
  const text = (sentence || forTheForm(detail, code)).replace(/^[a-z](?=[a-z]*[ ’'])/, (first) =>
    first.toUpperCase(),
  );
  return text.endsWith(".") || text.endsWith("?") ? text : `${text}.`;
}
