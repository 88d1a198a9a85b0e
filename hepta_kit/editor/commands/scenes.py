"""The commands that look around, step the run, and put another scene on the plane."""

import attrs

from hepta_kit.editor.plane.camera import Reference
from hepta_kit.editor.plane.machines import machine_scene
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.refusals import about, settled
from hepta_kit.editor.requests import command, editing_command, typing_command
from hepta_kit.editor.snapshot import Snapshot
from hepta_kit.editor.storage.bundled import bundled_patterns
from hepta_kit.editor.storage.files import with_suffix
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, unknown
from hepta_kit.formats.pattern_file import load_pattern
from hepta_kit.model.scenario import Scenario
from hepta_kit.parameters import Argument
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.motion import Motion

# Looking around.


@command
def refresh(work: Workspace) -> None:
    """Do nothing, as every answer carries the whole state."""


@command
def centre(work: Workspace, at: Reference, turn: int = 0) -> None:
    """Bring a cell to the middle, and turn the view by so many sides."""
    if turn:
        work.camera.look(work.camera.placement(at, turn))
    else:
        work.camera.centre_on(work.camera.cell(at))


@command
def fit(work: Workspace) -> None:
    work.fit()


@command
def go_to(work: Workspace, address: str) -> None:
    with about("address"):
        work.camera.look(Motion(cell(address, work.rules.tiling)))


@command
def seek(work: Workspace, step: int, follow: bool = False) -> None:
    work.play(lambda run: run.seek(max(int(step), 0)))
    if follow:
        work.follow()


@command
def advance(work: Workspace, count: int, unit: str = "cell", follow: bool = False) -> None:
    """Go on, or back, by so many steps of the cells, visits to gadgets, or instructions."""
    work.play(lambda run: run.advance(count, unit))
    if follow:
        work.follow()


@command
def show_part(work: Workspace, name: str, is_port: bool = False) -> None:
    """Look at a part of the circuit that is on the plane, or at one of its ports."""
    circuit = work.scene.circuit
    if circuit is None:
        raise InputError("there is no circuit on the plane")
    work.camera.look(
        circuit.placement_of_port(name) if is_port else circuit.placement_of_part(name)
    )


@command
def show_missing(work: Workspace, neighbourhood: str) -> None:
    """Look at the nearest cell that has this neighbourhood and no rule for it."""
    missing = work.run.missing
    cells = [place for place, seen in missing.items() if work.rules.minimal(seen) == neighbourhood]
    if cells:
        work.camera.centre_on(min(cells, key=work.camera.remoteness))


# Opening a scene.


def show_scene(work: Workspace, scene: Scene, snapshot: Snapshot | None = None) -> None:
    """Open a scene, and look at its middle. A circuit has none, so look at its locomotive."""
    work.open_scene(scene, snapshot)
    work.camera.go_home()
    if scene.circuit:
        work.follow()
    else:
        work.bring_into_view()
    # The page never saw the view that this one follows, so it has nothing to slide from.
    work.camera.via = None


def show_scenario(work: Workspace, scenario: Scenario) -> None:
    show_scene(work, work.jobs.run(lambda: Scene.of(work.rules, scenario)))


@command
def open_scenario(work: Workspace, name: str) -> None:
    show_scenario(work, work.rules.scenario(name))


@command
def open_checked(work: Workspace, name: str) -> None:
    """Open a scenario of the page's list, which also has the idle structures that fail."""
    known = {scenario.name: scenario for scenario in work.rules.scenarios}
    if name not in known:
        idle = work.jobs.run(work.findings).idle
        known |= {outcome.scenario.name: outcome.scenario for outcome in idle}
    if name not in known:
        raise InputError(unknown("scenario", name, known))
    show_scenario(work, known[name])


@command
def show_use(work: Workspace, number: int) -> None:
    """Go to where a rule first fires in the shortest scenario, a passing one if possible."""
    findings = work.jobs.run(work.findings)
    users = [each for each in (*findings.outcomes, *findings.idle) if number in each.first_use]
    if not users:
        raise InputError(f"rule {number} fires in no scenario")
    outcome = min(users, key=lambda user: (not user.passed, user.steps))
    step, place = outcome.first_use[number]
    show_scenario(work, outcome.scenario)
    work.run.seek(step)
    work.camera.centre_on(place)
    # The page never saw the view that this one follows, so it has nothing to slide from.
    work.camera.via = None
    work.tell(f"Rule {number} fires at the cell in the middle.")


@command
def send(
    work: Workspace, gadget: str, arguments: dict[str, Argument], port: str, colour: str
) -> None:
    """Show a gadget with a locomotive about to enter it."""
    start = settled(work.rules.gadget(gadget).parameters, arguments, gadget, "arguments")
    name = f"{gadget}, {colour} at {port}"
    show_scenario(work, Scenario(name, gadget, start, enter={port: colour}))


@command
def open_gadget(work: Workspace, gadget: str, arguments: dict[str, Argument]) -> None:
    """Show a gadget's own cells, so that they can be changed and saved again."""
    given = settled(work.rules.gadget(gadget).parameters, arguments, gadget, "arguments")
    show_scene(work, work.jobs.run(lambda: Scene.of_gadget(work.rules, gadget, given)))


@command
def open_machine(
    work: Workspace, values: dict[str, object], rule_set: str = "", style: str = ""
) -> None:
    """Lay the program out, on a bundled rule set or else on this one."""
    program = work.snapshot.program
    scene = work.jobs.run(lambda: machine_scene(work.rules, program, values, rule_set, style))
    show_scene(work, scene)


@typing_command
def set_program(work: Workspace, program: str) -> None:
    work.type_program(str(program))


@editing_command
def open_program(work: Workspace, name: str) -> None:
    name = with_suffix(name, ".txt")
    program = work.files.read(name).text
    work.restore(attrs.evolve(work.snapshot, program=program, program_file=name))


@command
def open_bundled_pattern(work: Workspace, name: str) -> None:
    known = {each.name: each for each in bundled_patterns() if each.family == work.rules.family}
    if name not in known:
        raise InputError(unknown("pattern", name, known))
    pattern = load_pattern(known[name].path).under(work.rules)
    show_scene(work, Scene(pattern, title=name))


@command
def open_pattern(work: Workspace, name: str) -> None:
    name = with_suffix(name, ".toml")
    with about("name"):
        pattern, last_ring = work.jobs.run(lambda: work.files.load_pattern(name, work.rules))
    title = name if last_ring is None else f"{name}, only as far as ring {last_ring}"
    work.open_scene(Scene(pattern, title=title, file=name))
    work.follow()
