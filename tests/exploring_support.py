"""Plain and slow ways to tell what a pattern is, which share nothing with `hepta_kit.exploring`."""

import random
from functools import cache
from itertools import product

import hepta_kit as hk

GLIDER = "g4_1_uak8n1290"
TILINGS = [
    hk.find_tiling(name, neighbours)
    for name, neighbours in [
        ("7,3", "sides"),
        ("5,4", "sides"),
        ("4,5", "sides"),
        ("8,3", "sides"),
        ("3,7", "sides"),
        ("5,4", "vertices"),
    ]
]


@cache
def life_like(name):
    return hk.load_rules(name)


@cache
def random_table(tiling, seed, symmetry="rotation", letters="01"):
    """A table with every rule. One cell alone gives birth to none, so that little grows."""
    chance = random.Random(seed)
    empty = hk.RuleTable(hk.States.of(letters), symmetry=symmetry, tiling=tiling)
    results = {}
    for state, *around in product(letters, repeat=1 + tiling.neighbour_count):
        seen = empty.minimal(f"{state}-{''.join(around)}")
        if seen not in results:
            crowd = len(around) - around.count(letters[0])
            odds = 0.6 if state != letters[0] else 0.35 if crowd > 1 else 0
            results[seen] = chance.choice(letters[1:]) if chance.random() < odds else letters[0]
    rules = [hk.Rule(seen[0], seen[2:], result) for seen, result in results.items()]
    return hk.RuleTable(empty.states, rules, symmetry, tiling=tiling)


def stepped(pattern, rules, steps=1):
    simulation = hk.simulate(pattern, rules, engine="reference")
    simulation.advance(steps)
    return simulation.pattern()


def are_congruent(first, second):
    """Try every motion that takes one cell of the first pattern to a cell of the second."""
    if len(first) != len(second):
        return False
    anchor = next(iter(first.cells))
    flags = product(second.cells, range(first.tiling.sides))
    return any(first.moved(hk.Motion.taking(anchor, 0, *flag)) == second for flag in flags)


def assert_is_as_described(identity, rules):
    """Check a kind, a period and the populations against their definitions."""
    start = identity.pattern
    phases = hk.run(start, rules, identity.period)
    later = [phases[step] for step in range(1, identity.period + 1)]
    assert identity.populations == tuple(map(len, [start, *later[:-1]]))
    if identity.kind == "glider":
        is_back = [are_congruent(start, phase) for phase in later]
        far = stepped(start, rules, 30 * identity.period)
        assert far.cells.keys().isdisjoint(start.cells)
    else:
        is_back = [phase == start for phase in later]
        assert (identity.kind == "still") == (identity.period == 1)
    assert is_back == [False] * (identity.period - 1) + [True]


def random_motion(tiling, chance):
    target = tiling.center
    for _ in range(chance.randrange(12)):
        target = chance.choice(target.sons)
    return hk.Motion(target, chance.randrange(tiling.sides))
