"""What an auditor hands in: the printed page and the ISO 19157 XML; and the marks on the maps.

usage: test_hand_in.py PERKAL
"""
import base64
import csv
import hashlib
import json
import re
import subprocess
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from pages import HOSTILE, PageTest

ROOT = Path(__file__).resolve().parents[2]
ISO = "http://standards.iso.org/iso/"
SPACES = {"mdq": ISO + "19157/-2/mdq/1.0", "gco": ISO + "19115/-3/gco/1.0",
          "mcc": ISO + "19115/-3/mcc/1.0", "cit": ISO + "19115/-3/cit/1.0",
          "gml": "http://www.opengis.net/gml/3.2"}
REASON = HOSTILE + "]]> Brücke"
QUALITY_ELEMENTS = (
    "mdq:DQ_(CompletenessCommission|CompletenessOmission|ConceptualConsistency|DomainConsistency|"
    "FormatConsistency|TopologicalConsistency|AbsoluteExternalPositionalAccuracy|UsabilityElement|"
    "RelativeInternalPositionalAccuracy|ThematicClassificationCorrectness|"
    "NonQuantitativeAttributeCorrectness|QuantitativeAttributeAccuracy)")
RESULT = "(mdq:dateTime )?(mdq:resultScope )?"
# The children that ISO/TS 19157-2 and 19115-3 allow each element that is written, in their order.
CONTENT = {
    "mdq:DQ_DataQuality": "mdq:scope (mdq:standaloneQualityReport )?(mdq:report )+",
    "mdq:(scope|resultScope)": "mcc:MD_Scope ",
    "mcc:MD_Scope": "mcc:level (mcc:levelDescription )*",
    "mcc:level": "mcc:MD_ScopeCode ",
    "mcc:levelDescription": "mcc:MD_ScopeDescription ",
    "mcc:MD_ScopeDescription": "mcc:(dataset|features) ",
    "mdq:standaloneQualityReport": "mdq:DQ_StandaloneQualityReportInformation ",
    "mdq:DQ_StandaloneQualityReportInformation": "mdq:reportReference mdq:abstract ",
    "mdq:(reportReference|specification)": "cit:CI_Citation ",
    "cit:CI_Citation": "cit:title ",
    "mdq:report": QUALITY_ELEMENTS + " ",
    QUALITY_ELEMENTS: "(mdq:measure )?(mdq:evaluationMethod )?(mdq:result )+",
    "mdq:measure": "mdq:DQ_MeasureReference ",
    "mdq:DQ_MeasureReference":
        "(mdq:measureIdentification )?(mdq:nameOfMeasure )*(mdq:measureDescription )?",
    "mdq:measureIdentification": "mcc:MD_Identifier ",
    "mcc:MD_Identifier": "mcc:code (mcc:codeSpace )?(mcc:version )?",
    "mdq:evaluationMethod": "mdq:DQ_FullInspection ",
    "mdq:DQ_FullInspection": "(mdq:dateTime )*",
    "mdq:dateTime": "gco:DateTime ",
    "mdq:result": "mdq:DQ_(Quantitative|Conformance|Descriptive)Result ",
    "mdq:DQ_QuantitativeResult": RESULT + "(mdq:value )+(mdq:valueUnit )?",
    "mdq:DQ_ConformanceResult": RESULT + "mdq:specification (mdq:explanation )?mdq:pass ",
    "mdq:DQ_DescriptiveResult": RESULT + "mdq:statement ",
    "mdq:value": "gco:Record ",
    "mdq:valueUnit": "gml:UnitDefinition ",
    "gml:UnitDefinition": "gml:identifier (gml:remarks )?",
    "mdq:pass": "gco:Boolean ",
    "mdq:(abstract|nameOfMeasure|measureDescription|explanation|statement)|cit:title|"
    "mcc:(code|codeSpace|version|dataset|features)": "gco:CharacterString ",
    "gco:.*|gml:(identifier|remarks)|mcc:MD_ScopeCode": "",
}


def name_of(element: Any) -> str:
    space, name = element.tag[1:].split("}")
    return next(f"{prefix}:{name}" for prefix, own in SPACES.items() if own == space)


