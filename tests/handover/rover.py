"""A model of ArduPilot Rover in AUTO, held to its simulator by `scripts/trials ardupilot`. A target
runs along each leg from rest to rest, and rounds a corner by starting the next leg early. The rover
chases that target."""

from __future__ import annotations

import cmath
import math
from typing import Callable, NamedTuple

import numpy as np

DEFAULTS = {"WP_SPEED": 2.0, "WP_RADIUS": 2.0, "WP_ACCEL": 1.0, "WP_JERK": 0.0, "TURN_RADIUS": 0.9,
            "WP_PIVOT_ANGLE": 60.0, "WP_PIVOT_RATE": 60.0, "PSC_POS_P": 0.2, "PSC_VEL_P": 1.0}
DELAY = 93
WAYPOINT, CHANGE_SPEED, SET_RELAY, SET_REVERSE, CAMERA, SPRAYER = 16, 178, 181, 194, 206, 216
TICK = 0.04  # seconds
GRAIN = 0.01  # metres: a shorter leg has no length in MAVLink's degrees
SNAP, MOST_ACCELERATION, TURN_ACCELERATION = 15, 1, math.radians(120)  # ArduPilot's own
PATIENCE = 60  # seconds that it may stand short of a waypoint


class Stalled(Exception):
    """It stands for good, and its tool stays as it is."""


def read_parameters(text: str) -> dict[str, float]:
    rows = [line.split(",") for line in text.splitlines() if line[0] != "#"]
    return {name: float(value) for name, value in rows}


class Item(NamedTuple):
    command: int
    parameters: list[float]
    place: complex


def read_list(text: str, to_metres: Callable[[float, float], tuple[float, float]]) -> list[Item]:
    """A QGC WPL file, without home. Places are rounded to 1e-7 degrees, as MAVLink carries them."""
    rows = [[float(cell) for cell in line.split("\t")] for line in text.splitlines()[2:]]
    return [Item(int(row[3]), row[4:8], complex(*to_metres(round(row[9], 7), round(row[8], 7))))
            for row in rows]


class Leg:
    """The target's run from rest to rest. The limit on jerk is taken as a longer, even ramp."""

    def __init__(self, way: complex, speed: float, parameters: dict[str, float]) -> None:
        rate = min(parameters["WP_ACCEL"], MOST_ACCELERATION)
        jerk = parameters["WP_JERK"] or rate
        onset = min(math.pi * jerk / 2 / SNAP, math.sqrt(math.pi * rate / 2 / SNAP))
        lag = onset + max(onset, rate / jerk)
        way *= abs(way) >= GRAIN
        self.way, self.time = way, 0.0
        length = max(abs(way), 1e-9)
        self.peak = min(speed, rate * (math.sqrt(lag * lag + 4 * length / rate) - lag) / 2)
        self.ramp = self.peak / rate + lag
        self.duration = length / self.peak + self.ramp
        self.velocity = way / length * self.peak

    @property
    def left(self) -> float:
        return self.duration - self.time

    def at(self, time: float) -> tuple[complex, complex, complex]:
        """How far it has come, its velocity, and its acceleration."""
        left, push = self.duration - time, self.velocity / self.ramp
        if time <= 0 or left <= 0:
            return self.way * (time > 0), 0j, 0j
        if time < self.ramp:
            return push * time * time / 2, push * time, push
        if left < self.ramp:
            return self.way - push * left * left / 2, push * left, -push
        return self.velocity * (time - self.ramp / 2), self.velocity, 0j


def lock_of(robot: dict) -> float:
    """The real least radius of a machine that was planned as the guide says."""
    return robot.get("turning_radius", 0) / (1.5 if robot.get("reverse_speed") else 1.1)


def towards(value: float, goal: float, step: float) -> float:
    return value + max(-step, min(step, goal - value))


