// The top sheet, which is painted on every frame: places, docks, robots and the editor's handles.
import { ahead, boxOf, DEGREE, distance, innerSpan, middleOf, placed } from "../common/geometry.js";
import { ROBOT_COLOURS, robotColour } from "../common/theme.js";
import { speedText } from "./places.js";
import { poseAt } from "./timeline.js";

const LEAST_ROBOT_PIXELS = 8; // its radius; a smaller body is drawn as a badge
const LEAST_STRIPE_PIXELS = 22;
const SAME_SPOT_METRES = 0.001;
const LABEL = {
  font: "600 12px Inter, system-ui, sans-serif",
  padding: 6,
  height: 19,
  longest: 24,
};
const BOLT = new Path2D("M1.5-6-4 1h3.5l-1 5L4-1H.5z");
const ARROW = new Path2D("M.62 0-.4-.48-.16 0-.4.48z");
const NOSE = new Path2D("M22 0 13.5-6v12z");

const STYLES = {
  zone: { stroke: "zone", width: 1.5 },
  area: { stroke: "area", width: 2, dash: [7, 5] },
  tool_off: { hatch: "tool_off", stroke: "tool_off", width: 1.5 },
  speed_limits: { stroke: "speed_limits", width: 2, dash: [10, 3], tint: 0.14 },
  keep_out: { hatch: "keep_out", stroke: "keep_out", width: 1.5 },
  wall: { stroke: "keep_out", width: 4 },
  guide: { stroke: "guide", width: 2.5 },
};

