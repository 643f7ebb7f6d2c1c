"""The store of the user's own modules, inverters and prices."""

import pvdesigner
from pvdesigner.files.own_equipment import MOST_KEPT, remember_equipment, remembered, store_path
from tests.wiring.equipment import wired


def test_presets_and_illustrative_prices_are_not_the_users_own():
    for name in ("toronto", "ground-mount", "warehouse-roof", "solar-farm"):
        remember_equipment(pvdesigner.load_project(name))

    assert not store_path().exists()


def test_the_newest_come_first_and_a_name_is_kept_once():
    for number in (*range(MOST_KEPT + 2), 5):
        remember_equipment(wired(changes={"module.name": f"Type {number}"}))
    remember_equipment(wired(changes={"module.name": "Type 5", "module.voc_v": 50}))

    modules = remembered()["module"]

    assert list(modules)[:2] == ["Type 5", f"Type {MOST_KEPT + 1}"]
    assert (len(modules), modules["Type 5"]["module.voc_v"]) == (MOST_KEPT, 50)
    assert list(remembered()["inverter"]) == ["125 kW"]


def test_a_damaged_store_offers_nothing_and_is_set_aside():
    store_path().write_text('{"module": [1, ')
    assert remembered() == {}

    remember_equipment(wired())

    assert store_path().with_suffix(".damaged").read_text() == '{"module": [1, '
    assert len(remembered()["module"]) == 1
