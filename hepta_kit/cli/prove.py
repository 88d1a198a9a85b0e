"""`hepta prove`: a certificate that a rule set carries out a register program, and its checker."""

from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import Json, Rules, With, example, finish, progress_bar, say
from hepta_kit.cli.machine import Style

EXAMPLE = example(
    "hepta prove three-states --program move -o proof",
    "python -I -S proof/check.py proof/certificate.json",
)

_UNIVERSAL_PROGRAM = "korec-u22"
_CERTIFICATE = "certificate.json"
_CHECKER = "check.py"


def prove(
    source: Rules,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write into.")],
    program: Annotated[
        str, typer.Option(help="A file, or an example. The default is Korec's universal machine.")
    ] = _UNIVERSAL_PROGRAM,
    style: Style = None,
    gadgets: With = None,
    as_json: Json = False,
) -> None:
    """Prove that the automaton carries out a program, for all values of its registers."""
    from hepta_kit.formats.text import require_writable, write_atomically

    rules = hk.load_rules(source).using(*gadgets or ())
    instructions = hk.load_program(program)
    if style is None:
        machine = hk.Machine(instructions, rules)
    else:
        machine = hk.Machine(instructions, rules, style=style)
    for name in (_CERTIFICATE, _CHECKER):
        require_writable(output / name)

    proof = _prove_in_view(machine)
    if not proof.proved:
        say(f"not proved:\n{proof.reason}")
        finish(as_json, {"proved": False, "reason": proof.reason}, failed=True)
    for name, text in proof.files.items():
        write_atomically(output / name, text)
    say(f"proved; to check it, run: python -I -S {output / _CHECKER} {output / _CERTIFICATE}")
    data = {"proved": True, "theorem": proof.theorem, "digests": proof.digests}
    finish(as_json, data | {"output": str(output)}, proof.theorem)


def _prove_in_view(machine: "hk.Machine") -> "hk.Proof":
    """Prove a machine, naming each stage as it starts, and showing how far it has come."""
    stages: list[str] = []
    with progress_bar() as bar:

        def show(stage: str, done: int, total: int) -> None:
            if stage not in stages:
                stages.append(stage)
                say(f"stage {len(stages)}: {stage}")
            bar(stage, done, total)

        return hk.prove(machine, show)