function paintDisc(sheet, point, colour, radius, emblem) {
  sheet.badge(point, colour, (context) => {
    context.arc(0, 0, radius, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
    context.fillStyle = context.strokeStyle;
    emblem?.(context);
  });
}

/** Shows the first of `texts` that fits the width, in pixels. */
function paintLabel(sheet, point, colour, texts, width = Infinity) {
  sheet.badge(point, colour, (context) => {
    Object.assign(context, { font: LABEL.font, textAlign: "center", textBaseline: "middle" });
    const widthOf = (text) => context.measureText(text).width + 2 * LABEL.padding;
    const text = texts
      .map((whole) => (whole.length > LABEL.longest ? `${whole.slice(0, LABEL.longest)}…` : whole))
      .find((candidate) => candidate && widthOf(candidate) <= width);
    if (!text) return;
    context.roundRect(-widthOf(text) / 2, -LABEL.height / 2, widthOf(text), LABEL.height, 6);
    context.fill();
    context.fillStyle = context.strokeStyle;
    context.fillText(text, 0, 1);
  });
}

function paintShape(sheet, { kind, parts, isLine, skip }, { tinted }) {
  const style = { ...STYLES[kind], ...(skip && { dash: [3, 4], opacity: 0.6 }) };
  if (isLine) sheet.lines(parts.flat(), style);
  else {
    const opacity = tinted ?? style.tint;
    if (opacity) sheet.rings(parts.flat(), { fill: style.stroke, opacity });
    sheet.rings(parts.flat(), style);
  }
}

/** A room's outline is simple, so it strays beyond the walls. There it is faint. */
function paintZones(sheet, zones, { floor, plan }) {
  if (!zones.length) return;
  for (const { parts } of zones) sheet.rings(parts.flat(), { stroke: "zone", opacity: 0.15 });
  sheet.within(floor.free, () => {
    for (const zone of zones) paintShape(sheet, zone, { tinted: zone.skip || plan ? 0 : 0.07 });
  });
}

const spans = new WeakMap(); // of each place's parts, as finding one is too slow for every frame

function textsOf({ kind, name, speed }) {
  if (kind === "zone") return [name, name.match(/\d+$/)?.[0] ?? [...name].slice(0, 2).join("")];
  if (kind !== "speed_limits") return name ? [name] : [];
  return [name && `${speedText(speed)} ${name}`, speedText(speed), String(speed ?? "")];
}

function paintName(sheet, place) {
  const { kind, parts, isLine, skip } = place;
  const texts = textsOf(place);
  if (!parts.length) return;
  if (kind === "guide") {
    parts[0][0].forEach((end, order) => paintLabel(sheet, end, "guide", ["AB"[order]]));
  } else if (!isLine && texts.length) {
    if (!spans.has(parts)) spans.set(parts, innerSpan(parts.flat()));
    const span = spans.get(parts);
    const colour = skip ? "faint" : STYLES[kind].stroke;
    paintLabel(sheet, span, colour, texts, span.width * sheet.view.scale);
  }
}

/** Lines that show which way the stripes will run. */
function paintDirection(sheet, floor, { angle, through, within }, toolWidth) {
  const { left, bottom, right, top } = floor.bounds;
  const middle = middleOf(floor.bounds);
  const reach = Math.hypot(right - left, top - bottom) / 2 + distance(through ?? middle, middle);
  const { size, scale, centre } = sheet.view;
  const least = LEAST_STRIPE_PIXELS / scale;
  const spacing = toolWidth > 0 ? toolWidth * Math.ceil(least / toolWidth) : least;
  const [base, across] = [through ?? middle, angle + 90 * DEGREE];
  const offset = (centre.x - base.x) * Math.cos(across) + (centre.y - base.y) * Math.sin(across);
  const half = Math.ceil(Math.hypot(size.width, size.height) / 2 / scale / spacing);
  const lines = Array.from({ length: 2 * half + 1 }, (_, line) => {
    const point = ahead(base, across, (Math.round(offset / spacing) + line - half) * spacing);
    return [ahead(point, angle, -reach), ahead(point, angle, reach)];
  });
  sheet.within(within ?? floor.free, () => sheet.lines(lines, { stroke: "guide", opacity: 0.4 }));
}

const radiusInPixels = (sheet, { body }) =>
  sheet.view.scale * Math.max(...body.map(({ y }) => Math.abs(y)));

function paintBody(sheet, { body, tool }, pose, colour, opacity) {
  sheet.rings([placed(body, pose)], { fill: colour, stroke: "floor", width: 1.5, opacity });
  sheet.rings([placed(tool, pose)], { stroke: "text", width: 1.5, opacity });
}

/** Where the colours repeat, a robot carries its number in place of an arrow. */
function paintRobot(sheet, { machine, timelines }, pose, robot) {
  const colour = pose.action === "reverse" ? "reverse" : robotColour(robot);
  const radius = Math.max(LEAST_ROBOT_PIXELS, radiusInPixels(sheet, machine));
  paintBody(sheet, machine, pose, colour, 1);
  if (radius === LEAST_ROBOT_PIXELS) paintDisc(sheet, pose, colour, radius);
  sheet.badge(pose, "floor", (context) => {
    if (timelines.length > ROBOT_COLOURS) {
      Object.assign(context, { font: LABEL.font, textAlign: "center", textBaseline: "middle" });
      context.fillText(robot + 1, 0, 1, 1.5 * radius);
      return;
    }
    context.rotate(-pose.yaw);
    context.scale(radius, radius);
    context.fill(ARROW);
  });
}

function paintDock(sheet, dock, colour) {
  sheet.badge(dock, colour, (context) => {
    context.roundRect(-10, -10, 20, 20, 6);
    context.fill();
    context.stroke();
    if (Number.isFinite(dock.yaw)) {
      context.rotate(-dock.yaw);
      context.stroke(NOSE);
      context.fill(NOSE);
      context.rotate(dock.yaw);
    }
    context.fillStyle = context.strokeStyle;
    context.fill(BOLT);
  });
  if (dock.name)
    paintLabel(sheet, ahead(dock, -90 * DEGREE, 26 / sheet.view.scale), colour, [dock.name]);
}

const isAt = (a, b) => a && b && distance(a, b) < SAME_SPOT_METRES;

function paintStation(sheet, stop) {
  if (!(stop?.length > 0 && stop.width > 0 && Number.isFinite(stop.yaw))) return;
  const [x, y] = [stop.length / 2, stop.width / 2];
  const corners = placed(boxOf({ x: -x, y: -y }, { x, y }), stop);
  sheet.rings([corners], { fill: "obstacle", stroke: "wall" });
}

function paintStops(sheet, { robots, machine }, withBodies) {
  for (const stop of robots.flatMap(({ start, dock, end }) => [start, dock, end]))
    paintStation(sheet, stop);
  for (const { robot, start, dock } of robots) {
    if (start && !isAt(start, dock)) paintDisc(sheet, start, robotColour(robot), 6);
    if (!dock) continue;
    const shared = robots.some((other) => other.robot !== robot && isAt(other.dock, dock));
    const colour = shared ? "text" : robotColour(robot);
    const pose = { ...dock, yaw: Number.isFinite(dock.yaw) ? dock.yaw : 0 };
    if (withBodies) paintBody(sheet, machine, pose, colour, 0.3);
    paintDock(sheet, dock, colour);
  }
}

function paintHandles(sheet, { place, handles }) {
  for (const { at, role, isChosen } of handles) {
    if (role === "turn")
      sheet.lines([[place.parts[0][0][0], at]], { stroke: "accent", dash: [3, 3] });
    sheet.badge(at, isChosen ? "accent" : "floor", (context) => {
      context.arc(0, 0, role === "edge" ? 3 : 6, 0, 2 * Math.PI);
      Object.assign(context, {
        strokeStyle: sheet.colour("accent"),
        lineWidth: role === "edge" ? 1.5 : 2,
      });
      context.fill();
      context.stroke();
    });
  }
}

function paintSketch(sheet, { corners = [], ...shape }) {
  paintShape(sheet, shape, { tinted: 0.1 });
  for (const corner of corners) paintDisc(sheet, corner, STYLES[shape.kind].stroke, 5);
}

function paintTrouble(sheet, at) {
  sheet.badge(at, "floor", (context) => {
    context.arc(0, 0, 22, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: sheet.colour("bad"), lineWidth: 3 });
    context.stroke();
  });
  paintLabel(sheet, ahead(at, 90 * DEGREE, 36 / sheet.view.scale), "bad", ["In the way"]);
}

