"""A rule set, or a pack of gadgets, from TOML."""

import re
from collections.abc import Iterator
from pathlib import Path

import attrs

from hepta_kit.errors import InputError, Location, shorten
from hepta_kit.formats.gadget_file import read_gadget, read_track
from hepta_kit.formats.pattern_file import read_letters
from hepta_kit.formats.report_file import read_figure, read_remark, read_table
from hepta_kit.formats.scenario_file import read_scenario
from hepta_kit.formats.sources import Sources
from hepta_kit.formats.text import PathLike, read_text
from hepta_kit.formats.toml.node import Node, each, parse_toml
from hepta_kit.model.report_plan import ReportPlan
from hepta_kit.model.rule_set import GadgetPack, RuleSet
from hepta_kit.model.rules.notation import Notation, Variable
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.states import State, States, default_colour
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing


def read_rule_set(sources: Sources) -> RuleSet:
    main, setting = sources.main, sources.setting
    states = _read_states(sources)
    symmetry = Symmetry(setting("symmetry").word(Symmetry, Symmetry.ROTATION.value))
    variables = _read_variables(sources.merged("variables"), states)
    track = read_track(setting("track"), states) if setting("track").present else None
    name = main["name"].text(Path(main.source.file.name).stem)
    return RuleSet(
        states,
        _read_rules(sources, Notation(states, symmetry, variables)),
        symmetry,
        OnMissing(setting("on_missing").word(OnMissing, OnMissing.ERROR.value)),
        name=name,
        title=main["title"].text(""),
        source=setting("source").text(""),
        family=setting("family").text(name),
        variables=variables,
        track=track,
        own_gadgets=each(sources.listed("gadget"), lambda node: read_gadget(node, track, states)),
        scenarios=each(sources.listed("scenario"), lambda node: read_scenario(node, states)),
        report=_read_report(sources),
    )


def _read_report(sources: Sources) -> ReportPlan:
    texts = {"introduction": "", "errata": ""}
    for root in sources.roots:
        root["report"].only(*texts)
        texts = {key: " ".join(root["report"][key].text(old).split()) for key, old in texts.items()}
    return ReportPlan(
        texts["introduction"],
        texts["errata"],
        tuple(each(sources.listed("figure"), read_figure)),
        tuple(each(sources.listed("table"), read_table)),
        tuple(each(sources.listed("erratum"), read_remark)),
    )


def _read_states(sources: Sources) -> States:
    declared, quiescent = sources.merged("states"), sources.setting("quiescent")
    if not declared:
        sources.main["states"].fail("there is no [states] table; is this a rule set?")
    blank = quiescent.text(next(iter(declared))).strip()
    blank = blank if blank in declared else blank.swapcase()
    order = sorted(declared, key=lambda letter: letter != blank)

    def read_state(item: tuple[str, Node]) -> State:
        letter, node = item
        with node.blamed():
            if isinstance(node.value, str):
                return State(letter, node.value)
            node.only("colour", "color", "name")
            colour = node["colour"].text(
                node["color"].text(default_colour(order.index(letter), letter))
            )
            return State(letter, colour, node["name"].text(""))

    states = each(declared.items(), read_state)
    with quiescent.blamed():
        return States(states, blank if blank in declared else quiescent.text())


def _read_variables(declared: dict[str, Node], states: States) -> tuple[Variable, ...]:
    variables: dict[str, Variable] = {}
    for letter, node in declared.items():
        if not re.fullmatch("[A-Za-z]", letter) or letter in states:
            node.fail(f"a variable is one letter that is not a state, not {shorten(letter)!r}")
        if isinstance(node.value, dict):
            leader = variables.get(node.only("opposite")["opposite"].text())
            if leader is None or leader.opposite or len(leader.states) != 2:
                node.fail("opposite must name an earlier variable that lists two states")
            variables[letter] = Variable(letter, leader.states[::-1], leader.letter)
        elif letters := read_letters(node, states):
            variables[letter] = Variable(letter, letters)
        else:
            node.fail("a variable needs at least one state")
    return tuple(variables.values())


@attrs.frozen
class Entry:
    """One numbered line of a rule set file."""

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
    tables = [(Group(), root["rules"])]
    for node in root["group"].entries():
        node.only("title", "subtitle", "rules")
        tables.append((Group(node["title"].text(""), node["subtitle"].text("")), node["rules"]))
    for group, table in tables:
        for key, node in table.items():
            if not re.fullmatch("[0-9]{1,9}", key) or not int(key):
                node.fail(f'a rule is numbered from 1, as in 12 = "Y-WWWBWWY:B", not {key!r}')
            if isinstance(node.value, dict):
                node.only("rule", "reason")
                yield Entry(int(key), node["rule"], node["reason"].text(""), group)
            else:
                yield Entry(int(key), node, "", group)


def numbered_entries(sources: Sources) -> dict[int, Entry]:
    """The rule lines of all the files, less those that a later file does `without`."""
    entries: dict[int, Entry] = {}
    for root in sources.roots:
        for node in root["without"].entries():
            if entries.pop(node.whole(), None) is None:
                node.fail(f"there is no inherited rule {node.value} to do without")
        for entry in _entries(root):
            if (other := entries.setdefault(entry.number, entry)) is not entry:
                entry.text.fail(f"number {entry.number} is already taken, at {other.text.location}")
    return entries


def _read_rules(sources: Sources, notation: Notation) -> list[Rule]:
    def read(entry: Entry) -> list[Rule]:
        text = entry.text.text()
        return notation.expand(text, entry.number, entry.group, entry.reason, entry.start)

    return [rule for rules in each(numbered_entries(sources).values(), read) for rule in rules]


def load_gadgets(path: PathLike) -> GadgetPack:
    """Read a file of gadgets, with their scenarios and extra rules, for a plugin to offer."""
    root = parse_toml(read_text(path))
    root.only("format", "family", "include", "track", "gadget", "scenario", "rules")
    included = (read_text(Path(path).parent / link.text()) for link in root["include"].entries())
    roots = (parse_toml(file).only("format", "gadget", "scenario") for file in included)
    sources = Sources((root, *roots), root)
    track = read_track(root["track"], None) if root["track"].present else None
    gadgets = each(sources.listed("gadget"), lambda node: read_gadget(node, track, None))
    if not gadgets:
        raise InputError("has no [[gadget]]", Location(root.source.file.name))
    return GadgetPack(
        root["family"].text(),
        gadgets,
        each(sources.listed("scenario"), lambda node: read_scenario(node, None)),
        [entry.text() for entry in root["rules"].entries()],
    )