class HandIn(PageTest):
    def audit_crowd(self, reason: str = REASON) -> None:
        """Forty pairs of lines, ever closer. Twelve conflicts are waived, and one is gone."""
        self.write_lines("crowd.geojson", [[(0, 2 * i + side * (0.25 - i / 200)),
                                            (5, 2 * i + side * (0.25 - i / 200))]
                                           for i in range(40) for side in (0, 1)])
        with open(self.folder / "w.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([("constraint", "layer", "feature_id", "reason"),
                                        *(("separation", HOSTILE, 2 * i + 1, reason)
                                          for i in (*range(2, 14), 99))])
        self.perkal("audit", "crowd.geojson", "crowd.geojson", "--rules", "rules.yaml",
                    "--waivers", "w.csv", "-o", "crowd.gpkg", "--overwrite", status=1)

    def printed(self, stored: str) -> list[str]:
        self.open_page(stored)
        pdf = self.browser.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})["data"]
        (self.folder / "page.pdf").write_bytes(base64.b64decode(pdf))
        about, text = (subprocess.check_output(words, cwd=self.folder, text=True) for words in (
            ["pdfinfo", "page.pdf"], ["pdftotext", "-layout", "page.pdf", "-"]))
        self.assertIn("(A4)", about)
        return text.split("\f")[:-1]

    def test_the_printed_form_has_all_that_is_signed_for(self) -> None:
        self.audit_crowd()
        pages = self.printed("crowd.gpkg")
        self.assertLessEqual(len(pages), 5)
        digest = hashlib.sha256((self.folder / "crowd.geojson").read_bytes()).hexdigest()
        self.assertRegex(pages[0], rf"Delivery +crowd.geojson +{digest}")
        self.assertIn("is not met", pages[0])
        text = "".join(pages)
        self.assertRegex(text, r"shift +pass .* 0\smm +0.25\smm")
        (x, y), = self.query("SELECT x, y FROM perkal_violations WHERE binding AND "
                             "constraint_name = 'separation' ORDER BY value LIMIT 1", "crowd.gpkg")
        self.assertIn(f"{x:.0f}, {y:.0f}", text)
        self.assertIn("no longer matches", text)
        self.assertIn("Signature", pages[-1])

    def test_five_pages_hold_long_reasons_and_many_layers(self) -> None:
        self.audit_crowd("A reason that goes on and on. " * 200)
        self.query("""
            INSERT INTO perkal_quality (check_name, layer, value_after, violations_before,
              violations_after, binding, verdict, informs)
            WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 300)
            SELECT iif(i % 9, 'check_' || (i / 2), 'shift_rmse'), hex(randomblob(99)), 1, 1, 1, 1,
              'fail', 0 FROM n""", "crowd.gpkg")
        self.assertLessEqual(len(self.printed("crowd.gpkg")), 5)

    def test_marks_cluster_and_the_worst_leads(self) -> None:
        self.audit_crowd()
        self.open_page("crowd.gpkg")
        self.assertLess(self.find("#map").rect["y"], self.find("#checks").rect["y"])
        (binding,), = self.query("SELECT sum(places) FROM perkal_verdicts", "crowd.gpkg")
        marks = self.every(".mark.fail")
        self.assertLess(len(marks), binding / 3)
        self.assertEqual(sum(int(mark.text or 1) for mark in marks), binding)
        self.find("#violation-filter option[value=separation]").click()
        self.assertEqual(self.find("#violations .number").text, "0.055 mm")
        self.assertIn(REASON, self.find("#waivers").text)
        self.find("[data-view=density]").click()
        self.assertEqual(self.browser.execute_script("return runMap.tints.length"), 8)

    def test_the_xml_follows_the_schema_and_keeps_text(self) -> None:
        self.audit_crowd(REASON + "\x01")
        self.perkal("report", "crowd.gpkg", "-o", "quality.xml")
        root = ElementTree.parse(self.folder / "quality.xml").getroot()
        for element in root.iter():
            name = name_of(element)
            model, = (own for names, own in CONTENT.items() if re.fullmatch(names, name))
            children = "".join(name_of(child) + " " for child in element)
            self.assertTrue(re.fullmatch(model, children), f"{name}: {children}")

        def texts(report: Any, path: str) -> list[str]:
            return [found.text for found in report.iterfind(f".//{path}/*", SPACES)]

        reports = {texts(own, "mdq:nameOfMeasure")[0]: own[0]
                   for own in root.iterfind("mdq:report", SPACES)}
        self.assertEqual([texts(reports[name], "mdq:pass") for name in (
            "specification", "semantic_phase", "separation", "shift", "shift_rmse")],
            [["false"], ["true"], ["false"], ["true"], []])
        self.assertEqual(name_of(reports["missing"]), "mdq:DQ_CompletenessOmission")
        (value,), = self.query("SELECT value_after FROM perkal_quality "
                               "WHERE check_name = 'separation'", "crowd.gpkg")
        self.assertEqual(float(texts(reports["separation"], "mdq:value")[0]), value)
        self.assertEqual(set(texts(reports["separation"], "mcc:features")), {HOSTILE})
        statements = texts(root, "mdq:statement")
        self.assertEqual(sum(text.endswith(REASON + "\ufffd") for text in statements), 13)

    def test_a_release_s_file_is_handed_in_too(self) -> None:
        for sample in (ROOT / "tests/samples").glob("*.gpkg"):
            if self.query("SELECT 1 FROM sqlite_master WHERE name = 'perkal_quality'", str(sample)):
                self.perkal("report", str(sample), "-o", "old.xml", "--overwrite")
                self.assertIn("Signature", self.printed(str(sample))[-1])
        self.assertTrue(ElementTree.parse(self.folder / "old.xml").findall("mdq:report", SPACES))

    def test_the_index_of_a_series_marks_faults_and_counts_collapsed_points(self) -> None:
        (self.folder / "series.yaml").write_text(json.dumps({
            "extends": str(ROOT / "examples/blana-series.yaml"),
            "constraints": {"accuracy": {"max_shift": "0.1mm"}}}))
        self.perkal("series", str(ROOT / "examples/island.gpkg"), "--rules", "series.yaml",
                    "-o", "sheets")
        self.browser.get((self.folder / "sheets/index.html").as_uri())
        (places, binding), = self.query(
            "SELECT (SELECT count(*) FROM places), sum(places) FROM perkal_verdicts",
            "sheets/500000.gpkg")
        row = next(row.text.split() for row in self.every("article:first-child tr")
                   if row.text.startswith("places"))
        self.assertEqual(int(row[-1]), places)
        self.assertGreater(int(row[-2]), 0)
        marks = self.every("article:first-child .marks text")
        self.assertEqual(sum(int(mark.text or 1) for mark in marks), binding)
        self.assertGreater(binding, 0)


if __name__ == "__main__":
    unittest.main()
