"""Write the samples of the current format anew: ``python tests/files/samples/refresh.py``.

Run it before a release. The samples of earlier formats are never touched again.
"""

import json
from pathlib import Path

import pvdesigner
from pvdesigner.files.project_file import read_project, write_project
from pvdesigner.project.migration import FORMAT_VERSION

stem = Path(__file__).with_name(f"format-{FORMAT_VERSION}")
path = stem.with_suffix(".toml")
example = read_project("warehouse-roof")
designs = pvdesigner.optimize(example, evaluations=300, seed=1).iloc[[0, -1]]
write_project(example, path)
stored = {"format_version": FORMAT_VERSION, **read_project(path).model_dump()}
Path(f"{stem}-autosave.json").write_text(json.dumps({"path": "", "project": stored}), "utf-8")
designs["feasible"] = designs["feasible"].astype(str).str.lower()  # As the commands write it.
designs.to_csv(f"{stem}-designs.csv", index=False)
