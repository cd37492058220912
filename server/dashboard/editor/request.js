// Between the draft's state and the jobs and sites of the API.
import { rounded, sameSpot } from "../common/geometry.js";
import {
  areEqual,
  dropDefaults,
  fingerprint,
  PACE_DEFAULTS,
  robotsOf,
  shortRequest,
} from "../common/request.js";
import { featuresOf } from "../viewer/projection.js";
import { poseAt } from "../viewer/timeline.js";

export const SHAPE_FIELDS = ["keep_out", "tool_off", "area"];
const ADDED_TO_THE_SITES = ["keep_out", "tool_off"];
const PLACE_FIELDS = ["start", "dock", "fleet", "zones", "guide_line", ...SHAPE_FIELDS];
// What a resumed job takes from the earlier one, unless it is sent as null.
const CARRIED = ["area", "zones", "outside"];
const CARRIED_BY_ROBOT = [
  ...["footprint", "clearance", "turning", "turning_radius", "reverse_speed"],
  ...["tool_shape", "tool_length", "tool_offset", "tool_overhang"],
  ...["max_speed", "acceleration", "turn_rate_deg", "battery_time", "battery_reserve"],
];

export const collectionOf = (features) =>
  features.length ? { type: "FeatureCollection", features } : undefined;

const omit = (object, ...names) =>
  Object.fromEntries(Object.entries(object).filter(([name]) => !names.includes(name)));

const isOnce = ({ properties }) => Boolean(properties.once);
const withoutMark = (feature) => ({ ...feature, properties: omit(feature.properties, "once") });

const gives = (request, name) =>
  [request, request.robot, ...robotsOf(request)].some((holder) => holder[name] !== undefined);

export const stateOfSite = ({ name, map_id, zones, request }) => ({
  name,
  request: { robot: {}, ...request, map_id, ...(zones?.length && { zones }) },
  resume: null,
});

export function siteOf({ name, request }) {
  const kept = omit(request, "map_id", "zones");
  for (const field of SHAPE_FIELDS) {
    const features = featuresOf(kept[field]);
    if (features.some(isOnce)) kept[field] = collectionOf(features.filter((one) => !isOnce(one)));
  }
  const zones = (request.zones ?? []).map((zone) => omit(zone, "skip"));
  return { name, map_id: request.map_id, zones, request: kept };
}

/** Drops the webhook, which belongs to whoever sent the earlier job. */
export function stateOfJob(job, name) {
  const request = omit(shortRequest(job.request), "webhook", "site_id", "resume");
  if (!job.request.resume) return { name, request, resume: null };
  const robots = robotsOf(request).map((member) => ({
    start: member.start ?? request.start,
    dock: member.dock ?? request.dock,
    battery_left: member.battery_left ?? request.robot.battery_left,
  }));
  for (const holder of [request, request.robot, ...robotsOf(request)]) {
    delete holder.start;
    delete holder.battery_left;
  }
  return { name, request, resume: { ...job.request.resume, robots } };
}

/**
 * A site, with what one of its jobs chose for itself: zones, and where to go on from. `unseen` names
 * the job's other settings that the site has none of, and so the form does not show.
 */
export function stateOfSiteJob(site, job) {
  const state = structuredClone(stateOfSite(site));
  const { request } = state;
  const chosen = (job.request.zones ?? []).map(({ name }) => name);
  for (const zone of request.zones ?? []) zone.skip = !chosen.includes(zone.name);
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
    const kept = featuresOf(request[field]);
    const added = featuresOf(job.request[field])
      .filter(({ geometry }) => !kept.some((other) => areEqual(geometry, other.geometry)))
      .map((feature) => ({ ...feature, properties: { ...feature.properties, once: true } }));
    if (added.length) request[field] = collectionOf([...kept, ...added]);
  }
}

/** Places belong to a map; the robot and the options do not. */
export function stateOnMap({ request }, map, name) {
  const kept = omit(request, ...PLACE_FIELDS, "label", "sweep_angle_deg", "zone_order");
  if (typeof kept.end === "object") delete kept.end;
  return { name, request: { ...kept, map_id: map.id }, resume: null };
}

