"""The jump engine against the steppers that look at cells."""

import random
from itertools import pairwise

import attrs
import pytest

import hepta_kit as hk
from hepta_kit.circuits.layout.arches.router import route_with_arches
from hepta_kit.circuits.layout.layout import blueprint_of
from hepta_kit.circuits.layout.pipeline import run_pipeline


@pytest.fixture(scope="module")
def double(whole):
    return hk.Machine(hk.load_program("double"), whole, {"a": 2})


@pytest.fixture(scope="module")
def paper(whole):
    return hk.Machine(hk.load_program("multiply"), whole, {"a": 2, "b": 2}, "paper")


@pytest.mark.slow
def test_jump_and_sparse_agree_on_every_cell(whole, double):
    visits = [step for step, _, _ in hk.run_machine(double, events=True).events]
    chance = random.Random(0)
    stops = {step + chance.randint(-6, 12) for step in chance.sample(visits[1:], 25)}
    jump, sparse = (hk.simulate(double.layout, whole, engine=name) for name in ("jump", "sparse"))
    for stop in [*range(8), *sorted(stops - set(range(8))), visits[-1] + 100]:
        for run in (jump, sparse):
            run.advance(stop - run.step)
        assert jump.pattern() == sparse.pattern()
        assert (jump.population(), jump.quiet_since) == (sparse.population(), sparse.quiet_since)
    assert jump.quiet


@pytest.mark.slow
def test_every_step_of_a_small_machine_agrees(whole):
    layout = hk.Machine(hk.load_program("move"), whole, {"a": 2, "b": 1}).layout
    jump, reference = (hk.simulate(layout, whole, engine=name) for name in ("jump", "reference"))
    fired = {1}
    while not reference.quiet:
        jump.advance()
        reference.advance()
        fired |= {rule.number for rule in reference.fired.values()}
        assert jump.pattern() == reference.pattern()
    assert jump.quiet_since == reference.quiet_since
    assert {rule.number for rule in jump.rules_used()} == fired


@pytest.mark.slow
def test_windows_at_gadgets_bends_and_random_steps_follow_the_rules(whole, paper):
    result, chance = hk.run_machine(paper, events=True), random.Random(1)
    by_kind = {paper.layout.parts[part]: step for step, part, _ in result.events}
    in_registers = [step + 6 for step, part, _ in result.events if part.endswith("/register")]
    # An arch turns onto its ring as many cells from its start as the ring is far out.
    run = hk.simulate(paper.layout, whole, engine="jump")
    arch_tracks = blueprint_of(paper.layout).geometry.arch_tracks
    arched = {str(source): track for source, track in arch_tracks.items()}
    corners = []
    for _ in range(80):
        run.advance_visits(chance.randint(1, 6))
        for name, distance, _ in run.locomotives():
            if name in arched:
                track = arched[name]
                start = run.step - distance + track.arch_start
                corners += [
                    start + track.arch.ring - 4,
                    start + track.arch.length - track.arch.ring - 3,
                ]
    steps = {*by_kind.values(), *in_registers[:6], *chance.sample(sorted(set(corners)), 14)}
    steps |= {chance.randrange(result.steps) for _ in range(8)}
    for step in steps:
        frames = paper.window(step, span=6, radius=6)
        assert frames[0].get("0") in "BG" or step in in_registers
        for before, after in pairwise(frames):
            stepper = hk.simulate(before, whole, engine="reference", on_missing="keep")
            stepper.advance()
            inner = {at: x for at, x in stepper.pattern().cells.items() if at.level < 6}
            assert inner == {at: x for at, x in after.cells.items() if at.level < 6}
            assert all(at.level >= 6 for at in stepper.unmatched)


@pytest.mark.parametrize("number", [12, 17, 62, 54, 75, 88, 119, 281, 394, 511, 518])
def test_a_deleted_rule_fails_the_run_just_where_it_fails_on_cells(whole, number):
    layout = hk.Machine(hk.load_program("move"), whole, {"a": 2}).layout
    holed, errors = whole.without_rules([number]), []
    for engine in ("jump", "sparse"):
        with pytest.raises(hk.MissingRuleError) as error:
            hk.simulate(layout, holed, engine=engine).advance(10**5)
        errors.append(error.value.missing)
    assert set(errors[0]) <= set(errors[1])
    assert errors[0][0].neighbourhood == whole[number].neighbourhood


@pytest.mark.slow
@pytest.mark.parametrize("number", [46, 290])
def test_a_deleted_rule_fails_the_papers_machine_and_its_layout(whole, paper, number):
    holed, neighbourhood = whole.without_rules([number]), whole[number].neighbourhood
    with pytest.raises(hk.MissingRuleError, match=neighbourhood):
        hk.simulate(paper.layout, holed, engine="jump").advance(10**60)
    with pytest.raises(hk.MissingRuleError, match=neighbourhood):
        hk.lay_out(paper.netlist, holed)


def test_a_shortened_delay_is_a_race(paper):
    tracks = blueprint_of(paper.layout).tracks
    assert paper.layout.races() == []
    for source in (s for s, track in tracks.items() if track.link.delays and track.length > 10**4):
        if str(source).startswith("a-DD_T/") and (races := paper.layout.races({str(source): 2})):
            assert f"the track from {source} is" in races[0]
            return
    pytest.fail("no delay of DD_T mattered")


def test_two_locomotives_in_one_gadget_are_a_race(whole):
    wires = ["a -> join.left", "b -> join.right", "join.out -> out"]
    netlist = hk.Netlist({"join": "fixed-switch"}, wires, {"a": "B", "b": "B"}, ["out"])
    layout = hk.lay_out(netlist, whole).with_locomotive("a", "B").with_locomotive("b", "B")
    with pytest.raises(hk.RaceError, match="two locomotives are in join"):
        hk.simulate(layout, whole, engine="jump").advance(100)


def test_a_delay_that_is_left_short_really_goes_wrong(whole):
    """The signal takes the long way, through four changers, and must still shut the gate first."""
    parts = {"copy": "fork", "gate": "filter", "back": "changer"}
    parts |= {f"c{n}": hk.Part("changer", {"colour": "GB"[n % 2]}) for n in range(3)}
    wires = [
        "in -> copy.in",
        "copy.left -> gate.in, delay",
        "gate.out -> out",
        "copy.right -> c0.in",
    ]
    wires += ["c0.out -> c1.in", "c1.out -> c2.in", "c2.out -> back.in", "back.out -> gate.control"]
    netlist = hk.Netlist(parts, wires, {"in": "B"}, ["out"])

    def exits(layout):
        run = hk.simulate(layout.with_locomotive("in", "B"), whole, engine="jump")
        run.advance(10**6)
        return run.exits

    layout = hk.lay_out(netlist, whole)
    assert (layout.races(), exits(layout)) == ([], [])

    def hasty_router(job):
        """Place the delayed wire directly, send the signal round, and heed no deadline."""
        links = {
            source: link._replace(arch=str(source) == "back.out")
            for source, link in job.links.items()
        }
        laid = route_with_arches(attrs.evolve(job, links=links, deadlines=()))
        return attrs.evolve(laid, job=job)

    hasty = hk.Layout(run_pipeline(netlist, whole, hasty_router))
    assert hasty.races()
    assert exits(hasty) == [("out", "B")]
