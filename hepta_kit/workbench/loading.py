"""A rule set from a bundled name, a TOML file, or anything that an importer reads."""

import logging
import re
from pathlib import Path

import attrs

from hepta_kit.files.rule_set_reader import read_rule_set
from hepta_kit.files.sources import Sources, gather, locate
from hepta_kit.files.text import PathLike, TextFile, read_text
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.scenarios.rule_set import RuleSet
from hepta_kit.workbench.importing import import_text

logger = logging.getLogger(__name__)


def is_rule_set_file(file: TextFile) -> bool:
    return file.name.lower().endswith(".toml") or bool(
        re.search(r"^(\[states\]|extends *=)", file.text, re.MULTILINE)
    )


def with_plugin_gadgets(rules: RuleSet, plugins: Plugins | None = None) -> RuleSet:
    packs = (plugins or default_plugins()).packs
    return attrs.evolve(rules, packs=tuple(pack for pack in packs if pack.family == rules.family))


def load_with_sources(
    source: PathLike, plugins: Plugins | None = None, within: Path | None = None
) -> tuple[RuleSet, Sources | None]:
    """A rule set, and the TOML files that it was read from, unless it was imported."""
    file = read_text(locate(source))
    if is_rule_set_file(file):
        sources = gather(file, within)
        return with_plugin_gadgets(read_rule_set(sources), plugins), sources
    imported = import_text(file, plugins=plugins)
    for note in imported.notes:
        logger.warning("%s: %s", file.name, note)
    return with_plugin_gadgets(imported.rules, plugins), None


def load_rules(source: PathLike, *, plugins: Plugins | None = None) -> RuleSet:
    """Load a bundled rule set by name, a rule set file, or any file that an importer reads."""
    return load_with_sources(source, plugins)[0]
