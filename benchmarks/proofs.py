"""Proofs: their sizes and times, and how a run's time grows with its registers' values."""

import json
import time

import hepta_kit as hk
from hepta_kit.proofs import check

OUR_RULE_SETS = sorted(path.stem for path in hk.bundled_path("").glob("*-states.toml"))


def measure_proof(name: str) -> None:
    machine = hk.Machine(hk.load_program("korec-u22"), hk.load_rules(name))
    started = time.process_time()
    proof = hk.prove(machine)
    proved = time.process_time()
    assert proof.proved, proof.reason
    certificate = proof.files["certificate.json"]
    check.check(json.loads(certificate))
    checked = time.process_time()
    print(
        f"{name:24}{machine.layout.cell_count:9.2g} cells, {len(certificate) / 1e6:4.1f} MB; "
        f"proved in {proved - started:3.0f} s, checked in {checked - proved:3.0f} s"
    )


def seconds_to_run(name: str, values: dict[str, int]) -> float:
    program = hk.load_program(name)
    machine = hk.Machine(program, hk.load_rules("margenstern6-complete"), values)
    started = time.process_time()
    result = hk.run_machine(machine, engine="jump")
    seconds = time.process_time() - started
    assert result.registers == program.interpret(values)
    return seconds


def main() -> None:
    for name in ("margenstern6-complete", *OUR_RULE_SETS):
        measure_proof(name)
    smaller = seconds_to_run("move", {"a": 3_000})
    larger = seconds_to_run("move", {"a": 30_000})
    print(f"move: ten times the value takes {larger / smaller:.1f} times as long")
    print(f"wolfram-urm: {seconds_to_run('wolfram-urm', {'r3': 1471, 'r4': 3}):.0f} s")


if __name__ == "__main__":
    main()
