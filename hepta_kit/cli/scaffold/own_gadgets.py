"""The gadgets that a rule set file adds to the one it extends, as the file of a plugin."""

from typing import NamedTuple

from hepta_kit.errors import InputError, Location
from hepta_kit.formats.loading import load_rules, load_with_sources
from hepta_kit.formats.rule_set_writer import list_entry
from hepta_kit.formats.sources import bundled_names
from hepta_kit.formats.toml.node import FORMAT
from hepta_kit.formats.toml.writing import pairs, wrapped_list
from hepta_kit.formats.track_file import track_lines
from hepta_kit.model.drawn_gadget import unknowns_of


class OwnGadgets(NamedTuple):
    """A plugin's `gadgets.toml`, and the bundled rule set that its gadgets are for."""

    text: str
    base: str


def own_gadgets(source: str, name: str) -> OwnGadgets:
    """Collect a file's own gadgets, scenarios and rules. One gadget must be called `name`."""
    rules, sources = load_with_sources(source)
    if sources is None or sources.main["extends"].text("") not in bundled_names():
        raise InputError("must extend a bundled rule set, for its test to use", Location(source))
    main = sources.main
    base = load_rules(main["extends"].text())
    if name not in [node["name"].text() for node in main["gadget"].entries()]:
        raise InputError(f"has no [[gadget]] called {name!r}", Location(source))
    if any(map(unknowns_of, rules.own_gadgets)):
        raise InputError("still has unknown cells; run hepta rules synthesize", Location(source))
    if rules.states.letters != base.states.letters or not all(map(rules.says, base)):
        raise InputError("changes states or rules, and a plugin can only add", Location(source))
    extra = [str(rule) for rule in rules if not base.says(rule)]
    blocks = [[*pairs({"format": FORMAT, "family": base.family}), wrapped_list("rules", extra)]]
    if rules.track:
        blocks.append(track_lines(rules.track))
    for kind in ("gadget", "scenario"):
        blocks += [list_entry(kind, node.value) for node in main[kind].entries()]
    text = "\n\n".join("\n".join(block) for block in blocks) + "\n"
    return OwnGadgets(text, main["extends"].text())
