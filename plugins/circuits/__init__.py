"""The paper's composite structures: the crossing, the switches, the memory, DD_I, DD_D and DD_T."""

import attrs

from hepta_kit import GadgetPack, bundled_path, hookimpl, load_gadgets

from . import chains, crossing, scenarios, stations


@hookimpl
def hepta_gadgets() -> list[GadgetPack]:
    pack = load_gadgets(bundled_path("margenstern6/circuits.toml"))
    built_in_python = [
        crossing.CROSSING,
        stations.MEMORY_SWITCH,
        stations.REGISTER_STATION,
        chains.DD_I,
        chains.DD_D,
    ]
    gadgets = [*pack.gadgets, *built_in_python]
    return [attrs.evolve(pack, gadgets=gadgets, scenarios=scenarios.all_scenarios())]
