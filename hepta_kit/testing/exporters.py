"""The contract of `hepta_exporters`."""

import json
from collections.abc import Iterator
from xml.etree import ElementTree

from hepta_kit.checking.checker import check
from hepta_kit.checking.outcome import replay
from hepta_kit.drawing.pictures import animate, draw
from hepta_kit.drawing.report.content import compute_report
from hepta_kit.drawing.report.traces import trace
from hepta_kit.formats.exporting import export
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.states import State, States
from hepta_kit.model.scenario import Scenario

_AWKWARD = 'é & % _ " <markup> \\command{x}\n@NEWLINE'
# What the text must not turn up as, in each kind of file.
_LIVE = {".svg": "<markup>", ".html": "<markup>", ".xml": "<markup>", ".tex": "\\command"}


def _subjects() -> Iterator[tuple[RuleSet, object]]:
    """A fresh rule set with awkward text in every name, with each kind of thing to export."""
    pattern = Pattern({"0": "Y"}, {_AWKWARD: "0"})
    rules = RuleSet(
        States([State("W", "#fff", _AWKWARD), State("Y", "#fd4", _AWKWARD)], "W"),
        [Rule("Y", "W" * 7, "W", 1, Group(_AWKWARD, _AWKWARD), _AWKWARD)],
        on_missing="keep",
        name=_AWKWARD,
        title=_AWKWARD,
        source=_AWKWARD,
        scenarios=[Scenario(_AWKWARD, cells=pattern, expect=Pattern())],
    )
    history = replay(rules, _AWKWARD)
    pictures = draw(pattern, rules, title=_AWKWARD), animate(history, title=_AWKWARD)
    report = compute_report(check(rules), "own", lambda *_: None)
    for subject in (rules, pattern, history, *pictures, trace(rules, _AWKWARD, ["0"]), report):
        yield rules, subject


def check_exporter(name: str, *, plugins: Plugins | None = None) -> None:
    """The exporter gives the same output twice, and a user's text never becomes markup."""
    exporter = (plugins or default_plugins()).exporters[name]
    pairs = [
        pair
        for pair in zip(_subjects(), _subjects(), strict=True)
        if isinstance(pair[0][1], exporter.accepts)
    ]
    if not pairs:
        raise AssertionError(f"exporter {name!r} accepts nothing that hepta-kit can give it")
    for pair in pairs:
        first, second = (export(name, rules, subject, plugins=plugins) for rules, subject in pair)
        about = f"exporter {name!r}, given a {type(pair[0][1]).__name__},"
        if not first or first != second:
            raise AssertionError(f"{about} writes nothing, or not the same twice")
        if isinstance(first, str) and (problem := _escaping_problem(first, exporter.suffix)):
            raise AssertionError(f"{about} does not keep text as text: {problem}")


def _escaping_problem(text: str, suffix: str) -> str:
    if (live := _LIVE.get(suffix, "\n@NEWLINE")) in text:
        return f"{live!r} comes through unescaped"
    try:
        if suffix in (".svg", ".xml"):
            ElementTree.fromstring(text)
        elif suffix == ".json":
            json.loads(text)
    except (ElementTree.ParseError, ValueError) as error:
        return f"the file does not parse: {error}"
    return ""
