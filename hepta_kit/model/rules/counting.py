"""Counting what schemes stand for without listing it, so that too much is refused at once.

States that a shape does not tell apart are *alike*. The counts here go through one state for each
group of alike states, and multiply by the size of the group.
"""

from collections import Counter
from collections.abc import Sequence
from math import comb, prod

from hepta_kit.errors import InputError
from hepta_kit.limits import MAX_RULES, MAX_SCHEME_NEIGHBOURHOODS
from hepta_kit.model.rules.shape import Shape
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling

# Sets of sides, each of which must hold one state throughout.
_Cycles = Sequence[Sequence[int]]


class SchemeBudget:
    """What the schemes of one file have used of the limits on neighbourhoods and on rules."""

    def __init__(self, symmetry: Symmetry, tiling: Tiling) -> None:
        self._symmetry = symmetry
        self._tiling = tiling
        self._neighbourhoods = 0
        # Exact counts cost more than bounds, so they are put off until a bound passes the limit.
        self._rules_at_most = 0
        self._rules_counted = 0
        self._uncounted: list[Shape] = []

    def spend(self, shapes: Sequence[Shape]) -> None:
        """Account for some shapes. Raises `InputError` if that passes a limit."""
        for shape in shapes:
            self._neighbourhoods += _listed_to_expand(shape, self._symmetry)
            self._rules_at_most += _rules_at_most(shape, self._symmetry)
            if self._neighbourhoods > MAX_SCHEME_NEIGHBOURHOODS:
                raise InputError(
                    f"the schemes up to here cover more than {MAX_SCHEME_NEIGHBOURHOODS:,} "
                    "neighbourhoods, which is the limit; "
                    'on_missing = "keep" can replace a catch-all'
                )
            if self._symmetry is Symmetry.PERMUTATION and not shape.counts:
                # With many neighbours, even counting so many bags would take long.
                require_few_enough(max(_bags_of_like_sides(shape)))
        self._uncounted += shapes
        if self._rules_at_most > MAX_RULES:
            while self._uncounted and self._rules_counted <= MAX_RULES:
                shape = self._uncounted.pop()
                self._rules_counted += rule_count(shape, self._symmetry, self._tiling)
            require_few_enough(self._rules_counted)


def require_few_enough(rules: int) -> None:
    """Raise `InputError` if schemes may not stand for so many rules."""
    if rules > MAX_RULES:
        raise InputError(f"the schemes stand for more than {MAX_RULES:,} rules, the limit")


def rule_count(shape: Shape, symmetry: Symmetry, tiling: Tiling = HEPTAGRID) -> int:
    """Count the rules that a shape stands for, each once under the symmetry."""
    if symmetry is Symmetry.PERMUTATION:
        return len(shape.cell) * _bag_count(shape)
    # Burnside's lemma: there are as many classes as there are words, on average, that an
    # arrangement leaves as they are.
    arrangements = symmetry.arrangements(tiling)
    if shape.counts:
        unchanged = sum(_words_by_bag(shape, _cycles(order)).total() for order in arrangements)
    else:
        images = {tuple(shape.neighbours[side] for side in order) for order in arrangements}
        unchanged = sum(_words_fitting(images, shape, _cycles(order)) for order in arrangements)
    return len(shape.cell) * unchanged // len(arrangements)


def _rules_at_most(shape: Shape, symmetry: Symmetry) -> int:
    """Return a quick upper bound on `rule_count`."""
    if symmetry is Symmetry.PERMUTATION:
        return len(shape.cell) * prod(_bags_of_like_sides(shape))
    return len(shape.cell) * prod(map(len, shape.neighbours))


def _bags_of_like_sides(shape: Shape) -> list[int]:
    """Return for each set of sides that allow the same states, how many bags they can hold."""
    return [_multisets(len(allowed), sides) for allowed, sides in Counter(shape.neighbours).items()]


