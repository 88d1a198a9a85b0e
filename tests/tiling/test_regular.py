"""The plugin for every {p,q}, against what geometry says and against `hypertiling`."""

import cmath
import gc
import pickle
import random
import weakref
from collections import Counter
from itertools import islice

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.drawing.poincare import across, middle_tile, tiles
from hepta_kit.tiling.address import addresses
from hepta_kit_plugins.regular.tiling import regular_tiling

SYMBOLS = ["5,4", "4,5", "8,3", "9,3", "11,3", "3,7", "3,8", "3,9", "4,6", "5,5", "6,4", "4,7"]
WITH_VERTICES = ["5,4", "4,5", "3,7", "6,6"]
BY_SIDES = [hk.find_tiling(symbol) for symbol in SYMBOLS]
BY_VERTICES = [hk.find_tiling(symbol, "vertices") for symbol in WITH_VERTICES]
PENTAGRID = hk.find_tiling("pentagrid")
FAR = 500

every_tiling = pytest.mark.parametrize("tiling", BY_SIDES + BY_VERTICES, ids=str)
by_sides = pytest.mark.parametrize("tiling", BY_SIDES, ids=str)
few_examples = settings(max_examples=6, derandomize=True, deadline=None)


def descend(tiling, rings, seed):
    """A cell on some ring. Long lines of first and last sons are where adjacency is hard."""
    chance = random.Random(seed)
    cell = tiling.center
    rank = 0
    for _ in range(rings):
        if chance.random() < 0.05:
            rank = chance.choice([0, -1, chance.randrange(tiling.sides)])
        cell = cell.sons[rank % len(cell.sons)]
    return cell


def small_disc(tiling, most=600):
    radius = 1
    while sum(islice(tiling.ring_sizes(), radius + 2)) <= most:
        radius += 1
    return hk.disc(radius, tiling.center)


def round_vertex(cell, side):
    """The cells met by keeping one vertex on the left, until the first comes again."""
    met = []
    while cell not in met:
        met.append(cell)
        cell, side = cell.neighbour(side), (cell.facing_sides[side] - 1) % cell.tiling.sides
    assert cell is met[0]
    return met


@pytest.mark.slow
@every_tiling
@given(rings=st.sampled_from([0, 1, 2, 5, 12, FAR]), seed=st.integers(0, 10**6))
@few_examples
def test_adjacency_is_mutual_and_q_cells_meet_at_each_vertex(tiling, rings, seed):
    for middle in (descend(tiling, rings, seed), descend(tiling, FAR, seed)):
        for cell in (middle, *middle.neighbours):
            assert len({cell, *cell.neighbours}) == 1 + tiling.neighbour_count
            for neighbour, side in zip(cell.neighbours, cell.facing_sides, strict=True):
                assert neighbour.neighbours[side] is cell
            for side in range(tiling.sides):
                assert len(round_vertex(cell, side)) == tiling.cells_at_vertex


@pytest.mark.slow
@every_tiling
@given(seed=st.integers(0, 10**6), symmetry=st.sampled_from(["rotation", "rotation-reflection"]))
@settings(few_examples, max_examples=2)
def test_a_moved_pattern_evolves_as_the_moved_result(tiling, seed, symmetry):
    rules, start = random_automaton(tiling, symmetry, seed, steps=2)
    result = hk.run(start, rules, 2)[2]
    assume(result != start)
    for rings in (3, FAR):
        motion = hk.Motion(descend(tiling, rings, seed), seed)
        for engine in ("reference", "sparse"):
            simulation = hk.simulate(start.moved(motion), rules, engine=engine)
            simulation.advance(2)
            assert simulation.pattern() == result.moved(motion)


