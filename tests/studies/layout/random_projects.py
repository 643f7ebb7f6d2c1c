"""Seeded random projects, and a measure of how far a front falls behind other designs."""

import numpy as np

from pvdesigner.files.project_file import read_project

_ELECTRICAL_PAIRS = [
    ("energy", "cost"),
    ("energy", "lcoe"),
    ("npv", "cost"),
    ("specific-yield", "capacity"),
    ("energy", "land"),
    ("winter-energy", "cost"),
    ("lcoe", "land"),
]
_INCIDENT_PAIRS = [("energy", "cost"), ("energy", "land"), ("cost", "winter-energy")]


def random_project(seed):
    """Even seeds use the incident model, odd ones the electrical. Rows follow the plot's edge."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return round(float(rng.uniform(low, high)), 2)

    def one_of(*options):
        return options[rng.integers(len(options))]

    electrical = seed % 2
    first, second = one_of(*(_ELECTRICAL_PAIRS if electrical else _INCIDENT_PAIRS))
    changes = {
        "weather.source": one_of("miami", "greensboro", "sand-point"),
        "search.first_objective": first,
        "search.second_objective": second,
        "plot.width_m": between(8, 60),
        "plot.depth_m": between(10, 50),
        "plot.slope_deg": one_of(0, 0, between(-6, 6)),
        "mounting.rows": (1, int(rng.integers(6, 25))),
        "mounting.tilt_deg": (between(0, 10), between(35, 90)),
        "mounting.gap_m": (between(0.3, 1.5), between(2, 8)),
        "limits.top_height_m": between(1.6, 4),
        "limits.aisle_m": 0,
        **one_of(
            {},
            {},
            {"limits.shading_loss_pct": between(2, 8)},
            {"limits.shade_free_hours": (11, 13)},
        ),
    }
    if electrical or rng.random() < 0.5:
        changes |= {"plot.shape": "rectangle", "plot.bearing_deg": between(140, 220)}
    if electrical:
        changes |= {
            "model.shading": one_of("linear", "electrical"),
            "module.orientation": one_of("portrait", "landscape"),
            "module.bifaciality": one_of(0, 0, 0.7),
            "costs.land_area": one_of("occupied", "plot"),
            "mounting.tilt_choices_deg": one_of((), (), (), (10, 20, 30)),
        }
    return read_project("ground-mount" if electrical else "toronto").with_values(changes)


def shortfall(study, front, others):
    """Return the largest share by which a design of ``others`` beats the front in both objectives.

    Neighbours on the front that share their discrete choices are joined by a straight line. A
    design at or past an end of the front is judged by the one objective in which it passes it.
    """
    objectives, rivals = study.objective_values(front), study.objective_values(others)
    cells = np.column_stack([front[v.name] for v in study.variables if v.choices])
    joined = np.flatnonzero((cells[1:] == cells[:-1]).all(axis=1))
    shares = np.linspace(0, 1, 200)[:, None, None]
    between = objectives[joined] * (1 - shares) + objectives[joined + 1] * shares
    dense = np.vstack([objectives, between.reshape(-1, 2)])
    dense = np.asfortranarray(dense)
    return max(((dense - rival) / np.abs(rival)).max(axis=1).min() for rival in rivals)
