"""What an export format is."""

from collections.abc import Callable, Mapping

import attrs

from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.parameters import Argument, Parameter, parameter_tuple


@attrs.frozen
class ExportJob:
    """One thing to write out.

    `subject` is an instance of one of the types that the exporter accepts. `name` is the stem
    of the file that the result is meant for. `options` has a value for each declared option.
    """

    rules: RuleSet
    subject: object
    name: str
    options: Mapping[str, Argument]


@attrs.frozen
class Exporter:
    """A named output format. `write` returns the file's content, and touches no file itself.

    `accepts` lists what it can write: `RuleTable`, `Pattern`, `History`, `Figure`, `Animation`,
    `TraceTable` or `Report`.
    """

    name: str
    write: Callable[[ExportJob], str | bytes] = attrs.field(repr=False)
    suffix: str
    summary: str = ""
    accepts: tuple[type, ...] = (RuleTable,)
    options: tuple[Parameter, ...] = attrs.field(default=(), converter=parameter_tuple)
