"""Print the yields of eight climates beside SAM's detailed model, with each of its module models.

Give the folder that holds ``weather`` and ``equipment``.
"""

import sys
import tempfile
from pathlib import Path

import pvdesigner
from pvdesigner.simulation.climate import load_weather
from tests.simulation.losses.detailed import CLIMATES, GCR, our_yield, sam_yield
from tests.simulation.pvwatts import readable


def main(data, scratch):
    for place, name in CLIMATES.items():
        path, facing = data / "weather" / name, 0 if place == "Sydney" else 180
        weather, cells = load_weather(pvdesigner.load_project("ground-mount", path)), []
        for listed in (False, True):
            for rack in GCR:
                theirs = sam_yield(readable(path, scratch), rack, facing, listed=listed)
                ours = our_yield(data / "equipment", weather, rack, facing, listed=listed)
                cells.append(
                    f"{rack} {ours:.0f} to {theirs:.0f}, {100 * (ours / theirs - 1):+.1f} %"
                )
        print(place, *cells, sep=" | ", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]), Path(folder))