function placeRobots(request, resume) {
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
    (request.fleet ? member : request.robot).battery_left = reached.battery_left;
  });
  if (!request.fleet || !resume) return;
  // A robot that has none of its own would take these, which held when the earlier job began.
  delete request.start;
  delete request.robot.battery_left;
}

/** The draft shows all of the earlier keep-outs, so what the user has removed from it is gone. */
function addResume(request, { resume, unseen = [] }) {
  request.resume = { ...omit(resume, "robots"), keep_outs: "replace" };
  const isSeen = (name) => !unseen.includes(name);
  for (const name of CARRIED.filter(isSeen)) request[name] ??= null;
  for (const name of CARRIED_BY_ROBOT.filter(isSeen)) request.robot[name] ??= null;
}

/** The whole request, which needs no site. */
export function jobOf(state) {
  const request = structuredClone(state.request);
  placeRobots(request, state.resume);
  const zones = request.zones?.filter(({ skip }) => !skip).map((zone) => omit(zone, "skip"));
  request.zones = zones?.length ? zones : undefined;
  if (!request.zones) delete request.zone_order;
  for (const field of SHAPE_FIELDS) {
    const features = featuresOf(request[field]);
    if (features.some(isOnce)) request[field] = collectionOf(features.map(withoutMark));
  }
  if (state.resume) addResume(request, state);
  return request;
}

/** The same job, for a site that has been saved, which supplies the keep-outs that last. */
export function siteJobOf(state, siteId) {
  const request = { ...omit(jobOf(state), "map_id"), site_id: siteId };
  request.zones &&= request.zones.map(({ name }) => name);
  for (const field of ADDED_TO_THE_SITES) {
    request[field] = collectionOf(featuresOf(state.request[field]).filter(isOnce).map(withoutMark));
  }
  return request;
}

const shapeOf = (geojson) => featuresOf(geojson).map(({ geometry }) => geometry.coordinates);

/** The same for two requests that ask for the same route, however each is spelt. */
export function essenceOf(whole, map) {
  const request = shortRequest(JSON.parse(JSON.stringify(whole)));
  dropDefaults(request.robot, PACE_DEFAULTS);
  for (const holder of [request, ...(request.fleet ?? [])]) {
    if (!request.resume && sameSpot(holder.start, map.dock)) delete holder.start;
    for (const stop of ["start", "dock"])
      holder[stop] &&= [holder[stop].x, holder[stop].y, holder[stop].yaw];
    if (!request.resume && areEqual(holder.dock, holder.start)) delete holder.dock;
  }
  for (const field of SHAPE_FIELDS)
    request[field] = shapeOf(request[field]).map(fingerprint).sort();
  request.zones &&= request.zones.map((zone) => ({
    ...omit(zone, "name"),
    area: shapeOf(zone.area),
  }));
  request.resume &&= omit(request.resume, "keep_outs");
  return fingerprint(omit(request, "label", "priority", "webhook", "metadata", "site_id"));
}

function robotAt(timeline, time, earlier) {
  const { index, x, y, yaw } = poseAt(timeline, time);
  const { route, waypoint, trip, tripStart } = timeline.stops[index];
  const [first] = timeline.stops;
  const charge = trip === 0 ? earlier.battery_left : earlier.battery_time;
  const driven = Math.min(time, timeline.stops.at(-1).time) - tripStart;
  return {
    progress: { route, waypoint },
    start: { x: rounded(x, 4), y: rounded(y, 4), yaw: rounded(yaw, 4) },
    dock: earlier.dock ?? { x: first.x, y: first.y },
    battery_left: earlier.battery_time ? rounded(Math.max(0, charge - driven), 4) : undefined,
  };
}

/** Each robot goes on from where the plan has it at `time`, on the charge that it has left. */
export function resumeAt({ job, timelines }, time) {
  const resume = { job_id: job.id, progress: [], robots: [] };
  for (const timeline of timelines) {
    const earlier = job.request.fleet?.[timeline.robot] ?? { ...job.request, ...job.request.robot };
    const { progress, ...robot } = robotAt(timeline, time, earlier);
    resume.progress.push(progress);
    resume.robots[timeline.robot] = robot;
  }
  return resume;
}

/** With no progress, the service goes by the tracks. */
export const resumeByTracks = ({ job }) => ({ job_id: job.id, robots: [] });
