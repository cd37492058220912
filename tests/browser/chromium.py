"""Debian's Chromium, with no window and no network."""

import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

# The whole browser has the same engine, and takes twice the processor time over a test.
SHELL = "/usr/lib/chromium/chromium-headless-shell"
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    # No name resolves, so the dashboard is shown to need nothing but the daemon.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def start_chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = SHELL
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    driver.set_page_load_timeout(60)  # also bounds the wait for a page that hangs
    return driver
