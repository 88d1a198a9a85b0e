"""Choosing among the netlists that a machine style offers for one program."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.layout.pipeline import estimate_listed_track, lay_out, lists_every_cell
from hepta_kit.errors import HeptaError
from hepta_kit.hooks.machine_style import MachineJob, MachineStyle
from hepta_kit.hooks.registry import Plugins
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.program import Program
from hepta_kit.model.ring_runs import most_listed
from hepta_kit.model.rule_set import RuleSet

# A layout's time grows about as the square of its parts, so this bounds the time of all the tries.
_SQUARED_PARTS_TRIED = 3500
_MOST_REWIRINGS = 15

# This leaves room for the gadgets, and for the tapes to grow.
_LISTABLE_TRACK = most_listed(MAX_CELLS) * 9 // 10

# Rewiring seldom gains more than tenfold. So if the best of the first few layouts is twice that
# far from being listed, no later one is likely to be, and the search ends.
_FIRST_TRIES = 4
_HOPELESS_TRACK = 20 * _LISTABLE_TRACK

# To list this much track takes about as long as to draw and estimate a few more wirings.
_QUICKLY_LISTED = 20_000

# Its register has two callers of each kind, so a style needs all its usual gadgets for it.
_SAMPLE_PROGRAM = "inc a\ninc a\ndec a else end\ndec a else end\nend: halt"


class LaidOut(NamedTuple):
    """A netlist with its layout."""

    netlist: Netlist
    layout: Layout

    @property
    def track_cell_count(self) -> int:
        """The layout's size, leaving out the gadgets, as a register's depends on its value."""
        return sum(self.layout.track_lengths.values())


def wirings(style: MachineStyle, job: MachineJob) -> list[Netlist]:
    """Return a style's netlist for a job, and as many others as there is time to lay out."""
    netlists = [_checked(style.build(job))]
    if style.rewire is None:
        return netlists
    count = min(_SQUARED_PARTS_TRIED // len(netlists[0].parts) ** 2, _MOST_REWIRINGS)
    for other in islice(style.rewire(job), count):
        if other not in netlists:
            netlists.append(_checked(other))
    return netlists


def suitable_styles(rules: RuleSet, plugins: Plugins) -> list[str]:
    """Name the styles that can wire a small program up from a rule set's gadgets."""
    job = MachineJob(Program.parse(_SAMPLE_PROGRAM), rules, {"a": 0})
    suitable = []
    for style in plugins.machine_styles:
        with suppress(HeptaError), plugins.machine_styles.running(style.name):
            elaborate(style.build(job), Catalogue(rules))
            suitable.append(style.name)
    return suitable


def _checked(netlist: object) -> Netlist:
    if not isinstance(netlist, Netlist):
        raise TypeError(f"build must return a Netlist, not {type(netlist).__name__}")
    if [len(colours) for colours in netlist.inputs.values()] != [1]:
        raise ValueError("the netlist must have one input, which takes one colour")
    return netlist


def smallest(netlists: Sequence[Netlist], rules: RuleSet) -> LaidOut:
    """Choose the first netlist whose layout can be listed, or else the one with the least track."""
    if lists_every_cell(rules.tiling):
        netlist = _likeliest_small(netlists, rules)
        return LaidOut(netlist, lay_out(netlist, rules))
    best = LaidOut(netlists[0], lay_out(netlists[0], rules))
    for tried, netlist in enumerate(netlists[1:], start=1):
        is_hopeless = tried >= _FIRST_TRIES and best.track_cell_count > _HOPELESS_TRACK
        if is_hopeless or best.track_cell_count <= _LISTABLE_TRACK:
            break
        other = LaidOut(netlist, lay_out(netlist, rules))
        if other.track_cell_count < best.track_cell_count:
            best = other
    return best


def _likeliest_small(netlists: Sequence[Netlist], rules: RuleSet) -> Netlist:
    """Choose by estimates, where each layout would take time in proportion to its cells."""
    estimates = []
    for netlist in netlists:
        estimates.append(estimate_listed_track(netlist, rules))
        if estimates[-1] <= _QUICKLY_LISTED:
            break
    return netlists[estimates.index(min(estimates))]
