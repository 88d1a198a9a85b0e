"""Rules as a command prints them."""

from collections.abc import Iterable
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import finish

File = Annotated[str, typer.Argument(metavar="FILE", help="A rule set in TOML.")]


def listing(rules: "hk.RuleTable", chosen: "Iterable[hk.Rule]", prefix: str = "") -> str:
    """One line for each rule, or for each scheme."""
    from itertools import groupby

    lines = []
    for number, run in groupby(chosen, lambda rule: rule.number):
        members = list(run)
        if len(members) > 4 and members[0].scheme:
            lines.append(f"{prefix}{number:>5}  {members[0].scheme}  ({len(members):,} rules)")
            continue
        for rule in members:
            notes = [
                rule.group.title,
                rule.group.subtitle,
                rule.scheme and f"from {rule.scheme}",
                rule.reason,
            ]
            about = "; ".join(filter(None, notes))
            line = f"{prefix}{number or '':>5}  {rules.minimal_rule(rule)}  {about}"
            lines.append(line.rstrip())
    return "\n".join(lines)


def report_rules(
    as_json: bool, key: str, rules: "hk.RuleTable", chosen: "list[hk.Rule]", **more: object
) -> None:
    """Print some rules. Their verb, `key`, is also their key in JSON."""
    spelled = [str(rules.minimal_rule(rule)) for rule in chosen]
    data = {key: spelled, "numbers": [rule.number for rule in chosen], **more}
    finish(as_json, data, listing(rules, chosen, f"{key} " * (key != "rules")))
