// Between the draft's state and the jobs and sites of the API.
import { rounded } from "../common/geometry.js";
import {
  areEqual,
  dropDefaults,
  fingerprint,
  PACE_DEFAULTS,
  robotsOf,
  setSpareDocks,
  shortRequest,
  zoneId,
} from "../common/request.js";
import { setStart, shiftAfter, startOf, SUPPLIES, suppliesAt } from "../common/shift.js";
import { shapesIn } from "../viewer/places.js";
import { featuresOf } from "../viewer/projection.js";
import { poseAt } from "../viewer/timeline.js";

export const SHAPE_FIELDS = ["keep_out", "tool_off", "speed_limits", "area"];
const ADDED_TO_THE_SITES = ["keep_out", "tool_off", "speed_limits"];
const PLACE_FIELDS = ["start", "dock", "fleet", "zones", "guide_line", ...SHAPE_FIELDS];
// What a resumed job takes from the earlier one, unless it is sent as null.
const CARRIED = ["area", "zones", "outside", "separation"];
const CARRIED_BY_ROBOT = [
  ...["footprint", "clearance", "turning", "turning_radius", "reverse_speed", "reverses"],
  ...["tool_shape", "tool_length", "tool_offset", "tool_side_offset", "tool_overhang"],
  ...["max_speed", "acceleration", "turn_rate_deg", "battery_time", "battery_reserve"],
  ...["charge_time", "tank_area", "refill_time"],
];

const omit = (object, ...names) =>
  Object.fromEntries(Object.entries(object).filter(([name]) => !names.includes(name)));

const limitOf = ({ properties, ...feature }) => ({
  area: { ...feature, properties: omit(properties, "max_speed") },
  max_speed: properties.max_speed,
});

/** The value of a field that holds these features. It undoes shapesIn. */
export function shapesAs(field, features) {
  if (!features.length) return undefined;
  return field === "speed_limits" ? features.map(limitOf) : { type: "FeatureCollection", features };
}

/** What holds the start and the deadline. Those of a resumed job are for that job alone. */
export const shiftOf = ({ request, resume }) => resume?.shift ?? request;

const isOnce = ({ properties }) => Boolean(properties.once);
const withoutMark = (feature) => ({ ...feature, properties: omit(feature.properties, "once") });

const effectOf = ({ geometry, properties }) => [geometry.coordinates, properties.max_speed];

const gives = (request, name) =>
  [request, request.robot, ...robotsOf(request)].some((holder) => holder[name] !== undefined);

export const stateOfSite = ({ name, map_id, zones, request }) => ({
  name,
  request: { robot: {}, ...request, map_id, ...(zones?.length && { zones }) },
  resume: null,
});

/** A newer site, with what `earlier` had chosen for its next job. */
export function stateAfter(earlier, site) {
  const state = structuredClone(stateOfSite(site));
  const { request } = state;
  const before = earlier.request.zones ?? [];
  const skipped = before.filter(({ skip }) => skip).map(zoneId);
  const isWholeFloor = before.length > 0 && skipped.length === before.length;
  for (const zone of request.zones ?? [])
    zone.skip = isWholeFloor || skipped.includes(zoneId(zone));
  if (request.map_id !== earlier.request.map_id) return state;
  for (const field of SHAPE_FIELDS) {
    const once = shapesIn(earlier.request, field).filter(isOnce);
    if (once.length) request[field] = shapesAs(field, [...shapesIn(request, field), ...once]);
  }
  return { ...earlier, name: state.name, request };
}

export function siteOf({ name, request }) {
  const kept = omit(request, "map_id", "zones");
  for (const field of SHAPE_FIELDS) {
    const features = shapesIn(kept, field);
    if (features.some(isOnce))
      kept[field] = shapesAs(
        field,
        features.filter((one) => !isOnce(one)),
      );
  }
  const zones = (request.zones ?? []).map((zone) => omit(zone, "skip"));
  return { name, map_id: request.map_id, zones, request: kept };
}

