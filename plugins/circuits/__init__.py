"""The paper's composite structures: the crossing, the switches, the memory, DD_I, DD_D and DD_T."""

import attrs

from hepta_kit import GadgetPack, bundled_path, hookimpl, load_gadgets

from . import chains, crossing, scenarios, stations


@hookimpl
def hepta_gadgets() -> list[GadgetPack]:
    pack = load_gadgets(bundled_path("margenstern6/circuits.toml"))
    built = [
        crossing.CROSSING,
        stations.MEMORY_SWITCH,
        stations.REGISTER_STATION,
        chains.DD_I,
        chains.DD_D,
    ]
    return [
        attrs.evolve(pack, gadgets=[*pack.gadgets, *built], scenarios=scenarios.all_scenarios())
    ]