def random_automaton(tiling, symmetry, seed, steps):
    """A small soup, and a random rule for each neighbourhood that it meets."""
    chance = random.Random(seed)
    states = hk.States.of("WAB")
    start = hk.soup(states, 1, seed, 0.8, tiling=tiling).painted({"0": "A"})
    rules = hk.RuleSet(states, symmetry=symmetry, tiling=tiling)
    for _ in range(steps + 1):
        try:
            hk.run(start, rules, steps)
        except hk.MissingRuleError as error:
            seen = dict.fromkeys(missing.neighbourhood for missing in error.missing)
            # A lone neighbour brings no birth, or the soup would soon be too large.
            rules = rules.with_rules(
                f"{each}:{'W' if len(each.replace('W', '')) < 3 else chance.choice('WAB')}"
                for each in seen
            )
    return rules, start


@by_sides
def test_a_ring_is_the_cells_at_one_distance(tiling):
    cells = small_disc(tiling)
    distance = {tiling.center: 0}
    for cell in cells:
        for neighbour in cell.neighbours:
            distance.setdefault(neighbour, distance[cell] + 1)
    assert all(cell.level == steps for cell, steps in distance.items())
    counts = Counter(distance.values())
    assert list(counts.values()) == list(islice(tiling.ring_sizes(), len(counts)))


@pytest.mark.slow
@pytest.mark.parametrize("symbol", SYMBOLS)
def test_counts_and_centres_agree_with_hypertiling(symbol):
    from hypertiling import HyperbolicTiling

    # Each of hypertiling's layers is the cells that share a vertex with the one before.
    tiling = hk.find_tiling(symbol, "vertices")
    cells = {tiling.center}
    for layers in (2, 3):
        cells |= {neighbour for cell in cells for neighbour in cell.neighbours}
        theirs = HyperbolicTiling(tiling.sides, tiling.cells_at_vertex, layers, center="cell")
        assert len(cells) == len(theirs)
    ours = [centre_of(cell) for cell in cells]
    centres = [complex(theirs.get_center(index)) for index in range(len(theirs))]
    nearest = min((centre for centre in centres if abs(centre) > 1e-9), key=abs)
    turn = cmath.rect(1, cmath.phase(1j / nearest))
    for centre in centres:
        assert min(abs(centre * turn - other) for other in ours) < 1e-7


def centre_of(cell):
    frame = middle_tile(cell.tiling).frame
    for side in cell.route:
        frame = frame.after(across(side, cell.tiling))
    return frame(0j)


