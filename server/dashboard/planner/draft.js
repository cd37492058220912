// The job request that is being edited. It is a real request, so one that was made through the API
// keeps the fields for which the form has no place.
import { polygonsOf } from "../viewer/projection.js";
import { poseAt } from "../viewer/timeline.js";

export const ZONE_LABELS = { area: "Area", keep_out: "Keep-out", tool_off: "Tool off" };

const DEFAULTS = {
  coverage: "auto",
  method: "refined",
  solver: "matching",
  effort: "normal",
  end: "dock",
  seed: 0,
  overlap: 0,
  edge_passes: 0,
  priority: 0,
};
const PLACES = ["start", "dock", "fleet", "resume", ...Object.keys(ZONE_LABELS)];

const sameSpot = (a, b) => a && b && a.x === b.x && a.y === b.y;
const rounded = (value) => Number(value.toFixed(4));

function dropDefaults(object, defaults) {
  for (const [name, value] of Object.entries(object)) {
    if (value === null || JSON.stringify(value) === JSON.stringify(defaults[name])) {
      delete object[name];
    }
  }
}

/** A job's request without what the service filled in, so that a change carries through. */
export function shortRequest(canonical) {
  const request = structuredClone(canonical);
  const { robot, start, dock, end } = canonical;
  for (const own of request.fleet ?? [request]) {
    // A resumed job's dock does not default to its start.
    if (!canonical.resume && !(dock && canonical.fleet) && sameSpot(own.dock, own.start)) {
      delete own.dock;
    }
  }
  for (const own of request.fleet ?? []) {
    const leftByDefault =
      robot.battery_left === robot.battery_time ? own.battery_time : robot.battery_left;
    dropDefaults(own, { ...robot, start, dock, end, battery_left: leftByDefault });
  }
  dropDefaults(request.robot, {
    clearance: robot.tool_width / 2,
    battery_left: robot.battery_time,
  });
  dropDefaults(request, DEFAULTS);
  return request;
}

export class Draft {
  request = { robot: {} };
  onChange = null;

  get robots() {
    return this.request.fleet ?? [this.request];
  }

  /** The places where robots charge, each once. */
  get docks() {
    const { start, dock, resume } = this.request;
    const all = this.robots.map(
      (own) => own.dock ?? dock ?? (resume ? null : (own.start ?? start)),
    );
    return all.filter(
      (point, index) => point && all.findIndex((p) => sameSpot(p, point)) === index,
    );
  }

  /** Someone else's receiver should not hear of jobs made from here. */
  load(job) {
    this.request = shortRequest(job.request);
    delete this.request.webhook;
    this.onChange();
  }

  /** Places belong to a map; the robot and the options do not. */
  moveToMap(mapId) {
    if (this.request.map_id === mapId) return;
    const count = this.robots.length;
    for (const name of PLACES) delete this.request[name];
    if (typeof this.request.end === "object") delete this.request.end;
    this.request.map_id = mapId;
    this.setRobotCount(count);
  }

  /** `path` is such as "robot.tool_width". */
  get(path) {
    return path.split(".").reduce((object, name) => object?.[name], this.request);
  }

  set(path, value) {
    const [name, inner] = path.split(".");
    const holder = inner ? this.request[name] : this.request;
    if (value === undefined) delete holder[inner ?? name];
    else holder[inner ?? name] = value;
  }

  setRobotCount(count) {
    const { request, docks } = this;
    if (count > 1 || request.fleet) {
      request.fleet = Array.from({ length: count }, (_, robot) => request.fleet?.[robot] ?? {});
    }
    if (docks.length) this.setDocks(docks.slice(0, count));
    else this.onChange();
  }

  /** Deals the docks out to the robots, which start there unless they are in mid-job. */
  setDocks(docks) {
    const field = this.request.resume ? "dock" : "start";
    for (const holder of [this.request, ...this.robots]) {
      delete holder.dock;
      delete holder[field];
    }
    if (docks.length)
      this.robots.forEach((own, robot) => {
        own[field] = docks[robot % docks.length];
      });
    this.onChange();
  }

  /** Once each robot has a dock, a new one replaces the oldest. */
  addDock({ x, y }) {
    const dock = { x: Number(x.toFixed(2)), y: Number(y.toFixed(2)) };
    this.setDocks([...this.docks, dock].slice(-this.robots.length));
  }

  zones(kind) {
    return polygonsOf(this.request[kind]);
  }

  setZones(kind, coordinates) {
    this.set(kind, coordinates.length ? { type: "MultiPolygon", coordinates } : undefined);
    this.onChange();
  }

  /** Each robot goes on from where the plan has it at `time`, on the charge that it has left. */
  resumeFrom({ job, timelines }, time) {
    const progress = [];
    for (const timeline of timelines) {
      const { index, x, y, yaw } = poseAt(timeline, time);
      const { route, waypoint, trip, tripStart } = timeline.stops[index];
      progress.push({ route, waypoint });
      const own = this.robots[timeline.robot];
      if (!own) continue;
      const earlier = job.request.fleet?.[timeline.robot] ?? {
        ...job.request,
        ...job.request.robot,
      };
      const [first] = timeline.stops;
      own.start = { x: rounded(x), y: rounded(y), yaw: rounded(yaw) };
      own.dock = earlier.dock ?? { x: first.x, y: first.y };
      if (earlier.battery_time === null) continue;
      const charge = trip === 0 ? earlier.battery_left : earlier.battery_time;
      const driven = Math.min(time, timeline.stops.at(-1).time) - tripStart;
      (this.request.fleet ? own : this.request.robot).battery_left = rounded(
        Math.max(0, charge - driven),
      );
    }
    this.request.resume = { job_id: job.id, progress };
    this.onChange();
  }

  /** Back to the whole floor, from the docks, fully charged. */
  stopResuming() {
    const { docks } = this;
    delete this.request.resume;
    for (const holder of [this.request.robot, ...this.robots]) delete holder.battery_left;
    this.setDocks(docks);
  }
}
