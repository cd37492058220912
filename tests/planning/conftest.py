import os
from pathlib import Path

import pytest

from referee.service import Service


@pytest.fixture(scope="session")
def binary():
    return Path(os.environ.get("OARPD", Path(__file__).parents[2] / "build/oarpd"))


@pytest.fixture(scope="session")
def service(binary):
    with Service(binary, "--workers", "1") as started:
        yield started
