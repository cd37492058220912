"""Random machines, on the random floors of scenes.py."""

from __future__ import annotations

import os
from pathlib import Path
from random import Random

from planning.scenes import Scene, point_in
from referee.machine import Machine
from referee.motion import Leg
from referee.rules import Demands

CRAMPED = ("no_room", "start_blocked", "end_blocked", "battery_too_small")


class MachineScene(Scene):
    """In most scenes, every place leaves room for a full circle, so no refusal is fair."""

    fair_refusals: tuple[str, ...] = CRAMPED

    def __init__(self, seed: int, folder: Path) -> None:
        super().__init__(seed, folder, enlarged=1.4)
        self.robot.update(self._steering(), **self._body(), **self._tool())
        self.robot.update(self._garden(Random(seed)))
        self.site.demands = Demands(may_fall_short=True)
        machine = Machine(self.robot)
        roomy = 2 * machine.turning_radius + self._spin_radius(machine)
        if self.rng.random() < 0.75 and self.free.buffer(-roomy - self.tool).area > 0:
            self.clearance, self.fair_refusals = roomy, ()
        else:
            self.clearance = machine.half_width

    @staticmethod
    def _spin_radius(machine: Machine) -> float:
        tool = machine.tool_reach if machine.tool_is_exposed else 0
        return max(machine.reach + machine.clearance, tool)

    def _tools(self, least: float, most: float) -> float:
        return round(self.tool * self.rng.uniform(least, most), 3)

    def _steering(self) -> dict:
        steered = {"turning_radius": self._tools(0.3, 1.5)}
        return {
            **self.rng.choice([{}, {"turning": "rolling"}, {"turning": "rolling"}, *[steered] * 3]),
            **self._sometimes(0.4, reverse_speed=self.robot["max_speed"] / 2),
        }

    def _body(self) -> dict:
        nose, tail, side = self._tools(0.3, 1.4), self._tools(0.1, 0.6), self._tools(0.1, 0.55)
        front = self.rng.choice([side, side, round(side / 2, 3)])
        footprint = [[nose, front], [-tail, side], [-tail, -side], [nose, -front]]
        clearance = self.rng.choice([0, 0.02, self._tools(0, 0.15)])
        return self._sometimes(0.55, footprint=footprint, clearance=clearance)

    def _tool(self) -> dict:
        lengths = [{"tool_length": length} for length in (0, self._tools(0.2, 1.2))]
        return {
            **self.rng.choice([{}, {"tool_shape": "round"}, *lengths]),
            **self._sometimes(0.4, tool_offset=self._tools(-0.7, 0.7)),
            "tool_overhang": self.rng.choice([0, 0, self._tools(0, 0.2), self.tool / 2]),
        }

    def _garden(self, rng: Random) -> dict:
        """From a generator of its own, so that seeds which once found a fault keep their floors."""
        aside = {"tool_side_offset": round(self.tool * rng.uniform(-0.6, 0.6), 3)}
        at_docks = {"reverses": "at_docks"} if "reverse_speed" in self.robot else {}
        return {**rng.choice([{}, {}, aside]), **rng.choice([{}, at_docks])}

    def _pose(self) -> dict:
        """One at which the bare body is on the floor, though perhaps with no room to move."""
        machine = Machine(self.robot)
        for _ in range(100):
            point, yaw = point_in(self.rng, self._room()), round(self.rng.uniform(-3, 3), 3)
            at = round(point.x, 3), round(point.y, 3)
            body = machine.body_marks(Leg(at, at, yaw, 0, 0), 0, machine.clearance)
            if self.free.contains(body.buffer(0.2 * self.tool)):
                break
        return {"x": at[0], "y": at[1], "yaw": yaw}

    def place(self) -> dict:
        pose = super().place() if self.fair_refusals and "footprint" not in self.robot else {}
        pose = {**self._pose(), **pose}
        return pose if self.rng.random() < 0.5 else {"x": pose["x"], "y": pose["y"]}

    def _places(self) -> dict:
        return {
            **self._sometimes(0.7, start=self.place()),
            **self._sometimes(0.25, dock=self.place()),
            **self._sometimes(0.35, end=self.rng.choice(["anywhere", self.place()])),
        }

    def battery(self, speed: float) -> dict:
        """A machine may need a loop for each turn."""
        return {name: round(1.5 * seconds) for name, seconds in super().battery(speed).items()}

    def _pattern(self) -> dict:
        rng = self.rng
        line = [{name: end[name] for name in "xy"} for end in (self.place(), self.place())]
        stripes = {"pattern": "stripes", **self._sometimes(0.25, guide_line=line)}
        return rng.choice([{}, {}, {"pattern": "quickest"}, stripes, stripes])

    def options(self) -> dict:
        rng = self.rng
        fields = {**super().options(), **self._pattern()}
        # `normal` takes ten times as long, so it is left to runs of further seeds.
        fields["effort"] = "normal" if rng.random() < 0.1 and "SEEDS" in os.environ else "fast"
        if "guide_line" in fields:
            fields.pop("sweep_angle_deg", None)
        if "edge_passes" in fields or fields.get("pattern") == "stripes":
            fields["edge_order"] = rng.choice(["any", "first", "last"])
            fields["edge_direction"] = rng.choice(["any", "clockwise", "anticlockwise"])
        return {**fields, **self._sometimes(0 if self.is_raster else 0.25, outside="drive")}
