// Where each robot is at a moment of the plan. A robot's trips follow each other with no pause.

const turnBetween = (from, to) => Math.atan2(Math.sin(to - from), Math.cos(to - from));

/** One list of stops for each robot that has a route. */
export function timelinesOf(plan, request) {
  const timelines = new Map();
  plan.routes.forEach(({ robot, trip, waypoints }, route) => {
    const turnRate = (request.robot.turn_rate_deg * Math.PI) / 180;
    if (!timelines.has(robot)) timelines.set(robot, { robot, turnRate, stops: [] });
    const { stops } = timelines.get(robot);
    const tripStart = stops.at(-1)?.time ?? 0;
    waypoints.forEach(({ x, y, yaw, t, action }, waypoint) => {
      stops.push({ x, y, yaw, action, time: tripStart + t, tripStart, trip, route, waypoint });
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

/** The pose, and as `index` the stop last reached. The robot turns first and then drives. */
export function poseAt({ stops, turnRate }, time) {
  const index = lastReached(stops, time);
  const [from, to] = [stops[index], stops[index + 1]];
  if (!to) return { index, x: from.x, y: from.y, yaw: from.yaw };
  const turn = turnBetween(from.yaw, to.yaw);
  const [elapsed, whole] = [time - from.time, to.time - from.time];
  const turning = Math.min(Math.abs(turn) / turnRate, whole);
  if (elapsed < turning) {
    return { index, x: from.x, y: from.y, yaw: from.yaw + (turn * elapsed) / turning };
  }
  const share = (elapsed - turning) / (whole - turning);
  const [x, y] = [from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)];
  return { index, x, y, yaw: to.yaw };
}
