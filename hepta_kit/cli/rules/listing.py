"""Rules as a command prints them."""

from collections.abc import Iterable
from itertools import groupby
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import finish

File = Annotated[str, typer.Argument(metavar="FILE", help="A rule set in TOML.")]

# A scheme that stands for more rules than this is shown as one line.
_MOST_RULES_OF_A_SCHEME = 4


def listing(rules: "hk.RuleTable", chosen: "Iterable[hk.Rule]", prefix: str = "") -> str:
    """Write one line for each rule, or for each large scheme."""
    lines = []
    for number, run in groupby(chosen, lambda rule: rule.number):
        members = list(run)
        scheme = members[0].scheme
        if scheme and len(members) > _MOST_RULES_OF_A_SCHEME:
            lines.append(f"{prefix}{number:>5}  {scheme}  ({len(members):,} rules)")
            continue
        for rule in members:
            line = f"{prefix}{number or '':>5}  {rules.minimal_rule(rule)}  {_notes(rule)}"
            lines.append(line.rstrip())
    return "\n".join(lines)


def _notes(rule: "hk.Rule") -> str:
    origin = f"from {rule.scheme}" if rule.scheme else ""
    notes = (rule.group.title, rule.group.subtitle, origin, rule.reason)
    return "; ".join(note for note in notes if note)


def report_rules(
    as_json: bool, key: str, rules: "hk.RuleTable", chosen: "list[hk.Rule]", **more: object
) -> None:
    """Print some rules, under `key` in JSON. In text, a key such as "added" starts each line."""
    spelled = [str(rules.minimal_rule(rule)) for rule in chosen]
    data = {key: spelled, "numbers": [rule.number for rule in chosen], **more}
    prefix = "" if key == "rules" else f"{key} "
    finish(as_json, data, listing(rules, chosen, prefix))