class Rover:
    def __init__(self, start: complex, yaw: float, parameters: dict[str, float],
                 lock: float = 0) -> None:
        """`lock` is the least radius of a rover that steers. With 0, it has skid steering."""
        self.parameters, self.lock = DEFAULTS | parameters, lock
        self.at, self.yaw = start, yaw
        self.speed = self.parameters["WP_SPEED"]
        self.time = self.velocity = self.turn_rate = 0.0
        self.pace = 1.0  # of the target's clock, which slows when the rover lags
        self.tool_on = self.reversed = False
        self.rows: list[tuple] = []
        self.delays: list[tuple[complex, float, bool]] = []  # where, how long, and the tool

    @property
    def trail(self) -> np.ndarray:
        """Rows of x, y, yaw, the tool, and the speed that it was allowed; negative in reverse."""
        return np.array(self.rows)

    def run(self, items: list[Item]) -> None:
        """One mission. Entering AUTO forgets speed and gear; the tool stays as it was."""
        self.speed, self.reversed = self.parameters["WP_SPEED"], False
        stops = [index for index, item in enumerate(items) if item.command == WAYPOINT]
        origin, last, leg = self.at, None, None
        for before, index, after in zip([-1, *stops], stops, [*stops[1:], None]):
            commands, item = self.delay(items[before + 1:index]), items[index]
            # Only the first command is started before the rover chooses which way to face.
            self.obey(commands[:1])
            if not leg:
                self.pivot(item.place)
            self.obey(commands[1:])
            leg = leg or Leg(item.place - origin, self.speed, self.parameters)
            onward = None
            if after is not None and item.parameters[0] < 1:
                onward = self.leg_after(leg, items[index:after + 1])
            self.drive(origin, last, leg, onward)
            self.stand(item.parameters[0])
            origin, last, leg = item.place, leg, onward
            if item.parameters[0] >= 1:  # after a hold, it sets out from where it has stopped
                origin, last = self.at, None
        self.obey(items[stops[-1] + 1:][:1])

    def delay(self, commands: list[Item]) -> list[Item]:
        """Commands before a delay run as it begins. Returns those that follow it."""
        for index, (command, parameters, _) in enumerate(commands):
            if command == DELAY:
                assert parameters[0] > 0, "it would wait until a time of day"
                self.obey(commands[:index])
                self.delays.append((self.at, parameters[0], self.tool_on))
                return commands[index + 1:]
        return commands

    def obey(self, commands: list[Item]) -> None:
        for command, parameters, _ in commands:
            if command == CHANGE_SPEED:
                self.speed = parameters[1]
            elif command == SET_REVERSE:
                self.reversed = parameters[0] == 1
            else:
                self.tool_on = parameters[{SET_RELAY: 1, CAMERA: 0, SPRAYER: 0}[command]] > 0

    def pivots(self, angle: float) -> bool:
        return not self.lock and 5 < self.parameters["WP_PIVOT_ANGLE"] < abs(math.degrees(angle))

    def bearing(self, place: complex) -> float:
        course = self.yaw + math.pi * self.reversed
        return math.remainder(cmath.phase(place - self.at) - course, math.tau)

    def pivot(self, place: complex) -> None:
        if self.pivots(self.bearing(place)) and abs(place - self.at) >= GRAIN:
            rate = math.radians(self.parameters["WP_PIVOT_RATE"])
            while abs(self.bearing(place)) > math.radians(5):
                self.move(0, 0 if self.velocity else towards(0, 2 * self.bearing(place), rate))

    def stand(self, seconds: float) -> None:
        for _ in range(round(seconds / TICK)):
            self.move(0, 0)

    def leg_after(self, leg: Leg, items: list[Item]) -> Leg | None:
        """From the first item to the last. None if the rover stops to pivot before it."""
        way = items[-1].place - items[0].place
        speeds = [item.parameters[1] for item in items if item.command == CHANGE_SPEED]
        if self.pivots(cmath.phase(way * leg.way.conjugate())):
            return None
        return Leg(way, [self.speed, *speeds][-1], self.parameters)

    def may_turn(self, leg: Leg, onward: Leg) -> bool:
        radius = max(self.parameters["WP_RADIUS"], self.parameters["TURN_RADIUS"] * bool(self.lock))
        middle = leg.at(leg.time + leg.left / 2)[0] - leg.way + onward.at(leg.left / 2)[0]
        return leg.left <= min(leg.ramp, onward.ramp) and abs(middle) < radius

    def drive(self, origin: complex, last: Leg | None, leg: Leg, onward: Leg | None) -> None:
        """Until the waypoint counts as reached."""
        legs = [last, leg] if last else [leg]
        start = origin - (last.way if last else 0)
        while leg.left > (onward.time if onward else 0):
            if onward and onward not in legs and self.may_turn(leg, onward):
                legs.append(onward)
            for each in legs:
                each.time += self.pace * TICK
            place, velocity, push = map(sum, zip(*(each.at(each.time) for each in legs)))
            self.chase(start + place, velocity, push)
        end, deadline = origin + leg.way, self.time + PATIENCE
        while not (onward or abs(end - self.at) <= self.parameters["WP_RADIUS"]
                   or ((self.at - end) * leg.way.conjugate()).real >= 0):
            if self.time > deadline:
                raise Stalled(f"{abs(end - self.at):.2f} m from {end:.2f}")
            self.chase(end, 0j, 0j)

    def chase(self, place: complex, velocity: complex, push: complex) -> None:
        """The position controller. Behind a target that stands, it does not steer."""
        heading, given = cmath.rect(1, self.yaw), self.parameters
        pull = given["PSC_POS_P"] * (place - self.at)
        pace = 0.05 + ((self.velocity * heading - pull) / velocity).real if velocity else 1
        self.pace += (max(0, min(1, pace)) - self.pace) * min(
            1, TICK * (given["WP_JERK"] / given["WP_ACCEL"] or 1))
        wanted = (velocity + pull) / heading
        wanted *= self.speed / max(self.speed, abs(wanted))
        if not velocity:
            self.move(wanted.real, 0)
            return
        gear = -1 if self.reversed else 1
        least = min(abs(wanted), math.sqrt(3 * given["TURN_RADIUS"]) * bool(self.lock))
        sideways = given["PSC_VEL_P"] * wanted.imag + (push / heading).imag
        # It reckons with at least 1 m/s, so a slower rover turns too little.
        self.move(gear * max(least, gear * wanted.real),
                  gear * sideways / max(1, abs(self.velocity)))

    def move(self, velocity: float, turn_rate: float) -> None:
        self.velocity = towards(self.velocity, velocity, MOST_ACCELERATION * TICK)
        self.turn_rate = turn_rate = towards(self.turn_rate, turn_rate, TURN_ACCELERATION * TICK)
        if self.lock:
            # Below 1 m/s, the wheels are not turned further to make up for the speed.
            speed = abs(self.velocity)
            turn_rate = towards(0, turn_rate * min(1, speed), speed / self.lock)
        self.yaw += turn_rate * TICK
        self.at += cmath.rect(self.velocity * TICK, self.yaw)
        self.time += TICK
        self.rows.append((self.at.real, self.at.imag, self.yaw, self.tool_on,
                          -self.speed if self.reversed else self.speed))
