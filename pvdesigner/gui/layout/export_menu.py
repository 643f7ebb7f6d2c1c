"""The entries of the Layout tab's Export menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction

from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.layout.exports import Exports, Which
from pvdesigner.gui.plan.exports import KINDS, ModuleExports

_WHICH: tuple[Which, ...] = ("all", "starred", "selected")


def fill_export_menu(
    tab: Workspace, exports: Exports, module_exports: ModuleExports
) -> dict[tuple[str, Which], QAction]:
    """Return the entries by what they write, and by the designs that they need."""
    actions: dict[tuple[str, Which], QAction] = {}

    def add(name: str, text: str, slot: Callable[[], object], which: Which = "selected") -> None:
        actions[name, which] = tab.add_export(text, slot, needs_result=False)

    for which in _WHICH:
        add("save", f"{which.capitalize()} designs as CSV…", partial(exports.save, which), which)
    tab.export_menu.addSeparator()
    for which in _WHICH:
        add("copy", f"Copy {which} designs", partial(exports.copy, which), which)
    tab.export_menu.addSeparator()
    add("hours", "Selected design hour by hour as CSV…", exports.save_hours)
    add("cash flow", "Selected design's cash flow…", exports.save_cash_flow)
    add("parts", "Selected design's parts list…", exports.save_parts)
    tab.export_menu.addSeparator()
    for suffix, text in KINDS.items():
        add(suffix, text, partial(module_exports.save, suffix))
    return actions
