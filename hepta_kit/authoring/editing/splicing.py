"""Finding where in a rule set file each kind of edit goes, however the file is spelled."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import SequenceMatcher
from typing import Any

import attrs

from hepta_kit.authoring.editing.pattern_edits import enlist, repaint_table, unlist
from hepta_kit.authoring.editing.references import tables_keyed_by_state, texts_of_states
from hepta_kit.authoring.editing.relettering import Relettering
from hepta_kit.errors import InputError, Location
from hepta_kit.formats.rule_set_writer import rule_value
from hepta_kit.formats.sources import Sources
from hepta_kit.formats.text import TextFile
from hepta_kit.formats.toml.editing import TomlEditor
from hepta_kit.formats.toml.node import Node, parse_toml
from hepta_kit.formats.toml.syntax import KeyPath
from hepta_kit.formats.toml.writing import inline, pairs
from hepta_kit.model.rules.rule import Group
from hepta_kit.model.rules.states import State
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling


class Splicer:
    """Changes the text of a rule set's main file. It does not judge the changes."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self._parsed = sources.main
        self._editor = TomlEditor(sources.main.source.file.text)

    @property
    def file(self) -> TextFile:
        """The file with the edits so far."""
        return attrs.evolve(self._parsed.source.file, text=self._editor.text)

    @property
    def _root(self) -> Node:
        """The present text, parsed. The path of a node has the file's own spelling of each key."""
        if self._parsed.source.file.text != self._editor.text:
            self._parsed = parse_toml(self.file)
        return self._parsed

    def set_value(self, name: str, value: object) -> None:
        """Set a top-level key."""
        self._editor.set(self._root[name].path, value)

    def add_table(self, name: str, lines: list[str]) -> None:
        """Add the table `[name]`, or one more `[[name]]`, from its lines."""
        spelled = str(self._root[name].path[0])
        self._editor.append(spelled, lines)

    def has_own(self, name: str) -> bool:
        """Tell whether this file itself gives a top-level key."""
        return self._root[name].present

    def rewrite(self, table: Node, new: Mapping[str, object], kept: Collection[str]) -> None:
        """Make a table hold these values and no others, but for the keys that are `kept`."""
        old = {name.lower(): node.value for name, node in table.items()}
        self.update(table, {name: old[name] for name in old if name not in kept}, new)

    def update(self, table: Node, old: Mapping[str, object], new: Mapping[str, object]) -> None:
        """Change a table that means `old` so that it means `new`.

        Both are spelled as we would write them, which the file need not be. So a value is touched
        only if its meaning changes, and keys that neither has are left alone.
        """
        self._update(table, old, new, Node.__getitem__)

    def _update(
        self,
        table: Node,
        old: Mapping[str, object],
        new: Mapping[str, object],
        inner: Callable[[Node, str], Node],
    ) -> None:
        for name, value in new.items():
            if not _is_same(old.get(name), value):
                self._update_value(inner(self._again(table), name), old.get(name), value)
        gone = (inner(self._again(table), name) for name in old if name not in new)
        self._editor.delete([node.path for node in gone if node.present])

    def _update_value(self, node: Node, old: Any, new: object) -> None:
        if isinstance(node.value, dict) and isinstance(old, Mapping) and isinstance(new, Mapping):
            # The first choice of a parameter is its default, so there the order of keys matters.
            is_choices = str(node.path[-2]).lower() == "parameters"
            kept = [name for name in old if name in new]
            is_in_order = not is_choices or kept == list(new)[: len(kept)]
            if new and is_in_order and old.keys() <= node.value.keys():
                self._update(node, old, new, Node.exactly)
                return
        is_listed_alike = isinstance(node.value, list) and isinstance(old, list)
        if is_listed_alike and isinstance(new, list) and len(node.value) == len(old):
            self._update_list(node.path, old, new)
            return
        self._editor.set(node.path, new)

    def _update_list(self, path: KeyPath, old: list[object], new: list[object]) -> None:
        """Delete the items that are gone, and put the others in order over those that are left."""
        blocks = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
        doomed = {
            index
            for _, start, end, new_start, new_end in blocks
            for index in range(start + new_end - new_start, end)
        }
        self._editor.delete([(*path, index) for index in doomed])
        left = [item for index, item in enumerate(old) if index not in doomed]
        changed = {
            (*path, index): new[index] for index, item in enumerate(left) if item != new[index]
        }
        self._editor.replace(changed)
        self._editor.extend(path, new[len(left) :])

    def _again(self, node: Node) -> Node:
        """Find a node in the present text."""
        return self._root.at(node.path)

    def repaint(self, table: Node, changes: Mapping[Cell, str], blank: str) -> None:
        """Change some cells in a table that lists addresses by state."""
        self._editor = TomlEditor(repaint_table(self.file, table, changes, blank))

    def respell(self, texts: Iterable[tuple[Node, str]], keys: Iterable[tuple[Node, str]]) -> None:
        """Give some nodes new texts as their values, and others new keys."""
        self._editor.replace({node.path: text for node, text in texts if text != node.value})
        self._editor.rename_keys({node.path: name for node, name in keys})

    def set_in_table(self, name: str, key: str, value: object) -> None:
        """Set one key of a top-level table, which is made if it is missing."""
        self._editor.set(self._root[name][key].path, value)

    # The entries of `[[gadget]]` and `[[scenario]]`, which go by their names.

    def entry(self, kind: str, name: str) -> Node | None:
        """Return this file's own entry of a name, if it has one."""
        entries = self._root[kind].entries()
        return next((node for node in entries if node["name"].text() == name), None)

    def require_entry(self, kind: str, name: str) -> Node:
        """Return this file's own entry of a name. One from another file is refused."""
        main = self._sources.main.source
        # An included file's entry replaces its namesake here, so editing that would do nothing.
        elsewhere = [node for node in self._sources.listed(kind) if node.source is not main]
        for node in elsewhere:
            if node["name"].text() == name:
                node.fail(f"{kind} {name!r} is defined here, and not in {main.file.name}")
        own = self.entry(kind, name)
        if own is None:
            raise InputError(f"has no [[{kind}]] called {name!r}", Location(main.file.name))
        return own

    def remove_entries(self, kind: str, is_doomed: Callable[[Node], bool]) -> None:
        """Delete some of this file's own entries."""
        entries = self._root[kind].entries()
        doomed = [node.path for node in entries if is_doomed(node)]
        if doomed and len(doomed) == len(entries):
            doomed = [self._root[kind].path]
        self._editor.delete(doomed)

    def rename(
        self, kind: str, old: str, new: str, references: Callable[[Node], Iterable[Node]]
    ) -> None:
        """Rename one of this file's own entries, there and wherever this file refers to it."""
        nodes = [self.require_entry(kind, old)["name"], *references(self._root)]
        self._editor.replace({node.path: new for node in nodes if node.value == old})

    # States

    def remove_state(self, letter: str) -> None:
        """Take away the declaration of a state."""
        self._editor.delete([self._root["states"].exactly(letter).path])

    def reletter(self, change: Relettering) -> None:
        """Give a state another letter, wherever this file spells it."""
        root = self._root
        respelled = [(node, change.letters(node.text())) for node in texts_of_states(root)]
        rules = map(_text_of, self.own_rules().values())
        respelled += [(node, change.rule(node.text())) for node in rules]
        keys = [
            (node, change.new)
            for table in tables_keyed_by_state(root)
            for letter, node in table.items()
            if change.letters(letter) != letter
        ]
        self.respell(respelled, keys)

    def set_state(self, state: State) -> None:
        """Declare a state after the others, or change its colour and name where it stands."""
        states = self._root["states"]
        declared = dict(states.items()).get(state.letter)
        if declared is None or isinstance(declared.value, str):
            keeps_short_form = declared is not None and not state.name
            table = {"colour": state.colour, "name": state.name or None}
            value = state.colour if keeps_short_form else table
            self._editor.set((*states.path, state.letter), value)
            return
        is_american = declared["color"].present and not declared["colour"].present
        self._editor.set(declared["color" if is_american else "colour"].path, state.colour)
        # An old name is emptied, not deleted: its line may be what puts this state first.
        if state.name or declared["name"].present:
            self._editor.set(declared["name"].path, state.name)

    # Rules

    def _rule_tables(self) -> Iterator[tuple[Group, Node]]:
        root = self._root
        if root["rules"].present:
            yield Group(), root["rules"]
        for group in root["group"].entries():
            yield Group(group["title"].text(""), group["subtitle"].text("")), group["rules"]

    def own_rules(self) -> dict[int, Node]:
        """Return the rules that this file holds, as against those it inherits, by number."""
        return {int(key): node for _, table in self._rule_tables() for key, node in table.items()}

    def add_rules(self, rules: Mapping[int, tuple[str, str]], group: Group) -> None:
        """Add (text, reason) pairs by number, at the end of the last group with that heading."""
        values = {str(number): rule_value(*rule) for number, rule in rules.items()}
        tables = [table.path for heading, table in self._rule_tables() if heading == group]
        if tables and self._editor.ends_with_sub_table(tables[-1]):
            sub_tables = {
                str(number): {"rule": text, "reason": reason or None}
                for number, (text, reason) in rules.items()
            }
            self._editor.add(tables[-1], sub_tables)
        elif tables:
            self._editor.add(tables[-1], values)
        elif group == Group():
            self.add_table("rules", ["[rules]", *pairs(values)])
        else:
            heading = pairs({"title": group.title, "subtitle": group.subtitle or None})
            self.add_table("group", ["[[group]]", *heading, "[group.rules]", *pairs(values)])

    def remove_rules(self, numbers: Sequence[int]) -> None:
        """Delete the file's own rules, and list the inherited ones under `without`."""
        own = self.own_rules()
        without = self._root["without"].path
        self._editor.delete(own[number].path for number in numbers if number in own)
        inherited = [number for number in numbers if number not in own]
        if inherited:
            self._editor.extend(without, inherited)

    def respell_rules(self, texts: Mapping[int, str]) -> None:
        """Give some of the file's own rules new texts. Their reasons stay."""
        own = self.own_rules()
        self._editor.replace({_text_of(own[number]).path: text for number, text in texts.items()})

    def set_reason(self, number: int, reason: str) -> None:
        """Give one of the file's own rules a reason."""
        rule = self.own_rules()[number]
        if isinstance(rule.value, dict):
            self._editor.set(rule["reason"].path, reason)
        else:
            self._editor.set(rule.path, rule_value(rule.text(), reason))

    # Gadgets. `keys` lead to a value inside a `[[gadget]]` table, as ("cells", "R") does.

    def set_in_gadget(self, name: str, keys: Iterable[str], value: object) -> None:
        """Set a value in one of the file's own gadgets. Missing tables are made."""
        self._editor.set(self._in_gadget(name, keys).path, value)

    def extend_in_gadget(self, name: str, keys: Iterable[str], items: Sequence[str]) -> None:
        """Add items to a list in one of the file's own gadgets. A missing list is made."""
        enlist(self._editor, self._in_gadget(name, keys), list(items))

    def unlist_in_gadget(
        self, name: str, keys: Iterable[str], cells: Collection[Cell], tiling: Tiling
    ) -> None:
        """Take some cells out of the `cells` and `unknown` of a table in a gadget."""
        layer = self._in_gadget(name, keys).on(tiling)
        lists = [layer["unknown"], *(listed for _, listed in layer["cells"].items())]
        with self._keeping_defaults(name, layer):
            unlist(self._editor, lists, cells)

    def delete_in_gadget(self, name: str, keys: Iterable[str]) -> None:
        """Delete a value, if it is there, from one of the file's own gadgets. Comments stay."""
        node = self._in_gadget(name, keys)
        if not node.present:
            return
        with self._keeping_defaults(name, node):
            if not isinstance(node.value, dict):
                self._editor.lift_comments(node.path)
            self._editor.delete([node.path])

    @contextmanager
    def _keeping_defaults(self, name: str, node: Node) -> Iterator[None]:
        """Refuse a deletion in `node` that lets another choice of a parameter come first."""
        defaults = self._first_choices(name)
        yield
        for parameter, choice in self._first_choices(name).items():
            choices = self.gadget(name)["parameters"].exactly(parameter).value
            if choice != defaults[parameter] and defaults[parameter] in choices:
                node.fail(
                    f"without this line, the default of {parameter} would be {choice}; "
                    "put the lines of each choice together"
                )

    def add_choice(self, name: str, parameter: str, value: str) -> None:
        """Give a parameter one more value, with no cells and the placeholders of its first."""
        choices = self.gadget(name)["parameters"].exactly(parameter)
        placeholders = {
            word: node.value
            for _, first in choices.items()[:1]
            for word, node in first.items()
            if not isinstance(node.value, list | dict)
        }
        self._editor.set(choices.exactly(value).path, placeholders)

    def _first_choices(self, name: str) -> dict[str, str | None]:
        """Return each parameter's default, which is the choice that the file mentions first."""
        parameters = self.gadget(name)["parameters"].items()
        return {parameter: next(iter(choices.value), None) for parameter, choices in parameters}

    def gadget(self, name: str) -> Node:
        """Return the table of one of the file's own gadgets. One from another file is refused."""
        return self.require_entry("gadget", name)

    def _in_gadget(self, name: str, keys: Iterable[str]) -> Node:
        node = self.gadget(name)
        for depth, key in enumerate(keys):
            # Our own keys match in any letter case. States and names, which lie below them, do not.
            is_ours = depth == 0 or key in ("cells", "unknown", "piece", "cap")
            node = node[key] if is_ours else node.exactly(key)
        return node


def _is_same(old: object, new: object) -> bool:
    """Compare two values, and the order of their keys too."""
    return inline(old) == inline(new)


def _text_of(rule: Node) -> Node:
    """Return the node of a rule's text, which may stand alone or in a table."""
    return rule["rule"] if isinstance(rule.value, dict) else rule
