"""What a machine style is: a way to turn a register program into a netlist."""

from collections.abc import Callable, Iterable, Mapping

import attrs

from hepta_kit.errors import InputError
from hepta_kit.model.gadget import Tape, tape_parameter
from hepta_kit.model.netlist import Netlist, Part
from hepta_kit.model.program import Program
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Parameter


def register_tape(rules: RuleSet) -> Tape:
    """Return the tape of the gadget that serves as a rule set's register."""
    register = rules.gadget_for("register")
    if register.tape is None:
        raise InputError(f"gadget {register.name!r} has no tape, so it cannot be a register")
    return register.tape


def register_parameter(rules: RuleSet) -> Parameter:
    """Return the parameter of a rule set's register that holds its value."""
    register_tape(rules)  # This refuses a gadget that has no tape.
    return tape_parameter(rules.gadget_for("register"))


@attrs.frozen
class MachineJob:
    """One program for a machine style to wire up.

    Attributes:
        program: The program.
        rules: The rule set whose gadgets are to be used.
        values: The starting value of every register that the program names.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> job = hk.MachineJob(hk.Program.parse("inc a"), rules, {"a": 3})
        >>> part = job.register("a")
        >>> part.gadget, part.arguments
        ('register', {'value': 3})
    """

    program: Program
    rules: RuleSet
    values: Mapping[str, int]

    def register(self, name: str) -> Part:
        """Make a part of the rule set's register gadget, with a register's starting value."""
        gadget = self.rules.gadget_for("register")
        parameter = register_tape(self.rules).parameter
        return Part(gadget.name, {parameter: self.values[name]})


@attrs.frozen
class MachineStyle:
    """A named way to turn a register program into a netlist.

    The netlist has one input, which takes one colour. A locomotive sent in there must carry out
    the program. Everything must come to rest if the program halts, and only then.

    Attributes:
        name: What `--style` and a rule set's `machine_style` call it.
        build: Makes the netlist.
        summary: One line for `hepta plugins`.
        register_part: The name of the part that holds a register, with `{}` for the register's
            name. A part inside another is called `outer/inner`.
        rewire: Makes other netlists that do the same job, if the style has any. A machine that
            is too large to list tries a few of them, and keeps the smallest.

    Examples:
        >>> style = hk.default_plugins().machine_styles["compact"]
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> netlist = style.build(hk.MachineJob(hk.Program.parse("inc a"), rules, {"a": 0}))
        >>> netlist.inputs, style.part_for("a") in netlist.parts
        ({'start': 'B'}, True)
    """

    name: str
    build: Callable[[MachineJob], Netlist] = attrs.field(repr=False)
    summary: str = ""
    register_part: str = "{}"
    rewire: Callable[[MachineJob], Iterable[Netlist]] | None = attrs.field(default=None, repr=False)

    def part_for(self, register: str) -> str:
        """Return the name of the part that holds a register."""
        return self.register_part.replace("{}", register)
