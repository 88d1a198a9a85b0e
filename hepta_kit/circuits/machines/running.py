"""Running a machine to its end."""

from collections.abc import Callable

import attrs

from hepta_kit.circuits.jump.simulation import JumpSimulation
from hepta_kit.circuits.machines.machine import Machine
from hepta_kit.errors import AutomatonError, InputError
from hepta_kit.limits import MAX_CELLS
from hepta_kit.simulation.long_run import Ending, drive, noting_interrupts
from hepta_kit.simulation.starting import simulate

_VISITS_AT_A_TIME = 200
_MOST_EVENTS = 5_000_000
_FOREVER = 10**18


@attrs.frozen
class MachineRun:
    """How a run ended. If it `halted`, `steps` is the step at which the last cell changed.

    `events` has the step, part and port of each visit to a gadget, if they were asked for.
    `visits` and `rules_used` are known only to the jump engine.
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
) -> MachineRun:
    """Run a machine until nothing moves, and read its registers from the cells."""
    if events and engine not in ("auto", "jump"):
        raise InputError("only the jump engine lists events")
    options = {"events": True} if events else {}
    run = simulate(
        machine.layout,
        machine.rules,
        engine="jump" if events else engine,
        max_cells=max_cells,
        options=options,
    )
    # It takes one step more to see that nothing moves.
    last = None if max_steps is None else max_steps + 1
    if isinstance(run, JumpSimulation):
        ending = _jump(run, last, progress)
    else:
        ending = drive(
            run,
            last or _FOREVER,
            lambda what, done, _: progress(what, done, last or 0),
            until_quiet=True,
        )
    steps = run.quiet_since if run.quiet_since is not None else run.step - (run.step == last)
    registers = machine.read_registers(run) if run.quiet else None
    result = MachineRun(run.quiet, registers, steps, run.engine, ending.error, ending.interrupted)
    if isinstance(run, JumpSimulation):
        used = sorted({rule.number for rule in run.rules_used()})
        visits = run.visits and sorted(visit for visit in run.visits if visit[0] <= steps)
        return attrs.evolve(result, visits=run.visit_count, rules_used=used, events=visits)
    return result


def _jump(
    run: JumpSimulation, last: int | None, progress: Callable[[str, int, int], None]
) -> Ending:
    with noting_interrupts() as interrupted:
        while not run.quiet and run.step != last and not interrupted.is_set():
            progress("gadgets passed", run.visit_count, 0)
            if len(run.visits or ()) > _MOST_EVENTS:
                return Ending(AutomatonError(f"there are over {_MOST_EVENTS:,} events, the limit"))
            try:
                run.advance_visits(_VISITS_AT_A_TIME, last)
            except AutomatonError as error:
                return Ending(error)
        return Ending(interrupted=interrupted.is_set())
