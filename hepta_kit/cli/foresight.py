"""Refusing at once what would only be found too large after it had been built."""

from collections.abc import Mapping

import hepta_kit as hk


def require_small_gadget(
    gadget: "hk.Gadget", arguments: Mapping[str, str], exporter: "hk.Exporter", tiling: "hk.Tiling"
) -> None:
    """Refuse a gadget whose tape is too long for a format."""
    from hepta_kit.model.tape_size import least_size
    from hepta_kit.tiling.address import require_short_addresses

    if exporter.name == "pattern":
        require_short_addresses(least_size(gadget, arguments).ring_total, tiling)
    elif hk.Recording in exporter.accepts:
        from hepta_kit.drawing.atlas import require_few_cells

        require_few_cells(least_size(gadget, arguments).cells)


def require_short_registers(machine: "hk.Machine") -> None:
    """Refuse a machine whose registers hold too much for a pattern file."""
    from hepta_kit.hooks.machine_style import register_tape
    from hepta_kit.model.tape_size import least_size
    from hepta_kit.tiling.address import require_short_addresses

    register = machine.rules.gadget_for("register")
    parameter = register_tape(machine.rules).parameter
    sizes = [least_size(register, {parameter: value}) for value in machine.values.values()]
    # In a layout a tape points away from cell 0, so its cells only lie further out.
    require_short_addresses(sum(size.ring_total for size in sizes), machine.rules.tiling)


def require_small_circuit(
    netlist: "hk.Netlist", rules: "hk.RuleSet", exporter: "hk.Exporter"
) -> None:
    """Refuse a circuit whose layout would have too many gadgets to be drawn for a format."""
    from hepta_kit.circuits.layout.pipeline import least_gadget_counts
    from hepta_kit.drawing.unrolled import require_few_gadgets

    if hk.Layout in exporter.accepts or hk.Figure not in exporter.accepts:
        return
    for count in least_gadget_counts(netlist, rules):
        require_few_gadgets(count)
