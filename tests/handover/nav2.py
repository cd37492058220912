"""A model of Nav2's controller server, Regulated Pure Pursuit and SimpleGoalChecker, on a base with
limited acceleration, turn rate and steering. It knows its pose exactly, and never slips."""

from __future__ import annotations

import cmath
import importlib.util
import math
import threading
from pathlib import Path
from typing import Any, Callable

import yaml
from shapely.geometry import MultiPoint
from shapely.geometry.base import BaseGeometry

from harness.daemon import PATIENCE

EXAMPLE = Path(__file__).parents[2] / "examples/nav2"
GIVEN = yaml.safe_load((EXAMPLE / "controllers.yaml").read_text())
GIVEN = GIVEN["controller_server"]["ros__parameters"]
# As Nav2 ships. The search distance is half of its 3 m local costmap.
DEFAULTS = {
    "desired_linear_vel": 0.5, "lookahead_dist": 0.6, "use_rotate_to_heading": True,
    "rotate_to_heading_min_angle": 0.785, "rotate_to_heading_angular_vel": 1.8,
    "max_angular_accel": 3.2, "allow_reversing": False, "approach_velocity_scaling_dist": 0.6,
    "min_approach_linear_velocity": 0.05, "max_robot_pose_search_dist": 1.5,
    "xy_goal_tolerance": 0.25, "yaw_goal_tolerance": 0.25,
    "required_movement_radius": 0.5, "movement_time_allowance": 10}
TICK = 1 / GIVEN["controller_frequency"]
TF_ERROR, FAILED_TO_MAKE_PROGRESS, NO_VALID_CONTROL = 102, 105, 106
ANGULAR_ACCELERATION = 3.2  # rad/s², as in Nav2's velocity smoother
STEERING_TO_SPARE = 0.9  # the real least radius over the planned one, as the guide advises


def load_example() -> Any:
    spec = importlib.util.spec_from_file_location("sweep", EXAMPLE / "sweep.py")
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


sweep = load_example()


def towards(value: float, wanted: float, step: float) -> float:
    return max(value - step, min(wanted, value + step))


class Goal:
    """One call of FollowPath."""

    def __init__(self, poses: list, settings: dict) -> None:
        self.poses, self.settings = poses, settings
        self.first = 0  # those before it are pruned
        self.arrived = False
        self.left = [0.0] * len(poses)
        for index in reversed(range(len(poses) - 1)):
            step = math.dist(poses[index][:2], poses[index + 1][:2])
            self.left[index] = self.left[index + 1] + step

    def prune(self, here: tuple) -> None:
        end = self.first + 1
        bound = self.left[self.first] - self.settings["max_robot_pose_search_dist"]
        while end < len(self.poses) and self.left[end] >= bound:
            end += 1
        self.first = min(range(self.first, end), key=lambda i: math.dist(here, self.poses[i][:2]))

    def carrot(self, here: tuple) -> tuple:
        """Where the path leaves the circle of the lookahead."""
        reach = self.settings["lookahead_dist"]
        for index in range(self.first, len(self.poses)):
            outside = self.poses[index][:2]
            if math.dist(here, outside) < reach:
                continue
            if index == self.first:
                return outside
            start, along = (complex(*self.poses[index - 1][:2]) - complex(*here),
                            complex(*outside) - complex(*self.poses[index - 1][:2]))
            local = start / (along / abs(along))
            share = (math.sqrt(reach**2 - local.imag**2) - local.real) / abs(along)
            found = complex(*here) + start + share * along
            return found.real, found.imag
        return self.poses[-1][:2]

    def command(self, pose: tuple, spinning: float, limit: float | None) -> tuple[float, float]:
        """The speed and the turn rate."""
        here, yaw, settings = pose[:2], pose[2], self.settings
        self.prune(here)
        carrot = self.carrot(here)
        away = math.dist(here, carrot)
        bearing = math.remainder(cmath.phase(complex(*carrot) - complex(*here)) - yaw, math.tau)
        if settings["use_rotate_to_heading"]:
            if self.arrived or away < settings["xy_goal_tolerance"]:
                return 0, self.spin(math.remainder(self.poses[-1][2] - yaw, math.tau), spinning)
            if abs(bearing) > settings["rotate_to_heading_min_angle"]:
                return 0, self.spin(bearing, spinning)
        speed = limit or settings["desired_linear_vel"]
        if self.left[self.first] < (slowing := settings["approach_velocity_scaling_dist"]):
            slowed = speed * math.dist(here, self.poses[-1][:2]) / slowing
            speed = min(speed, max(slowed, settings["min_approach_linear_velocity"]))
        if settings["allow_reversing"] and abs(bearing) > math.pi / 2:
            speed = -speed
        return speed, speed * (2 * math.sin(bearing) / away if away**2 > 0.001 else 0)

    def spin(self, angle: float, spinning: float) -> float:
        most = self.settings["max_angular_accel"]
        rate = min(self.settings["rotate_to_heading_angular_vel"], math.sqrt(2 * most * abs(angle)))
        return towards(spinning, math.copysign(rate, angle), most * TICK)

    def is_reached(self, pose: tuple) -> bool:
        """Once near the last pose, it looks at the heading alone."""
        last = self.poses[-1]
        self.arrived |= math.dist(pose[:2], last[:2]) <= self.settings["xy_goal_tolerance"]
        askew = abs(math.remainder(last[2] - pose[2], math.tau))
        return self.arrived and askew <= self.settings["yaw_goal_tolerance"]


