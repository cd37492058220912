"""A link from loopback to the tests' PostgreSQL that can be stalled, slowed and cut."""

from __future__ import annotations

import select
import socket
import socketserver
import threading
import time
from contextlib import contextmanager, suppress
from typing import Iterator
from urllib.parse import parse_qs, urlsplit

BLOCK = 4096


class Pump(socketserver.BaseRequestHandler):
    server: Link

    def handle(self) -> None:
        link, client = self.server, self.request
        with socket.socket(socket.AF_UNIX) as database, suppress(OSError):
            database.connect(link.socket_path)
            while not link.broken:
                for source in select.select([client, database], [], [], 0.05)[0]:
                    link.flowing.wait()
                    if not (block := source.recv(BLOCK)):
                        return
                    (database if source is client else client).sendall(block)
                    if source is client and link.uplink_rate:
                        time.sleep(len(block) / link.uplink_rate)


class Link(socketserver.ThreadingTCPServer):
    """`url` reaches the database `db`. `uplink_rate` is in bytes a second."""

    request_queue_size = 64

    def __init__(self, db: str, uplink_rate: float | None = None) -> None:
        super().__init__(("127.0.0.1", 0), Pump)
        parts = urlsplit(db)
        self.socket_path = parse_qs(parts.query)["host"][0] + "/.s.PGSQL.5432"
        self.url = f"postgresql://oarp@127.0.0.1:{self.server_address[1]}{parts.path}"
        self.uplink_rate, self.broken = uplink_rate, False
        self.flowing = threading.Event()
        self.flowing.set()
        threading.Thread(target=self.serve_forever, args=(0.02,)).start()

    def __exit__(self, *_: object) -> None:
        self.broken = True
        self.flowing.set()
        self.shutdown()
        self.server_close()

    @contextmanager
    def stalled(self) -> Iterator[None]:
        """Nothing passes, and neither end is told."""
        self.flowing.clear()
        try:
            yield
        finally:
            self.flowing.set()

    @contextmanager
    def cut(self) -> Iterator[None]:
        """Both ends see their connections close."""
        self.broken = True
        try:
            yield
        finally:
            self.broken = False
