"""The event-driven stepper.

Each node holds its whole neighbourhood as one integer, with a few bits for itself and for each
side. A cell that changes adds the difference to its neighbours' integers, and only those that
were added to are looked up at the next step.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import compress

from hepta_kit import (
    MAX_LEVEL,
    Cell,
    CellLimitError,
    MissingRuleError,
    OnMissing,
    Pattern,
    Setup,
    Simulation,
)

from .forest import NONE, Forest

_NO_RULE = 1000
_MOST_REMEMBERED = 2**20


class _Differences(dict[int, int]):
    """For a neighbourhood's integer, the next state's number less the present one's."""

    def __init__(self, setup: Setup) -> None:
        states = setup.rules.states
        self.letters = states.quiescent + states.active
        self.bits = max(len(self.letters) - 1, 1).bit_length()
        self.mask = (1 << self.bits) - 1
        self.beyond = 1 << 8 * self.bits
        self._setup = setup

    def spell(self, code: int) -> str:
        word = "".join(self.letters[code >> place * self.bits & self.mask] for place in range(8))
        return f"{word[0]}-{word[1:]}"

    def __missing__(self, code: int) -> int:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        if not 0 < code < self.beyond:
            difference = 0
        elif rule := self._setup.rules.match(self.spell(code)):
            difference = self.letters.index(rule.next_state) - (code & self.mask)
        else:
            difference = _NO_RULE if self._setup.on_missing is OnMissing.ERROR else 0
        self[code] = difference
        return difference


class SparseSimulation(Simulation):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._table = _Differences(setup)
        self._forest = Forest(setup.radius, self._table.beyond)
        self._watched: dict[Cell, int] = {}
        self._counts = [0] * len(self._table.letters)
        self._is_too_far = False
        # How many more cells can certainly be touched before the limit needs a recount.
        self._allowance = -1
        cells, number = setup.pattern.cells, self._table.letters.index
        self._apply(zip(self._forest.nodes(cells), map(number, cells.values()), strict=True), None)
        self._dirty: Collection[int] = range(len(self._forest.codes))

    def advance(self, steps: int = 1) -> None:
        last, codes, table = self.step + steps, self._forest.codes, self._table
        while self.step < last and not self.quiet:
            if self._allowance < 0 or self._is_too_far:
                self._check_limits()
            changes = {
                node: difference for node in self._dirty if (difference := table[codes[node]])
            }
            if _NO_RULE in changes.values():
                raise self._missing([node for node, x in changes.items() if x == _NO_RULE])
            self._dirty = dirty = set[int]()
            self._apply(changes.items(), dirty)
            self._allowance -= len(dirty)
            self.quiet_since = None if changes else self.step
            self.step += 1
        self.step = last

    def _apply(self, changes: Iterable[tuple[int, int]], dirty: set[int] | None) -> None:
        forest, counts, bits, mask = self._forest, self._counts, self._table.bits, self._table.mask
        codes, first_son, black, side = forest.codes, forest.first_son, forest.black, forest.side
        for node, difference in changes:
            state = codes[node] & mask
            counts[state] -= 1
            counts[state + difference] += 1
            codes[node] += difference
            # A neighbour that sees this node at its side i holds it in place i + 1.
            first = difference << bits
            if not node:
                for head in range(1, 8):
                    codes[head] += first
                if dirty is not None:
                    dirty.update(range(8))
                continue
            son = first_son[node]
            if son == NONE:
                son = forest.sons_of(node)
            father, before, after = (
                forest.father[node],
                forest.previous[node],
                forest.following[node],
            )
            nephew = first_son[after]
            if nephew == NONE:
                nephew = forest.sons_of(after)
            if black[node]:
                extra = forest.previous[father]
                codes[extra] += first << 5 * bits
            else:
                extra = son + 2
                codes[extra] += first
            codes[father] += first << side[node] * bits
            codes[before] += first << 6 * bits
            codes[son] += first
            codes[son + 1] += first
            codes[nephew] += first << bits
            codes[after] += first << (1 + black[after]) * bits
            if not state and forest.level[node] > MAX_LEVEL:
                self._is_too_far = True
            if dirty is not None:
                dirty.update((node, father, before, son, son + 1, extra, nephew, after))

    def _check_limits(self) -> None:
        codes, limit = self._forest.codes, self.setup.max_cells
        if self._is_too_far:
            raise CellLimitError.too_far(self.step)
        held = len(codes)
        if held > limit // 2:
            held = sum(0 < code < self._table.beyond for code in codes)
        if held > limit:
            raise CellLimitError.too_many(self.step, limit)
        # Counting from all the nodes is exact enough, and free, until there are many of them.
        self._allowance = limit - held

    def _missing(self, nodes: list[int]) -> MissingRuleError:
        seen = (self._table.spell(self._forest.codes[node]) for node in nodes)
        cells = dict(zip(self._forest.cells(nodes), seen, strict=True))
        return MissingRuleError(self.setup.rules, self.step, cells)

    def pattern(self) -> Pattern:
        codes, mask, letters = self._forest.codes, self._table.mask, self._table.letters
        nodes = list(compress(range(len(codes)), map(mask.__and__, codes)))
        states = (letters[codes[node] & mask] for node in nodes)
        return Pattern(
            dict(zip(self._forest.cells(nodes), states, strict=True)), self.setup.pattern.marks
        )

    def state_at(self, cell: Cell) -> str:
        if cell not in self._watched:
            [self._watched[cell]] = self._forest.nodes([cell])
        return self._table.letters[self._forest.codes[self._watched[cell]] & self._table.mask]

    def population(self) -> Mapping[str, int]:
        return +Counter(dict(zip(self._table.letters[1:], self._counts[1:], strict=True)))
