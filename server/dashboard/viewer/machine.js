// The shapes of a request's robot, in its own frame: x ahead and y to the left, in metres.
// The robot may be half typed, so a value that makes no sense counts as left out.
import { ahead, boxOf, hullOf } from "../common/geometry.js";
import { FOOTPRINT_CLEARANCE } from "../common/defaults.js";

const DISC_CORNERS = 24;

const numberOr = (value, fallback) => (Number.isFinite(value) ? value : fallback);
const sizeOr = (value, fallback) => (Number.isFinite(value) && value >= 0 ? value : fallback);

const disc = (centre, radius) =>
  Array.from({ length: DISC_CORNERS }, (_, corner) =>
    ahead(centre, (2 * Math.PI * corner) / DISC_CORNERS, radius),
  );

/** The corners of a footprint, which may be a list or that list in a string. Null if neither. */
export function footprintOf({ footprint }) {
  try {
    const corners = typeof footprint === "string" ? JSON.parse(footprint) : footprint;
    const points = corners.map(([x, y]) => ({ x, y }));
    const isWhole = points.every(({ x, y }) => Number.isFinite(x) && Number.isFinite(y));
    return isWhole && hullOf(points).length >= 3 ? points : null;
  } catch {
    return null;
  }
}

function toolOf(robot, width) {
  const [x, y] = [numberOr(robot.tool_offset, 0), numberOr(robot.tool_side_offset, 0)];
  if (robot.tool_shape === "round") return disc({ x, y }, width / 2);
  const length = sizeOr(robot.tool_length, width);
  return boxOf({ x: x - length / 2, y: y - width / 2 }, { x: x + length / 2, y: y + width / 2 });
}

/** With no footprint, the body is the disc of the clearance, and has no `margin` round it. */
export function machineOf(robot) {
  const toolWidth = sizeOr(robot.tool_width, 0);
  const footprint = footprintOf(robot);
  const clearance = sizeOr(robot.clearance, footprint ? FOOTPRINT_CLEARANCE : toolWidth / 2);
  return {
    toolWidth,
    tool: toolOf(robot, toolWidth),
    body: footprint ? hullOf(footprint) : disc({ x: 0, y: 0 }, clearance),
    margin: footprint ? clearance : 0,
    turningRadius: sizeOr(robot.turning_radius, 0),
  };
}
