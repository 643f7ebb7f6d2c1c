"""The designs of a front that the window names, in plain words."""

import numpy as np

from pvdesigner.base.arrays import Columns
from pvdesigner.studies.layout.advice.choosing import KNEE, landmarks, superlative
from pvdesigner.studies.layout.study import Study

_PLAIN = {
    "npv": "Highest gain",
    "lcoe": "Cheapest energy",
    "payback_years": "Fastest payback",
    "irr_pct": "Highest return",
}
BALANCE = "Best balance (knee)"


def plain_landmarks(study: Study, front: Columns) -> dict[int, tuple[str, str]]:
    """Return by position a title, and the result that earns it. The first is the recommended one.

    Where money decides, the knee and the cheapest design are left out: neither is advice.
    """
    marks = landmarks(study, front)
    by_label = {superlative(quantity): quantity for quantity in study.quantities.values()}
    has_money = "npv" in study.quantities
    named: dict[int, tuple[str, str]] = {}
    for label, index in marks.items():
        quantity = by_label.get(label)
        if quantity is None:
            if label == KNEE and not has_money:
                named.setdefault(index, (BALANCE, ""))
        elif not (has_money and quantity.name == "cost"):
            usual = label.replace("Highest", "Most") if "MWh" in quantity.unit else label
            named.setdefault(index, (_PLAIN.get(quantity.name, usual), quantity.name))
    if has_money and np.isfinite(years := front["payback_years"]).any():
        fastest = int(np.nanargmin(years))
        named.setdefault(fastest, (_PLAIN["payback_years"], "payback_years"))
    return named
