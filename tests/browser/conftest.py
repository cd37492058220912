"""Real Chromium against the real daemon."""

import pytest

from browser.chromium import start_chromium
from browser.dashboard import Dashboard
from harness.daemon import BINARY, KEEP_CONNECTIONS
from referee.service import Service


@pytest.fixture(scope="session")
def chromium():
    with start_chromium() as driver:
        yield driver


@pytest.fixture
def start(chromium, tmp_path):
    """Starts a daemon with these flags and gives its dashboard. The console must stay clean."""
    started = []

    def start_one(*flags):
        started.append(Dashboard(chromium, Service(BINARY, *KEEP_CONNECTIONS, *flags), tmp_path))
        return started[-1]

    yield start_one
    dashboard, = started
    with dashboard.service:
        faults = dashboard.console_faults()
        chromium.get("about:blank")
    assert faults == []


@pytest.fixture
def dashboard(start):
    return start()
