"""The reports of both jobs: their length, and their figures against the design CSV.

Needs pdftotext. The PDFs are left in the folder that is given, or else in a temporary one.
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.gui.report.client import assert_is_for_a_client
from tests.gui.report.pdf import Pdf

JOBS = {"warehouse-roof": ("Fixed tilt", "East-west"), "solar-farm": ("Fixed tilt", "Tracker")}


def seconds_of(*words):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "pvdesigner", *words], check=True, capture_output=True)
    return time.perf_counter() - start


def main(folder):
    for job, racks in JOBS.items():
        table, report = folder / f"{job}.csv", folder / f"{job}.pdf"
        search_s = seconds_of("optimize", job, "-o", table)
        report_s = seconds_of("report", job, "-o", report)
        with table.open(encoding="utf-8-sig", newline="") as file:
            assert_is_for_a_client(pdf := Pdf(report), list(csv.DictReader(file)), racks)
        print(
            f"{job}: {len(pdf.pages)} pages, with the CSV's figures, in {report_s:.0f} s or "
            f"{report_s / search_s:.1f} times the search alone",
            flush=True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1] if sys.argv[1:] else temporary))
