"""Names for array types."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Columns: TypeAlias = dict[str, Array]
"""Equally long arrays by column name: one entry a design."""
Design: TypeAlias = Mapping[str, Any]
"""One design: a number for each variable and, among alternatives, the name of its own."""
