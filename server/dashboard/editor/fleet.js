// Changes a request's robots. A zone names its robot, so the zones are kept in step.
import { robotName } from "../common/format.js";
import { setField } from "../common/request.js";
import { docksOf } from "../viewer/places.js";
import { freeName, setDocks } from "./edits.js";

const zonesOf = ({ zones = [] }, { name }) => zones.filter((zone) => name && zone.robot === name);

const freeRobotName = ({ fleet }, robot, wanted) => freeName(fleet.toSpliced(robot, 1), wanted);

/** A robot that has zones keeps a name. */
export function renameRobot(request, robot, wanted) {
  const member = request.fleet[robot];
  const zones = zonesOf(request, member);
  const name = wanted ?? (zones.length ? robotName({}, robot) : undefined);
  setField(member, "name", name && freeRobotName(request, robot, name));
  for (const zone of zones) zone.robot = member.name;
}

/** With `robot` undefined, any may sweep it. */
export function assignZone(request, index, robot) {
  const member = request.fleet?.[robot];
  if (member) member.name ??= freeRobotName(request, robot, robotName({}, robot));
  setField(request.zones[index], "robot", member?.name);
}

function retire({ request, retired }, robot) {
  const member = request.fleet.pop();
  const zones = zonesOf(request, member);
  retired[robot] = { member, zones: zones.map(({ name }) => name) };
  for (const zone of zones) delete zone.robot;
}

function recall({ request, retired }, robot) {
  const { member = {}, zones = [] } = retired[robot] ?? {};
  request.fleet.push(member);
  if (member.name) member.name = freeRobotName(request, robot, member.name);
  for (const zone of request.zones ?? []) if (zones.includes(zone.name)) zone.robot ??= member.name;
}

/** A robot that leaves has its own values and its zones again if it comes back. */
export function setRobotCount(state, count) {
  const { request } = state;
  const docks = docksOf(request);
  state.retired ??= [];
  if (count > 1) request.fleet ??= [];
  while (request.fleet?.length > count) retire(state, request.fleet.length - 1);
  while (request.fleet?.length < count) recall(state, request.fleet.length);
  if (docks.length) setDocks(request, docks);
}
