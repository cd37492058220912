// What goes on each sheet, from the bottom up: ground, swept floor, routes, and what moves.
import { robotColour } from "../common/theme.js";
import { poseAt } from "./timeline.js";

// A pass is drawn this share of the tool wide, within limits in pixels.
const PASS_WIDTH = { share: 0.13, least: 0.35, most: 2.5 };
const TRANSIT_SHARE = 0.75;
const LEAST_ROBOT_RADIUS = 8;
const SAME_SPOT_METRES = 0.001;
const BOLT = new Path2D("M1.5-6-4 1h3.5l-1 5L4-1H.5z");
const ARROW = new Path2D("M.62 0-.4-.48-.16 0-.4.48z");

const ZONE_STYLES = {
  area: { stroke: "area", width: 2, dash: [7, 5] },
  tool_off: { hatch: "tool_off", stroke: "tool_off", width: 1.5 },
  keep_out: { hatch: "keep_out", stroke: "keep_out", width: 1.5 },
};

export function paintGround(sheet, { floor, plan, layers }) {
  sheet.shape(floor.free, { fill: "floor" });
  sheet.shape(floor.driveOnly, { fill: "drive-only" });
  for (const { stops, toolWidth } of plan && layers.has("swept") ? plan.drivenBefore : []) {
    const width = toolWidth * sheet.view.scale;
    sheet.legs(stops, "cover", { stroke: "swept-before", width, cap: "square" });
  }
  if (!plan || !layers.has("ranks")) return;
  sheet.shape(plan.horizontalRanks, { fill: "horizontal-rank", stroke: "floor" });
  sheet.shape(plan.verticalRanks, { fill: "vertical-rank", stroke: "floor" });
}

/** Adds the floor swept between two moments. The sheet is opaque, and CSS makes it a tint. */
export function paintSwept(sheet, { plan, layers }, since, until) {
  if (!plan || !layers.has("swept")) return;
  for (const timeline of plan.timelines) {
    const [from, to] = [poseAt(timeline, since), poseAt(timeline, until)];
    const stops = timeline.stops.slice(from.index, to.index + 1);
    const moved = to.x !== stops.at(-1).x || to.y !== stops.at(-1).y;
    if (moved) stops.push({ ...to, action: timeline.stops[to.index + 1].action });
    const width = plan.toolWidth * sheet.view.scale;
    sheet.legs(stops, "cover", { stroke: robotColour(timeline.robot), width, cap: "square" });
  }
}

function paintLegs(sheet, plan, layers) {
  const wanted = PASS_WIDTH.share * plan.toolWidth * sheet.view.scale;
  const width = Math.max(PASS_WIDTH.least, Math.min(wanted, PASS_WIDTH.most));
  for (const { robot, stops } of plan.timelines) {
    const stroke = robotColour(robot);
    if (layers.has("transits")) {
      sheet.legs(stops, "transit", {
        stroke,
        width: TRANSIT_SHARE * width,
        dash: [3, 4],
        cap: "butt",
      });
    }
    if (layers.has("passes")) sheet.legs(stops, "cover", { stroke, width });
  }
}

export function paintRoutes(sheet, { floor, plan, layers }) {
  // Covers all but the floor, which hides ranks and tools that overhang a wall.
  sheet.context.fillStyle = sheet.colour("outside");
  sheet.context.fillRect(0, 0, sheet.view.size.width, sheet.view.size.height);
  // The cut leaves the outer half of the outline, and none of an edge with floor on both sides.
  sheet.shape(floor.free, { stroke: "wall", width: 2.4 });
  sheet.shape(floor.free, { fill: "floor", cut: true });
  if (plan && layers.has("unreachable")) sheet.shape(plan.unreachable, { hatch: "unreachable" });
  if (plan && layers.has("missed")) sheet.shape(plan.missed, { fill: "missed" });
  if (plan) paintLegs(sheet, plan, layers);
}

function paintBadge(sheet, point, colour, outline, emblem) {
  const { context } = sheet;
  const { x, y } = sheet.view.toScreen(point);
  context.save();
  context.translate(x, y);
  context.beginPath();
  outline(context);
  Object.assign(context, { fillStyle: sheet.colour(colour), strokeStyle: sheet.colour("floor") });
  context.lineWidth = 2;
  context.fill();
  context.stroke();
  context.fillStyle = sheet.colour("floor");
  emblem?.(context);
  context.restore();
}

const disc = (radius) => (context) => context.arc(0, 0, radius, 0, 2 * Math.PI);
const sameSpot = (a, b) => a && b && Math.hypot(a.x - b.x, a.y - b.y) < SAME_SPOT_METRES;

function paintStops(sheet, robots) {
  for (const { robot, start, dock } of robots) {
    if (start && !sameSpot(start, dock)) paintBadge(sheet, start, robotColour(robot), disc(6));
    if (!dock) continue;
    const shared = robots.some((other) => other.robot !== robot && sameSpot(other.dock, dock));
    paintBadge(
      sheet,
      dock,
      shared ? "text" : robotColour(robot),
      (context) => context.roundRect(-10, -10, 20, 20, 6),
      (context) => context.fill(BOLT),
    );
  }
}

function paintRobots(sheet, plan, time) {
  const radius = Math.max(LEAST_ROBOT_RADIUS, (plan.toolWidth * sheet.view.scale) / 2);
  for (const timeline of plan.timelines) {
    const pose = poseAt(timeline, time);
    paintBadge(sheet, pose, robotColour(timeline.robot), disc(radius), (context) => {
      context.rotate(-pose.yaw);
      context.scale(radius, radius);
      context.fill(ARROW);
    });
  }
}

export function paintMarks(sheet, { plan, marks, sketch, time }) {
  for (const { kind, path } of marks.zones) sheet.shape(path, ZONE_STYLES[kind]);
  paintStops(sheet, marks.robots);
  if (plan && time < plan.duration) paintRobots(sheet, plan, time);
  if (!sketch) return;
  sheet.shape(sketch.path, ZONE_STYLES[sketch.kind]);
  for (const corner of sketch.corners) paintBadge(sheet, corner, sketch.kind, disc(5));
}
