"""What a report needs from outside its rule set, already read from the files."""

from collections.abc import Mapping

import attrs

from hepta_kit.circuits.machines.machine import Machine
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.credit import Credit


@attrs.frozen
class ReportInputs:
    """The things that a report's plan refers to.

    Attributes:
        credit: The comparison with the original table.
        patterns: The panels' patterns, by what the plan calls them.
        machines: The plan's machines, by name.
        digests: The digests of a saved proof, by what each is of.
    """

    credit: Credit = Credit()
    patterns: Mapping[str, Pattern] = attrs.field(factory=dict)
    machines: Mapping[str, Machine] = attrs.field(factory=dict)
    digests: Mapping[str, str] = attrs.field(factory=dict)
