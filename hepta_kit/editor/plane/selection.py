"""The cells that are selected."""

from collections.abc import Mapping

import attrs

from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion


@attrs.frozen
class Selection:
    """Some cells, and what has been done with them since they were chosen.

    Attributes:
        is_pasted: Whether they were selected by being pasted, and not by the user.
        pivot: The cell that they have been turned round. Further turns keep to it, so that a
            whole turn brings them back.
        covered: The states that turning has laid them over, which come back as they move on.
    """

    cells: tuple[Cell, ...] = ()
    is_pasted: bool = False
    pivot: Motion | None = None
    covered: Mapping[Cell, str] = attrs.field(factory=dict)
