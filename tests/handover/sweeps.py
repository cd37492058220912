"""Runs the Nav2 example on the model. As a program, it measures the figures of docs/nav2.md."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely.wkt
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from handover.judging import least_clearance, share_driven
from handover.nav2 import TICK, ModelRobot, sweep
from harness.daemon import Daemon, body_of
from planning.scenes import Scene

BUILDING = shapely.wkt.loads(
    (Path(__file__).parents[2] / "examples/floors/building.wkt").read_text())
DOCK = (1, 11.7, 0)
TOOL = 0.8
MACHINES: dict[str, dict] = {
    "spins": {"tool_width": TOOL},
    "rolls": {"tool_width": TOOL, "turning": "rolling"},
    "reverses": {"tool_width": TOOL, "turning_radius": 0.8, "reverse_speed": 0.3, "clearance": 0.15,
                 "footprint": [[0.7, 0.3], [0.7, -0.3], [-0.2, -0.3], [-0.2, 0.3]]}}
RANDOM_FLOORS = 20


class Swept(NamedTuple):
    floor: BaseGeometry
    trail: np.ndarray
    job: dict  # the last one
    route: dict

    def share(self) -> float:
        return share_driven(self.route, self.trail)

    def lateness(self) -> float:
        """The time that it took, over the planned time."""
        return len(self.trail) * TICK / self.route["duration"]

    def loss(self) -> float:
        """Of clearance, in metres."""
        robot = self.job["request"]["robot"]
        return robot["clearance"] - least_clearance(self.floor, self.trail, robot.get("footprint"))


def random_floor(seed: int, folder: Path) -> tuple[BaseGeometry, tuple]:
    """And a pose to start in."""
    scene = Scene(2 * seed, folder)
    floor = affinity.scale(scene.free, TOOL / scene.tool, TOOL / scene.tool)
    start = floor.buffer(-1.3 * TOOL).representative_point()
    return floor, (start.x, start.y, seed % 3)


def run(service: Daemon, folder: Path, machine: dict, floor: BaseGeometry, start: tuple,
        unmapped: BaseGeometry | None = None) -> Swept:
    (folder / "floor.wkt").write_text(floor.wkt)
    robot = ModelRobot(machine, start, unmapped)
    sweeper = sweep.Sweeper(robot, service.url)
    sweeper.session.trust_env = False
    job_id = sweeper.sweep({"robot": machine, "effort": "fast"}, [folder / "floor.wkt"])
    assert not robot.tool_on
    (route,) = body_of(service.get(f"/v1/jobs/{job_id}/plan"))["routes"]
    return Swept(floor, np.array(robot.trail), service.job({"id": job_id}), route)


def main() -> None:
    with tempfile.TemporaryDirectory() as name, Daemon(Path(name, "oarp.db")) as service:
        floors = [(BUILDING, DOCK), *(random_floor(i, Path(name)) for i in range(RANDOM_FLOORS))]
        for kind, machine in MACHINES.items():
            runs = [run(service, Path(name), machine, *each) for each in floors]
            losses = [each.loss() for each in runs]
            times = [each.lateness() for each in runs]
            print(f"{kind}: drove at least {min(each.share() for each in runs):.1%}; "
                  f"lost {losses[0]:.3f} m in the building, {max(losses):.3f} m at most; "
                  f"took {np.median(times):.2f} of the planned time, {max(times):.2f} at most; "
                  f"{sum(bool(each.job['request']['resume']) for each in runs)} had a path fail")


if __name__ == "__main__":
    main()
