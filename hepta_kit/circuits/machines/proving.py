"""Proving that a machine carries out its program, for all values of its registers.

Nothing here has to be trusted. It cuts a layout into the pieces that the checker wants, and the
checker then works everything out again.
"""

import json
import re
from collections.abc import Callable, Iterable
from itertools import product
from pathlib import Path
from typing import Any

import attrs

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.circuit import End, Leaf
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.layout import blueprint_of
from hepta_kit.circuits.machines.machine import Machine
from hepta_kit.circuits.machines.register_samples import RegisterSampler
from hepta_kit.errors import AutomatonError, InputError
from hepta_kit.hooks.engine import MissingRuleError
from hepta_kit.hooks.machine_style import register_tape
from hepta_kit.hooks.tilings import require_heptagrid
from hepta_kit.model.program import Program
from hepta_kit.model.ring_runs import RingPath, RingRun
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.proofs import check
from hepta_kit.proofs.tapes import register_hints
from hepta_kit.simulation.starting import simulate
from hepta_kit.tiling.rings import RingCell, ring_cells_of

# When a machine cannot be laid out, its register is tried alone on these values.
_VALUES_TRIED_ALONE = range(4)
_STEPS_TRIED_ALONE = 200

_LACKING = re.compile(r"(?<=there is no rule for )\S+$")


@attrs.frozen
class Proof:
    """What came of trying to prove a machine.

    Attributes:
        proved: Whether the checker has accepted the certificate.
        theorem: What the checker says has been proved, in words.
        reason: Why it has not been proved.
        files: If it has, the text of `certificate.json` and of `check.py`, by name.
        digests: If it has, the SHA-256 of the `table` and of the `configuration`, as the theorem
            gives them.

    Examples:
        >>> proof = hk.prove(hk.Machine(hk.Program.parse("inc a"), hk.load_rules("margenstern6")))
        >>> proof.proved, proof.reason.splitlines()[1]
        (False, 'register, 1 → 2: there is no rule for W-WBYYMYY')
    """

    proved: bool
    theorem: str = attrs.field(default="", repr=False)
    reason: str = ""
    files: dict[str, str] = attrs.field(factory=dict, repr=False)
    digests: dict[str, str] = attrs.field(factory=dict, repr=False)


def prove(machine: Machine, progress: Callable[[str, int, int], None] = lambda *_: None) -> Proof:
    """Prove that a machine carries out its program for all values of its registers.

    Args:
        machine: The machine. The values that its registers are set to play no part.
        progress: Is called with the stage, how much of it is done, and how much there is to do,
            or 0 if that is not known.

    Returns:
        The result: `proved`, and then either the `reason` why not, or the `theorem` in words and
            the `files` with which anyone can check it, as a dictionary from name to text.

    Raises:
        InputError: If the rule set has no symmetry, or lacks the gadgets of a machine.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> proof = hk.prove(hk.Machine(hk.Program.parse("inc a"), rules))
        >>> proof.proved, sorted(proof.files)
        (True, ['certificate.json', 'check.py'])
    """
    _require_symmetry(machine.rules)

    def report(stage: str, done: int, total: int) -> None:
        stop_if_cancelled()
        progress(stage, done, total)

    require_heptagrid(machine.rules.tiling, "a proof")
    try:
        text = json.dumps(write_certificate(machine, report), separators=(",", ":"))
        # The checker gets just what a reader of the file will get.
        certificate = json.loads(text)
        theorem = check.check(certificate, report)
    except AutomatonError as error:
        return Proof(False, reason=str(error))
    except check.RejectedError as error:
        # The checker does not know the order of the states, which decides the minimal form.
        reason = _LACKING.sub(lambda found: machine.rules.minimal(found[0]), str(error))
        return Proof(False, reason=reason)
    files = {"certificate.json": text + "\n", "check.py": Path(check.__file__).read_text("utf-8")}
    digests = {
        "table": check.table_digest(certificate["rules"]),
        "configuration": check.configuration_digest(certificate),
    }
    return Proof(True, theorem, files=files, digests=digests)


def table_digest(rules: RuleSet) -> str:
    """Return the SHA-256 by which a proof's theorem names a rule set's table.

    It does not depend on the rules' order, their numbers, or the rotations that they are written
    in.

    Raises:
        InputError: If the rule set has no symmetry, or is not on the heptagrid.
        AutomatonError: If two rules conflict.

    Examples:
        >>> rules = hk.load_rules("margenstern6")
        >>> hk.table_digest(rules) == hk.table_digest(rules.without_rules([17]))
        False
    """
    require_heptagrid(rules.tiling, "a proof")
    _require_symmetry(rules)
    rules.require_consistent()
    return check.table_digest(_rules(rules))


def _require_symmetry(rules: RuleSet) -> None:
    if rules.symmetry is Symmetry.NONE:
        raise InputError(
            "a proof needs rules that hold in every rotation, and these have no symmetry"
        )


