import pytest

from pvdesigner import InputError
from pvdesigner.studies.layout.parts import string_checks
from pvdesigner.studies.layout.problem import LayoutStudy, row
from tests.wiring.equipment import DESIGN_C, SMA_60, TRINA_375, wired


def test_the_checks_give_each_value_beside_its_limit():
    study = LayoutStudy(wired(TRINA_375, SMA_60))

    checks = string_checks(study, row(study.score(DESIGN_C), 0))

    # 73 strings of 18 on 7 inverters, so that the fullest has 11.
    expected = [18 * 54.83, 18 * 32.98, 18 * 40 * (1 + 0.0039 * 45), 11 * 9.37]
    assert [check.value for check in checks] == pytest.approx(expected, abs=0.1)
    assert [(check.limit, check.passed) for check in checks] == [
        (1000, True),
        (570, True),
        (800, False),
        (150, True),
    ]


def test_a_pool_has_no_checks():
    study = LayoutStudy(wired(changes={"inverter.ac_kw": "off"}))

    with pytest.raises(InputError, match=r"inverter\.ac_kw: .*OND file"):
        string_checks(study, row(study.score(DESIGN_C), 0))