class Radio:
    """What the robots of a fleet have announced, and when. Each robot runs in a thread, and counts
    its own time from 0."""

    def __init__(self) -> None:
        self.times: dict[str, float] = {}
        self.changed = threading.Condition()

    def send(self, news: str, time: float) -> None:
        with self.changed:
            self.times[news] = time
            self.changed.notify_all()

    def time_of(self, news: str) -> float:
        with self.changed:
            assert self.changed.wait_for(lambda: news in self.times, PATIENCE), news
            return self.times[news]


class ModelRobot:
    """The example's `Robot`. `unmapped` is an obstacle that only its sensors see."""

    def __init__(self, machine: dict, start: tuple, unmapped: BaseGeometry | None = None,
                 radio: Radio | None = None) -> None:
        self.machine, self.unmapped, self.radio = machine, unmapped, radio or Radio()
        self.x, self.y, self.yaw = start
        self.speed = self.rate = self.time = 0.0
        self.limit: float | None = None
        self.tool_on = False
        self.trail = [(*start, False)]  # x, y, yaw and the tool

    def pose(self) -> Any:
        return sweep.Pose(self.x, self.y, math.remainder(self.yaw, math.tau))

    def seconds(self) -> float:
        return self.time

    def switch_tool(self, on: bool) -> None:
        self.tool_on = on

    def limit_speed(self, speed: float) -> None:
        self.limit = speed

    def pause(self, seconds: float) -> None:
        for _ in range(math.ceil(seconds / TICK)):
            self.move(0, 0)

    def announce(self, news: str) -> None:
        self.radio.send(news, self.time)

    def wait_for(self, news: str, tick: Callable[[], None]) -> None:
        while self.time < self.radio.time_of(news):
            tick()
            self.pause(0.1)

    def move(self, speed: float, rate: float) -> None:
        self.speed = towards(self.speed, speed, self.machine.get("acceleration", 0.5) * TICK)
        if speed:  # a base that lags in speed keeps to the curve that it was given
            rate *= self.speed / speed
        most = math.radians(self.machine.get("turn_rate_deg", 30))
        if radius := self.machine.get("turning_radius"):
            most = min(most, abs(self.speed) / (radius * STEERING_TO_SPARE))
        self.rate = towards(0, towards(self.rate, rate, ANGULAR_ACCELERATION * TICK), most)
        self.x += self.speed * TICK * math.cos(self.yaw + self.rate * TICK / 2)
        self.y += self.speed * TICK * math.sin(self.yaw + self.rate * TICK / 2)
        self.yaw += self.rate * TICK
        self.time += TICK
        self.trail.append((self.x, self.y, self.yaw, self.tool_on))

    def sees_collision(self, speed: float, lookahead: float) -> bool:
        """Where it stands, or within a second's drive, up to the carrot."""
        if self.unmapped is None:
            return False
        corners = [complex(self.x, self.y) + complex(x + ahead, y) * cmath.rect(1, self.yaw)
                   for x, y in self.machine.get("footprint", [[0, 0]])
                   for ahead in (0, towards(0, speed, lookahead))]
        body = MultiPoint([(at.real, at.imag) for at in corners]).convex_hull
        padding = self.machine.get("clearance", self.machine["tool_width"] / 2)
        return self.unmapped.distance(body) < padding

    def follow(self, poses: list, controller: str, tick: Callable[[], None]) -> bool:
        """With a `controller` that was not given, all is as Nav2 ships."""
        given = controller in GIVEN["controller_plugins"]
        goal = Goal(poses, DEFAULTS | (GIVEN["progress_checker"] | GIVEN[controller]
                                       | GIVEN[controller + "Goal"] if given else {}))
        code = self.pursue(goal, tick)
        while self.speed or self.rate:
            self.move(0, 0)
        if code:
            sweep.require_obstacle(code)
        return not code

    def pursue(self, goal: Goal, tick: Callable[[], None]) -> int:
        """Returns FollowPath's error code."""
        settings, moved_at, moved_to = goal.settings, self.time, (self.x, self.y)
        deadline = self.time + 60 + goal.left[0] / 0.02  # it may be circling
        while not goal.is_reached(pose := (self.x, self.y, self.yaw)):
            if math.dist(pose[:2], moved_to) > settings["required_movement_radius"]:
                moved_at, moved_to = self.time, pose[:2]
            speed, rate = goal.command(pose, self.rate, self.limit)
            if self.time > min(deadline, moved_at + settings["movement_time_allowance"]):
                return FAILED_TO_MAKE_PROGRESS
            if self.sees_collision(speed, settings["lookahead_dist"]):
                return NO_VALID_CONTROL
            self.move(speed, rate)
            if len(self.trail) % 2:
                tick()
        return 0
