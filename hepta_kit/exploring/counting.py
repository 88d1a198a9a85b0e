"""Stating a rule that only counts its neighbours, for a cell that has very many of them.

A `Formula` writes out every order of a neighbourhood, and 21 neighbours can have 352,716. Here
the neighbours are gone through one by one, with a variable for each *bag* that those so far may
add up to. A bag is some states in no order. This is a sequential counter.
"""

from collections.abc import Sequence
from math import comb

from hepta_kit.authoring.synthesis.formula import FALSE, TRUE, Formula, Slot
from hepta_kit.exploring.automaton import Automaton
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import RuleTable

# With up to this many neighbours, writing the orders out is quicker.
_MOST_NEIGHBOURS_WRITTEN_OUT = 12


def needs_counting(table: RuleTable) -> bool:
    """Say whether a table's uses should be stated by `require_counted`."""
    has_many = table.tiling.neighbour_count > _MOST_NEIGHBOURS_WRITTEN_OUT
    return has_many and table.symmetry is Symmetry.PERMUTATION


def clauses_per_cell(table: RuleTable) -> int:
    """Say about how many clauses `require_counted` takes, if any neighbour may have any state."""
    states = len(table.states)
    return states * comb(table.tiling.neighbour_count + states, states)


def require_counted(formula: Formula, automaton: Automaton, place: Sequence[Slot]) -> None:
    """Require that the last slot follows by the table from the first and its neighbours."""
    own, *around, after = place
    letters = automaton.table.states.letters
    bags = {"": TRUE}
    for slot in around:
        possible = [state for state in letters if formula.has(slot, state) != FALSE]
        if len(possible) == 1:
            bags = {"".join(sorted(bag + possible[0])): is_bag for bag, is_bag in bags.items()}
            continue
        larger: dict[str, int] = {}
        for bag, is_bag in bags.items():
            for state in possible:
                grown = "".join(sorted(bag + state))
                if grown not in larger:
                    larger[grown] = formula.variable()
                formula.require([-is_bag, -formula.has(slot, state), larger[grown]])
        bags = larger
    for bag, is_bag in bags.items():
        for state in letters:
            result = automaton.next_state(f"{state}-{bag}")
            follows = formula.has(after, result) if result else FALSE
            formula.require([-is_bag, -formula.has(own, state), follows])
