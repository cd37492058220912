"""A ground station for ArduPilot's simulator (SITL), with the few MAVLink 2 messages it needs."""

from __future__ import annotations

import socket
import struct
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Iterator, NamedTuple


class Message(NamedTuple):
    number: int
    layout: str
    seed: int = 0  # of the checksum; only for those that are sent


HEARTBEAT = Message(0, "<IBBBB")
PARAM_VALUE = Message(22, "<fHH16s")
PARAM_SET = Message(23, "<fBB16sB", 168)
POSITION = Message(33, "<Iiiii")
MISSION_REQUEST = Message(40, "<H")
MISSION_COUNT = Message(44, "<HBBB", 221)
MISSION_ACK = Message(47, "<BBB")
STICKS = Message(70, "<8HBB", 124)
MISSION_ITEM = Message(73, "<4fiifHH6B", 38)
COMMAND = Message(76, "<7fHBBB", 152)
COMMAND_ACK = Message(77, "<HB")
SIMSTATE = Message(164, "<9fii")
STATUSTEXT = Message(253, "<B50s")
RELAY_STATUS = Message(376, "<IH")
READ = {each.number: each for each in (
    HEARTBEAT, PARAM_VALUE, POSITION, MISSION_REQUEST, MISSION_ACK, COMMAND_ACK, SIMSTATE,
    STATUSTEXT, RELAY_STATUS)}
SET_MODE, START_MISSION, ARM, SET_INTERVAL = 176, 300, 400, 511
MISSION, FENCE = 0, 1
READY = (3, 4, 5)  # the states of a vehicle that has booted

# The sticks stay where we put them, and it writes no log.
BENCH = {"FS_THR_ENABLE": 0, "RC_OVERRIDE_TIME": -1, "LOG_BACKEND_TYPE": 0, "TERRAIN_ENABLE": 0}
# The autopilot times out in simulated seconds, so time runs slower while it waits for us.
TALKING_SPEEDUP, DRIVING_SPEEDUP = 20, 1000


def checksum(data: bytes) -> int:
    crc = 0xFFFF
    for byte in data:
        byte ^= crc & 0xFF
        byte = (byte ^ byte << 4) & 0xFF
        crc = crc >> 8 ^ byte << 8 ^ byte << 3 ^ byte >> 4
    return crc


class Station:
    def __init__(self, link: socket.socket) -> None:
        self.link, self.stream = link, link.makefile("rb")
        self.time = self.height = 0.0
        self.state, self.tool_on = 0, False
        self.texts: list[str] = []

    def send(self, message: Message, *values: object) -> None:
        body = struct.pack(message.layout, *values)
        frame = bytes([len(body), 0, 0, 0, 255, 190]) + message.number.to_bytes(3, "little") + body
        crc = checksum(frame + bytes([message.seed]))
        self.link.sendall(b"\xfd" + frame + crc.to_bytes(2, "little"))

    def read(self) -> tuple[Message, tuple]:
        while start := self.stream.read(1):
            if start != b"\xfd":
                continue
            head = self.stream.read(9)
            body = self.stream.read(head[0] + 2)[:-2]
            if message := READ.get(int.from_bytes(head[6:], "little")):
                values = struct.unpack_from(message.layout, body.ljust(64, b"\0"))
                self.note(message, values)
                return message, values
        raise EOFError(f"the simulator ended after {self.texts[-3:]}")

    def note(self, message: Message, values: tuple) -> None:
        if message is POSITION:
            self.time, self.height = values[0] / 1000, values[4] / 1000
        elif message is HEARTBEAT:
            self.state = values[4]
        elif message is RELAY_STATUS:
            self.tool_on = bool(values[1] & 1)
        elif message is STATUSTEXT:
            self.texts.append(values[1].rstrip(b"\0").decode())

    def listen(self, seconds: float) -> Iterator[tuple[Message, tuple]]:
        end = self.time + seconds
        while self.time < end:
            yield self.read()

    def command(self, number: int, *values: float) -> bool:
        self.send(COMMAND, *values, *[0] * (7 - len(values)), number, 1, 1, 0)
        return next((answer[1] == 0 for message, answer in self.listen(20)
                     if message is COMMAND_ACK and answer[0] == number), False)

    def insist(self, number: int, *values: float) -> None:
        """A vehicle refuses much until its sensors have settled."""
        for _ in range(40):
            if self.command(number, *values):
                return
            list(self.listen(3))
        raise AssertionError(f"command {number} is refused: {self.texts[-3:]}")

    def set(self, name: str, value: float) -> bool:
        """False if the vehicle has no such parameter."""
        self.send(PARAM_SET, value, 1, 1, name.encode(), 9)
        return any(message is PARAM_VALUE and answer[3].rstrip(b"\0") == name.encode()
                   for message, answer in self.listen(10))

    def upload(self, kind: int, items: list[tuple[int, int, list]]) -> None:
        """Each item is a command, a frame and seven parameters."""
        self.send(MISSION_COUNT, len(items), 1, 1, kind)
        for message, answer in self.listen(60 + len(items)):
            if message is MISSION_REQUEST:
                command, frame, (*four, lat, lon, height) = items[answer[0]]
                self.send(MISSION_ITEM, *(float("nan") if each is None else each for each in four),
                          round(lat * 1e7), round(lon * 1e7), height, answer[0], command, 1, 1,
                          frame, 0, 1, kind)
            elif message is MISSION_ACK:
                assert answer[2] == 0, f"the upload is refused: {answer[2]}, {self.texts[-2:]}"
                return
        raise AssertionError("the upload has no end")


@contextmanager
def simulator(binary: Path, model: str, defaults: list[Path], settings: dict[str, float],
              home: tuple[float, float, float]) -> Iterator[Station]:
    """`home` is latitude, longitude and heading. The simulator calls us, and listens on no port."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (folder / "bench.parm").write_text(
            "".join(f"{name} {value}\n" for name, value in (BENCH | settings).items()))
        server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        server.settimeout(60)
        # It would listen for a radio on every interface, but cannot on a port that is taken.
        radio = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        radio.bind(("127.0.0.1", 0))
        process = stack.enter_context(subprocess.Popen(
            [str(binary), "--model", model, "--speedup", str(TALKING_SPEEDUP),
             "--home", "{},{},0,{}".format(*home),
             "--defaults", ",".join(map(str, [*defaults, "bench.parm"])),
             "--rc-in-port", str(radio.getsockname()[1]),
             "--serial0", f"tcpclient:127.0.0.1:{server.getsockname()[1]}",
             *(f"--serial{port}=none" for port in (1, 2, 5, 6, 7, 8))],
            cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))
        stack.callback(process.kill)
        link = stack.enter_context(server.accept()[0])
        link.settimeout(60)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        station = Station(link)
        while station.state not in READY:
            station.read()
        for message in (POSITION, SIMSTATE, RELAY_STATUS):
            station.command(SET_INTERVAL, message.number, 100_000)
        throttle = 1000 if model == "quad" else 1500
        station.send(STICKS, 1500, 1500, throttle, 1500, 1000, 1000, 1000, 1000, 1, 1)
        yield station
