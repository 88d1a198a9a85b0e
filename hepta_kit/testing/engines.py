"""The contract of `hepta_engines`."""

import random
from itertools import product

from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import Simulation, prepare
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing, RuleTable
from hepta_kit.model.soup import soup
from hepta_kit.simulation.reference import ReferenceStepper
from hepta_kit.tiling.cell import SIDES
from hepta_kit.tiling.regions import disc

_LETTERS = "WYBGRM01"


def check_engine(name: str, *, plugins: Plugins | None = None) -> None:
    """The engine gives the reference stepper's cells, steps and missing rules.

    It is tried on discs, with random tables of every symmetry and of 2 to 8 states.
    """
    engine = (plugins or default_plugins()).engines[name]
    for seed, (symmetry, count, policy) in enumerate(product(Symmetry, range(2, 9), OnMissing)):
        rules = _random_table(random.Random(seed), States.of(_LETTERS[:count]), symmetry)
        setup = prepare(soup(rules.states, 2, seed, 0.3), rules, on_missing=policy, radius=seed % 5)
        theirs, ours = engine.begin(setup), ReferenceStepper(setup)
        for stride in (0, 1, 3):
            seen, expected = _observe(theirs, stride), _observe(ours, stride)
            for what in (what for what in expected if seen[what] != expected[what]):
                raise AssertionError(
                    f"with {count} states, symmetry {symmetry} and on_missing {policy}, "
                    f"engine {name!r} "
                    f"gives {what} {seen[what]}, where the reference stepper gives {expected[what]}"
                )


def _random_table(chance: random.Random, states: States, symmetry: Symmetry) -> RuleTable:
    """The neighbourhoods are mostly blank, so that the rules fire."""
    empty, weighted = RuleTable(states, symmetry=symmetry), states.letters + states.quiescent * 20
    words = (
        f"{chance.choice(states.letters)}-{''.join(chance.choices(weighted, k=SIDES))}"
        for _ in range(200)
    )
    chosen = dict.fromkeys(
        empty.minimal(word) for word in words if word != empty.quiescent_neighbourhood
    )
    return RuleTable(
        states, [Rule(x[0], x[2:], chance.choice(states.letters)) for x in chosen], symmetry
    )


def _observe(run: Simulation, stride: int) -> dict[str, object]:
    failure: object = None
    try:
        run.advance(stride)
    except AutomatonError as error:
        failure = getattr(error, "missing", str(error))
    return {
        "the failure": failure,
        "the step": run.step,
        "the cells": run.pattern().by_address(),
        "quiet_since": run.quiet_since,
        "the population": dict(run.population()),
        "state_at": list(map(run.state_at, disc(1))),
    }
