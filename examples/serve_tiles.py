#!/usr/bin/env python3
"""Shows the tiles of `perkal series --zooms` in a browser, on this machine alone."""
import argparse
import json
import re
import sqlite3
from contextlib import closing
from functools import partial
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

PAGE = b"""<!doctype html>
<meta charset="utf-8"><title>Web map</title><link rel="icon" href="data:,">
<link rel="stylesheet" href="maplibre-gl.css"><script src="maplibre-gl.js"></script>
<div id="view" style="position: fixed; inset: 0"></div>
<script>
var map = new maplibregl.Map({container: "view", style: "style.json", hash: true});
map.addControl(new maplibregl.NavigationControl()).addControl(new maplibregl.ScaleControl());
map.once("style.load", () => map.setMinZoom(map.getSource("map").minzoom));
</script>
"""
CLIENT = {"/maplibre-gl.js": "text/javascript", "/maplibre-gl.css": "text/css"}
TILE = re.compile(r"/(\d{1,2})/(\d{1,7})/(\d{1,7})\.pbf")


class Handler(BaseHTTPRequestHandler):
    def __init__(self, tiles: Path, client: Path, *others: Any) -> None:
        self.tiles, self.client = tiles, client
        super().__init__(*others)

    def answer(self, body: bytes, kind: str, encoding: str = "identity") -> None:
        self.send_response(200 if body else 204)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Encoding", encoding)
        self.end_headers()
        self.wfile.write(body)

    def style(self) -> bytes:
        style = json.loads(Path(f"{self.tiles}.style.json").read_bytes())
        del style["sources"]["map"]["url"]
        style["sources"]["map"]["tiles"] = [f"http://{self.headers['Host']}/{{z}}/{{x}}/{{y}}.pbf"]
        return json.dumps(style).encode()

    def tile(self, zoom: int, column: int, row: int) -> bytes:
        with closing(sqlite3.connect(f"{self.tiles.as_uri()}?mode=ro", uri=True)) as file:
            # MBTiles counts rows from the south.
            found = file.execute("SELECT tile_data FROM tiles WHERE zoom_level = ?1 AND "
                                 "tile_column = ?2 AND tile_row = (1 << ?1) - 1 - ?3",
                                 (zoom, column, row)).fetchone()
        return bytes(found[0]) if found else b""

    def do_GET(self) -> None:
        if self.path == "/":
            self.answer(PAGE, "text/html")
        elif self.path == "/style.json":
            self.answer(self.style(), "application/json")
        elif self.path in CLIENT:
            self.answer((self.client / self.path[1:]).read_bytes(), CLIENT[self.path])
        elif place := TILE.fullmatch(self.path):
            self.answer(self.tile(*map(int, place.groups())), "application/x-protobuf", "gzip")
        else:
            self.send_error(404)

    def log_request(self, *_: Any) -> None:
        pass


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tiles", type=Path, help="an .mbtiles, with its .style.json beside it")
    parser.add_argument("--client", type=Path, default="node_modules/maplibre-gl/dist",
                        help="the folder of maplibre-gl.js (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="0 for any that is free")
    given = parser.parse_args()
    for needed in (given.tiles, f"{given.tiles}.style.json", given.client / "maplibre-gl.js"):
        if not Path(needed).is_file():
            parser.error(f"{needed}: no such file")
    handler = partial(Handler, given.tiles.resolve(), given.client)
    with ThreadingHTTPServer(("127.0.0.1", given.port), handler) as server:
        print(f"http://127.0.0.1:{server.server_port}/", flush=True)
        try:
            server.serve_forever()
        except KeyboardInterrupt:
            pass


if __name__ == "__main__":
    main()
