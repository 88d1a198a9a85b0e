"""A huge circuit is laid out with less search, and its core is not placed twice for a race."""

import random
from types import SimpleNamespace

import pytest

import hepta_kit as hk
from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout import finishing
from hepta_kit.circuits.layout.arches import geometry
from hepta_kit.circuits.layout.effort import HUGE
from hepta_kit.circuits.layout.pipeline import run_pipeline
from hepta_kit.circuits.layout.timing.shortfalls import Shortfall, shortfalls
from hepta_kit.circuits.races import Deadline
from hepta_kit.circuits.routes import Hop, Route


def route(*parts):
    way = None
    for part in parts:
        way = Route(way, Hop(None, End(part, "out")))
    return way


@pytest.mark.parametrize(
    ("preferred", "lengthened"), [("", "d"), ("bc", "c"), ("cd", "d"), ("ab", "b"), ("a", "d")]
)
def test_a_shortfall_falls_on_the_last_preferred_track_that_only_one_route_takes(
    preferred, lengthened
):
    timing = SimpleNamespace(exits={"out": 1}, end=100)
    measurements = SimpleNamespace(
        timing=lambda visit: timing, simulators=SimpleNamespace(approach_length=4)
    )
    deadline = Deadline(route("e", "a"), None, "gate", route("b", "a", "c", "d"), None)
    lengths = {End(part, "out"): 5 for part in "abcde"}
    sources = {End(part, "out") for part in preferred}
    [shortfall] = shortfalls([deadline], lengths, measurements, sources)
    assert shortfall.source.part == lengthened
    lengths[shortfall.source] += shortfall.steps
    assert shortfalls([deadline], lengths, measurements) == []


@pytest.mark.slow
def test_a_machine_laid_out_as_huge_gives_the_interpreters_result(whole):
    program = hk.load_program("multiply")
    values = {"a": 3, "b": 2}
    machine = hk.Machine(program, whole, values, "paper")
    [(port, colour)] = machine.netlist.inputs.items()
    layout = hk.Layout(run_pipeline(machine.netlist, whole, effort=HUGE))
    assert layout.races() == []
    run = hk.simulate(layout.with_locomotive(port, colour), whole, engine="jump")
    run.advance_visits(10**5)
    left = {name: run.arguments(part)["value"] for name, part in machine.register_parts.items()}
    assert left == program.interpret(values)


def test_arches_are_not_lengthened_for_ever_if_that_ends_no_race(monkeypatch):
    def never_met_by_arches(deadlines, lengths, measurements, preferred):
        if preferred:
            return [Shortfall(min(preferred), 0, "gate")]
        return shortfalls(deadlines, lengths, measurements)

    monkeypatch.setattr(finishing, "shortfalls", never_met_by_arches)
    rules = hk.load_rules("margenstern6-complete")
    blueprint = run_pipeline(rules.gadget("flip-flop").circuit(), rules, effort=HUGE)
    assert hk.Layout(blueprint).races() == []


@pytest.mark.long
def test_a_race_by_chance_does_not_have_a_huge_core_placed_again(monkeypatch):
    # In this program's layout, two locomotives happen to reach one crossing together.
    chance = random.Random(100)
    lines = []
    for index, register in enumerate(chance.choices("abcd", k=100)):
        if index % 2:
            lines.append(f"l{index}: inc {register}")
        else:
            lines.append(f"l{index}: dec {register} else l{chance.randint(index + 1, 100)}")
    program = hk.Program.parse("\n".join([*lines, "l100:"]))
    sizes_placed = []
    place = geometry.place

    def noting_size(shapes, *others):
        sizes_placed.append(len(shapes))
        return place(shapes, *others)

    monkeypatch.setattr(geometry, "place", noting_size)
    machine = hk.Machine(program, hk.load_rules("margenstern6-complete"))
    assert hk.run_machine(machine).registers == program.interpret({})
    assert len([size for size in sizes_placed if size > 1000]) == 1
