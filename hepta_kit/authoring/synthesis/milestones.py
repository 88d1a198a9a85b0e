"""Choosing a track's milestones.

Plain running leaves no choice of rules, so a set of milestones is judged with no solver: either
the rules that it needs fit the table and each other, or they do not. The search is depth-first,
from the straightest turns to the sharpest. It tries few milestones before many, and those that
make a track the same in both directions before those that do not.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product

import attrs

from hepta_kit.authoring.plain_running import Clash, Run, locomotives_of, rules_for, runs_through
from hepta_kit.checking.checker import try_scenario
from hepta_kit.errors import InputError
from hepta_kit.model.bends import bends_of, is_clear
from hepta_kit.model.drawn_gadget import unknowns_of, with_track
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.track import Milestones, TrackStyle, cell_at
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.regions import turns_of

# This leaves at least one blank cell beside each cell of a track on the heptagrid.
_MOST_MILESTONES = 4
# Where a turn and its reverse are chosen separately, the choices multiply.
_MOST_ON_ONE_WAY_TRACKS = 2

MILESTONES_TRIED = (
    f"up to {_MOST_MILESTONES} at each turn of a two-way track, "
    f"or up to {_MOST_ON_ONE_WAY_TRACKS} on a one-way track"
)

# A lead of this length shows all that a longer one would.
_LEAD_LENGTH = 8

_Row = dict[str, list[int]]
"""The milestones of one turn: their positions by state."""


def choose_milestones(
    rules: RuleSet, may_add_rules: bool, should_stop: Callable[[], bool]
) -> Iterator[TrackStyle]:
    """Yield track styles under which all the scenarios' tracks can be run plainly.

    Only turns that some scenario takes, and that have no milestones yet, are given any.
    """
    if rules.track is None:
        raise InputError("milestones need a [track] table that says what tracks are made of")
    chooser = _Chooser(rules, rules.track, may_add_rules, should_stop)
    for most in range(_MOST_MILESTONES + 1):
        yield from chooser.styles(most, is_two_way=True)
    for most in range(1, _MOST_ON_ONE_WAY_TRACKS + 1):
        yield from chooser.styles(most, is_two_way=False)


class _Chooser:
    def __init__(
        self,
        rules: RuleSet,
        style: TrackStyle,
        may_add_rules: bool,
        should_stop: Callable[[], bool],
    ) -> None:
        self._rules = rules
        self._style = style
        self._may_add_rules = may_add_rules
        self._should_stop = should_stop
        self._has_bends = any(scenario.bends for scenario in rules.scenarios)
        # The quickest to judge go first, as most milestones fail on any of them.
        runs = sorted(self._sample_runs(), key=lambda run: len(set(turns_of(run[0]))))
        self._runs = [(run, set(turns_of(run[0]))) for run in runs]
        taken = {turn for _, turns in self._runs for turn in turns}
        self._open = taken.intersection(style.turns_on(rules.tiling)) - style.milestones.keys()
        self._seen: set[TrackStyle] = set()

    def _sample_runs(self) -> Iterator[Run]:
        """Yield runs along the ports' tracks and, if a scenario asks, through short bends."""
        rules = self._rules
        style = self._style
        yield from runs_through(rules, style, [()], locomotives_of(rules))
        if self._has_bends:
            bare = attrs.evolve(style, milestones={})
            yield from self._runs_of_bends(bare)
        for gadget in rules.own_gadgets:
            for port in gadget.ports if gadget.netlist is None else ():
                # Further in, what a gadget draws beside a track may stand in for its milestones.
                outer = port.track[:3] if port.direction == "in" else port.track[-3:]
                path = attrs.evolve(port, track=outer).along(port.lead(_LEAD_LENGTH, style))
                yield path, port.colours[0] + (style.rear if port.rear is None else port.rear)

    def _runs_of_bends(self, style: TrackStyle) -> Iterator[Run]:
        locomotives = [style.locomotive(colour) for colour in style.colours]
        return runs_through(self._rules, style, bends_of(style, self._rules.tiling), locomotives)

    def styles(self, most: int, is_two_way: bool) -> Iterator[TrackStyle]:
        """Yield the styles that serve, with up to `most` new milestones at each turn."""
        sides = self._rules.tiling.sides
        pairs = {tuple(sorted({turn, sides - turn} & self._open)) for turn in self._open}
        straightest_first = sorted(pairs, key=lambda pair: (abs(2 * pair[0] - sides), pair))
        for style in self._extended(self._style, straightest_first, most, is_two_way):
            if (
                style not in self._seen
                and self._serves_every_bend(style)
                and self._serves_gadgets(style)
            ):
                yield style
            self._seen.add(style)

    def _extended(
        self, style: TrackStyle, pairs: Sequence[tuple[int, ...]], most: int, is_two_way: bool
    ) -> Iterator[TrackStyle]:
        """Yield each way to give milestones to some pairs of a turn and its reverse."""
        undecided = {turn for pair in pairs for turn in pair}
        if not self._serves(style, [run for run, turns in self._runs if not turns & undecided]):
            return
        if not pairs:
            yield style
            return
        for chosen in self._choices(pairs[0], most, is_two_way):
            if self._should_stop():
                return
            extended = attrs.evolve(style, milestones={**style.milestones, **chosen})
            yield from self._extended(extended, pairs[1:], most, is_two_way)

    def _choices(self, turns: tuple[int, ...], most: int, is_two_way: bool) -> Iterator[Milestones]:
        if is_two_way and len(turns) == 2:
            for row in self._rows(turns[0], most):
                yield {turns[0]: row, turns[1]: _reversed(row, turns[0], self._rules.tiling)}
        else:
            for rows in product(*(self._rows(turn, most) for turn in turns)):
                yield dict(zip(turns, rows, strict=True))

    def _rows(self, turn: int, most: int) -> Iterator[_Row]:
        free = [each for each in range(1, self._rules.tiling.neighbour_count) if each != turn]
        for count in range(most + 1):
            for positions in combinations(free, count):
                for states in product(self._rules.states.active, repeat=count):
                    row: _Row = {}
                    for position, state in zip(positions, states, strict=True):
                        row.setdefault(state, []).append(position)
                    yield row

    def _serves(self, style: TrackStyle, runs: list[Run]) -> bool:
        if isinstance(rules_for(self._rules, style, runs, self._may_add_rules), Clash):
            return False
        return all(is_clear(path, style) for path, _ in runs)

    def _serves_every_bend(self, style: TrackStyle) -> bool:
        """Judge a style on its own bends, as milestones let a cell see further along a track."""
        return not self._has_bends or self._serves(style, list(self._runs_of_bends(style)))

    def _serves_gadgets(self, style: TrackStyle) -> bool:
        """Under a fixed table, try the gadgets that nothing but their milestones could mend."""
        if self._may_add_rules:
            return True
        rules = with_track(self._rules, style)
        finished = [g.name for g in rules.own_gadgets if g.netlist is None and not unknowns_of(g)]
        scenarios = [scenario for scenario in rules.scenarios if scenario.gadget in finished]
        return all(try_scenario(rules, scenario).passed for scenario in scenarios)


def _reversed(row: _Row, turn: int, tiling: Tiling) -> _Row:
    """Return the positions that a turn's milestones have for a track laid the other way."""
    center = tiling.center
    before = center.neighbours[0]
    after = center.neighbours[turn]
    position_of = {cell_at(after, center, each): each for each in range(tiling.neighbour_count)}
    return {
        state: [position_of[cell_at(before, center, position)] for position in positions]
        for state, positions in row.items()
    }