def write_certificate(
    machine: Machine, progress: check.Progress = lambda *_: None
) -> dict[str, Any]:
    """Gather a machine's table, cells and program, with the checker's hints. It may be false."""
    # A machine with other values has the same layout, but would have to find it again.
    if any(machine.values.values()):
        machine = attrs.evolve(machine, values={})
    rules = machine.rules
    rules.require_consistent()
    progress("laying the machine out", 0, 0)
    try:
        blueprint = blueprint_of(machine.layout)
    except MissingRuleError as error:
        raise AutomatonError("\n".join(_register_faults(rules)) or str(error)) from None

    progress("cutting it into pieces", 0, 0)
    paths = blueprint.geometry.ring_paths()
    rooms = {part: _room(blueprint, part) for part in blueprint.leaves}
    taken = [run.in_state(blueprint.style.state) for path in paths.values() for run in path.runs]
    for room in rooms.values():
        taken += [RingRun(ring, index, index, state) for (ring, index), state in room.items()]
    register_parts = machine.register_parts
    registers: list[dict[str, Any]] = []
    for name, part in register_parts.items():
        progress("sampling registers", len(registers), len(register_parts))
        registers.append({"name": name, **_register(blueprint, name, part, rooms[part], taken)})
    parts = [
        {"name": part, "room": list(room), "word": "".join(room.values())}
        for part, room in rooms.items()
        if part not in register_parts.values()
    ]
    return {
        "format": check.FORMAT,
        "rules": _rules(rules),
        "blank": rules.states.quiescent,
        "program": _instructions(machine.program),
        "registers": registers,
        "parts": parts,
        "tracks": [_track(blueprint, source, paths[source]) for source in blueprint.tracks],
    }


def _rules(rules: RuleSet) -> list[str]:
    """Spell the table, with a rule for each class of rotations if its symmetry is larger."""
    if rules.symmetry is Symmetry.ROTATION:
        return [str(rule) for rule in rules.by_neighbourhood.values()]
    spelled = []
    for rule in rules.by_neighbourhood.values():
        for image in rules.symmetry.images(rule.neighbours):
            spelled.append(f"{rule.state}-{Symmetry.ROTATION.least(image)}:{rule.next_state}")
    return list(dict.fromkeys(spelled))


def _instructions(program: Program) -> list[list[str | int]]:
    instructions: list[list[str | int]] = []
    for operation, register, jump, _ in program.instructions:
        instruction: list[str | int] = [operation]
        if register:
            instruction.append(register)
        if operation in ("dec", "goto"):
            instruction.append(jump)
        instructions.append(instruction)
    return instructions


def _room(blueprint: Blueprint, part: str) -> dict[RingCell, str]:
    """Return the cells that the layout keeps for a part, with their states at the start."""
    cells = blueprint.footprint(part)
    return {on_ring: cells[cell] for cell, on_ring in ring_cells_of(cells).items()}


def _register(
    blueprint: Blueprint, name: str, part: str, room: Iterable[RingCell], taken: list[RingRun]
) -> dict[str, Any]:
    """Write a register's entry, with a tape whose cone is clear of the runs that are `taken`."""

    def is_free(tape: check.Tape) -> bool:
        return not any(
            tape.cone.meets(ring, first, last - first + 1)
            for ring, first, last, _ in taken
            if ring >= tape.ring
        )

    simulator = blueprint.simulator(part, blueprint.measurements.simulators)
    sampler = RegisterSampler(blueprint, part, simulator, blueprint.placement(part))
    blank = blueprint.catalogue.rules.states.quiescent
    try:
        return register_hints(sampler.sample, max(room)[0], blank, is_free)
    except AutomatonError as error:
        raise AutomatonError(f"register {name}: {error}") from None


def _track(blueprint: Blueprint, source: End, path: RingPath) -> dict[str, Any]:
    """Write the entry of the track that starts from a port."""
    style = blueprint.style
    milestones = [
        [turn, position, state]
        for turn in style.milestones
        for position, state in sorted(style.milestones_at(turn).items())
    ]
    runs = []
    last = path.before
    for ring, start, end in path.runs:
        count = end - start + 1 if start <= end else end - start - 1
        runs.append((check.view(last).index((ring, start)), count))
        last = (ring, end)
    return {
        "name": str(source),
        "state": style.state,
        "milestones": milestones,
        "trains": [colour + blueprint.rear_on(source) for colour in style.colours],
        "from": path.before,
        "to": path.after,
        "runs": runs,
    }


def _register_faults(rules: RuleSet) -> list[str]:
    """List the operations on small values for which the register, run alone, lacks a rule."""
    catalogue = Catalogue(rules)
    gadget = rules.gadget_for("register")
    parameter = register_tape(rules).parameter
    empty = Leaf(gadget.name, ((parameter, 0),))
    arrivals = sorted({(visit.port, visit.colour) for visit in catalogue.visits(empty)})
    faults = []
    for value, (port, colour) in product(_VALUES_TRIED_ALONE, arrivals):
        reaction = catalogue.react(Visit(empty.changed({parameter: value}), port, colour))
        if reaction is None:
            continue
        start = gadget(**{parameter: value}).with_locomotive(port, colour)
        try:
            simulate(start, rules).advance(_STEPS_TRIED_ALONE)
        except MissingRuleError as error:
            result = dict(reaction.after.arguments)[parameter]
            lacking = error.missing[0].neighbourhood
            faults.append(f"register, {value} → {result}: there is no rule for {lacking}")
    return faults
