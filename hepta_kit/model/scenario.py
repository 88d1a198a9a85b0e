"""A scenario: what goes in, what must come out, and what must be left behind."""

from collections.abc import Mapping

import attrs

from hepta_kit.errors import Location
from hepta_kit.model.pattern import Pattern
from hepta_kit.parameters import Argument

DEFAULT_MAX_STEPS = 500


@attrs.frozen
class Scenario:
    """A claim about a rule set that a run can prove.

    The start is `gadget` built with `arguments`, with `cells` painted over it and a locomotive
    before each port of `enter`. The run lasts `steps`, or until it goes quiet if that is None.
    Exactly the locomotives of `leave` must come out. What is left must be `expect`, if given,
    or else the idle start, with the arguments changed as `after` says.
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
