"""Seeded random programs and netlists."""

import random

import pytest

import hepta_kit as hk


def seeds(count, in_every_run):
    """So many seeds for a test. All but the first few are left to `make long-tests`."""
    long = [pytest.param(seed, marks=pytest.mark.long) for seed in range(in_every_run, count)]
    return [*range(in_every_run), *long]


def random_program(seed, most, most_registers=4):
    """A program of up to `most` instructions, with values on which it halts."""
    chance = random.Random(seed)
    while True:
        size = chance.randint(2, most)
        registers = "abcd"[: chance.randint(1, most_registers)]
        lines = []
        for index in range(size):
            register, label = chance.choice(registers), f"l{chance.randrange(size + 1)}"
            forms = [f"inc {register}", f"dec {register} else {label}", f"goto {label}", "halt"]
            lines.append(f"l{index}: {chance.choices(forms, [8, 10, 3, 1])[0]}")
        program = hk.Program.parse("\n".join([*lines, f"l{size}:"]))
        values = {register: chance.randint(0, 3) for register in program.registers}
        if program.interpret(values, 100) not in (None, values):
            return program, values


def random_netlist(seed):
    """Switches and flip-flops wired at random, loops included. No locomotive is ever copied."""
    chance = random.Random(seed)
    kinds = ["fixed-switch", "flip-flop", "active-memory-switch"]
    ports = {
        "fixed-switch": (["left", "right"], ["out"]),
        "flip-flop": (["in"], ["left", "right"]),
        "active-memory-switch": (["in", "control"], ["left", "right"]),
    }
    parts = {f"p{n}": chance.choice(kinds) for n in range(chance.randint(2, 4))}
    sources, targets, wires = [], [], []
    for name, kind in parts.items():
        ways_in, ways_out = ([f"{name}.{port}" for port in side] for side in ports[kind])
        if sources:
            wires.append(f"{sources.pop(chance.randrange(len(sources)))} -> {ways_in.pop(0)}")
        sources, targets = sources + ways_out, targets + ways_in
    chance.shuffle(sources)
    chance.shuffle(targets)
    while len(sources) > 1 and len(targets) > 1 and chance.random() < 0.7:
        wires.append(f"{sources.pop()} -> {targets.pop()}")
    wires += [f"in-{n} -> {target}" for n, target in enumerate(targets)]
    wires += [f"{source} -> out-{n}" for n, source in enumerate(sources)]
    inputs = {f"in-{n}": "B" for n in range(len(targets))}
    return hk.Netlist(parts, wires, inputs, [f"out-{n}" for n in range(len(sources))])
