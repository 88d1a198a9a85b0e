"""Choosing among the netlists that a machine style offers for one program."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.layout.pipeline import lay_out
from hepta_kit.hooks.machine_style import MachineJob, MachineStyle
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.ring_runs import most_listed
from hepta_kit.model.rule_set import RuleSet

# A layout's time grows about as the square of its parts, so this bounds the time of all the tries.
_SQUARED_PARTS_TRIED = 3500
_MOST_REWIRINGS = 15

# This leaves room for the gadgets, and for the tapes to grow.
_LISTABLE_TRACK = most_listed(MAX_CELLS) * 9 // 10


class LaidOut(NamedTuple):
    """A netlist with its layout."""

    netlist: Netlist
    layout: Layout

    @property
    def track_cell_count(self) -> int:
        """The layout's size, leaving out the gadgets, as a register's depends on its value."""
        return sum(self.layout.track_lengths.values())


def wirings(style: MachineStyle, job: MachineJob) -> list[Netlist]:
    """A style's netlist for a job, and then as many of its others as there is time to lay out."""
    netlists = [_checked(style.build(job))]
    if style.rewire is None:
        return netlists
    count = min(_SQUARED_PARTS_TRIED // len(netlists[0].parts) ** 2, _MOST_REWIRINGS)
    for other in islice(style.rewire(job), count):
        if other not in netlists:
            netlists.append(_checked(other))
    return netlists


def _checked(netlist: object) -> Netlist:
    if not isinstance(netlist, Netlist):
        raise TypeError(f"build must return a Netlist, not {type(netlist).__name__}")
    if [len(colours) for colours in netlist.inputs.values()] != [1]:
        raise ValueError("the netlist must have one input, which takes one colour")
    return netlist


def smallest(netlists: Sequence[Netlist], rules: RuleSet) -> LaidOut:
    """The first netlist whose layout can be listed, or else the one with the least track."""
    best = LaidOut(netlists[0], lay_out(netlists[0], rules))
    for netlist in netlists[1:]:
        if best.track_cell_count <= _LISTABLE_TRACK:
            break
        other = LaidOut(netlist, lay_out(netlist, rules))
        if other.track_cell_count < best.track_cell_count:
            best = other
    return best
