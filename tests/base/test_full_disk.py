import subprocess
import sys

import pytest

# A limit on the size of files stands for the full disk, for temporary files too.
SAVE = """
import resource, signal, sys
import openpyxl
from pvdesigner import InputError
from pvdesigner.base.tables.saving import write_table

signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
for rows in (2, 50, 5000):
    try:
        write_table(sys.argv[1], {"hour": list(range(rows))})
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_workbook_on_a_full_disk_gives_a_message_and_keeps_the_old_file(tmp_path):
    (path := tmp_path / "hours.xlsx").write_text("old")

    run = subprocess.run([sys.executable, "-B", "-c", SAVE, path], capture_output=True, text=True)

    assert (run.stdout.count("Free some space"), run.stderr) == (3, "")
    assert path.read_text() == "old"
