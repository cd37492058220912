// Where each robot is at a moment of the plan. Its times are those of the plan's clock.
//
// A timeline is a list of stops, between which position and yaw change evenly. So a spin has a stop
// of its own, and so has a wait, and an arc has many.
import { ahead, bearing, between, DEGREE, distance, turnBetween } from "../common/geometry.js";

const ARC_ERROR_METRES = 0.002; // the most that a chord may cut
const LEAST_SPIN = 0.25 * DEGREE; // a smaller kink comes from rounding
const LEAST_WAIT_SECONDS = 0.005; // and so does a shorter wait
const SHADE_BORDER = -0.3; // radians, as in the SVG: a stripe that heads right of this is dark

/** The poses on the way to the waypoint `to`, each with the share of the leg that is then done. */
function posesAlong(from, to) {
  const { curvature = 0, reverse = false } = to;
  const bend = 2 * Math.asin(Math.max(-1, Math.min((distance(from, to) * curvature) / 2, 1)));
  if (bend === 0) return [{ x: from.x, y: from.y, yaw: to.yaw, share: 0 }];
  const turn = reverse ? -bend : bend;
  const setOut = bearing(from, to) + (reverse ? Math.PI : 0) - turn / 2;
  const centre = ahead(from, setOut + Math.PI / 2, 1 / curvature);
  const chords = Math.ceil(Math.abs(turn) / Math.sqrt(8 * ARC_ERROR_METRES * Math.abs(curvature)));
  return Array.from({ length: chords }, (_, chord) => {
    const yaw = setOut + (turn * chord) / chords;
    return { ...ahead(centre, yaw - Math.PI / 2, 1 / curvature), yaw, share: chord / chords };
  });
}

/** The stops after `from`, but for the last. Their `action` is that of the way there. */
function stopsOnTheWay(from, to, turnRate) {
  const [setOut, ...rest] = posesAlong(from, to);
  const spin = Math.abs(turnBetween(from.yaw, setOut.yaw));
  const leaves = spin < LEAST_SPIN ? from.t : Math.min(from.t + spin / turnRate, to.t);
  return [
    ...(spin < LEAST_SPIN ? [] : [{ ...setOut, t: leaves, action: "spin" }]),
    ...rest.map((pose) => ({
      ...pose,
      t: leaves + pose.share * (to.t - leaves),
      action: actionOf(to),
    })),
  ];
}

const actionOf = ({ action, reverse }) => (reverse ? "reverse" : action);

/** Whether the leg to a waypoint is a stripe that is drawn dark. */
function endsDarkStripe({ action, edge, curvature, yaw, zone }, plan, request) {
  const pattern = request.zones?.[plan.zones?.[zone]?.index]?.pattern ?? request.pattern;
  const isStripe = pattern === "stripes" && request.method !== "oarp" && !edge && !curvature;
  return isStripe && action === "cover" && Math.sin(yaw - SHADE_BORDER) < 0;
}

/** One for each robot that has a route. A stop's `waypoint` is the one last reached. */
export function timelinesOf(plan, request) {
  const turnRate = request.robot.turn_rate_deg * DEGREE;
  const timelines = new Map();
  plan.routes.forEach(({ robot, trip, waypoints }, route) => {
    if (!timelines.has(robot)) timelines.set(robot, { robot, stops: [] });
    const { stops } = timelines.get(robot);
    // A plan from before plans had a clock has no waits, and no pause between trips.
    const tripStart = stops.at(-1)?.time ?? 0;
    const add = ({ x, y, yaw }, time, action, waypoint, isWaypoint = false) =>
      stops.push({ x, y, yaw, time, action, trip, route, waypoint, isWaypoint });
    waypoints.forEach((to, index) => {
      const from = waypoints[index - 1];
      const arrives = to.clock ?? tripStart + to.t;
      if (from) {
        const reached = stops.at(-1).time;
        const timeOf = ({ t }) => Math.max(reached, arrives - (to.t - t));
        if (timeOf(from) - reached > LEAST_WAIT_SECONDS) add(from, timeOf(from), "wait", index - 1);
        for (const stop of stopsOnTheWay(from, to, turnRate)) {
          add(stop, timeOf(stop), stop.action, index - 1);
        }
      }
      add(to, arrives, trip > 0 && !from ? "charge" : actionOf(to), index, true);
      stops.at(-1).isDark = endsDarkStripe(to, plan, request);
    });
  });
  return [...timelines.values()];
}

function lastReached(stops, time) {
  let [low, high] = [0, stops.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (stops[middle].time <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The pose, the `action` under way, and as `index` the stop last reached. */
export function poseAt({ stops }, time) {
  const index = lastReached(stops, time);
  const [from, to] = [stops[index], stops[index + 1]];
  if (!to || time < from.time) return { index, x: from.x, y: from.y, yaw: from.yaw };
  const share = (time - from.time) / (to.time - from.time);
  const yaw = from.yaw + share * turnBetween(from.yaw, to.yaw);
  return { index, ...between(from, to, share), yaw, action: to.action, isDark: to.isDark };
}
