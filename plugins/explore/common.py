"""What the three commands share: the choice of a table, and the description of an object."""

from collections.abc import Callable
from typing import Annotated

import typer

import hepta_kit as hk

Progress = Callable[[str, int, int], None]

Rules = Annotated[
    str,
    typer.Option(
        "--rules",
        metavar="RULES",
        help="A rule set, or a Life-like rule: B2/S34, or on another tiling B3/S23@5,4.",
    ),
]
OnMissing = Annotated[
    str | None, typer.Option(metavar="error|keep", help="Overrides the rule set's choice.")
]


def load_table(source: str, on_missing: str | None) -> "hk.RuleSet":
    """Load the rule set that `--rules` and `--on-missing` describe."""
    import attrs

    rules = hk.load_rules(source)
    return attrs.evolve(rules, on_missing=on_missing) if on_missing else rules


def object_data(identity: "hk.Identity") -> dict[str, object]:
    """Describe an object for `--json`."""
    return {
        "code": identity.code,
        "kind": identity.kind,
        "period": identity.period,
        "populations": list(identity.populations),
        "speed": identity.speed,
        "cells": identity.pattern.by_address(),
    }
