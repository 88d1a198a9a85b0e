"""The contract of `hepta_machine_styles`."""

from hepta_kit.circuits.machines.machine import Machine
from hepta_kit.circuits.machines.running import run_machine
from hepta_kit.circuits.tokens import Railway
from hepta_kit.errors import AutomatonError, HeptaError
from hepta_kit.formats.loading import load_rules
from hepta_kit.hooks.machine_style import register_tape
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.program import Program
from hepta_kit.model.rule_set import RuleSet

_MOVE = "loop: dec a else done; inc b; goto loop; done: halt"
_HALTING = [
    ("inc a", {"a": 1}),
    ("dec a else zero; halt; zero: inc b", {"a": 0}),
    ("dec a else zero; halt; zero: inc b", {"a": 2}),
    # No instruction reaches b.
    ("inc a; halt; inc b", {"b": 3}),
    # Each register has several callers, which go on to different places.
    ("l: dec a else m; dec a else odd; inc b; goto l; odd: inc a; m: inc b", {"a": 3}),
    ("l: dec a else m; dec a else odd; inc b; goto l; odd: inc a; m: inc b", {"a": 4}),
    (_MOVE, {"a": 2, "b": 1}),
]
_ENDLESS = ["l: inc a; goto l", "inc a; l: goto l"]
_MOST_VISITS = 20_000


def check_machine_style(name: str, rules: RuleSet | str, *, plugins: Plugins | None = None) -> None:
    """Check that a machine style's netlists do what their programs say.

    Several small programs are run as a `Railway`, and compared with `Program.interpret`. Two
    that never halt must never come to rest. One more is laid out and run on cells.

    Args:
        name: The style.
        rules: A rule set that has the gadgets which the style needs, or its name or path.
        plugins: Where to find the style. By default, the installed plugins.

    Raises:
        AssertionError: If the style breaks the contract.

    Examples:
        >>> from hepta_kit.testing import check_machine_style
        >>> check_machine_style("compact", "margenstern6-complete")
    """
    rule_set = load_rules(rules, plugins=plugins) if isinstance(rules, str) else rules

    def machine_for(text: str, values: dict[str, int]) -> Machine:
        program = Program.parse(text.replace(";", "\n"))
        return Machine(program, rule_set, values, name, plugins=plugins)

    def failure(text: str, fault: object) -> AssertionError:
        return AssertionError(f"machine style {name!r}, given `{text}`: {fault}")

    text = ""
    try:
        for text, values in _HALTING:
            machine = machine_for(text, values)
            if machine.netlist != machine_for(text, values).netlist:
                raise failure(text, "it does not build the same netlist twice")
            expected = machine.program.interpret(values)
            found = _run_as_railway(machine)
            if found != expected:
                raise failure(text, f"from {values} it ends with {found}, not {expected}")
        for text in _ENDLESS:
            if _run_as_railway(machine_for(text, {})) is not None:
                raise failure(text, "it comes to rest, though the program never halts")
        text = _MOVE
        result = run_machine(machine_for(text, {"a": 2}))
        if result.registers != {"a": 0, "b": 2}:
            raise failure(text, result.error or f"its cells end with {result.registers}")
    except HeptaError as error:
        raise failure(text, error) from error


def _run_as_railway(machine: Machine) -> dict[str, int] | None:
    """Run a netlist until it rests, and return its registers, or None if it never does."""
    railway = Railway(machine.netlist, machine.rules)
    [start] = machine.netlist.inputs
    try:
        railway.send(start, max_visits=_MOST_VISITS)
    except AutomatonError:
        return None
    parameter = register_tape(machine.rules).parameter
    style = machine.plugins.machine_styles[machine.style]
    states = railway.states
    registers = {}
    for register in machine.program.registers:
        part = style.part_for(register)
        if parameter not in states.get(part, {}):
            raise AssertionError(f"machine style {style.name!r} has no register in part {part!r}")
        registers[register] = int(states[part][parameter])
    return registers
