// Typical machines, to start from.
import { areEqual, PACE_DEFAULTS, setField, shortRequest } from "../common/request.js";
import { SUPPLIES } from "../common/shift.js";

export const PRESETS = {
  scrubber: { label: "Scrubber", robot: { tool_width: 0.8 } },
  long_scrubber: {
    label: "Long scrubber",
    robot: {
      tool_width: 0.8,
      tool_length: 0.3,
      tool_offset: 0.2,
      footprint: [
        [1, 0.38],
        [-0.4, 0.38],
        [-0.4, -0.38],
        [1, -0.38],
      ],
      turning_radius: 0.5,
      reverse_speed: 0.3,
    },
  },
  vacuum: {
    label: "Vacuum",
    robot: {
      tool_width: 0.3,
      clearance: 0.17,
      max_speed: 0.3,
      acceleration: 0.3,
      turn_rate_deg: 90,
    },
  },
  mower: {
    label: "Mower",
    pattern: "stripes", // which alternate by default
    robot: {
      tool_width: 0.5,
      tool_shape: "round",
      clearance: 0.35,
      turning_radius: 0.25, // a spin scuffs the turf; this just turns into the next stripe
      reverse_speed: 0.3,
      reverses: "at_docks",
      max_speed: 0.6,
      acceleration: 0.4,
      turn_rate_deg: 60,
    },
  },
  tractor: {
    label: "Tractor",
    pattern: "stripes",
    directions: "any",
    robot: {
      tool_width: 6,
      tool_length: 0,
      clearance: 1.5, // the body; the boom is solid too, as it has no overhang
      turning_radius: 6,
      max_speed: 3,
      turn_rate_deg: 15,
    },
  },
  drone: {
    label: "Drone",
    robot: {
      tool_width: 10,
      tool_overhang: 5, // a camera sees past what the drone must keep clear of
      clearance: 3,
      max_speed: 8,
      acceleration: 2,
      turn_rate_deg: 90,
    },
  },
};

const SLOWEST_DRONE = 5; // m/s; nothing on wheels that turns on the spot works this fast

// The battery and the tank are no part of a preset.
const SUPPLY_FIELDS = [...SUPPLIES.flat(), "battery_reserve", "charge_time", "refill_time"];

function machineIn(robot) {
  const machine = shortRequest({ robot: { ...PACE_DEFAULTS, ...robot } }).robot;
  for (const name of SUPPLY_FIELDS) delete machine[name];
  return machine;
}

export const presetOf = (robot) =>
  Object.keys(PRESETS).find((name) => areEqual(machineIn(PRESETS[name].robot), machineIn(robot)));

export function applyPreset(request, name) {
  const { robot, pattern, directions } = PRESETS[name];
  const before = request.robot;
  request.robot = structuredClone({ ...PACE_DEFAULTS, ...robot });
  for (const field of SUPPLY_FIELDS) setField(request.robot, field, before[field]);
  if (pattern || request.pattern === "stripes") setField(request, "pattern", pattern);
  setField(request, "stripe_directions", directions);
}

/** A request does not say whether its robot flies. */
export const seemsToFly = ({ max_speed: speed, turning_radius: radius, footprint }) =>
  speed >= SLOWEST_DRONE && !radius && !footprint;