/** Drops the webhook, which belongs to whoever sent the earlier job. */
export function stateOfJob(job, name) {
  const request = omit(shortRequest(job.request), "webhook", "site_id", "resume");
  if (!job.request.resume) return { name, request, resume: null };
  const robots = robotsOf(request).map((member, robot) => {
    const { battery_left, tank_left } = job.request.fleet?.[robot] ?? job.request.robot;
    const [start, dock] = [member.start ?? request.start, member.dock ?? request.dock];
    return { start, dock, battery_left, tank_left };
  });
  for (const holder of [request, request.robot, ...robotsOf(request)]) {
    delete holder.start;
    for (const [, left] of SUPPLIES) delete holder[left];
  }
  return { name, request, resume: { ...job.request.resume, robots, shift: shiftAfter(request) } };
}

/**
 * A site, with what one of its jobs chose for itself: zones, and where to go on from. `unseen` names
 * the job's other settings that the site has none of, and so the form does not show.
 */
export function stateOfSiteJob(site, job) {
  const state = structuredClone(stateOfSite(site));
  const { request } = state;
  const chosen = (job.request.zones ?? []).map(zoneId);
  for (const zone of request.zones ?? []) zone.skip = !chosen.includes(zoneId(zone));
  state.resume = stateOfJob(job).resume;
  if (state.resume) addKeepOuts(request, job);
  const [asked, shown] = [shortRequest(job.request), jobOf({ request })];
  dropDefaults(asked.robot, PACE_DEFAULTS);
  state.unseen = [...CARRIED, ...CARRIED_BY_ROBOT].filter(
    (name) => gives(asked, name) && !gives(shown, name),
  );
  return state;
}

/** Adds those of the job that the request lacks, to hold for one more job. */
export function addKeepOuts(request, job) {
  for (const field of ADDED_TO_THE_SITES) {
    const kept = shapesIn(request, field);
    const added = shapesIn(job.request, field)
      .filter((feature) => !kept.some((other) => areEqual(effectOf(feature), effectOf(other))))
      .map((feature) => ({ ...feature, properties: { ...feature.properties, once: true } }));
    if (added.length) request[field] = shapesAs(field, [...kept, ...added]);
  }
}

/** Places belong to a map; the robot and the options do not. */
export function stateOnMap({ request }, map, name) {
  const kept = omit(request, ...PLACE_FIELDS, "label", "sweep_angle_deg", "zone_order", "deadline");
  setStart(kept, undefined);
  setSpareDocks(kept, []);
  if (typeof kept.end === "object") delete kept.end;
  return { name, request: { ...kept, map_id: map.id }, resume: null };
}

/** The form may have a smaller battery or tank by now, or none. */
function setSupplies(request, holder, reached, unseen) {
  for (const [full, left] of SUPPLIES) {
    const most = holder[full] ?? request.robot[full] ?? (unseen.includes(full) ? Infinity : NaN);
    const value = Math.min(rounded(reached[left] ?? NaN, 4), most);
    holder[left] = Number.isFinite(value) ? value : undefined;
  }
}

function placeRobots(request, { resume, unseen = [] }) {
  robotsOf(request).forEach((member, robot) => {
    const dock = member.dock ?? request.dock;
    if (!resume) {
      // Or it would start at the dock of the map's file.
      if (dock && !member.start && !request.start) member.start = dock;
      return;
    }
    const reached = resume.robots[robot] ?? {};
    member.dock = dock ?? member.start ?? request.start ?? reached.dock;
    member.start = reached.start;
    setSupplies(request, request.fleet ? member : request.robot, reached, unseen);
  });
  if (!request.fleet || !resume) return;
  // A robot that has none of its own would take these, which held when the earlier job began.
  delete request.start;
  for (const [, left] of SUPPLIES) delete request.robot[left];
}

/** The draft shows all of the earlier keep-outs, so what the user has removed from it is gone. */
function addResume(request, { resume, unseen = [] }) {
  request.resume = { ...omit(resume, "robots", "shift", "moment"), keep_outs: "replace" };
  request.deadline = resume.shift.deadline ?? null;
  setStart(request, startOf(resume.shift));
  const isSeen = (name) => !unseen.includes(name);
  for (const name of CARRIED.filter(isSeen)) request[name] ??= null;
  for (const name of CARRIED_BY_ROBOT.filter(isSeen)) request.robot[name] ??= null;
}

