"""One register of a layout at small values, as the search for an induction wants to see it."""

from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.measure.gadget_simulator import Body, GadgetSimulator
from hepta_kit.proofs.tapes import Sample
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.rings import ring_cells_of


class RegisterSampler:
    """Builds a part with a tape at any value, and runs it. `motion` says where its cells go."""

    def __init__(
        self, blueprint: Blueprint, part: str, simulator: GadgetSimulator, motion: Motion
    ) -> None:
        self._blueprint = blueprint
        self._part = part
        self._simulator = simulator
        self._move = motion.mover()
        self._leaf = blueprint.leaves[part]
        tape = blueprint.catalogue.gadget(self._leaf).tape
        assert tape is not None
        self._parameter = tape.parameter
        visits = blueprint.catalogue.visits(blueprint.catalogue.samples(self._leaf)[0])
        connected = blueprint.tracks_at[part]
        self._arrivals = {(each.port, each.colour) for each in visits if each.port in connected}

    def body(self, value: int) -> Body:
        return self._blueprint.idle_body(self._part, self._leaf.changed({self._parameter: value}))

    def sample(self, value: int) -> Sample:
        body = self.body(value)
        used = {cell for cell, _ in body}
        for port, colour in self._arrivals:
            used.update(*self._simulator.passage(body, port, colour).changes)
        on_rings = ring_cells_of(map(self._move, used))
        idle = {on_rings[self._move(cell)]: state for cell, state in body}
        return Sample(idle, set(on_rings.values()))
