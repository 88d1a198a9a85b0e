"""How many cells the machines of each rule set have, and how long they take to lay out."""

import gc
import random
import statistics
import time

import hepta_kit as hk

RULE_SETS = ("margenstern6-complete", "five-states", "four-states", "three-states")
EXAMPLES = ("move", "add", "multiply", "korec-u22")
SAMPLE_SIZE = 30
# The most that can be listed within the default cell limit.
LISTABLE = 495_049


def random_program(seed: int, fewest: int, most: int) -> hk.Program:
    """A program on three registers, all of whose instructions can be reached."""
    chance = random.Random(seed)
    size = chance.randint(fewest, most)
    while True:
        lines = []
        for index in range(size):
            register = chance.choice("abc")
            label = f"l{chance.randrange(size + 1)}"
            forms = [f"inc {register}", f"dec {register} else {label}", f"goto {label}"]
            lines.append(f"l{index}: {chance.choices(forms, [8, 10, 3])[0]}")
        program = hk.Program.parse("\n".join([*lines, f"l{size}:"]))
        callers = program.callers().values()
        reached = sum(len(indices) for register in callers for indices in register.values())
        if reached == sum(each.operation != "goto" for each in program.instructions):
            return program


def measure(program: hk.Program, rules: hk.RuleSet) -> tuple[int, float]:
    """The cells of a machine in the rule set's own style, and the seconds to lay it out."""
    started = time.process_time()
    cells = hk.Machine(program, rules).layout.cell_count
    return cells, time.process_time() - started


def measure_sample(rules: hk.RuleSet, fewest: int, most: int) -> None:
    programs = [random_program(seed, fewest, most) for seed in range(SAMPLE_SIZE)]
    sizes, seconds = zip(*(measure(program, rules) for program in programs), strict=True)
    print(
        f"  {SAMPLE_SIZE} programs of {fewest} to {most} instructions: "
        f"geometric mean {statistics.geometric_mean(sizes):.2g} cells, "
        f"largest {max(sizes):.2g}, {sum(size <= LISTABLE for size in sizes)} can be listed, "
        f"slowest {max(seconds):.1f} s"
    )


def main() -> None:
    # As the command line does.
    gc.set_threshold(200_000, 20, 100)
    for name in RULE_SETS:
        print(name)
        rules = hk.load_rules(name)
        for example in EXAMPLES:
            cells, seconds = measure(hk.load_program(example), rules)
            print(f"  {example}: {cells:.3g} cells, {seconds:.1f} s")
        measure_sample(rules, 2, 8)
        measure_sample(rules, 8, 8)


if __name__ == "__main__":
    main()
