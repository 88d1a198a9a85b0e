"""Loading a rule set from a bundled name, a TOML file, or anything that an importer reads."""

import logging
import re
from pathlib import Path

import attrs

from hepta_kit.circuits.binding import with_gadgets_bound
from hepta_kit.formats.importing.reading import import_text
from hepta_kit.formats.rule_set_reader import read_rule_set
from hepta_kit.formats.sources import Sources, gather, locate
from hepta_kit.formats.spelled_rules import is_spelled_rule, load_spelled_rule
from hepta_kit.formats.text import PathLike, TextFile, read_text
from hepta_kit.hooks.gadgets import packs_for
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.rule_set import RuleSet

logger = logging.getLogger(__name__)

_RULE_SET_LINE = re.compile(r"^(\[states\]|extends *=)", re.MULTILINE)


def is_rule_set_file(file: TextFile) -> bool:
    """Tell whether a file is in our own TOML format, and so needs no importer."""
    return file.name.lower().endswith(".toml") or bool(_RULE_SET_LINE.search(file.text))


def with_plugin_gadgets(rules: RuleSet, plugins: Plugins | None = None) -> RuleSet:
    """Add the gadgets that plugins offer to a rule set, and make all its gadgets ready to build."""
    packs = tuple(packs_for(rules, plugins or default_plugins()))
    return with_gadgets_bound(attrs.evolve(rules, packs=packs))


def load_with_sources(
    source: PathLike, plugins: Plugins | None = None, within: Path | None = None
) -> tuple[RuleSet, Sources | None]:
    """Load a rule set, and return its TOML files too, unless it was imported."""
    if is_spelled_rule(source):
        return with_plugin_gadgets(load_spelled_rule(str(source), plugins), plugins), None
    file = read_text(locate(source))
    if is_rule_set_file(file):
        sources = gather(file, within)
        return with_plugin_gadgets(read_rule_set(sources, plugins), plugins), sources
    imported = import_text(file, plugins=plugins)
    for note in imported.notes:
        logger.warning("%s: %s", file.name, note)
    return with_plugin_gadgets(imported.rules, plugins), None


def load_rules(source: PathLike, *, plugins: Plugins | None = None) -> RuleSet:
    """Load a rule set, with the gadgets that plugins offer it.

    Args:
        source: A bundled name, a rule set file, any file that an importer reads, or a Life-like
            rule such as `B2/S34`. That is on the heptagrid, unless a tiling follows: `B3/S23@5,4`,
            or `B3/S23@5,4v` for vertex neighbours.
        plugins: Where to find importers and gadgets. By default, the installed plugins.

    Raises:
        InputError: If the file cannot be used. Each problem names its line.

    Examples:
        >>> rules = hk.load_rules("margenstern6")
        >>> print(rules[2])
        W-WWWWWWY:W
        >>> "fork" in rules.gadgets
        True
    """
    rules, _ = load_with_sources(source, plugins)
    return rules
