"""The search against the traced year on random projects. Arguments: their count and first seed."""

import sys

import numpy as np

from pvdesigner.base.errors import InputError
from tests.simulation.surroundings.random_projects import differences_pct

COLUMNS = ("Energy of any design of the front", "Energy of the best", "Income of the best")


def main(count=300, seed=0):
    found = {}
    while len(found) < count:
        try:
            found[seed] = differences_pct(seed)
        except InputError as error:
            print(f"Seed {seed} is skipped: {str(error)[:60]}")
        seed += 1
    for label, values in zip(COLUMNS, np.abs(list(found.values())).T, strict=True):
        print(
            f"{label}: within 1 % in {100 * np.mean(values <= 1):.1f} % of {count} projects, "
            f"median {np.median(values):.2f} %, most {values.max():.2f} % "
            f"(seed {list(found)[values.argmax()]})"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
