"""The contract of `hepta_engines`."""

import random
from collections.abc import Iterable
from itertools import product

from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import Engine, MissingRuleError, Simulation, prepare
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing, RuleTable
from hepta_kit.model.soup import soup
from hepta_kit.simulation.reference import ReferenceStepper
from hepta_kit.testing.tilings import tilings_to_try
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.regions import disc

_LETTERS = "ABCDEF01"
_STATE_COUNTS = range(2, len(_LETTERS) + 1)
_USUAL_STATE_COUNT = 3
_SOUP_RADIUS = 2
_SOUP_DENSITY = 0.3
_LARGEST_RADIUS = 4
_STRIDES = (0, 1, 3)
_NEIGHBOURHOODS_DRAWN = 200
_BLANK_WEIGHT = 20


def check_engine(name: str, *, plugins: Plugins | None = None) -> None:
    """Check that an engine gives the reference stepper's cells, steps and missing rules.

    It is tried on small discs, with random tables of every symmetry and of 2 to 8 states. That is
    done on each tiling that it declares, or on a few unlike ones if it declares them all.

    Args:
        name: The engine.
        plugins: Where to find it. By default, the installed plugins.

    Raises:
        AssertionError: If the engine differs from the reference stepper.

    Examples:
        >>> from hepta_kit.testing import check_engine
        >>> check_engine("sparse")
    """
    plugins = plugins or default_plugins()
    engine = plugins.engines[name]
    for index, tiling in enumerate(tilings_to_try(engine.tilings, plugins)):
        # The number of states has little to do with the tiling, so only the first gets them all.
        _check_on(tiling, engine, _STATE_COUNTS if index == 0 else [_USUAL_STATE_COUNT])


def _check_on(tiling: Tiling, engine: Engine, state_counts: Iterable[int]) -> None:
    cases = product(Symmetry, state_counts, OnMissing)
    for seed, (symmetry, count, policy) in enumerate(cases):
        rules = _random_table(random.Random(seed), States.of(_LETTERS[:count]), symmetry, tiling)
        start = soup(rules.states, _SOUP_RADIUS, seed, _SOUP_DENSITY, tiling=tiling)
        setup = prepare(start, rules, on_missing=policy, radius=seed % (_LARGEST_RADIUS + 1))
        difference = _first_difference(engine.begin(setup), ReferenceStepper(setup))
        if difference:
            raise AssertionError(
                f"with {count} states, symmetry {symmetry} and on_missing {policy}, "
                f"on {tiling}, engine {engine.name!r} {difference}"
            )


def _random_table(
    chance: random.Random, states: States, symmetry: Symmetry, tiling: Tiling
) -> RuleTable:
    """Make a table without conflicts.

    Its neighbourhoods are mostly blank, so that the rules fire.
    """
    empty = RuleTable(states, symmetry=symmetry, tiling=tiling)
    mostly_blank = states.letters + states.quiescent * _BLANK_WEIGHT
    neighbourhoods = []
    for _ in range(_NEIGHBOURHOODS_DRAWN):
        state = chance.choice(states.letters)
        neighbours = "".join(chance.choices(mostly_blank, k=tiling.neighbour_count))
        neighbourhoods.append(empty.minimal(f"{state}-{neighbours}"))
    rules = []
    for neighbourhood in dict.fromkeys(neighbourhoods):
        if neighbourhood != empty.quiescent_neighbourhood:
            state, neighbours = neighbourhood.split("-")
            rules.append(Rule(state, neighbours, chance.choice(states.letters)))
    return RuleTable(states, rules, symmetry, tiling=tiling)


def _first_difference(tested: Simulation, reference: Simulation) -> str:
    """Advance two runs side by side, and say how they first differ, or "" if they never do."""
    for stride in _STRIDES:
        seen = _advance_and_observe(tested, stride)
        for what, expected in _advance_and_observe(reference, stride).items():
            if seen[what] != expected:
                return f"gives {what} {seen[what]}, where the reference stepper gives {expected}"
    return ""


def _advance_and_observe(run: Simulation, steps: int) -> dict[str, object]:
    failure: object = None
    try:
        run.advance(steps)
    except MissingRuleError as error:
        failure = error.missing
    except AutomatonError as error:
        failure = str(error)
    return {
        "the failure": failure,
        "the step": run.step,
        "the cells": run.pattern().by_address(),
        "quiet_since": run.quiet_since,
        "the population": dict(run.population()),
        "state_at": [run.state_at(cell) for cell in disc(1, run.setup.rules.tiling.center)],
    }
