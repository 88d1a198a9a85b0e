"""What an export format is."""

from collections.abc import Callable, Mapping

import attrs

from hepta_kit.hooks.tilings import ONLY_THE_HEPTAGRID, is_served, tiling_names
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.parameters import Argument, Parameter, parameter_tuple
from hepta_kit.tiling.interface import Tiling


@attrs.frozen
class ExportJob:
    """One thing for an exporter to write out.

    Attributes:
        rules: The rule set that the subject belongs to.
        subject: The thing to write. It has one of the types that the exporter accepts.
        name: The stem of the file that the result is meant for.
        options: A value for each option that the exporter declares.

    Examples:
        >>> rules = hk.load_rules("life")
        >>> job = hk.ExportJob(rules, hk.Pattern({"0": "1"}), "dot", {})
        >>> job.rules.name, len(job.subject)
        ('life', 1)
    """

    rules: RuleSet
    subject: object
    name: str
    options: Mapping[str, Argument]


@attrs.frozen
class Exporter:
    """A named output format.

    Attributes:
        name: What `hepta export` calls it.
        write: Returns the content of the file. It touches no file itself.
        suffix: How the names of such files end, with the dot.
        summary: One line for `hepta plugins`.
        accepts: The types that it can write, among `RuleTable`, `Pattern`, `History`, `Figure`,
            `Animation`, `Recording`, `TraceTable`, `Report` and `Netlist`.
        options: The settings that it takes.
        tilings: The full names of the tilings that it serves, or `EVERY_TILING`. By default it
            serves the heptagrid alone.

    Examples:
        >>> count = hk.Exporter("count", lambda job: f"{len(job.subject)} rules", ".txt")
        >>> rules = hk.load_rules("margenstern6")
        >>> count.write(hk.ExportJob(rules, rules, "count", {}))
        '510 rules'
    """

    name: str
    write: Callable[[ExportJob], str | bytes] = attrs.field(repr=False)
    suffix: str
    summary: str = ""
    accepts: tuple[type, ...] = (RuleTable,)
    options: tuple[Parameter, ...] = attrs.field(default=(), converter=parameter_tuple)
    tilings: tuple[str, ...] = attrs.field(
        default=ONLY_THE_HEPTAGRID, converter=tiling_names, kw_only=True
    )

    def serves(self, tiling: Tiling) -> bool:
        """Tell whether the exporter can write what lies on a tiling."""
        return is_served(tiling, self.tilings)