def _listed_to_expand(shape: Shape, symmetry: Symmetry) -> int:
    """Count how many bags and words `Shape.words` goes through."""
    if not shape.counts:
        if symmetry is Symmetry.PERMUTATION:
            # It lists only bags that become rules, and those have a limit of their own.
            return 0
        return prod(map(len, shape.neighbours))
    bags = _multisets(len(shape.neighbours[0]), len(shape.neighbours))
    if symmetry is Symmetry.PERMUTATION or bags > MAX_SCHEME_NEIGHBOURHOODS:
        return bags
    return bags + _words_by_bag(shape, _each_side_alone(shape)).total()


def _bag_count(shape: Shape) -> int:
    sizes = _groups_of_alike_states(shape)
    return sum(
        prod(_multisets(sizes[state], times) for state, times in Counter(bag).items())
        for bag in _words_by_bag(shape, _each_side_alone(shape))
    )


def _words_by_bag(shape: Shape, cycles: _Cycles) -> Counter[str]:
    """Count how many words fit the shape with one state on each cycle, by their bag of groups."""
    sizes = _groups_of_alike_states(shape)
    ways = Counter({"": 1})
    for cycle in cycles:
        allowed = [state for state in sizes if _fits(state, shape.neighbours, cycle)]
        longer: Counter[str] = Counter()
        for bag, count in ways.items():
            for state in allowed:
                longer["".join(sorted(bag + state * len(cycle)))] += count * sizes[state]
        ways = Counter(
            {bag: count for bag, count in longer.items() if _may_meet_counts(bag, shape)}
        )
    return Counter({bag: count for bag, count in ways.items() if shape.admits_counts(bag)})


def _may_meet_counts(bag: str, shape: Shape) -> bool:
    """Say whether the states of some of the sides leave each count within reach."""
    sides_left = len(shape.neighbours) - len(bag)
    for states, allowed in shape.counts:
        so_far = sum(map(bag.count, states))
        if allowed.isdisjoint(range(so_far, so_far + sides_left + 1)):
            return False
    return True


def _words_fitting(images: set[tuple[str, ...]], shape: Shape, cycles: _Cycles) -> int:
    """Count how many words fit at least one of the shape's images, with one state on each cycle."""
    sizes = _groups_of_alike_states(shape)
    # Partial words are counted by the images that they still fit.
    ways = Counter({frozenset(images): 1})
    for cycle in cycles:
        longer: Counter[frozenset[tuple[str, ...]]] = Counter()
        for state, size in sizes.items():
            fitting = {image for image in images if _fits(state, image, cycle)}
            for so_far, count in ways.items():
                if not so_far.isdisjoint(fitting):
                    longer[so_far & fitting] += count * size
        ways = longer
    return ways.total()


def _fits(state: str, allowed_by_side: Sequence[str], cycle: Sequence[int]) -> bool:
    return all(state in allowed_by_side[side] for side in cycle)


def _groups_of_alike_states(shape: Shape) -> dict[str, int]:
    """Return one state of each group, with the size of the group."""
    conditions = [*shape.neighbours, *(count.states for count in shape.counts)]
    groups: dict[tuple[bool, ...], list[str]] = {}
    for state in dict.fromkeys("".join(shape.neighbours)):
        met = tuple(state in states for states in conditions)
        groups.setdefault(met, []).append(state)
    return {states[0]: len(states) for states in groups.values()}


def _cycles(order: Sequence[int]) -> _Cycles:
    """Return the cycles of a permutation."""
    cycles = []
    left = set(order)
    while left:
        cycle = [left.pop()]
        while order[cycle[-1]] in left:
            cycle.append(order[cycle[-1]])
            left.remove(cycle[-1])
        cycles.append(cycle)
    return cycles


def _each_side_alone(shape: Shape) -> _Cycles:
    return [[side] for side in range(len(shape.neighbours))]


def _multisets(states: int, places: int) -> int:
    """Count the ways to fill so many places from so many states, ignoring order."""
    return comb(states + places - 1, places)
