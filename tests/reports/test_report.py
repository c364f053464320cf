"""perkal report from outside, with its page in headless Chromium.

usage: test_report.py PERKAL
"""
import json
import math
import shutil
import sqlite3
import struct
import unittest
from contextlib import closing
from typing import Any
from xml.etree import ElementTree

from pages import HOSTILE, MM, PageTest

SVG = {"": "http://www.w3.org/2000/svg"}


class Report(PageTest):
    def test_names_stay_text_and_a_narrow_screen_fits(self) -> None:
        self.open_page("map.gpkg")
        self.assertIn("is not met", self.find("#verdict").text)
        self.assertEqual(self.browser.title, HOSTILE + " at 1:100,000")
        for place in ("h1", "#check-tables", "#violations"):
            self.assertIn(HOSTILE, self.find(place).text)
        self.assertEqual(len(self.browser.find_elements("css selector", ".plot")), 3)
        self.browser.set_window_size(500, 900)
        self.addCleanup(self.browser.set_window_size, 1300, 1000)
        self.assertLessEqual(self.find("html").get_property("scrollWidth"), 500)

    def test_a_click_on_a_violation_goes_there(self) -> None:
        self.open_page("map.gpkg")
        name = self.find("#violations b").text
        self.find("#violations button").click()
        self.assertIn(name, self.find("#detail h3").text)
        centre = self.browser.execute_script("return runMap.map.leaflet.getCenter()")
        west, south = self.browser.execute_script("return runMap.data.cornerMm")
        place = ((west + centre["lng"]) * MM, (south + centre["lat"]) * MM)
        stored = self.query(f"SELECT x, y FROM perkal_violations WHERE constraint_name = '{name}'")
        self.assertLess(min(math.dist(place, row) for row in stored), 0.05 * MM)

    def test_a_click_on_a_segment_tells_its_history(self) -> None:
        self.open_page("map.gpkg")
        self.find("[data-view=segments]").click()
        self.find("#show-violations").click()
        west, south = self.browser.execute_script("return runMap.data.cornerMm")
        tip = [4e6 / MM + 21 - south, 5e5 / MM + 10.05 - west]
        self.browser.execute_script(f"runMap.map.leaflet.setView({tip}, 7, {{animate: false}});"
                                    "document.getElementById('map').scrollIntoView()")
        self.find("#map").click()
        word, agent = self.find("#detail h3").text.split()[:2]
        self.assertEqual(word, "Segment")
        (kind, group, start, end), = self.query(
            "SELECT class, ifnull(group_id, id), from_station, to_station FROM perkal_agents "
            f"WHERE id = {agent}")
        self.assertTrue(start < 11 * MM < end, "the spike's tip is 11 mm along its line")
        self.assertIn(f"Class {kind}", self.find("#detail").text)
        reasons = self.query(
            f"SELECT reason FROM perkal_states WHERE agent_id IN ({agent}, {group})")
        self.assertGreater(len(reasons), 1)
        for reason, in reasons:
            self.assertIn(reason[1:], self.find("#detail").text)

    def test_true_size_has_true_widths(self) -> None:
        self.open_page("map.gpkg")
        self.find("[data-view=print]").click()
        pixels = self.browser.execute_script(
            "return runMap.data.result.map(plate => runMap.map.shapesOf(plate)[0].options.weight)")
        self.assertEqual([round(width * 25.4 / 96, 6) for width in pixels], [0.1, 0.3])

    def test_symbols_are_drawn_and_layers_switched(self) -> None:
        symbol = {"label": HOSTILE, "color": "#ffdd44", "casing": "#444444", "dash": []}
        (self.folder / "symbols.yaml").write_text(json.dumps({"extends": "rules.yaml", "layers": {
            HOSTILE: {"symbol": {"label": "Path", "color": "#000000", "dash": ["1mm", "0.5mm"]},
                      "overrides": [{"where": "wide = 1", "symbol": symbol, "constraints": {
                          "legibility": {"line_width": "0.4mm"}}}]}}}))
        self.perkal("generalize", "in.geojson", "--rules", "symbols.yaml", "-o", "symbols.gpkg")
        self.open_page("symbols.gpkg")
        self.assertEqual(self.find("#map-legend").text.split("\n")[:2], [HOSTILE, "Path"])
        self.find("[data-view=print]").click()
        drawn = """const drawn = [], mm = pixels => +(pixels * 25.4 / 96).toFixed(3);
            runMap.map.leaflet.eachLayer(({options: o}) => o.dashArray &&
                drawn.push([o.color, mm(o.weight), o.dashArray.map(mm)]));
            return drawn"""
        self.assertEqual(self.browser.execute_script(drawn),
                         [["#000000", 0.1, [1, 0.5]], ["#444444", 0.4, []], ["#ffdd44", 0.24, []]])
        self.assertEqual(self.find("#layers label").text, HOSTILE)
        self.find("#layers input").click()
        self.assertEqual(self.browser.execute_script(drawn), [])
        self.assertEqual(self.find("#violations").text, "None on the layers shown.")
        self.assertFalse(self.browser.execute_script(
            "return runMap.segments.some(({line}) => runMap.map.leaflet.hasLayer(line))"))
        self.find("#layers input").click()
        self.assertEqual(len(self.browser.execute_script(drawn)), 3)

    def test_an_audit_has_no_segments(self) -> None:
        self.perkal("audit", "in.geojson", "in.geojson", "--rules", "rules.yaml",
                    "-o", "audit.gpkg", status=1)
        self.open_page("audit.gpkg")
        self.assertEqual(self.find(".eyebrow").text, "AUDIT REPORT")
        self.assertIn("pockets", self.find("#verdict").text)
        self.assertFalse(self.find("[data-view=segments]").is_displayed())

    def test_a_map_with_less_history_says_so(self) -> None:
        for detail, missing in (("accepted", "rolled back"), ("none", "no segments")):
            self.perkal("generalize", "in.geojson", "--rules", "rules.yaml", "--history", detail,
                        "-o", "brief.gpkg", "--overwrite")
            self.open_page("brief.gpkg")
            self.assertIn(missing, self.find("#history-note").text)

    def test_a_large_map_is_thinned_and_says_so(self) -> None:
        copies = 5000  # of a zigzag with 50 vertices, 0.01 mm high
        wave = b"".join(struct.pack("<2d", 5e5 + 10 * i, 4e6 + i % 2) for i in range(50))
        line = struct.pack("<BII", 1, 2, 50) + wave
        blob = b"GP\0\1" + struct.pack("<iBII", 32633, 1, 5, copies) + line * copies
        shutil.copy(self.folder / "map.gpkg", self.folder / "large.gpkg")
        with closing(sqlite3.connect(self.folder / "large.gpkg")) as database, database:
            database.execute("UPDATE perkal_source SET geom = ? WHERE id = 1", [blob])
        self.open_page("large.gpkg")
        self.assertIn("Lines are thinned", self.find("#map-notes").text)
        self.assertLess((self.folder / "page.html").stat().st_size, 2e6)

    def test_the_sheet_is_at_true_size(self) -> None:
        self.perkal("report", "map.gpkg", "-o", "map.svg")
        sheet: Any = ElementTree.parse(self.folder / "map.svg").getroot()
        self.assertEqual(sheet.findtext("title", namespaces=SVG), HOSTILE)
        self.assertEqual(sheet.get("viewBox").split()[2] + "mm", sheet.get("width"))
        groups = sheet.findall("g[@id='map']/g", SVG)
        self.assertEqual([(g.get("data-layer"), g.get("stroke-width")) for g in groups],
                         [(HOSTILE, "0.1"), (HOSTILE, "0.3")])
        xs = [float(pair.split()[0]) for pair in groups[1][0].get("d")[1:].split("L")]
        self.assertAlmostEqual(xs[-1] - xs[0], 40, places=2)
        bar = sheet.find(".//g[@id='scale-bar']", SVG)
        self.assertIn("2 km", "".join(bar.itertext()))
        self.assertAlmostEqual(sum(float(r.get("width")) for r in bar.findall("rect", SVG)), 20)

    def test_a_study_shows_its_front_effects_maps_and_trials(self) -> None:
        every = self.every
        self.perkal("tune", "in.geojson", "--rules", "rules.yaml", "-o", "study.gpkg",
                    "--vary", "constraints.accuracy.max_shift=0.05mm,0.15mm,0.25mm",
                    "--vary", f"name=plain,{json.dumps(HOSTILE)}")
        with closing(sqlite3.connect(self.folder / "study.gpkg")) as database:
            trials = database.execute("SELECT id, on_front, mean_shift FROM perkal_trials")
            ids, on_front, shifts = zip(*trials)
        self.open_page("study.gpkg")
        self.assertEqual(len(every("#front-plot circle.trial")), 6)
        self.assertEqual(len(self.find("#front-plot polyline").get_attribute("points").split()),
                         sum(on_front))
        dot = every("#front-plot circle.trial")[0]
        self.browser.execute_script(
            "arguments[0].dispatchEvent(new Event('click', {bubbles: true}))", dot)
        self.assertIn(f"--export {dot.get_attribute('data-trial')}", self.find("#chosen").text)
        self.find("#up option[value=vertices]").click()
        self.assertIn("vertices against", self.find("#front-plot h3").text)
        self.assertEqual(len(every("#effect-plots .plot")), 2)
        self.assertEqual(len(every("#maps figure:has(svg path)")), 7)
        self.assertIn("relax", self.find("#operator-plots").text)
        self.assertIn("</script><b>", self.find("#trial-table").text)
        heads = every("#trial-table th")
        next(head for head in heads if head.text.startswith("mean shift")).click()
        shown = [int(cell.text) for cell in every("#trial-table td:first-child")]
        self.assertEqual([shifts[ids.index(trial)] for trial in shown], sorted(shifts))
        self.browser.set_window_size(500, 900)
        self.addCleanup(self.browser.set_window_size, 1300, 1000)
        self.assertLessEqual(self.find("html").get_property("scrollWidth"), 500)

    def test_a_refusal_writes_nothing(self) -> None:
        (self.folder / "old.html").write_text("old")
        shutil.copy(self.folder / "map.gpkg", self.folder / "bad.gpkg")
        with closing(sqlite3.connect(self.folder / "bad.gpkg")) as database:
            database.executescript("UPDATE perkal_source SET geom = x'00'")
        before = set(self.folder.iterdir())
        for cause, words in (("--overwrite", "map.gpkg -o old.html"),
                             (".html, .svg or .xml", "map.gpkg -o map.pdf"),
                             ("not an output", "in.geojson -o new.html"),
                             ("damaged", "bad.gpkg -o old.html --overwrite")):
            self.assertIn(cause, self.perkal("report", *words.split(), status=2))
        self.assertEqual(set(self.folder.iterdir()), before)
        self.assertEqual((self.folder / "old.html").read_text(), "old")


if __name__ == "__main__":
    unittest.main()