@pytest.mark.slow
@every_tiling
def test_neighbours_lie_where_the_contract_says(tiling):
    """Sides counter-clockwise, then the others counter-clockwise from between sides 1 and 2."""
    reach = tiling.cells_at_vertex // 2 if tiling.neighbours == "vertices" else 1
    tile_of = {tile.cell: tile for tile in tiles(0, reach + 1, tiling)}
    per_corner = tiling.neighbour_count // tiling.sides - 1
    for cell in hk.disc(1, tiling.center):
        a, b = tile_of[cell].frame
        seen_from_cell = [
            (a.conjugate() * z - b) / (a - b.conjugate() * z)
            for z in (tile_of[neighbour].center for neighbour in cell.neighbours)
        ]
        sides = [cmath.phase(z) / cmath.tau * tiling.sides for z in seen_from_cell]
        sides = [round(angle, 6) % tiling.sides for angle in sides]
        assert sides[: tiling.sides] == list(range(tiling.sides))
        others = sides[tiling.sides :]
        assert others == sorted(others)
        for index, neighbour in enumerate(cell.neighbours[tiling.sides :]):
            corner = tile_of[cell].corners[(index // per_corner + 1) % tiling.sides]
            assert min(abs(corner - other) for other in tile_of[neighbour].corners) < 1e-9


@pytest.mark.slow
@by_sides
def test_addresses_count_ring_by_ring_and_read_back(tiling):
    cells = small_disc(tiling)
    in_sector_2 = [cell for cell in cells if cell.sector == 2]
    assert [cell.number for cell in in_sector_2] == list(range(1, len(in_sector_2) + 1))
    spelled = addresses([*cells, *hk.disc(2, descend(tiling, FAR, 1))])
    assert list(spelled)[: len(cells)] == cells
    pattern = hk.Pattern(dict.fromkeys(spelled, "B"))
    assert hk.Pattern(pattern.by_address(), tiling=tiling) == pattern


def test_the_pentagrid_has_margensterns_fibonacci_tree():
    fibonacci = [1, 2]
    while len(fibonacci) < 30:
        fibonacci.append(fibonacci[-1] + fibonacci[-2])

    def with_two_zeros(number):
        """The number whose Fibonacci digits are this one's and then 00: its preferred son."""
        result = 0
        for place in reversed(range(25)):
            if fibonacci[place] <= number:
                number -= fibonacci[place]
                result += fibonacci[place + 2]
        return result

    for cell in hk.disc(5, PENTAGRID.center)[1:]:
        assert len(cell.sons) == (2 if cell.is_black else 3)
        assert cell.sons[-2].number == with_two_zeros(cell.number)
    assert " ".join(map(str, hk.cell("1(1)", PENTAGRID).neighbours)) == "0 2(1) 3(1) 4(1) 2(2)"
    assert " ".join(map(str, hk.cell("2(1)", PENTAGRID).neighbours)) == "1(1) 1(5) 5(1) 6(1) 7(1)"


@pytest.mark.parametrize("symmetry", list(hk.Symmetry))
def test_the_general_plugin_given_7_3_evolves_patterns_as_the_heptagrid_does(symmetry):
    general = regular_tiling(7, 3, "sides")
    assert general is not hk.HEPTAGRID
    rules, start = random_automaton(hk.HEPTAGRID, symmetry, seed=3, steps=5)
    same_rules = hk.RuleTable(rules.states, rules.rules, symmetry, tiling=general)
    for place in ("0", str(descend(hk.HEPTAGRID, FAR, 2))):
        moved = start.moved(hk.Motion(place))
        expected = hk.run(moved, rules, 5, on_missing="keep")
        copy = hk.Pattern(moved.by_address(), tiling=general)
        got = hk.run(copy, same_rules, 5, on_missing="keep")
        assert len(expected[5]) > 5
        assert [frame.by_address() for frame in got] == [frame.by_address() for frame in expected]


def test_7_3_is_the_heptagrid_however_it_is_spelled():
    for name in ("7,3", "{7, 3}", "7 3", "Heptagrid"):
        assert hk.find_tiling(name) is hk.find_tiling(name, "vertices") is hk.HEPTAGRID


@pytest.mark.parametrize(
    ("name", "neighbours", "message"),
    [
        ("4,4", "sides", "does not tile the hyperbolic plane"),
        ("0,0", "sides", "does not tile the hyperbolic plane"),
        ("65,3", "sides", "past the limit of 64"),
        ("20,20", "vertices", "has 360 neighbours; the limit is 128"),
        ("hexagons", "sides", "unknown tiling 'hexagons'; choose from heptagrid, P,Q"),
        ("5,4", "vertex", "unknown choice of neighbours"),
    ],
)
def test_a_bad_name_is_refused(name, neighbours, message):
    with pytest.raises(hk.InputError, match=message):
        hk.find_tiling(name, neighbours)


@pytest.mark.slow
def test_an_address_past_the_last_ring_is_refused():
    tiling = hk.find_tiling("3,7")
    with pytest.raises(hk.InputError, match=f"past ring {tiling.max_level:,}"):
        hk.cell("9" * 5000 + "(1)", tiling)
    last = descend(tiling, tiling.max_level, 1)
    assert hk.cell(str(last), tiling) is last
    with pytest.raises(hk.InputError, match="past ring"):
        hk.cell(str(last.sons[0]), tiling)


@pytest.mark.slow
def test_cells_survive_pickling_and_are_freed_when_unused():
    pattern = hk.Pattern({descend(BY_VERTICES[0], FAR, 1): "B"})
    assert pickle.loads(pickle.dumps(pattern)) == pattern
    cells = hk.disc(5, hk.find_tiling("7,4").center)
    for cell in cells:
        assert cell.neighbours
    reference = weakref.ref(cells[-100])
    del cells, cell
    gc.collect()
    assert reference() is None
