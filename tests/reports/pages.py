"""What the tests of pages share: the command, a small map, and headless Chromium."""
import json
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import unittest
from contextlib import closing
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

PERKAL = str(Path(sys.argv.pop(1)).resolve())
HOSTILE = "</script><b>'\"&{{title}}"
MM = 100  # metres, at 1:100,000
RULES = {"name": HOSTILE, "scale": "1:100000", "layers": {HOSTILE: {"overrides": [
    {"where": "wide = 1", "constraints": {"legibility": {"line_width": "0.3mm"}}}]}}}
# Two lines that end too close together, and a wide one with a narrow spike.
LINES = [[(0, 0), (20, 0)], [(0, 10), (20, 0.1)],
         [(0, 20), (10, 20), (10.05, 21), (10.1, 20), (40, 20)]]


class PageTest(unittest.TestCase):
    FLAGS: tuple[str, ...] = ("--disable-gpu",)
    folder: Path
    browser: Any

    @classmethod
    def perkal(cls, *words: str, status: int = 0) -> str:
        done = subprocess.run([PERKAL, *words], cwd=cls.folder, capture_output=True, text=True)
        assert done.returncode == status and "Sanitizer" not in done.stderr, done.stderr
        return done.stderr

    @classmethod
    def write_lines(cls, name: str, lines: Any) -> None:
        features = [{"type": "Feature", "properties": {"wide": int(i == 2)}, "geometry": {
            "type": "LineString", "coordinates": [[5e5 + x * MM, 4e6 + y * MM] for x, y in line]}}
            for i, line in enumerate(lines)]
        (cls.folder / name).write_text(json.dumps({
            "type": "FeatureCollection", "name": HOSTILE, "features": features,
            "crs": {"type": "name", "properties": {"name": "EPSG:32633"}}}))

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.write_lines("in.geojson", LINES)
        (cls.folder / "rules.yaml").write_text(json.dumps(RULES))
        cls.perkal("generalize", "in.geojson", "--rules", "rules.yaml", "-o", "map.gpkg")
        options: Any = webdriver.ChromeOptions()
        # Chromium's sandbox does not start for root, as in a container.
        for flag in ("--headless=new", "--no-sandbox", "--disable-dev-shm-usage", *cls.FLAGS,
                     "--window-size=1300,1000",
                     "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        service = Service(shutil.which("chromedriver") or "chromedriver")
        cls.browser = webdriver.Chrome(service=service, options=options)
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self) -> None:
        self.assertEqual(self.browser.get_log("browser"), [])

    def open_page(self, stored: str) -> None:
        self.perkal("report", stored, "-o", "page.html", "--overwrite")
        address = (self.folder / "page.html").as_uri()
        self.browser.get("about:blank")
        self.browser.get_log("performance")
        self.browser.get(address)
        log = self.browser.get_log("performance")
        events = [json.loads(entry["message"])["message"] for entry in log]
        requests = {event["params"]["request"]["url"] for event in events
                    if event["method"] == "Network.requestWillBeSent"}
        self.assertEqual({url for url in requests if not url.startswith(("data:", "chrome"))},
                         {address})

    def find(self, selector: str) -> Any:
        return self.browser.find_element("css selector", selector)

    def every(self, selector: str) -> Any:
        return self.browser.find_elements("css selector", selector)

    def query(self, sql: str, stored: str = "map.gpkg") -> Any:
        with closing(sqlite3.connect(self.folder / stored)) as database, database:
            return database.execute(sql).fetchall()
