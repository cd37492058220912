"""A model of ArduPilot Rover in AUTO. It keeps exactly to the line that it has chosen: legs, with
each corner that has no hold cut within WP_RADIUS."""

from __future__ import annotations

import cmath
import math
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np

DEFAULTS = {"WP_SPEED": 2.0, "WP_RADIUS": 2.0, "WP_PIVOT_ANGLE": 0.0, "TURN_RADIUS": 0.9}
_LINES = (Path(__file__).parents[2] / "examples/ardupilot/rover.param").read_text().splitlines()
GIVEN = {line.split(",")[0]: float(line.split(",")[1]) for line in _LINES if line[0] != "#"}
DELAY = 93
WAYPOINT, CHANGE_SPEED, SET_RELAY, SET_REVERSE, CAMERA, SPRAYER = 16, 178, 181, 194, 206, 216
ROUNDING = 0.02  # metres: a shorter step may come of MAVLink's degrees, and has no direction
CHORD_ANGLE = math.radians(15)  # between an arc's chords; taken up by steering, also at a stop
STEP = 0.05  # metres between the points of the trail


class Item(NamedTuple):
    command: int
    parameters: list[float]
    place: complex


def read_list(text: str, to_metres: Callable[[float, float], tuple[float, float]]) -> list[Item]:
    """A QGC WPL file, without home. Places are rounded to 1e-7 degrees, as MAVLink carries them."""
    rows = [[float(cell) for cell in line.split("\t")] for line in text.splitlines()[2:]]
    return [Item(int(row[3]), row[4:8], complex(*to_metres(round(row[9], 7), round(row[8], 7))))
            for row in rows]


class Rover:
    def __init__(self, start: complex, yaw: float, parameters: dict[str, float]) -> None:
        self.parameters = DEFAULTS | parameters
        self.at, self.yaw = start, yaw
        self.speed = self.parameters["WP_SPEED"]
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
        moving, origin = False, self.at
        for before, index, after in zip([-1, *stops], stops, [*stops[1:], None]):
            commands, item = self.delay(items[before + 1:index]), items[index]
            # Only the first command is started before the rover chooses which way to face.
            self.obey(commands[:1])
            if not moving:
                self.face(item.place)
            self.obey(commands[1:])
            moving = after is not None and item.parameters[0] < 1
            onward = items[after].place if moving and after is not None else item.place
            moving = self.drive(origin, item.place, onward, moving)
            origin = item.place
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
        return 5 < self.parameters["WP_PIVOT_ANGLE"] < abs(math.degrees(angle))

    def bearing(self, place: complex) -> float:
        course = self.yaw + math.pi * self.reversed
        return math.remainder(cmath.phase(place - self.at) - course, math.tau)

    def face(self, place: complex) -> None:
        """With no pivot, it drives round at its turning radius."""
        if (abs(place - self.at) < self.parameters["WP_RADIUS"] or self.pivots(self.bearing(place))
                or abs(self.bearing(place)) < CHORD_ANGLE):
            return
        step = STEP / self.parameters["TURN_RADIUS"]
        for _ in range(math.ceil(math.tau / step)):
            if abs(self.bearing(place)) <= max(step, math.radians(6)):
                return
            course = self.yaw + math.pi * self.reversed + math.copysign(step, self.bearing(place))
            self.go(self.at + cmath.rect(STEP, course))

    def drive(self, origin: complex, place: complex, onward: complex, fast: bool) -> bool:
        """Returns whether it is still moving when the waypoint is done."""
        if not fast or place in (origin, onward) or self.pivots(
                cmath.phase((onward - place) / (place - origin))):
            self.go(place)
            return False
        cut = min(self.parameters["WP_RADIUS"], abs(place - origin) / 2, abs(onward - place) / 2)
        first, last = (place + cut * (end - place) / abs(end - place) for end in (origin, onward))
        self.go(first)
        for share in np.linspace(0, 1, 9)[1:]:
            self.go((1 - share) ** 2 * first + 2 * share * (1 - share) * place + share**2 * last)
        return True

    def go(self, place: complex) -> None:
        start, way = self.at, place - self.at
        if abs(way) < 1e-6:
            return
        self.at = place
        if abs(way) > ROUNDING:
            self.yaw = cmath.phase(way) + math.pi * self.reversed
        for share in np.linspace(0, 1, math.ceil(abs(way) / STEP) + 1)[1:]:
            at = start + share * way
            self.rows.append((at.real, at.imag, self.yaw, self.tool_on,
                              -self.speed if self.reversed else self.speed))
