"""Tiles and their style, served on loopback and drawn by MapLibre GL in Chromium."""
import json
import sqlite3
import subprocess
import sys
import unittest
from contextlib import closing
from pathlib import Path
from typing import Any

from pages import HOSTILE, MM, PERKAL, PageTest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
# scripts/test installs it in the folder of the build.
CLIENT = Path(PERKAL).parent / "node_modules/maplibre-gl/dist"
SHOW = """const [zoom, done] = arguments;
map.once("idle", () => done(map.queryRenderedFeatures().map(
    f => [f.sourceLayer, f.id, f.layer.id])));
map.jumpTo({zoom}).triggerRepaint();"""
# The colour on the canvas at a pixel, which can be read only while a frame is drawn.
COLOR = """const [x, y, done] = arguments;
map.once("render", () => {
    const context = new OffscreenCanvas(1, 1).getContext("2d");
    context.drawImage(map.getCanvas(), -x, -y);
    done([...context.getImageData(0, 0, 1, 1).data]);
});
map.triggerRepaint();"""


class WebClient(PageTest):
    FLAGS = ("--use-angle=swiftshader", "--enable-unsafe-swiftshader")

    def serve(self, tiles: str) -> None:
        command = [sys.executable, str(EXAMPLES / "serve_tiles.py"), str(self.folder / tiles),
                   "--client", str(CLIENT), "--port", "0"]
        server = self.enterContext(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        self.addCleanup(server.terminate)
        assert server.stdout
        address = server.stdout.readline().strip()
        self.assertTrue(address, "scripts/test installs MapLibre")
        self.browser.set_script_timeout(120)
        self.browser.get(address)
        self.browser.execute_async_script(
            "map.once('idle', () => arguments[0]()); map.triggerRepaint()")

    def tearDown(self) -> None:
        # MapLibre logs every fault of a style or a tile. The driver warns of its own speed.
        log = self.browser.get_log("browser")
        self.assertEqual([entry for entry in log if "GPU stall" not in entry["message"]], [])

    def drawn_by(self, sheet: str) -> Any:
        drawn = set()
        with closing(sqlite3.connect(self.folder / sheet)) as file:
            for name, in file.execute("SELECT name FROM perkal_layers").fetchall():
                where = "WHERE NOT masked" if name == "contours" else ""
                drawn |= {(name, row[0]) for row in file.execute(f"SELECT fid FROM {name} {where}")}
        return drawn

    def test_each_level_of_the_island_shows_its_own_sheet(self) -> None:
        self.perkal("series", str(EXAMPLES / "island.gpkg"), "--zooms", "8-9", "--history", "none",
                    "--rules", str(EXAMPLES / "island.yaml"), "-o", "island.mbtiles")
        self.serve("island.mbtiles")
        self.assertEqual(self.browser.execute_script("return map.getZoom()"), 9)
        for zoom, level in (8, 8), (8.9, 8), (9, 9):
            shown = self.browser.execute_async_script(SHOW, zoom)
            self.assertEqual({(layer, fid) for layer, fid, _ in shown},
                             self.drawn_by(f"island.mbtiles.sheets/z{level}.gpkg"))
        order = self.browser.execute_script("return map.getLayersOrder()")
        self.assertEqual(set(order), {"background"} | {part for _, _, part in shown})
        wanted = ["land: Land", "lakes: Lake", "contours: Contour", "roads: Road (casing)",
                  "roads: Main road (casing)", "roads: Road", "roads: Main road",
                  "railways: Railway", "places: Place"]
        self.assertEqual([part for part in order if part in wanted], wanted)

    def test_symbols_are_drawn_at_their_size_under_any_name(self) -> None:
        self.write_lines("wide.geojson", [[(0, y), (4000 / MM, y)] for y in (-20, 20, 0)])
        rules = {"name": HOSTILE, "layers": {HOSTILE: {"symbol": {"dash": ["3px", "1.5px"]},
                 "overrides": [{"where": "wide = 1", "symbol": {
                     "label": HOSTILE + "\\", "color": "#ff0000", "dash": []},
                     "constraints": {"legibility": {"line_width": "12px"}}}]}}}
        (self.folder / "wide.yaml").write_text(json.dumps(rules))
        self.perkal("series", "wide.geojson", "--rules", "wide.yaml", "--zooms", "11", "--map-only",
                    "-o", "wide #1.mbtiles")
        self.serve("wide #1.mbtiles")
        shown = self.browser.execute_async_script(SHOW, 11)
        self.assertEqual({part for _, _, part in shown}, {HOSTILE, f"{HOSTILE}: {HOSTILE}\\"})
        self.assertEqual(self.browser.execute_script(
            "return map.getPaintProperty(arguments[0], 'line-dasharray')", HOSTILE), [4, 2])
        middle = self.browser.execute_script("return map.project(map.getCenter())")
        column = [self.browser.execute_async_script(COLOR, round(middle["x"]),
                                                    round(middle["y"]) + offset)
                  for offset in (-8, -4, 4, 8)]
        red, white = [255, 0, 0, 255], [255] * 4
        self.assertEqual(column, [white, red, red, white])


if __name__ == "__main__":
    unittest.main()
