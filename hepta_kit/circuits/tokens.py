"""The token simulator: what a netlist should do, with no cells and no clock."""

from collections.abc import Mapping

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import End, Leaf, flatten
from hepta_kit.circuits.colours import colours_on_links
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.circuits.traffic import Traffic
from hepta_kit.errors import AutomatonError, InputError, unknown
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Argument

# A loop that copies its locomotive would fill the memory long before it ran out of visits.
_MOST_MOVING = 100_000


class Railway:
    """Runs a netlist without cells: each gadget does at once what it is declared to do.

    The gadgets keep their states from one locomotive to the next.

    Args:
        netlist: The netlist to run.
        rules: The rule set that has its gadgets.

    Attributes:
        travelled: The ports, as `part.port`, that the last locomotive and its copies left by.

    Raises:
        InputError: The netlist is wrongly connected, or a colour can reach a port that does not
            take it.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> railway = hk.Railway(rules.gadget("flip-flop").circuit(selected="left"), rules)
        >>> railway.send("in")
        {'left': 'B'}
        >>> railway.send("in")
        {'right': 'B'}
    """

    def __init__(self, netlist: Netlist, rules: RuleSet) -> None:
        self._catalogue = Catalogue(rules)
        self._flat = flatten(elaborate(netlist, self._catalogue))
        # Only for its errors, which would otherwise wait for an unlucky run.
        colours_on_links(self._flat, self._catalogue)
        self._changed: dict[str, Leaf] = {}
        self.travelled: set[str] = set()

    def send(self, port: str, colour: str | None = None, max_visits: int = 10**7) -> dict[str, str]:
        """Send a locomotive in, and wait until all is still.

        Args:
            port: The input to enter by.
            colour: The locomotive's colour; by default, the first that the input takes.
            max_visits: How many visits to gadgets to wait for.

        Returns:
            The colours that left, by output.

        Raises:
            AutomatonError: The locomotives do not stop.
        """
        inputs = dict(self._flat.top.inputs)
        if port not in inputs:
            raise InputError(unknown("input", port, inputs))
        traffic = Traffic(self._flat, self._catalogue, self._changed, traced=False)
        traffic.send(End("", port), colour or inputs[port][0])
        sources = _run_until_still(traffic, max_visits)
        self.travelled = {
            str(piece) for piece, source in self._flat.link_of_piece.items() if source in sources
        }
        left: dict[str, str] = {}
        for token in traffic.exits:
            output = self._flat.links[token.source].target.port
            left[output] = left.get(output, "") + token.colour
        return {output: "".join(sorted(colours)) for output, colours in left.items()}

    @property
    def states(self) -> Mapping[str, Mapping[str, Argument]]:
        """The arguments that every elementary part has now. A nested one is `outer/inner`."""
        leaves = {**self._flat.leaves, **self._changed}
        return {name: dict(leaf.arguments) for name, leaf in leaves.items()}


def _run_until_still(traffic: Traffic, max_visits: int) -> set[End]:
    """Move the tokens until none is left, and return the sources of the links that they took."""
    sources = set()
    for _ in range(max_visits):
        while traffic.held and not traffic.moving:
            traffic.release()
        if not traffic.moving or len(traffic.moving) > _MOST_MOVING:
            break
        token = traffic.moving.popleft()
        sources.add(token.source)
        traffic.arrive(token)
    if traffic.moving or traffic.held:
        raise AutomatonError(f"the locomotives do not stop within {max_visits:,} visits")
    return sources
