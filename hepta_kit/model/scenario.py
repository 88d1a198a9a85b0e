"""A scenario: what goes in, what must come out, and what must be left behind."""

from collections.abc import Mapping

import attrs

from hepta_kit.errors import InputError, Location
from hepta_kit.limits import MAX_SCENARIO_STEPS
from hepta_kit.model.pattern import Pattern
from hepta_kit.parameters import Argument

DEFAULT_MAX_STEPS = 500


@attrs.frozen
class Scenario:
    """A test of a rule set: a start, and what a run from there must do.

    Attributes:
        name: What reports call it.
        gadget: The name of the gadget that the run starts from, if there is one.
        arguments: The values of that gadget's parameters at the start.
        cells: Cells painted over the gadget, or the whole start if there is no gadget.
        enter: The colour of the locomotive that waits before each of some ports.
        leave: The colours of the locomotives that must come out, by port. No other may.
        after: The parameters that the run must change, with their new values.
        expect: The pattern that must be left. By default that is the idle gadget.
        steps: How long the run lasts. By default it lasts until nothing moves.
        max_steps: The step by which a run with no fixed length must have come to rest.
        about: What the scenario shows, in a few words.
        location: Where it is written, if it came from a file.
        bends: Whether it has no start of its own, and instead sends each colour of locomotive
            through every sequence of turns that a track may take.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> copying = hk.Scenario(
        ...     "copying", "fork", enter={"in": "B"}, leave={"left": "B", "right": "B"}
        ... )
        >>> hk.try_scenario(rules, copying).passed
        True
    """

    name: str
    gadget: str = ""
    arguments: Mapping[str, Argument] = attrs.field(factory=dict, hash=False)
    cells: Pattern = Pattern()
    enter: Mapping[str, str] = attrs.field(factory=dict, hash=False)
    leave: Mapping[str, str] = attrs.field(factory=dict, hash=False)
    after: Mapping[str, Argument] = attrs.field(factory=dict, hash=False)
    expect: Pattern | None = None
    steps: int | None = None
    max_steps: int = DEFAULT_MAX_STEPS
    about: str = ""
    location: Location | None = attrs.field(default=None, eq=False)
    bends: bool = attrs.field(default=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        for name, count in (("steps", self.steps), ("max_steps", self.max_steps)):
            if count is not None and not 0 <= count <= MAX_SCENARIO_STEPS:
                raise InputError(f"{name} must be from 0 to {MAX_SCENARIO_STEPS:,}")
