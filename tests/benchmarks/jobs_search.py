"""Default runs on the two client jobs, without a battery, against a run of 100,000 a rack.

Each algorithm has one long run, with seed 0, and default runs with seeds 1 to 10. Hypervolume is
measured as in the window, from a point a tenth of the long front's span past its worst values.
Name examples to run only those.
"""

import argparse
from collections import deque

from pvdesigner.files.project_file import read_project
from pvdesigner.studies.layout.search.hypervolume import HypervolumeIndicator
from pvdesigner.studies.layout.search.runs import search
from pvdesigner.studies.layout.study import Study

LONG = 100_000


def searched(project, **settings):
    study = Study(project.with_values({f"search.{k}": v for k, v in settings.items()}))
    return study, deque(search(study), maxlen=1)[0].front


def compare(example, algorithm, seeds):
    project = read_project(example).with_values({"search.algorithm": algorithm, "battery.kwh": 0})
    study, long = searched(project, seed=0, evaluations=LONG)
    indicator, shares, npvs = HypervolumeIndicator.of(study, long), [], []
    for seed in range(1, seeds + 1):
        _, front = searched(project, seed=seed)
        shares.append(indicator.share(front))
        npvs.append(1 - front["npv"].max() / long["npv"].max())
        print(f"  seed {seed}: {shares[-1]:.2%}, {npvs[-1]:.3%}", flush=True)
    print(
        f"{example}, {algorithm}, worst of {seeds} seeds: {min(shares):.2%} of the hypervolume "
        f"(target: 99 %), best NPV {max(npvs):.3%} short (target: 0.5 %)",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("examples", nargs="*", default=["warehouse-roof", "solar-farm"])
    parser.add_argument("--algorithms", nargs="+", default=["nsga2", "gde3"])
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    for example in options.examples:
        for algorithm in options.algorithms:
            compare(example, algorithm, options.seeds)
