"""Where in a rule set file each kind of edit goes, however the file is spelled."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence

import attrs

from hepta_kit.authoring.editing.references import tables_keyed_by_state, texts_of_states
from hepta_kit.authoring.editing.relettering import Relettering, with_keys_renamed
from hepta_kit.errors import InputError, Location
from hepta_kit.formats.rule_set_writer import rule_value
from hepta_kit.formats.sources import Sources
from hepta_kit.formats.text import TextFile
from hepta_kit.formats.toml.editing import TomlEditor
from hepta_kit.formats.toml.node import Node, parse_toml
from hepta_kit.formats.toml.writing import pairs
from hepta_kit.model.rules.rule import Group
from hepta_kit.model.rules.states import State


class Splicer:
    """The text of a rule set's main file, being edited. It does not judge the edits."""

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
        """Whether this file itself gives a top-level key."""
        return self._root[name].present

    def rewrite(self, node: Node, table: Mapping[str, object], kept: Collection[str] = ()) -> None:
        """Make a table hold these values and no others, but for the keys that are `kept`.

        What stays the same keeps its spelling and its comments.
        """
        for name, value in table.items():
            self._rewrite_value(node[name], value)
        wanted = {*table, *kept}
        self._editor.delete(old.path for name, old in node.items() if name.lower() not in wanted)

    def _rewrite_value(self, node: Node, value: object) -> None:
        if not isinstance(node.value, dict) or not isinstance(value, Mapping) or not value:
            if node.value != value:
                self._editor.set(node.path, value)
            return
        shared = [name for name in node.value if name in value]
        if shared != list(value)[: len(shared)]:
            # The order of keys can matter, as the first choice of a parameter is its default.
            self._editor.set(node.path, value)
            return
        for name, inner in value.items():
            self._rewrite_value(_exactly(node, name), inner)
        self._editor.delete(old.path for name, old in node.items() if name not in value)

    def set_own_table(self, name: str, table: Mapping[str, object]) -> None:
        """Rewrite a top-level table that this file has."""
        self.rewrite(self._root[name], table)

    def set_in_table(self, name: str, key: str, value: object) -> None:
        """Set one key of a top-level table, which is made if it is missing."""
        self._editor.set(self._root[name][key].path, value)

    # The entries of `[[gadget]]` and `[[scenario]]`, which go by their names.

    def entry(self, kind: str, name: str) -> Node | None:
        """This file's own entry of a name, if it has one."""
        entries = self._root[kind].entries()
        return next((node for node in entries if node["name"].text() == name), None)

    def require_entry(self, kind: str, name: str) -> Node:
        """This file's own entry of a name. One from another file is refused."""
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
        self._editor.delete([_exactly(self._root["states"], letter).path])

    def reletter(self, change: Relettering) -> None:
        """Give a state another letter, wherever this file spells it."""
        root = self._root
        respelled = [(node, change.letters(node.text())) for node in texts_of_states(root)]
        rules = map(_text_of, self.own_rules().values())
        respelled += [(node, change.rule(node.text())) for node in rules]
        self._editor.replace({node.path: text for node, text in respelled if text != node.value})
        keys = {
            node.path
            for table in tables_keyed_by_state(root)
            for letter, node in table.items()
            if change.letters(letter) != letter
        }
        self._editor = TomlEditor(with_keys_renamed(self._editor.text, keys, change.new))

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
        """The rules that this file holds, as against those it inherits, by number."""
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

    def extend_in_gadget(self, name: str, keys: Iterable[str], items: Sequence[object]) -> None:
        """Add items to a list in one of the file's own gadgets. A missing list is made."""
        node = self._in_gadget(name, keys)
        if isinstance(node.value, str):
            self._editor.set(node.path, [node.value, *items])
        else:
            self._editor.extend(node.path, items)

    def delete_in_gadget(self, name: str, keys: Iterable[str]) -> None:
        """Delete a value, if it is there, from one of the file's own gadgets. Comments stay."""
        node = self._in_gadget(name, keys)
        if not node.present:
            return
        defaults = self._first_choices(name)
        if not isinstance(node.value, dict):
            self._editor.lift_comments(node.path)
        self._editor.delete([node.path])
        for parameter, choice in self._first_choices(name).items():
            was_deleted = node.path[-2:] == (parameter, defaults[parameter])
            if choice != defaults[parameter] and not was_deleted:
                node.fail(
                    f"without this line, the default of {parameter} would be {choice}; "
                    "put the lines of each choice together"
                )

    def set_choice(
        self, name: str, parameter: str, value: str, layer: Mapping[str, object]
    ) -> None:
        """Set the cells of one choice of a parameter. A new one takes the first's placeholders."""
        parameters = self.gadget(name)["parameters"]
        choices = dict(_exactly(parameters, parameter).items())
        model = choices.get(value) or next(iter(choices.values()), None)
        placeholders = {
            word: node.value
            for word, node in (model.items() if model else [])
            if not isinstance(node.value, list | dict)
        }
        choice = _exactly(_exactly(parameters, parameter), value)
        self._rewrite_value(choice, {**placeholders, **layer})

    def _first_choices(self, name: str) -> dict[str, str | None]:
        """The default of each parameter of a gadget: the choice that the file mentions first."""
        parameters = self.gadget(name)["parameters"].items()
        return {parameter: next(iter(choices.value), None) for parameter, choices in parameters}

    def gadget(self, name: str) -> Node:
        """The table of one of the file's own gadgets. One from another file is refused."""
        return self.require_entry("gadget", name)

    def _in_gadget(self, name: str, keys: Iterable[str]) -> Node:
        node = self.gadget(name)
        for key in keys:
            # One letter is a state, and `r` may be another state than `R`.
            node = _exactly(node, key) if len(key) == 1 else node[key]
        return node


def _exactly(table: Node, key: str) -> Node:
    """The value of a key in this very letter case."""
    absent = Node(None, table.source, (*table.path, key))
    return dict(table.items()).get(key, absent)


def _text_of(rule: Node) -> Node:
    """A rule is written as its text, or as a table that holds its text."""
    return rule["rule"] if isinstance(rule.value, dict) else rule