export function paintMarks(sheet, scene) {
  const { floor, plan, marks, selection, showsSpecks, sketch, trouble, time } = scene;
  const shapes = marks.places.filter(({ kind }) => kind !== "dock");
  for (const direction of marks.directions ?? []) {
    paintDirection(sheet, floor, direction, marks.machine.toolWidth);
  }
  const zones = shapes.filter(({ kind }) => kind === "zone");
  paintZones(sheet, zones, { floor, plan });
  for (const place of shapes) {
    if (place === selection?.place) paintShape(sheet, place, { tinted: 0.2 });
    else if (place.kind !== "zone") paintShape(sheet, place, {});
  }
  for (const place of shapes) paintName(sheet, place);
  for (const { at, radius } of showsSpecks ? floor.specks : []) {
    sheet.badge(at, "floor", (context) => {
      context.arc(0, 0, radius * sheet.view.scale + 5, 0, 2 * Math.PI);
      context.strokeStyle = sheet.colour("reverse");
      context.stroke();
    });
  }
  const isPlaying = plan && time < plan.finish;
  for (const { isSpare, parts } of marks.places)
    if (isSpare) paintDock(sheet, parts[0][0][0], "wall");
  paintStops(sheet, marks, !isPlaying);
  for (const timeline of isPlaying ? plan.timelines : []) {
    paintRobot(sheet, plan, poseAt(timeline, time), timeline.robot);
  }
  if (trouble) paintTrouble(sheet, trouble);
  if (selection) paintHandles(sheet, selection);
  if (sketch) paintSketch(sheet, sketch);
}
