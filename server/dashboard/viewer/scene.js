// Fetches floors and plans, and turns them into paths that are ready to draw.
import { get } from "../common/client.js";
import { bearing, boundsOf, distance, middleOf, placed } from "../common/geometry.js";
import { machineOf } from "./machine.js";
import { polygonsOf, projectionOf } from "./projection.js";
import { pathOf } from "./sheet.js";
import { timelinesOf } from "./timeline.js";

const MOST_EARLIER_JOBS = 10;

const regionOf = (geojson, { projection, origin }) =>
  pathOf(polygonsOf(geojson, projection).flat(), origin);

function speckOf([ring]) {
  const bounds = boundsOf(ring);
  const at = middleOf(bounds);
  return { at, radius: distance(at, { x: bounds.left, y: bounds.top }) };
}

export async function loadFloor(mapId, signal) {
  const [map, ...collections] = await Promise.all(
    ["", "/floor?format=geojson", "/floor?format=obstacles"].map((part) =>
      get(`v1/maps/${mapId}${part}`, signal),
    ),
  );
  const projection = projectionOf(map.frame);
  const features = collections.flatMap((collection) => collection.features);
  const polygons = (type) =>
    polygonsOf(
      features.find(({ properties }) => properties.type === type),
      projection,
    );
  const [work, driveOnly] = [polygons("work"), polygons("drive_only")];
  const outline = [...work, ...driveOnly];
  const bounds = boundsOf(outline.flat(2));
  const origin = { x: bounds.left, y: bounds.bottom };
  const holes = outline.flatMap((rings) => rings.slice(1));
  return {
    map,
    projection,
    bounds,
    origin,
    free: pathOf(outline.flat(), origin),
    driveOnly: pathOf(driveOnly.flat(), origin),
    obstacles: [pathOf(holes, origin), pathOf(polygons("obstacle").flat(), origin)],
    specks: polygons("speck").map(speckOf),
    hasDriveOnly: driveOnly.length > 0,
    hasNorth: Boolean(map.frame.datum) || map.frame.crs !== "local",
  };
}

/** A track's poses, as stops that a sheet can draw. The robot faces along each step. */
const stopsOf = ({ poses }) =>
  poses.slice(1).flatMap(({ x, y, tool, jump, reverse }, before) => {
    const from = poses[before];
    const yaw = bearing(from, { x, y }) + (reverse ? Math.PI : 0);
    const action = jump ? "jump" : tool ? "cover" : "transit";
    return [
      { x: from.x, y: from.y, yaw, action: action === "cover" ? "spin" : action },
      { x, y, yaw, action },
    ];
  });

export const trackOf = (tracks, report, floor) => ({
  routes: tracks.map(stopsOf),
  missed: regionOf(report.missed, floor),
  zones: report.zones,
});

/** For each robot, the stops that it had passed: by the resumed job's plan, or by its tracks. */
async function stopsPassed({ job_id: jobId, progress }, request, signal) {
  if (!progress) return (await get(`v1/jobs/${jobId}/track`, signal)).tracks.map(stopsOf);
  const reached = new Map(progress.map(({ route, waypoint }) => [route, waypoint]));
  const isReached = ({ route, waypoint, isWaypoint }) =>
    isWaypoint && reached.get(route) === waypoint;
  const timelines = timelinesOf(await get(`v1/jobs/${jobId}/plan`, signal), request);
  return timelines.map(({ stops }) => stops.slice(0, stops.findLastIndex(isReached) + 1));
}

// What was driven before a resumed job, as far back as the jobs are still there.
async function drivenBefore({ resume }, signal, depth = 0) {
  if (!resume || depth === MOST_EARLIER_JOBS) return [];
  try {
    const { request } = await get(`v1/jobs/${resume.job_id}`, signal);
    const machine = machineOf(request.robot);
    const driven = (await stopsPassed(resume, request, signal)).map((stops) => ({
      stops,
      machine,
    }));
    return [...driven, ...(await drivenBefore(request, signal, depth + 1))];
  } catch (error) {
    if (error.code === "not_found") return [];
    throw error;
  }
}

export async function loadPlan(job, floor, signal) {
  const json = await get(`v1/jobs/${job.id}/plan`, signal);
  const ranks = (wanted) =>
    pathOf(
      json.partition.rectangles
        .filter(({ orientation }) => orientation === wanted)
        .map(({ corners }) => corners.map(([x, y]) => ({ x, y }))),
      floor.origin,
    );
  const timelines = timelinesOf(json, job.request);
  const machine = machineOf(job.request.robot);
  const toolOn = (stop, index, stops) =>
    job.request.robot.tool_overhang > 0 &&
    [stop, stops[index + 1]].some((end) => end?.action === "cover")
      ? placed(machine.tool, stop)
      : [];
  return {
    job,
    json,
    timelines,
    // With the floor. A robot may be allowed to leave it, and its tool to overhang.
    bounds: boundsOf([
      { x: floor.bounds.left, y: floor.bounds.bottom },
      { x: floor.bounds.right, y: floor.bounds.top },
      ...timelines.flatMap(({ stops }) => [...stops, ...stops.flatMap(toolOn)]),
    ]),
    drivenBefore: await drivenBefore(job.request, signal),
    finish: Math.max(0, ...timelines.map(({ stops }) => stops.at(-1).time)),
    machine,
    reverses: json.routes.some(({ waypoints }) => waypoints.some(({ reverse }) => reverse)),
    hasDarkStripes: timelines.some(({ stops }) => stops.some(({ isDark }) => isDark)),
    horizontalRanks: ranks("horizontal"),
    verticalRanks: ranks("vertical"),
    missed: regionOf(json.missed, floor),
    unreachable: regionOf(json.unreachable, floor),
  };
}
