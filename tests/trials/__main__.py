"""Runs the service's trials in full, and prints their figures. OARPD names the binary."""

from __future__ import annotations

import argparse
import json
import subprocess
import tempfile
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from harness.databases import PostgreSQL
from harness.floors import HALL, ROOM, hall
from trials import ardupilot, crashes, load, malformed, outages

NAMES = ("kills", "disk", "malformed", "crowd", "polls", "cancels", "endurance", "cluster",
         "scaling", "handout", "stalls", "locks", "proxy", "lookup", "ardupilot")


class Trials:
    def __init__(self, arguments: argparse.Namespace, stack: ExitStack) -> None:
        self.arguments, self.stack = arguments, stack

    @cached_property
    def server(self) -> PostgreSQL:
        return self.stack.enter_context(PostgreSQL(durable=True))

    def folder(self) -> str:
        return self.stack.enter_context(tempfile.TemporaryDirectory())

    def db(self) -> str:
        return self.server.new_database() if self.arguments.postgresql else f"{self.folder()}/db"

    def kills(self) -> dict:
        return crashes.kills(self.db(), self.arguments.count or 200)

    def disk(self) -> dict:
        folder = self.folder()
        if not self.arguments.tmpfs:
            return crashes.full_disk(f"{folder}/db", 5, crashes.file_size_limit)
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", folder], check=True)
        self.stack.callback(lambda: subprocess.run(["umount", folder], check=True))
        return crashes.full_disk(f"{folder}/db", 5, crashes.ballast)

    def malformed(self) -> dict:
        return malformed.malformed(self.db(), 10_000)

    def crowd(self) -> dict:
        return load.crowd(self.db(), 2000, 200)

    def polls(self) -> dict:
        return load.polls(self.db(), 15)

    def cancels(self) -> dict:
        files = {path.name: path.read_bytes() for path in self.arguments.map}
        return load.cancels(self.db(), files or {"hall.wkt": hall(100)}, self.arguments.request, 20)

    def endurance(self) -> dict:
        return load.endurance(self.db(), 5000)

    def cluster(self) -> dict:
        return crashes.cluster(self.server, self.arguments.count or 300)

    def scaling(self) -> dict:
        one, two = (load.drain(self.server.new_database(), daemons, 1, HALL, {"method": "refined"},
                               100) for daemons in (1, 2))
        return {"jobs a second, one daemon": one, "two": two, "ratio": round(two / one, 2)}

    def handout(self) -> dict:
        """The jobs take next to no planning, so the queue sets the pace."""
        return {"jobs a second": load.drain(self.server.new_database(), 2, 4, ROOM, {}, 3000)}

    def stalls(self) -> dict:
        return outages.stalls(self.server.new_database(), count=4, seconds=12, lease=10)

    def locks(self) -> dict:
        return outages.locks(self.server.new_database(), seconds=70)

    def proxy(self) -> dict:
        return outages.long_poll(self.db(), seconds=65)

    def lookup(self) -> dict:
        return outages.slow_name(self.db(), outlast_the_call=True)

    def ardupilot(self) -> dict:
        given = self.arguments
        return ardupilot.trial(self.db(), given.simulator, given.map, given.vehicle, given.ekf)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/trials", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="TRIAL", help=f"of {', '.join(NAMES)}")
    parser.add_argument("--postgresql", action="store_true", help="in place of SQLite")
    parser.add_argument("--count", type=int, metavar="N", help="kills: how many; cluster: its jobs")
    parser.add_argument("--tmpfs", action="store_true",
                        help="disk: mount and fill a small file system, as root")
    parser.add_argument("--map", type=Path, action="append", default=[], metavar="FILE",
                        help="cancels, ardupilot: a file of the map to plan; may be repeated")
    parser.add_argument("--request", type=json.loads, default='{"robot": {"tool_width": 0.8}}',
                        metavar="JSON", help="cancels: the job to plan on it")
    parser.add_argument("--simulator", type=Path, metavar="FOLDER",
                        help="ardupilot: its source, with the simulators of Rover and Copter built")
    parser.add_argument("--vehicle", action="append", choices=ardupilot.VEHICLES,
                        help="ardupilot: only this one; may be repeated")
    parser.add_argument("--ekf", action="store_true",
                        help="ardupilot: a rover estimates its position, as a copter always does")
    arguments = parser.parse_args()
    if "ardupilot" in arguments.names and not arguments.simulator:
        parser.error("the trial ardupilot needs --simulator")
    for name in set(arguments.names) - set(NAMES):
        parser.error(f"there is no trial {name}")
    for name in arguments.names or [each for each in NAMES
                                    if each != "ardupilot" or arguments.simulator]:
        with ExitStack() as stack:
            print(f"{name}: {json.dumps(getattr(Trials(arguments, stack), name)())}", flush=True)


main()
