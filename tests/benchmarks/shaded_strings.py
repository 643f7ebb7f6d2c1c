"""The search against the traced year, with string inverters, on designs that its fit never saw."""

import numpy as np

from tests.wiring.shaded_sites import random_design
from tests.wiring.test_shaded_strings import searched_over_traced


def main():
    jobs = (random_design(seed) for seed in range(260, 320))
    built = (job for job in jobs if job[0].score(job[1])["modules"][0])
    errors_pct = 100 * (np.array([searched_over_traced(*job) for job in built]) - 1)
    print(f"{len(errors_pct)} designs: from {errors_pct.min():+.2f} to {errors_pct.max():+.2f} %")
    print(f"Mean {errors_pct.mean():+.2f} %; {np.sum(np.abs(errors_pct) > 1)} beyond 1 %")
    print(f"{np.sum(np.abs(errors_pct) > 1.5)} beyond 1.5 % (target: none)")


if __name__ == "__main__":
    main()
