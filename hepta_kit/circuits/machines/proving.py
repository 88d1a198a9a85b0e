"""Proving that a machine carries out its program, for all values of its registers.

Nothing here has to be trusted. It cuts a layout into the pieces that the checker wants, and the
checker then works everything out again.
"""

import json
import re
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import Any

import attrs

from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.circuit import Leaf
from hepta_kit.circuits.jump.samples import RegisterSampler
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.layout import blueprint_of
from hepta_kit.circuits.machines.machine import Machine
from hepta_kit.errors import AutomatonError, InputError
from hepta_kit.hooks.engine import MissingRuleError
from hepta_kit.hooks.machine_style import register_tape
from hepta_kit.model.program import Program
from hepta_kit.model.ring_runs import RingRun
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.proofs import check
from hepta_kit.proofs.places import Place, places_of
from hepta_kit.proofs.tapes import register_hints
from hepta_kit.proofs.tracks import LooseRuns
from hepta_kit.simulation.starting import simulate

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
    """

    proved: bool
    theorem: str = attrs.field(default="", repr=False)
    reason: str = ""
    files: dict[str, str] = attrs.field(factory=dict, repr=False)


def prove(machine: Machine) -> Proof:
    """Prove that a machine carries out its program for all values of its registers.

    Args:
        machine: The machine. The values that its registers are set to play no part.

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
    if machine.rules.symmetry is Symmetry.NONE:
        raise InputError(
            "a proof needs rules that hold in every rotation, and these have no symmetry"
        )
    try:
        certificate = json.dumps(write_certificate(machine), separators=(",", ":"))
        # The checker gets just what a reader of the file will get.
        theorem = check.check(json.loads(certificate))
    except AutomatonError as error:
        return Proof(False, reason=str(error))
    except check.RejectedError as error:
        # The checker does not know the order of the states, which decides the minimal form.
        reason = _LACKING.sub(lambda found: machine.rules.minimal(found[0]), str(error))
        return Proof(False, reason=reason)
    checker = Path(check.__file__).read_text("utf-8")
    return Proof(True, theorem, files={"certificate.json": certificate + "\n", "check.py": checker})


def write_certificate(machine: Machine) -> dict[str, Any]:
    """A machine's table, cells and program, with the checker's hints. It may well be false."""
    machine = attrs.evolve(machine, values={})
    rules = machine.rules
    rules.require_consistent()
    try:
        layout = machine.layout
    except MissingRuleError as error:
        raise AutomatonError("\n".join(_register_faults(rules)) or str(error)) from None
    blueprint = blueprint_of(layout)
    runs = layout.runs()
    rooms = {part: _room(blueprint, part) for part in blueprint.bodies}
    register_parts = machine.register_parts
    registers = [
        {"name": name, **_register(blueprint, name, part, rooms[part], runs)}
        for name, part in register_parts.items()
    ]
    parts = [
        {"name": part, "room": list(room), "word": "".join(room.values())}
        for part, room in rooms.items()
        if part not in register_parts.values()
    ]
    loose = LooseRuns(runs, (place for room in rooms.values() for place in room))
    return {
        "format": check.FORMAT,
        "rules": _rules(rules),
        "blank": rules.states.quiescent,
        "program": _instructions(machine.program),
        "registers": registers,
        "parts": parts,
        "tracks": _tracks(blueprint, loose),
    }


def _rules(rules: RuleSet) -> list[str]:
    """The table, with a rule for each class of rotations if its symmetry is larger than that."""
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


def _room(blueprint: Blueprint, part: str) -> dict[Place, str]:
    """The places that the layout keeps for a part, with their states at the start."""
    cells = blueprint.footprint(part)
    return {place: cells[cell] for cell, place in places_of(cells).items()}


def _register(
    blueprint: Blueprint, name: str, part: str, room: Iterable[Place], runs: list[RingRun]
) -> dict[str, Any]:
    def is_free(tape: check.Tape) -> bool:
        return not any(
            tape.cone.meets(ring, first, last - first + 1)
            for ring, first, last, _ in runs
            if ring >= tape.ring
        )

    simulator = blueprint.simulator(part, blueprint.measurements.simulators)
    sampler = RegisterSampler(blueprint, part, simulator, blueprint.placement(part))
    blank = blueprint.catalogue.rules.states.quiescent
    try:
        return register_hints(sampler.sample, max(room)[0], blank, is_free)
    except AutomatonError as error:
        raise AutomatonError(f"register {name}: {error}") from None


def _tracks(blueprint: Blueprint, loose: LooseRuns) -> list[dict[str, Any]]:
    style = blueprint.catalogue.style
    tracks = []
    for source, track in blueprint.tracks.items():
        before = track.cell(-1)
        first = track.cell(0)
        places = places_of([before, first])
        tracks.append(
            {
                "name": str(source),
                "state": style.state,
                "trains": [colour + style.rear for colour in style.colours],
                "from": places[before],
                "runs": loose.take_track(places[before], places[first], track.length),
            }
        )
    if loose:
        raise AutomatonError("the layout has cells that are in no part and on no track")
    return tracks


def _register_faults(rules: RuleSet) -> list[str]:
    """The operations on small values for which the register, run alone, lacks a rule."""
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
