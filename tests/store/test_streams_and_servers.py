"""The command between pipes, a PostGIS server on a Unix socket, and a web server on loopback."""
import functools
import glob
import gzip
import http.server
import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import unittest
from pathlib import Path

PERKAL = str(Path(sys.argv.pop(1)).resolve())
SECRET = "made.up-123"
SCALE = ("--scale", "100000")
ODD_NAME = "Roads \"A\"; it's"
ROADS = json.dumps({
    "type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "EPSG:32632"}},
    "features": [{"type": "Feature", "id": 10 * i,
                  "properties": {"Full name": "a\tb\\'); --", "xmin": i, "big": 2**53 + 1},
                  "geometry": {"type": "LineString", "coordinates": [
                      [500000 + x, 5e6 + 3000 * i + y] for x, y in
                      [(0, 0), (2000, 0), (2002, 15), (2004, 0), (5000, 0)]]}} for i in (1, 2)]})


class CommandTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        (self.folder / "tmp").mkdir()
        (self.folder / "roads.geojson").write_text(ROADS)

    def perkal(self, *words, given=b"", status=(0,)):
        done = subprocess.run(
            [PERKAL, *words], cwd=self.folder, input=given, capture_output=True,
            env={**os.environ, "TMPDIR": str(self.folder / "tmp"), "no_proxy": "127.0.0.1"})
        said = done.stderr.decode()
        self.assertIn(done.returncode, status, said)
        self.assertNotIn("Sanitizer", said)
        self.assertNotIn(SECRET.encode(), done.stdout + done.stderr)
        self.assertEqual(os.listdir(self.folder / "tmp"), [])
        return done.stdout, said

    def check_no_file_has_the_secret(self):
        for path in self.folder.rglob("*"):
            self.assertNotIn(SECRET, path.name)
            self.assertFalse(path.is_file() and SECRET.encode() in path.read_bytes(), path)


class Streams(CommandTest):
    def test_a_map_goes_through_a_pipe(self):
        out, said = self.perkal("generalize", "-", *SCALE, "-o", "-",
                                given=gzip.compress(ROADS.encode()))
        features = json.loads(out)["features"]
        self.assertEqual([f["id"] for f in features], [10, 20])
        self.assertIn("Features before", said)
        whole, _ = self.perkal("generalize", "-", *SCALE, "-o", "-.gpkg", "-q", given=out)
        table, said = self.perkal("generalize", "-", *SCALE, "-o", "-.csv", "--json", given=whole)
        self.assertEqual(table.count(b"LINESTRING"), 2)
        self.assertTrue(json.loads(said.splitlines()[-1])["met"])
        self.assertEqual(sorted(os.listdir(self.folder)), ["roads.geojson", "tmp"])

    def test_what_no_stream_can_hold_is_refused(self):
        out, said = self.perkal("generalize", "-", "roads.geojson", *SCALE, "-o", "-", status=(2,),
                                given=b"WKT\nSRID=32632;POINT (500000 5000000)\n")
        self.assertEqual(out, b"")
        self.assertIn("choose one with --layer", said)
        self.assertIn("nothing to read", self.perkal("measure", "-", status=(2,))[1])


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class Web(CommandTest):
    def test_a_token_in_a_url_is_kept_nowhere(self):
        server = http.server.ThreadingHTTPServer(
            ("127.0.0.1", 0), functools.partial(QuietHandler, directory=str(self.folder)))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        root = f"http://me:{SECRET}@127.0.0.1:{server.server_port}"
        out, _ = self.perkal("generalize", f"{root}/roads.geojson?key={SECRET}.x", *SCALE,
                             "-o", "map.gpkg", "--json")
        self.assertEqual(json.loads(out)["layers"][0]["features_after"], 2)
        self.perkal("measure", f"/vsicurl/{root}/absent.fgb?key={SECRET}", status=(2,))
        self.check_no_file_has_the_secret()


