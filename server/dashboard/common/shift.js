// A shift's times of day, and what each robot has left at a moment of it.
//
// A plan's clock counts from 0. The time of day at which it starts is for people alone, so it is
// kept in the request's metadata.
import { distance } from "./geometry.js";

export const DAY = 86400;
const ROUNDED_SECONDS = 0.002; // a plan's clock is in milliseconds, so a stay may read this short

/** For the battery and the tank: the field for a full one, and for what is left at the start. */
export const SUPPLIES = [
  ["battery_time", "battery_left"],
  ["tank_area", "tank_left"],
];

/** Seconds from midnight, of such as "22:00" or "22:00:30". Undefined for anything else. */
export function secondsOfDay(text) {
  const [, hours, minutes, seconds = 0] = /^(\d\d):(\d\d)(?::(\d\d))?$/.exec(text) ?? [];
  return hours && 3600 * hours + 60 * minutes + Number(seconds);
}

export const textOfDay = (seconds) =>
  new Date(1000 * Math.round(seconds)).toISOString().slice(11, 19).replace(/:00$/, "");

export const startOf = ({ metadata }) => secondsOfDay(metadata?.shift_start);

export function setStart(holder, seconds) {
  const metadata = { ...holder.metadata };
  if (seconds === undefined) delete metadata.shift_start;
  else metadata.shift_start = textOfDay(seconds);
  if (Object.keys(metadata).length) holder.metadata = metadata;
  else delete holder.metadata;
}

/** The start and the deadline of what is left of a request's shift after `elapsed` seconds. */
export function shiftAfter(request, elapsed = 0) {
  const { deadline } = request;
  const [shift, whole] = [{}, Math.ceil(elapsed)];
  if (deadline) shift.deadline = Math.max(deadline - whole, Math.min(deadline, 1));
  if (startOf(request) !== undefined) setStart(shift, startOf(request) + whole);
  return shift;
}

/** By the rules of the planner. A figure is NaN for a battery or a tank that `robot` lacks. */
export function suppliesAt({ stops }, time, robot, toolWidth) {
  const { battery_time: battery, tank_area: tank } = robot;
  const { charge_time: charging = 0, refill_time: refilling = 0 } = robot;
  let { battery_left: charge, tank_left: water } = robot;
  for (const [index, to] of stops.slice(1).entries()) {
    const from = stops[index];
    if (from.time > time) break;
    const seconds = Math.min(time, to.time) - from.time;
    if (to.action === "charge") {
      charge = charging ? Math.min(battery, charge + (battery * seconds) / charging) : battery;
      if (seconds + ROUNDED_SECONDS >= refilling) water = tank;
    } else if (to.action !== "wait") charge -= seconds;
    if (to.action === "cover" && seconds > 0)
      water -= (toolWidth * distance(from, to) * seconds) / (to.time - from.time);
  }
  return {
    battery_left: battery ? Math.max(0, charge) : NaN,
    tank_left: tank ? Math.max(0, water) : NaN,
  };
}
