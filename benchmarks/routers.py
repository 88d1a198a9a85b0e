"""The cells and the time of both routers, and the time of `contours` for each cell that it lays."""

import time

import hepta_kit as hk
from hepta_kit.circuits.layout.pipeline import estimate_listed_track

ON_THE_HEPTAGRID = {
    "four-states": ("move", "add", "double", "parity"),
    "three-states": ("move", "add", "double"),
    "margenstern6-complete": ("move",),
}
ON_THE_PENTAGRID = ("move", "double", "add", "parity")


def measure(netlist: hk.Netlist, rules: hk.RuleSet, router: str) -> str:
    """Lay a netlist out, and describe its cells and the time of routing and verifying them."""
    # This measures the gadgets and draws the circuit, which is the same work for either router.
    estimate = estimate_listed_track(netlist, rules)
    started = time.process_time()
    try:
        cells = hk.lay_out(netlist, rules, router=router).cell_count
    except hk.HeptaError as error:
        return f"{router}: {error}"
    seconds = time.process_time() - started
    result = f"{router}: {cells:,} cells in {seconds:.2f} s"
    if router == "arches":
        return result
    return f"{result}, {1e6 * seconds / cells:.0f} µs a cell, estimated at {estimate:,.0f}"


def first_wiring(program: str, rules: hk.RuleSet) -> hk.Netlist:
    """Return the netlist that a rule set's style builds for an example, with no rewiring."""
    instructions = hk.load_program(program)
    style = hk.default_plugins().machine_styles[hk.Machine(instructions, rules).style]
    return style.build(hk.MachineJob(instructions, rules, instructions.starting_values({})))


def compare(name: str, programs: tuple[str, ...], routers: tuple[str, ...]) -> None:
    rules = hk.load_rules(name)
    for program in programs:
        netlist = first_wiring(program, rules)
        results = [measure(netlist, rules, router) for router in routers]
        print(f"{name}, {program}: {'; '.join(results)}", flush=True)


def main() -> None:
    for name, programs in ON_THE_HEPTAGRID.items():
        compare(name, programs, ("arches", "contours"))
    compare("pentagrid-railway", ON_THE_PENTAGRID, ("contours",))


if __name__ == "__main__":
    main()