/** The whole request, which needs no site. */
export function jobOf(state) {
  const request = structuredClone(state.request);
  placeRobots(request, state);
  const zones = request.zones?.filter(({ skip }) => !skip).map((zone) => omit(zone, "skip"));
  request.zones = zones?.length ? zones : undefined;
  if (!request.zones) delete request.zone_order;
  for (const field of SHAPE_FIELDS) {
    const features = shapesIn(request, field);
    if (features.some(isOnce)) request[field] = shapesAs(field, features.map(withoutMark));
  }
  if (state.resume) addResume(request, state);
  return request;
}

/** The same job, for a site that has been saved, which supplies the keep-outs that last. */
export function siteJobOf(state, siteId) {
  const request = { ...omit(jobOf(state), "map_id"), site_id: siteId };
  request.zones &&= request.zones.map(({ name }) => name);
  for (const field of ADDED_TO_THE_SITES) {
    request[field] = shapesAs(
      field,
      shapesIn(state.request, field).filter(isOnce).map(withoutMark),
    );
  }
  return request;
}

const stopOf = ({ x, y, yaw, length, width }) => [x, y, yaw, length, width];
const shapeOf = (geojson) => featuresOf(geojson).map(({ geometry }) => geometry.coordinates);

/** The same for two requests that ask for the same route, however each is spelt. */
export function essenceOf(whole, map) {
  const request = shortRequest(JSON.parse(JSON.stringify(whole)));
  dropDefaults(request.robot, PACE_DEFAULTS);
  for (const holder of [request, ...(request.fleet ?? [])]) {
    for (const stop of ["start", "dock"]) holder[stop] &&= stopOf(holder[stop]);
    if (request.resume) continue;
    if (areEqual(holder.dock, holder.start)) delete holder.dock;
    if (map.dock && areEqual(holder.start, stopOf(map.dock))) delete holder.start;
  }
  for (const field of SHAPE_FIELDS)
    request[field] = shapesIn(request, field).map(effectOf).map(fingerprint).sort();
  request.zones &&= request.zones.map((zone) => ({
    ...omit(zone, "id", "name"),
    area: shapeOf(zone.area),
  }));
  request.resume &&= omit(request.resume, "keep_outs");
  return fingerprint(omit(request, "label", "priority", "webhook", "metadata", "site_id"));
}

function robotAt({ job, machine }, timeline, time) {
  const { request } = job;
  const earlier = request.fleet?.[timeline.robot] ?? { ...request, ...request.robot };
  const { index, x, y, yaw } = poseAt(timeline, time);
  const { route, waypoint } = timeline.stops[index];
  const [first] = timeline.stops;
  return {
    progress: { route, waypoint },
    start: { x: rounded(x, 4), y: rounded(y, 4), yaw: rounded(yaw, 4) },
    dock: earlier.dock ?? { x: first.x, y: first.y },
    ...suppliesAt(timeline, time, earlier, machine.toolWidth),
  };
}

/** Each robot goes on from where the plan has it at `time`, with the charge and water it has left. */
export function resumeAt(plan, time) {
  const { id, request } = plan.job;
  const shift = shiftAfter(request, time);
  const resume = { job_id: id, progress: [], robots: [], shift, moment: time };
  for (const timeline of plan.timelines) {
    const { progress, ...robot } = robotAt(plan, timeline, time);
    resume.progress.push(progress);
    resume.robots[timeline.robot] = robot;
  }
  return resume;
}

/** What a deadline left, in a whole new shift of `request`, with full batteries and tanks. */
export function resumeNextShift(plan, request) {
  const resume = omit(resumeAt(plan, plan.finish), "moment");
  resume.robots.forEach((reached, robot) => {
    const earlier = plan.job.request.fleet?.[robot] ?? plan.job.request.robot;
    for (const [full, left] of SUPPLIES) reached[left] = earlier[full] ?? NaN;
  });
  return { ...resume, shift: shiftAfter(request) };
}

/** With no progress, the service goes by the tracks. */
export const resumeByTracks = ({ job }, request) => ({
  job_id: job.id,
  robots: [],
  shift: shiftAfter(request),
});
