"""Reading the files that a report's plan refers to: its original, patterns, programs and proof."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager

from hepta_kit.circuits.machines.machine import Machine
from hepta_kit.circuits.machines.proving import table_digest
from hepta_kit.drawing.report.inputs import ReportInputs
from hepta_kit.errors import InputError, Location
from hepta_kit.formats.loading import load_rules
from hepta_kit.formats.pattern_file import load_pattern
from hepta_kit.formats.program_file import load_program
from hepta_kit.formats.text import read_text
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.credit import Credit
from hepta_kit.model.rules.table import RuleTable

_SHA_256 = re.compile("[0-9a-f]{64}")


def credit(rules: RuleTable, *, plugins: Plugins | None = None) -> Credit:
    """Load a rule set's original table, to tell which of its rules are new.

    The original is what `original` names under `[report]`. By default it is the first file with
    any rules among those that the rule set extends.

    Args:
        rules: The rule set. A bare table has no original.
        plugins: Where to find importers. By default, among the installed plugins.

    Raises:
        InputError: The original cannot be read.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> credit = hk.credit(rules)
        >>> credit.origin(rules[510]), credit.origin(rules[511])
        ('original', 'added')
    """
    if not isinstance(rules, RuleSet) or not rules.report.original:
        return Credit()
    with _blaming(rules.report.locations.get("original")):
        return Credit(load_rules(rules.report.original, plugins=plugins))


def read_inputs(rules: RuleSet, plugins: Plugins) -> ReportInputs:
    """Read everything that a rule set's plan refers to."""
    machines = {}
    for plan in rules.report.machines:
        with _blaming(plan.location):
            program = load_program(plan.program)
            machines[plan.name] = Machine(program, rules, plan.values, plan.style, plugins=plugins)
    with _blaming(rules.report.locations.get("proof")):
        digests = _proved_digests(rules) if rules.report.proof else {}
    patterns = dict(_patterns(rules, plugins))
    return ReportInputs(credit(rules, plugins=plugins), patterns, machines, digests)


def _patterns(rules: RuleSet, plugins: Plugins) -> Iterator[tuple[str, Pattern]]:
    panels = [panel for figure in rules.report.figures for panel in figure.panels if panel.pattern]
    for panel in panels:
        with _blaming(panel.location):
            found = load_pattern(panel.pattern, rules.states, tiling=rules.tiling, plugins=plugins)
        yield panel.pattern, found


def _proved_digests(rules: RuleSet) -> dict[str, str]:
    """Read the digests that `hepta prove --json` printed, and refuse those of another table."""
    path = rules.report.proof
    try:
        saved = json.loads(read_text(path).text)["digests"]
        digests = {name: saved[name] for name in ("table", "configuration")}
        if not all(map(_SHA_256.fullmatch, digests.values())):
            raise ValueError(digests)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path} is not what `hepta prove --json` prints for a proof") from None
    if digests["table"] != table_digest(rules):
        raise InputError(f"{path} is the proof of another rule table; prove this one again")
    return digests


@contextmanager
def _blaming(location: Location | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.at(location) from None
