"""Reading a rule set, or a plugin's pack of gadgets, from TOML."""

import re
from collections.abc import Iterator
from pathlib import Path

import attrs

from hepta_kit.errors import InputError, Location, shorten
from hepta_kit.formats.gadget_file import read_gadgets
from hepta_kit.formats.report_file import read_report
from hepta_kit.formats.scenario_file import read_scenarios
from hepta_kit.formats.sources import Sources
from hepta_kit.formats.text import PathLike, read_text
from hepta_kit.formats.tiling_keys import TILING_KEYS, read_tiling
from hepta_kit.formats.toml.node import Node, each, parse_toml
from hepta_kit.formats.track_file import read_letters, read_track
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.rule_set import ROLES, Borrowing, GadgetPack, RuleSet
from hepta_kit.model.rules.notation import Notation, Variable
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.states import State, States, default_colour
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling


def read_rule_set(sources: Sources, plugins: Plugins | None = None) -> RuleSet:
    """Read the rule set that some files describe, as yet without the gadgets of plugins."""
    tiling = _read_tiling(sources, plugins)
    sources = sources.on(tiling)
    states = _read_states(sources)
    symmetry = Symmetry(sources.setting("symmetry").word(Symmetry, Symmetry.ROTATION.value))
    on_missing = OnMissing(sources.setting("on_missing").word(OnMissing, OnMissing.ERROR.value))
    variables = _read_variables(sources.merged("variables"), states)
    track_table = sources.setting("track")
    track = read_track(track_table, states) if track_table.present else None
    # The name and the title are the only settings that are not inherited.
    name = sources.main["name"].text(Path(sources.main.source.file.name).stem)
    title = sources.main["title"].text("")
    return RuleSet(
        states,
        _read_rules(sources, Notation(states, symmetry, variables, tiling)),
        symmetry,
        on_missing,
        tiling=tiling,
        name=name,
        title=title,
        source=sources.setting("source").text(""),
        family=sources.setting("family").text(name),
        variables=variables,
        track=track,
        own_gadgets=read_gadgets(sources.listed("gadget"), track, states),
        scenarios=read_scenarios(sources.listed("scenario"), states),
        report=read_report(sources),
        borrowed=tuple(_read_borrowing(*entry) for entry in sources.borrowed().items()),
        roles=_read_roles(sources),
        machine_style=sources.setting("machine_style").text(""),
        files=sources.real_paths,
    )


def _read_tiling(sources: Sources, plugins: Plugins | None) -> Tiling:
    """Read the tiling of the file that all the others extend. They may only repeat it."""
    base, *others = sources.roots
    tiling = read_tiling(base, plugins) or HEPTAGRID
    for root in others:
        named = read_tiling(root, plugins)
        if named not in (None, tiling):
            root["tiling"].fail(f"this file is on {named}, but extends one that is on {tiling}")
    return tiling


def _read_roles(sources: Sources) -> dict[str, str]:
    roles = {}
    for root in sources.roots:
        for role, gadget in root["roles"].only(*ROLES).items():
            roles[role.lower()] = gadget.text()
    return roles


def _read_borrowing(name: str, node: Node) -> Borrowing:
    node.only("family", "plugin", "gadget")
    family = node["family"].text("")
    plugin = node["plugin"].text("")
    if not family and not plugin:
        node.fail(f"say which family or plugin the gadget {name!r} is borrowed from")
    return Borrowing(name, node["gadget"].text(name), family, plugin, node.location)


def _read_states(sources: Sources) -> States:
    declared = sources.merged("states")
    if not declared:
        sources.main["states"].fail("there is no [states] table; is this a rule set?")
    setting = sources.setting("quiescent")
    quiescent = setting.text(default=next(iter(declared))).strip()
    if quiescent not in declared and quiescent.swapcase() in declared:
        quiescent = quiescent.swapcase()
    # Default colours are dealt out in this order, so that the quiescent state gets the first.
    order = sorted(declared, key=lambda letter: letter != quiescent)
    states = each(
        declared, lambda letter: _read_state(letter, declared[letter], order.index(letter))
    )
    with setting.blamed():
        return States(states, quiescent)


def _read_state(letter: str, node: Node, position: int) -> State:
    with node.blamed():
        if isinstance(node.value, str):
            return State(letter, node.value)
        node.only("colour", "color", "name")
        fallback = node["color"].text(default_colour(position, letter))
        return State(letter, node["colour"].text(fallback), node["name"].text(""))


