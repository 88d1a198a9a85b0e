"""Where the files of a rule set name a gadget or a scenario, or spell a state."""

from collections.abc import Collection, Iterator

from hepta_kit.formats.toml.node import Node

_REPORT_TABLES = ("figure", "table")
_KEYS_NAMING_A_GADGET = ("gadget", "scheme", "layout")
_KEYS_NAMING_A_SCENARIO = ("scenario", "scenarios")


def gadget_references(root: Node) -> Iterator[Node]:
    """Yield every text of one file that names a gadget which is defined somewhere else."""
    for scenario in root["scenario"].entries():
        yield from scenario["gadget"].entries()
    for gadget in root["gadget"].entries():
        yield from gadget["extends"].entries()
        for _, part in gadget["parts"].items():
            yield part if isinstance(part.value, str) else part["gadget"]
    yield from _values(root["roles"])
    yield from _in_report(root, _KEYS_NAMING_A_GADGET)


def scenario_references(root: Node) -> Iterator[Node]:
    """Return every text of one file that names a scenario which is defined somewhere else."""
    return _in_report(root, _KEYS_NAMING_A_SCENARIO)


def tables_keyed_by_state(root: Node) -> Iterator[Node]:
    """Yield every table of one file whose keys are states."""
    yield root["states"]
    yield from _values(root["track"]["milestones"])
    for scenario in root["scenario"].entries():
        yield scenario["cells"]
        yield scenario["expect"]
    for gadget in root["gadget"].entries():
        tape = gadget["tape"]
        for layer in (gadget, tape["piece"], tape["cap"], *_choices(gadget)):
            if isinstance(layer["cells"].value, dict):
                yield layer["cells"]


def texts_of_states(root: Node) -> Iterator[Node]:
    """Yield every text of one file that is nothing but the letters of states. Rules are not."""
    track = [root["track"][name] for name in ("state", "colours", "rear")]
    lists = [root["quiescent"], *track, *_values(root["variables"])]
    for scenario in root["scenario"].entries():
        lists += [*_values(scenario["enter"]), *_values(scenario["leave"])]
    for gadget in root["gadget"].entries():
        lists += _values(gadget["inputs"])
        for port in _values(gadget["ports"]):
            lists += [port["colours"], port["rear"]]
        # A circuit's placeholders stand for its parts' arguments, which are names.
        if not gadget["parts"].present:
            placeholders = [value for choice in _choices(gadget) for value in _values(choice)]
            lists += [value for value in placeholders if isinstance(value.value, str)]
    for node in lists:
        if isinstance(node.value, str | list):
            yield from node.entries()


def _values(table: Node) -> list[Node]:
    return [node for _, node in table.items()]


def _choices(gadget: Node) -> list[Node]:
    return [choice for parameter in _values(gadget["parameters"]) for choice in _values(parameter)]


def _in_report(root: Node, keys: Collection[str]) -> Iterator[Node]:
    for name in _REPORT_TABLES:
        yield from _texts_under(root[name], keys)


def _texts_under(node: Node, keys: Collection[str]) -> Iterator[Node]:
    """Yield the texts that some keys have, at any depth."""
    if isinstance(node.value, list):
        for entry in node.entries():
            yield from _texts_under(entry, keys)
    if not isinstance(node.value, dict):
        return
    for key, value in node.items():
        if key.lower() in keys and isinstance(value.value, str | list):
            yield from value.entries()
        elif key.lower() != "with":
            yield from _texts_under(value, keys)
