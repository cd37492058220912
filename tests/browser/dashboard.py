"""Works the dashboard as a person does: by its buttons, fields and floor."""

import io
import re

from PIL import Image
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait

PATIENCE = 60
DESKTOP, PHONE = (1440, 900), (390, 844)
FIT_MARGIN = (28, 64)  # as in viewer/view.js

FIND = """
    const [selector, text] = arguments;
    return [...document.querySelectorAll(selector)].find(
        (found) => found.checkVisibility() &&
            found.innerText.replace(/\\n+/g, "\\n").includes(text));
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

    def fill(self, name, value):
        field = self.find(f'[name="{name}"], [id="{name}"]')
        field.send_keys("\ue009a\ue000", value, "\t")  # Ctrl-A selects what is there

    def upload(self, *files):
        self.all("#map-files")[0].send_keys("\n".join(map(str, files)))

    def drop(self, name, text):
        self.driver.execute_script("""
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([arguments[1]], arguments[0]));
            document.getElementById("floor").dispatchEvent(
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

    def pointer_at(self, bounds, x, y, actions=None):
        """Moves to a point of a floor that is shown whole. `bounds` are the floor's."""
        surface = self.find("#planner .surface")
        left, bottom, right, top = bounds
        scale = min((surface.size["width"] - 2 * FIT_MARGIN[0]) / (right - left),
                    (surface.size["height"] - 2 * FIT_MARGIN[1]) / (top - bottom))
        offset = round((x - (left + right) / 2) * scale), round(((bottom + top) / 2 - y) * scale)
        actions = actions or ActionChains(self.driver, duration=0)
        return actions.move_to_element_with_offset(surface, *offset)

    def click_floor(self, bounds, x, y):
        self.pointer_at(bounds, x, y).click().perform()

    def drag_box(self, bounds, corner, opposite):
        held = self.pointer_at(bounds, *corner).click_and_hold()
        self.pointer_at(bounds, *opposite, held).release().perform()

    def picture(self, selector="#planner .surface"):
        self.driver.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
        return Image.open(io.BytesIO(self.find(selector).screenshot_as_png)).convert("RGB")

    def download(self, label, suffix):
        self.find("#download-button").click()
        self.find("#formats label", label).click()
        self.find("#save-button").click()
        # Chromium makes an empty file of the name, and then moves the whole one over it.
        return self.until(lambda: [file for file in self.downloads.glob(f"*{suffix}")
                                   if file.stat().st_size], "the download")[0]
