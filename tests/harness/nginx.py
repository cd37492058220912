"""nginx on loopback, set up as docs/operations.md says."""

from __future__ import annotations

import re
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from harness.daemon import Daemon, free_port, until

MANUAL = Path(__file__).parents[2] / "docs/operations.md"


def recipe(prefix: str) -> str:
    """The manual's location block. It is written for a prefix, and says how to do without."""
    (text,) = re.findall(r"```nginx\n(.*?)```", MANUAL.read_text(), re.DOTALL)
    return text.replace("/oarp/", f"{prefix}/")


def accepts(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def behind_nginx(daemon: Daemon, prefix: str) -> Iterator[None]:
    """Meanwhile, the daemon's `url` leads through nginx."""
    port, direct = free_port(), daemon.url
    with tempfile.TemporaryDirectory() as folder:
        stores = "".join(f"{kind}_temp_path {folder};"
                         for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        location = recipe(prefix).replace("127.0.0.1:8080", f"127.0.0.1:{daemon.port}")
        Path(folder, "nginx.conf").write_text(
            f"daemon off; master_process off; pid {folder}/pid; events {{}}\n"
            f"http {{ access_log off; {stores} server {{ listen 127.0.0.1:{port};\n{location}}} }}")
        with subprocess.Popen(["nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as nginx:
            try:
                until(lambda: accepts(port) or nginx.poll() is not None)
                daemon.url = f"http://127.0.0.1:{port}{prefix}"
                yield
            finally:
                daemon.url = direct
                nginx.terminate()