class PostGIS(CommandTest):
    @classmethod
    def serve(cls, program, *words):
        """The server refuses to run as root."""
        found = shutil.which(program) or max(glob.glob(f"/usr/lib/postgresql/*/bin/{program}"))
        subprocess.run([found, *words], cwd=cls.home, check=True, stdout=subprocess.DEVNULL,
                       user="nobody" if os.geteuid() == 0 else None)

    @classmethod
    def setUpClass(cls):
        cls.home = tempfile.mkdtemp()
        cls.addClassCleanup(shutil.rmtree, cls.home)
        Path(cls.home, "password").write_text(SECRET)
        if os.geteuid() == 0:
            shutil.chown(cls.home, "nobody")
        cls.serve("initdb", "-N", "-D", "data", "-U", "gis", "-E", "UTF8", "--no-locale",
                  "--pwfile=password", "-A", "scram-sha-256")
        cls.serve("pg_ctl", "-w", "-D", "data", "-l", "log", "start", "-o",
                  f"-c listen_addresses= -c fsync=off -k {cls.home}")
        cls.addClassCleanup(cls.serve, "pg_ctl", "-D", "data", "-m", "immediate", "stop")
        cls.login = f"host={cls.home} port=5432 dbname=postgres user=gis password={SECRET}"
        cls.sql("CREATE EXTENSION postgis")

    @classmethod
    def sql(cls, text):
        return subprocess.run(["psql", "-XAtq", "-v", "ON_ERROR_STOP=1", cls.login, "-c", text],
                              check=True, capture_output=True, text=True).stdout.strip()

    def schema(self, name):
        self.sql(f"CREATE SCHEMA {name}")
        return f"PG:{self.login} active_schema={name}"

    def tables(self, schema):
        return self.sql(f"SELECT tablename FROM pg_tables WHERE schemaname = '{schema}' "
                        "ORDER BY 1").splitlines()

    def test_a_map_goes_in_and_out(self):
        source, target = self.schema("source"), self.schema("target")
        self.perkal("generalize", "roads.geojson", "--scale", "1000", "-o", source, "--map-only")
        self.assertEqual(self.tables("source"), ["roads"])
        out, _ = self.perkal("generalize", source, *SCALE, "--layer", "roads", "-o", target,
                             "--json")
        self.assertEqual(json.loads(out)["layers"][0]["features_after"], 2)
        self.assertEqual(self.sql('SELECT fid, "Full name", xmin_, big, ST_SRID(geom), '
                                  "ST_Length(geom) < 5010 FROM target.roads WHERE fid = 20"),
                         f"20|a\tb\\'); --|2|{2**53 + 1}|32632|t")
        self.assertEqual(self.sql("SELECT met, inputs || warnings NOT LIKE '%made%' "
                                  "FROM target.perkal_run"), "t|t")
        for words in (("-o", target), ("-o", target, "--map-only")):
            self.assertIn("already exists", self.perkal(
                "generalize", source, *SCALE, "--layer", "roads", *words, status=(2,))[1])
        url = f"postgresql://gis:{SECRET}@/postgres?host={self.home}"
        self.perkal("generalize", "roads.geojson", *SCALE, "-o", url, "--map-only")
        self.assertIn("is also an input", self.perkal(
            "generalize", source, *SCALE, "--layer", "public.roads", "--overwrite", "-o", url,
            "--set", "layers={roads: {from: public.roads}}", status=(2,))[1])

        source, target = source + " schemas=source", target + " schemas=target"
        self.perkal("generalize", source, *SCALE, "-o", "map.gpkg")
        self.perkal("report", "map.gpkg", "-o", "map.html")
        self.perkal("measure", source, target, "--json")
        self.perkal("audit", source, target, target, *SCALE, "-o", "audits", "--json",
                    status=(0, 1))
        self.perkal("tune", source, *SCALE, "--reference", target,
                    "--vary", "search.max_states=5,6",
                    "-o", "study.gpkg")
        self.check_no_file_has_the_secret()

    def test_a_failure_leaves_the_database_as_it_was(self):
        target = self.schema("whole")
        odd = {**json.loads(ROADS), "name": ODD_NAME}
        (self.folder / "odd.geojson").write_text(json.dumps(odd))
        both = ("generalize", "odd.geojson", "roads.geojson", *SCALE, "-o", target, "--overwrite",
                "--map-only")
        self.perkal(*both)
        self.assertEqual(self.tables("whole"), [ODD_NAME, "roads"])
        identities = ("SELECT array_agg(oid) FROM pg_class "
                      "WHERE relnamespace = 'whole'::regnamespace")
        self.sql("CREATE VIEW whole.mine AS SELECT * FROM whole.roads")
        before = self.sql(identities)
        self.assertIn("cannot be replaced", self.perkal(*both, status=(2,))[1])
        self.assertEqual(self.sql(identities), before)

        self.sql("DROP VIEW whole.mine; CREATE FUNCTION refuse() RETURNS event_trigger AS $$BEGIN "
                 "IF to_regclass('whole.roads') NOTNULL THEN RAISE 'no room'; END IF; END$$ "
                 "LANGUAGE plpgsql; CREATE EVENT TRIGGER refuse ON ddl_command_end "
                 "WHEN TAG IN ('CREATE TABLE') EXECUTE FUNCTION refuse()")
        self.addCleanup(self.sql, "DROP EVENT TRIGGER refuse")
        before = self.sql(identities)
        self.assertIn("no room", self.perkal(*both, status=(3,))[1])
        self.assertEqual(self.sql(identities), before)

    def test_a_database_that_cannot_serve_is_refused_without_its_password(self):
        self.sql("CREATE DATABASE plain")
        for ending, cause in ((" dbname=absent", "does not exist"), (" dbname=plain", "no PostGIS"),
                              (" active_schema=absent", "no schema 'absent'"),
                              (f" password=two {SECRET}", "single quotes")):
            self.assertIn(cause, self.perkal("generalize", "roads.geojson", *SCALE, "-o",
                                             f"PG:{self.login}{ending}", status=(2,))[1])


if __name__ == "__main__":
    unittest.main()
