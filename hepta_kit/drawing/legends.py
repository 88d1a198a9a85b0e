"""The legend of the states in a picture."""

from collections.abc import Mapping, Sequence

import attrs

from hepta_kit.drawing.composition import LegendEntry, state_entry
from hepta_kit.drawing.disc import View
from hepta_kit.drawing.films import Film
from hepta_kit.drawing.palette import colours
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import RuleTable


def state_legend(
    films: Sequence[Film], rules: RuleTable, view: View, roles: Mapping[str, str] | None = None
) -> list[LegendEntry]:
    """Make a line for each state that can be seen, if the view asks for a legend.

    The states of a locomotive are named after its parts, but gadgets have fixed cells in those
    states too. So such a state is described by what it does here, unless `roles` has the words.
    """
    if not view.legend:
        return []
    resting = {state for film in films for state in film.resting}
    passing = {state for film in films for state in film.passing}
    track = rules.track if isinstance(rules, RuleSet) else None
    of_locomotive = list(track.colours + track.rear) if track else []
    fills = colours(rules.states, view.palette)
    legend = []
    for state in rules.states:
        letter = state.letter
        if letter not in resting | passing and letter != rules.states.quiescent:
            continue
        role = state.name
        if letter in of_locomotive and letter in resting:
            role = f"{role or 'locomotive'} or fixed cell" if letter in passing else "fixed cell"
        role = (roles or {}).get(letter, role)
        legend.append(state_entry(attrs.evolve(state, name=role), fills[letter]))
    return legend