def _read_variables(declared: dict[str, Node], states: States) -> tuple[Variable, ...]:
    variables: dict[str, Variable] = {}
    for letter, node in declared.items():
        if not re.fullmatch("[A-Za-z]", letter) or letter in states:
            node.fail(f"a variable is one letter that is not a state, not {shorten(letter)!r}")
        if isinstance(node.value, dict):
            node.only("opposite")
            other = variables.get(node["opposite"].text())
            if other is None or other.opposite or len(other.states) != 2:
                node.fail("opposite must name an earlier variable that lists two states")
            variables[letter] = Variable(letter, other.states[::-1], other.letter)
        elif letters := read_letters(node, states):
            variables[letter] = Variable(letter, letters)
        else:
            node.fail("a variable needs at least one state")
    return tuple(variables.values())


@attrs.frozen
class Entry:
    """One numbered line of a rule set file, which holds a rule or a scheme."""

    number: int
    text: Node
    reason: str
    group: Group

    @property
    def start(self) -> Location:
        """Where the rule starts, just inside its quotes."""
        position = self.text.position
        return Location(position.file, position.line, (position.column or 0) + 1)


def _entries(root: Node) -> Iterator[Entry]:
    """Yield the rule lines of one file: those of `[rules]`, then those of each `[[group]]`."""
    for key, node in root["rules"].items():
        yield _read_entry(key, node, Group())
    for table in root["group"].entries():
        table.only("title", "subtitle", "rules")
        group = Group(table["title"].text(""), table["subtitle"].text(""))
        for key, node in table["rules"].items():
            yield _read_entry(key, node, group)


def _read_entry(key: str, node: Node, group: Group) -> Entry:
    if not re.fullmatch("[0-9]{1,9}", key) or int(key) == 0:
        node.fail(
            'a rule is numbered from 1, as in 12 = "Y-WWWBWWY:B", with up to 9 digits; '
            f"not {shorten(key)!r}"
        )
    if not isinstance(node.value, dict):
        return Entry(int(key), node, "", group)
    node.only("rule", "reason")
    return Entry(int(key), node["rule"], node["reason"].text(""), group)


def numbered_entries(sources: Sources) -> dict[int, Entry]:
    """Collect the rule lines of all the files, except those that a later file does `without`."""
    entries: dict[int, Entry] = {}
    for root in sources.roots:
        for node in root["without"].entries():
            number = node.whole()
            if number not in entries:
                node.fail(f"there is no inherited rule {number} to do without")
            del entries[number]
        for entry in _entries(root):
            if entry.number in entries:
                taken_at = entries[entry.number].text.location
                entry.text.fail(f"number {entry.number} is already taken, at {taken_at}")
            entries[entry.number] = entry
    return entries


def _read_rules(sources: Sources, notation: Notation) -> list[Rule]:
    def expand(entry: Entry) -> list[Rule]:
        text = entry.text.text()
        return notation.expand(text, entry.number, entry.group, entry.reason, entry.start)

    entries = numbered_entries(sources).values()
    # An entry that is not text is left for `expand` to report.
    texts = (entry for entry in entries if isinstance(entry.text.value, str))
    notation.require_within_limits((entry.text.text(), entry.start) for entry in texts)
    lines = each(entries, expand)
    return [rule for line in lines for rule in line]


def load_gadgets(path: PathLike) -> GadgetPack:
    """Read a TOML file of gadgets, with their scenarios and extra rules, for a plugin to offer.

    Args:
        path: The file. It names its `family`, and has at least one `[[gadget]]`. It may name
            a `tiling`, as a rule set does.

    Raises:
        InputError: If the file cannot be used. The message names the line.

    Examples:
        >>> pack = hk.load_gadgets(hk.bundled_path("margenstern6/gadgets.toml"))
        >>> pack.family, pack.gadgets[0].name
        ('margenstern6', 'fork')
    """
    root = parse_toml(read_text(path))
    root.only("format", *TILING_KEYS, "family", "include", "track", "gadget", "scenario", "rules")
    roots = [root]
    for link in root["include"].entries():
        included = parse_toml(read_text(Path(path).parent / link.text()))
        roots.append(included.only("format", "gadget", "scenario"))
    sources = Sources(tuple(roots), root).on(read_tiling(root) or HEPTAGRID)
    track = read_track(sources.main["track"], None) if root["track"].present else None
    gadgets = read_gadgets(sources.listed("gadget"), track, None)
    if not gadgets:
        raise InputError("has no [[gadget]]", Location(root.source.file.name))
    return GadgetPack(
        root["family"].text(),
        gadgets,
        read_scenarios(sources.listed("scenario"), None),
        [entry.text() for entry in root["rules"].entries()],
    )
