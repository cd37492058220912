// Fetches floors and plans, and turns them into paths that are ready to draw.
import { get } from "../common/client.js";
import { polygonsOf, projectionOf } from "./projection.js";
import { timelinesOf } from "./timeline.js";

const MOST_EARLIER_JOBS = 10;

/** Paths hold single precision, so their points count from `origin`, a corner of the floor. */
export function pathOf(rings, origin) {
  const path = new Path2D();
  for (const ring of rings) {
    ring.forEach(([x, y], index) => path[index ? "lineTo" : "moveTo"](x - origin.x, y - origin.y));
    // Closing a subpath costs time in the length of the whole path; a line back does not.
    path.lineTo(ring[0][0] - origin.x, ring[0][1] - origin.y);
  }
  return path;
}

export const ringsInMetres = (geojson, projection) =>
  polygonsOf(geojson)
    .flat()
    .map((ring) => ring.map(projection.toMetres));

function boundsOf(rings) {
  const bounds = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
  for (const [x, y] of rings.flat()) {
    bounds.left = Math.min(bounds.left, x);
    bounds.right = Math.max(bounds.right, x);
    bounds.bottom = Math.min(bounds.bottom, y);
    bounds.top = Math.max(bounds.top, y);
  }
  return bounds;
}

export async function loadFloor(mapId, signal) {
  const map = await get(`v1/maps/${mapId}`, signal);
  const { features } = await get(`v1/maps/${mapId}/floor?format=geojson`, signal);
  const projection = projectionOf(map.frame);
  const rings = (type) =>
    ringsInMetres(
      features.find(({ properties }) => properties.type === type),
      projection,
    );
  const outline = [...rings("work"), ...rings("drive_only")];
  const bounds = boundsOf(outline);
  const origin = { x: bounds.left, y: bounds.bottom };
  const [free, driveOnly] = [pathOf(outline, origin), pathOf(rings("drive_only"), origin)];
  return { map, projection, bounds, origin, free, driveOnly };
}

// The waypoints that a resumed job's robots had passed, as far back as the jobs are still there.
async function drivenBefore({ resume }, signal, depth = 0) {
  if (!resume || depth === MOST_EARLIER_JOBS) return [];
  try {
    const { request } = await get(`v1/jobs/${resume.job_id}`, signal);
    const plan = await get(`v1/jobs/${resume.job_id}/plan`, signal);
    const reached = new Map(resume.progress.map(({ route, waypoint }) => [route, waypoint]));
    const driven = timelinesOf(plan, request).map(({ stops }) => {
      const last = stops.findLastIndex(({ route, waypoint }) => reached.get(route) === waypoint);
      return { stops: stops.slice(0, last + 1), toolWidth: request.robot.tool_width };
    });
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
        .map(({ corners }) => corners),
      floor.origin,
    );
  const region = (geojson) => pathOf(ringsInMetres(geojson, floor.projection), floor.origin);
  const timelines = timelinesOf(json, job.request);
  return {
    job,
    json,
    timelines,
    drivenBefore: await drivenBefore(job.request, signal),
    duration: Math.max(0, ...timelines.map(({ stops }) => stops.at(-1).time)),
    toolWidth: job.request.robot.tool_width,
    horizontalRanks: ranks("horizontal"),
    verticalRanks: ranks("vertical"),
    missed: region(json.missed),
    unreachable: region(json.unreachable),
  };
}

const ZONES = ["area", "tool_off", "keep_out"];

/** The docks, starts and zones of a request. A plan shows where the planner chose a dock. */
export function marksOf(request, floor, plan) {
  const robots = (request.fleet ?? [{}]).map((own, robot) => {
    const start = own.start ?? request.start ?? floor.map.dock;
    const chosen = plan?.timelines.find((timeline) => timeline.robot === robot)?.stops[0];
    return { robot, start, dock: own.dock ?? request.dock ?? start ?? chosen };
  });
  const zones = ZONES.flatMap((kind) =>
    polygonsOf(request[kind]).map((coordinates) => {
      const rings = ringsInMetres({ type: "Polygon", coordinates }, floor.projection);
      return { kind, path: pathOf(rings, floor.origin) };
    }),
  );
  return { robots, zones };
}
