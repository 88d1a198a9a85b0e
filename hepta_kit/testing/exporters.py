"""The contract of `hepta_exporters`."""

import json
from xml.etree import ElementTree

from hepta_kit.checking.checker import check
from hepta_kit.checking.outcome import replay
from hepta_kit.drawing.pictures import animate, draw
from hepta_kit.drawing.recording import Recording
from hepta_kit.drawing.report.content import compute_report
from hepta_kit.drawing.report.traces import trace
from hepta_kit.formats.exporting import export
from hepta_kit.hooks.exporter import Exporter
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.netlist import Netlist, Part
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import GadgetPack, RuleSet
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.states import State, States
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Port, Structure, TrackStyle
from hepta_kit.parameters import Parameter
from hepta_kit.testing.tilings import tilings_to_try
from hepta_kit.tiling.interface import Tiling

_AWKWARD = 'é & % _ " <markup> \\command{x}\n@NEWLINE'

# The part of the awkward text that would do harm, unescaped, in each kind of file.
_HARMFUL = {".svg": "<markup>", ".html": "<markup>", ".xml": "<markup>", ".tex": "\\command"}
_HARMFUL_ELSEWHERE = "\n@NEWLINE"


def check_exporter(name: str, *, plugins: Plugins | None = None) -> None:
    """Check that an exporter is repeatable, and never lets a user's text become markup.

    The exporter is given a sample of each kind of thing that it accepts, with awkward characters in
    every name and title. It must write something, and write the same when asked again. A file of
    SVG, XML or JSON must also parse. It is tried on the first two tilings that it serves.

    Args:
        name: The exporter's name.
        plugins: Where to find it. By default, among the installed plugins.

    Raises:
        AssertionError: The exporter breaks the contract. The message says how.

    Examples:
        >>> from hepta_kit.testing import check_exporter
        >>> check_exporter("text")
    """
    plugins = plugins or default_plugins()
    exporter = plugins.exporters[name]
    for tiling in tilings_to_try(exporter.tilings, plugins)[:2]:
        _check_on(tiling, exporter, plugins)


def _check_on(tiling: Tiling, exporter: Exporter, plugins: Plugins) -> None:
    name = exporter.name
    # The second samples are made afresh, to catch output that depends on an object's identity.
    rules, samples = _samples(exporter.accepts, tiling)
    rules_again, samples_again = _samples(exporter.accepts, tiling)
    if not samples:
        raise AssertionError(f"exporter {name!r} accepts nothing that hepta-kit can give it")
    for sample, sample_again in zip(samples, samples_again, strict=True):
        about = f"exporter {name!r}, given a {type(sample).__name__},"
        content = export(name, rules, sample, plugins=plugins)
        if not content or content != export(name, rules_again, sample_again, plugins=plugins):
            raise AssertionError(f"{about} writes nothing, or not the same twice")
        if isinstance(content, bytes):
            continue
        problem = _escaping_problem(content, exporter.suffix)
        if problem:
            raise AssertionError(f"{about} does not keep text as text: {problem}")


def _samples(kinds: tuple[type, ...], tiling: Tiling) -> tuple[RuleSet, list[object]]:
    """Make a rule set with awkward text in every name, and some things to export with it."""
    pattern = Pattern({"0": "Y"}, {_AWKWARD: "0"}, tiling=tiling)
    track = TrackStyle("Y", colours="Y")
    rules = RuleSet(
        States([State("W", "#fff", _AWKWARD), State("Y", "#fd4", _AWKWARD)], "W"),
        [Rule("Y", "W" * tiling.neighbour_count, "W", 1, Group(_AWKWARD, _AWKWARD), _AWKWARD)],
        on_missing="keep",
        tiling=tiling,
        name=_AWKWARD,
        title=_AWKWARD,
        source=_AWKWARD,
        scenarios=[Scenario(_AWKWARD, cells=pattern, expect=Pattern())],
        track=track,
        packs=(GadgetPack("", [_sample_gadget(track, tiling)]),),
    )
    history = replay(rules, _AWKWARD)
    samples = [
        rules,
        pattern,
        history,
        draw(pattern, rules, title=_AWKWARD),
        animate(history, title=_AWKWARD),
        Recording.of_history(history, title=_AWKWARD),
        trace(rules, _AWKWARD, ["0"]),
        compute_report(check(rules)),
        _sample_netlist(),
    ]
    return rules, [sample for sample in samples if isinstance(sample, kinds)]


def _sample_gadget(track: TrackStyle, tiling: Tiling) -> Gadget:
    """Make a stretch of track through cell 0, for the sample netlist to be made of."""
    center = tiling.center
    entrance = Port("in", "in", [center.neighbours[0], center], track.colours)
    way_out = Port("out", "out", [center, center.neighbours[tiling.sides // 2]], track.colours)
    return Gadget(
        "sample",
        build=lambda note: Structure.laid(track, [entrance, way_out], Pattern()),
        parameters=[Parameter("note", "")],
        behaviour=lambda arguments, port, colour: ({"out": colour}, {}),
    )


def _sample_netlist() -> Netlist:
    """Make a netlist of a gadget and a nested circuit, with a delay between them."""
    gadget = Part("sample", {"note": _AWKWARD})
    inner = Netlist(
        parts={"only": gadget},
        wires=["in -> only.in", "only.out -> out"],
        inputs={"in": "Y"},
        outputs=["out"],
        name=_AWKWARD,
    )
    return Netlist(
        parts={"first": gadget, "second": Part(inner)},
        wires=["start -> first.in", "first.out -> second.in delay", "second.out -> end"],
        inputs={"start": "Y"},
        outputs=["end"],
        name=_AWKWARD,
    )


def _escaping_problem(text: str, suffix: str) -> str:
    """Describe how a file has let the awkward text through unescaped, if it has."""
    harmful = _HARMFUL.get(suffix, _HARMFUL_ELSEWHERE)
    if harmful in text:
        return f"{harmful!r} comes through unescaped"
    try:
        if suffix in (".svg", ".xml"):
            ElementTree.fromstring(text)
        elif suffix == ".json":
            json.loads(text)
    except (ElementTree.ParseError, ValueError) as error:
        return f"the file does not parse: {error}"
    return ""
