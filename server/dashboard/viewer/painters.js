// What goes on the sheets that seldom change, from the bottom up: ground, swept floor and routes.
import { robotColour } from "../common/theme.js";
import { poseAt } from "./timeline.js";

// A pass is drawn this share of the tool wide, within limits in pixels.
const PASS_WIDTH = { share: 0.13, least: 0.35, most: 2.5 };
const TRANSIT_SHARE = 0.75;
const REVERSE_SHARE = 1.4; // such legs are short, and must catch the eye
const PLAN_UNDER_TRACK = 0.4; // its opacity
const DASH = [3, 4];

export function paintGround(sheet, { floor, plan, layers }) {
  sheet.context.fillStyle = sheet.colour("outside");
  sheet.context.fillRect(0, 0, sheet.view.size.width, sheet.view.size.height);
  for (const obstacle of floor.obstacles) sheet.shape(obstacle, { fill: "obstacle" });
  sheet.shape(floor.free, { fill: "floor" });
  sheet.shape(floor.driveOnly, { fill: "drive-only" });
  for (const { stops, machine } of plan && layers.has("swept") ? plan.drivenBefore : []) {
    sheet.sweep(stops, machine.tool, "swept-before");
  }
  if (!plan || !layers.has("ranks")) return;
  sheet.within(floor.free, () => {
    sheet.shape(plan.horizontalRanks, { fill: "horizontal-rank", stroke: "floor" });
    sheet.shape(plan.verticalRanks, { fill: "vertical-rank", stroke: "floor" });
  });
}

/** Adds the floor swept between two moments. The sheets are opaque, and CSS makes them tints. */
export function paintSwept({ swept, dark }, { plan, layers }, since, until) {
  if (!plan || !layers.has("swept")) return;
  for (const timeline of plan.timelines) {
    const [from, to] = [poseAt(timeline, since), poseAt(timeline, until)];
    const stops = [...timeline.stops.slice(from.index, to.index + 1), to];
    const colour = robotColour(timeline.robot);
    swept.sweep(stops, plan.machine.tool, colour);
    if (layers.has("dark")) dark.sweep(stops, plan.machine.tool, colour, ({ isDark }) => isDark);
  }
}

function paintLegs(sheet, { plan, track, layers }) {
  const wanted = PASS_WIDTH.share * plan.machine.toolWidth * sheet.view.scale;
  const width = Math.max(PASS_WIDTH.least, Math.min(wanted, PASS_WIDTH.most));
  const thin = { width: TRANSIT_SHARE * width, dash: DASH };
  const isTracked = track && layers.has("track");
  sheet.context.globalAlpha = isTracked ? PLAN_UNDER_TRACK : 1;
  for (const { robot, stops } of plan.timelines) {
    const stroke = robotColour(robot);
    if (layers.has("transits")) sheet.legs(stops, "transit", { stroke, ...thin });
    if (layers.has("passes")) sheet.legs(stops, "cover", { stroke, width });
    if (layers.has("reversing")) {
      sheet.legs(stops, "reverse", { stroke: "reverse", width: REVERSE_SHARE * width });
    }
  }
  sheet.context.globalAlpha = 1;
  for (const stops of isTracked ? track.routes : []) {
    sheet.legs(stops, "transit", { stroke: "track", ...thin });
    sheet.legs(stops, "cover", { stroke: "track", width });
  }
}

export function paintRoutes(sheet, scene) {
  const { floor, plan, track, layers } = scene;
  // The cut leaves the outer half of the outline, and none of an edge with floor on both sides.
  sheet.shape(floor.free, { stroke: "wall", width: 2.4 });
  sheet.shape(floor.free, { fill: "floor", cut: true });
  if (!plan) return;
  if (layers.has("unreachable")) sheet.shape(plan.unreachable, { hatch: "unreachable" });
  if (layers.has("missed") && track && layers.has("track")) {
    // What the plan would have swept must not show through.
    sheet.shape(track.missed, { fill: "floor" });
    sheet.shape(track.missed, { fill: "missed", opacity: 0.55 });
  } else if (layers.has("missed")) sheet.shape(plan.missed, { fill: "missed" });
  paintLegs(sheet, scene);
}
