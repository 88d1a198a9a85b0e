"""Running a machine until it halts."""

from collections.abc import Callable

import attrs

from hepta_kit.circuits.machines.halting import endless_loop
from hepta_kit.circuits.machines.machine import Machine, gadget_engines
from hepta_kit.errors import AutomatonError, InputError, require_between
from hepta_kit.hooks.engine import DEFAULT_ENGINE, GadgetSimulation, Simulation
from hepta_kit.hooks.registry import Plugins
from hepta_kit.limits import MAX_CELLS
from hepta_kit.simulation.long_run import Ending, drive, noting_interrupts
from hepta_kit.simulation.starting import simulate

Progress = Callable[[str, int, int], None]

# Between two batches of visits, progress is shown and Ctrl-C is heard.
_VISITS_AT_A_TIME = 200
_MOST_EVENTS = 5_000_000
_FOREVER = 10**18


@attrs.frozen
class MachineRun:
    """How the run of a machine ended.

    The last three attributes are None unless the engine ran the machine gadget by gadget.

    Attributes:
        halted: Whether everything came to rest.
        registers: The registers' values, if it halted.
        steps: The step at which the last cell changed, or the step reached if it did not halt.
        engine: The name of the engine that ran it.
        error: The failure that stopped it, if one did.
        interrupted: Whether Ctrl-C stopped it.
        visits: How many times a locomotive arrived at a gadget.
        rules_used: The numbers of the rules that the run needed.
        events: The step, part and port of each visit, if they were asked for.

    Examples:
        >>> machine = hk.Machine(hk.Program.parse("inc a"), hk.load_rules("margenstern6-complete"))
        >>> hk.run_machine(machine, max_steps=1).halted
        False
    """

    halted: bool
    registers: dict[str, int] | None
    steps: int
    engine: str
    error: AutomatonError | None = None
    interrupted: bool = False
    visits: int | None = None
    rules_used: list[int] | None = attrs.field(default=None, repr=False)
    events: list[tuple[int, str, str]] | None = attrs.field(default=None, repr=False)


def run_machine(
    machine: Machine,
    *,
    engine: str = "auto",
    max_steps: int | None = None,
    events: bool = False,
    max_cells: int = MAX_CELLS,
    progress: Callable[[str, int, int], None] = lambda *_: None,
    plugins: Plugins | None = None,
) -> MachineRun:
    """Run a machine until nothing moves, and read its registers from the cells.

    Args:
        machine: The machine.
        engine: The name of an engine.
        max_steps: Give up after this many steps. By default there is no limit, but a program
            that is seen to loop for ever is not run, and `error` says so.
        events: Whether to list every visit to a gadget. The limit is 5,000,000 visits.
        max_cells: The most cells that may be listed.
        progress: Called now and then with what is being counted, the count so far, and the
            total, which is 0 if it is not known.
        plugins: Where to find the engine. By default, the machine's own plugins.

    Returns:
        How the run ended: `halted`, `registers`, `steps`, `engine`, `error` and `interrupted`.
            An engine that goes gadget by gadget adds `visits`, `rules_used` and `events`.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> machine = hk.Machine(hk.load_program("move"), rules, {"a": 2})
        >>> result = hk.run_machine(machine)
        >>> result.halted, result.registers
        (True, {'a': 0, 'b': 2})
    """
    plugins = plugins or machine.plugins
    if max_steps is not None:
        require_between("the limit on steps", max_steps, 0)
    if events:
        engine = _engine_for_events(engine, plugins)
    run = simulate(
        machine.layout,
        machine.rules,
        engine=engine,
        max_cells=max_cells,
        options={"events": True} if events else {},
        plugins=plugins,
    )
    line = None if max_steps is not None else endless_loop(machine.program, machine.values)
    if line is not None:
        error = AutomatonError(
            f"the program cannot halt: it never leaves the loop at line {line}; "
            "to run it for a while all the same, give --max-steps"
        )
        return MachineRun(False, None, 0, run.engine, error)
    # It takes one step more to see that nothing moves.
    last_step = None if max_steps is None else max_steps + 1
    ending = _run_until_quiet(run, last_step, progress)

    if run.quiet_since is not None:
        steps = run.quiet_since
    elif run.step == last_step:
        steps = run.step - 1
    else:
        steps = run.step
    registers = machine.read_registers(run) if run.quiet else None
    result = MachineRun(run.quiet, registers, steps, run.engine, ending.error, ending.interrupted)
    if isinstance(run, GadgetSimulation):
        return _with_visits(result, run)
    return result


def _engine_for_events(wanted: str, plugins: Plugins) -> str:
    able = gadget_engines(plugins)
    if wanted == DEFAULT_ENGINE:
        return able[0]
    if wanted not in able:
        raise InputError(f"only the {' or '.join(able)} engine lists events")
    return wanted


def _run_until_quiet(run: Simulation, last_step: int | None, progress: Progress) -> Ending:
    """Go visit by visit if the engine can, as the steps between visits may be countless."""
    if not isinstance(run, GadgetSimulation):

        def report(what: str, done: int, _total: int) -> None:
            progress(what, done, last_step or 0)

        return drive(run, last_step or _FOREVER, report, until_quiet=True)

    with noting_interrupts() as interrupted:
        while not run.quiet and run.step != last_step and not interrupted.is_set():
            progress("gadgets passed", run.visit_count, 0)
            if run.visits and len(run.visits) > _MOST_EVENTS:
                return Ending(AutomatonError(f"there are over {_MOST_EVENTS:,} events, the limit"))
            try:
                run.advance_visits(_VISITS_AT_A_TIME, last_step)
            except AutomatonError as error:
                return Ending(error)
        return Ending(interrupted=interrupted.is_set())


def _with_visits(result: MachineRun, run: GadgetSimulation) -> MachineRun:
    events = None
    if run.visits is not None:
        # The engine learns of a visit a few steps before it happens.
        events = sorted(visit for visit in run.visits if visit[0] <= result.steps)
    rules_used = sorted({rule.number for rule in run.rules_used()})
    return attrs.evolve(result, visits=run.visit_count, rules_used=rules_used, events=events)
