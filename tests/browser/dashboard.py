"""Works the dashboard as a person does: by its buttons, fields and floor."""

import io
import re

from PIL import Image, ImageColor
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import WebDriverWait

PATIENCE = 30
SELECT_ALL = Keys.CONTROL + "a" + Keys.NULL
DESKTOP, PHONE = (1440, 900), (390, 844)
FIT_MARGIN = (28, 64)  # as in viewer/view.js

# Behind a dialog, or while the planner loads, nothing can be used.
FIND = """
    const [selector, text] = arguments;
    const scope = document.querySelector("dialog[open]") ?? document;
    return [...scope.querySelectorAll(selector)].find(
        (found) => found.checkVisibility() && !found.closest(".loading") &&
            found.innerText?.replace(/\\n+/g, "\\n").includes(text) !== false);
"""

# Selenium's own way sends no "input" event, which a browser does.
CHOOSE = """
    const [list, text] = arguments;
    [...list.options].find((option) => option.text === text).selected = true;
    for (const type of ["input", "change"]) list.dispatchEvent(new Event(type, {bubbles: true}));
"""


class Dashboard:
    def __init__(self, driver, service, downloads):
        self.driver, self.service, self.downloads = driver, service, downloads
        self.refusals = set()  # statuses that the test provokes on purpose
        driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                               {"behavior": "allow", "downloadPath": str(downloads)})
        self.resize(DESKTOP)

    def resize(self, size, pixel_ratio=1):
        metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": pixel_ratio,
                   "mobile": size == PHONE}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def open(self, address=""):
        self.driver.get(f"{self.service.url}/#/{address}")

    def reload(self):
        self.driver.refresh()

    def console_faults(self):
        """Chromium itself logs each refused request, and no page can stop that."""
        def provoked(entry):
            status = re.search(r"status of (\d+)", entry["message"])
            return entry["source"] == "network" and status and int(status[1]) in self.refusals

        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] in ("SEVERE", "WARNING") and not provoked(entry)]

    def until(self, condition, what=""):
        wait = WebDriverWait(self.driver, PATIENCE, 0.05, [StaleElementReferenceException])
        return wait.until(lambda _: condition(), what)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map((e) => e.innerText)", selector)

    def find(self, selector, text=""):
        """Waits for an element that is on show and has this text."""
        return self.until(lambda: self.driver.execute_script(FIND, selector, text),
                          f"{selector} with {text!r}")

    def press(self, label):
        self.find("button:enabled, a, summary, label:has([type=radio])", label).click()

    def panel(self, name):
        self.find("#panels label", name).click()

    def tool(self, name):
        self.find(f'#tools label[title="{name}"]').click()

    def field(self, name):
        return self.find(f'[name="{name}"], [id="{name}"]')

    def choose(self, name, text):
        self.driver.execute_script(CHOOSE, self.field(name), text)

    def keys(self, *pressed):
        ActionChains(self.driver, duration=0).send_keys(*pressed).perform()

    def tab_to(self, selector):
        for _ in range(60):
            if self.all(f"{selector}:focus"):
                return
            self.keys(Keys.TAB)
        raise AssertionError(f"Tab never reaches {selector}")

    def fill(self, name, value):
        self.field(name).send_keys(SELECT_ALL, Keys.DELETE, value, "\t")

    def value(self, name):
        return self.field(name).get_property("value")

    def upload(self, *files):
        self.all("#map-files")[0].send_keys("\n".join(map(str, files)))

    def new_site(self, name, *files):
        self.upload(*files)
        self.find("#map-form [name=name]").send_keys(SELECT_ALL, name)
        self.press("Make the site")

    def saved(self):
        """The site as the API gives it, once the page says that it is saved."""
        self.find("#save-status", "Saved")
        site_id = self.find("#jobs-link").get_property("href").rpartition("=")[2]
        return self.service.call("GET", f"/v1/sites/{site_id}").json()

    def drop(self, name, text):
        self.driver.execute_script("""
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([arguments[1]], arguments[0]));
            document.body.dispatchEvent(
                new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
        """, name, text)

    def address_id(self, kind):
        return self.until(lambda: re.search(f"#/{kind}/([\\w-]+)$", self.driver.current_url))[1]

    def plan(self, label="Plan route"):
        """Returns the job as the API gives it, once its plan is on show."""
        before = self.driver.current_url
        self.press(label)
        self.until(lambda: self.driver.current_url != before, "a new job")
        job = self.service.wait({"id": self.address_id("jobs"), "state": "queued"})
        self.until(lambda: self.all(f'#planner-link[href$="{job["id"]}"]'))
        self.find("#figures", "Coverage")
        return job

    def pixel_of(self, bounds, x, y):
        """In the window, of a point of a floor that is shown whole. `bounds` are the floor's."""
        surface = self.driver.execute_script(
            "return arguments[0].getBoundingClientRect()", self.find("#planner .surface"))
        left, bottom, right, top = bounds
        scale = min((surface["width"] - 2 * FIT_MARGIN[0]) / (right - left),
                    (surface["height"] - 2 * FIT_MARGIN[1]) / (top - bottom))
        return {"x": surface["x"] + surface["width"] / 2 + (x - (left + right) / 2) * scale,
                "y": surface["y"] + surface["height"] / 2 + ((bottom + top) / 2 - y) * scale}

    def _mouse(self, kind, pixel, buttons):
        self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", {
            "type": f"mouse{kind}", "button": "left" if buttons or kind == "Released" else "none",
            "buttons": buttons, "clickCount": 1, **pixel})

    def hover(self, bounds, x, y):
        self._mouse("Moved", self.pixel_of(bounds, x, y), 0)

    def drag(self, bounds, *points):
        """With the mouse. One point is a click."""
        first, *rest = pixels = [self.pixel_of(bounds, *point) for point in points]
        self._mouse("Pressed", first, 1)
        for pixel in rest:
            self._mouse("Moved", pixel, 1)
        self._mouse("Released", pixels[-1], 0)

    def click_floor(self, bounds, x, y):
        self.drag(bounds, (x, y))

    def touch(self, bounds, *points):
        """With a finger. One point is a tap."""
        first, *rest = [self.pixel_of(bounds, *point) for point in points]
        steps = [("touchStart", [first]), *(("touchMove", [at]) for at in rest), ("touchEnd", [])]
        for kind, at in steps:
            self.driver.execute_cdp_cmd("Input.dispatchTouchEvent",
                                        {"type": kind, "touchPoints": at})

    def picture(self, selector="#planner .surface"):
        self.driver.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
        return Image.open(io.BytesIO(self.find(selector).screenshot_as_png)).convert("RGB")

    def pixels_of(self, colour):
        """How many pixels of the floor have this colour of the theme."""
        value = self.driver.execute_script(
            "return getComputedStyle(document.body).getPropertyValue(arguments[0])", f"--{colour}")
        return list(self.picture().getdata()).count(ImageColor.getrgb(value))

    def choose_format(self, label):
        self.find("#download-button").click()
        self.find("#formats label", label).click()

    def download(self, suffix):
        self.find("#save-button").click()
        # Chromium makes an empty file of the name, and then moves the whole one over it.
        return self.until(lambda: [file for file in self.downloads.glob(f"*{suffix}")
                                   if file.stat().st_size], "the download")[0]
