"""What the jump engine tells of its locomotives."""

from typing import NamedTuple


class Arrival(NamedTuple):
    """A locomotive reaches the end of a track.

    Attributes:
        step: The step at which its front has left the track's last cell.
        part: The part that it enters, or "" if it leaves the circuit.
        port: The port of that part, or of the circuit.
        colour: The state of its front.
        still_at: The step at which the part is still again, or None if the run fails before that.
        changes_part: Whether the part's cells are then other than they were before.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> layout = hk.lay_out(rules.gadget("colour-split").circuit(), rules)
        >>> run = hk.simulate(layout.with_locomotive("in", "G"), rules, engine="jump")
        >>> arrivals: list[hk.Arrival] = []
        >>> run.listen(arrivals.append)
        >>> run.advance(100)
        >>> [each.port for each in arrivals]
        ['in', 'in', 'in', 'G']
    """

    step: int
    part: str
    port: str
    colour: str
    still_at: int | None
    changes_part: bool


class Locomotive(NamedTuple):
    """Where a locomotive's front is in a layout.

    Attributes:
        track: The name of its track, which is that of the port where the track starts.
        distance: How many cells of the track are behind the front. While the front is inside the
            part at the track's end, that is all of them.
        colour: The state of its front.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> layout = hk.lay_out(rules.gadget("colour-split").circuit(), rules)
        >>> run = hk.simulate(layout.with_locomotive("in", "G"), rules, engine="jump")
        >>> run.advance(1)
        >>> run.locomotives()
        [Locomotive(track='(in).(end)', distance=0, colour='G')]
    """

    track: str
    distance: int
    colour: str
