"""A Life-like rule that is typed in the place of a rule set's name: `B2/S34`, or `B3/S23@5,4v`."""

import os
import re

import attrs

from hepta_kit.formats.importing.life_like import is_life_like, parse_life_like
from hepta_kit.formats.importing.reading import import_text
from hepta_kit.formats.text import PathLike, TextFile
from hepta_kit.hooks.draft import Draft
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.states import State, States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.tiling.interface import WITH_VERTICES

_STATES = States([State("0", "#ffffff", "dead"), State("1", "#24476b", "alive")], "0")


def is_spelled_rule(source: PathLike) -> bool:
    """Say whether a source of rules is itself a Life-like rule. A file of that name comes first."""
    if not isinstance(source, str) or os.path.exists(source):
        return False
    return is_life_like(source.partition("@")[0])


def spelled_rule_name(source: str) -> str:
    """Return a name for the rule set that will also do for a file, such as `B2-S34`."""
    return "-".join(re.findall(r"\w+", source))


def load_spelled_rule(source: str, plugins: Plugins | None = None) -> RuleSet:
    """Make the rule set. After an `@` comes its tiling, with a `v` for vertex neighbours."""
    text, _, tiling = source.partition("@")
    rule = parse_life_like(text)
    # A Generations rule has more states, which the importer names.
    states = _STATES if rule and rule.states == len(_STATES) else None
    tiling = re.sub(r"(?<=[0-9}])v$", WITH_VERTICES, tiling)
    settings = Draft((), states=states, symmetry=Symmetry.PERMUTATION, tiling=tiling)
    rules = import_text(TextFile(source, text), overrides=settings, plugins=plugins).rules
    name = spelled_rule_name(source)
    return attrs.evolve(rules, name=name, family=name, title=source)
