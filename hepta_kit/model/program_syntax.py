"""Reading the text of a register program, in words (`inc a`) or with arrows (`R1+ -> L0`)."""

import re
import unicodedata
from typing import NamedTuple

from hepta_kit.errors import InputError, Location, Problem, shorten, unknown
from hepta_kit.limits import MAX_INSTRUCTIONS

_REGISTER = r"(?P<register>\w+)"
_LABEL_DEFINITION = re.compile(r"\s*(\w+(?=\s*:)|[0-9]+(?=[.)]))\s*[:.)]")
_ARROW = r"\s*(?:-{1,2}>|=>|[→⟶⇒↦])\s*"
_FORMS = [
    (operation, re.compile(form, re.IGNORECASE))
    for operation, form in (
        ("inc", rf"inc\s+{_REGISTER}"),
        ("dec", rf"dec\s+{_REGISTER}[\s,]+else\s+(?:goto\s+)?(?P<jump>\w+)"),
        ("goto", r"goto\s+(?P<jump>\w+)"),
        ("halt", "halt"),
        ("inc", rf"inc\s*\(\s*{_REGISTER}\s*\)"),
        ("dec", rf"jzdec\s*\(\s*{_REGISTER}\s*,\s*(?P<jump>\w+)\s*\)"),
        ("inc", rf"{_REGISTER}\s*\^?[+⁺]{_ARROW}(?P<onward>\w+)"),
        ("dec", rf"{_REGISTER}\s*\^?[-−–⁻]{_ARROW}(?P<onward>\w+)\s*,\s*(?P<jump>\w+)"),
    )
]
_EXAMPLES = {"inc": "inc a", "dec": "dec a else done", "goto": "goto loop", "halt": "halt"}
# Editors do not start a line at a form feed and the like, though str.splitlines does.
_NEWLINE = re.compile(r"\r\n|\r|\n")


class Instruction(NamedTuple):
    """One instruction. `jump` is the index that a `goto` goes to, or a `dec` that finds zero."""

    operation: str
    register: str
    jump: int
    line: int


class _Statement(NamedTuple):
    """An instruction as it is written. `jump` is a label, and so is an arrow's `onward`."""

    operation: str
    line: int
    register: str = ""
    jump: str = ""
    onward: str = ""


def folded(name: str) -> str:
    """Return the form in which names are compared, so that `R₁`, `R1` and `r1` are one."""
    return unicodedata.normalize("NFKC", name).casefold()


def require_few_enough(count: int, where: Location | None = None) -> None:
    """Raise `InputError` if a program may not have so many instructions."""
    if count > MAX_INSTRUCTIONS:
        raise InputError(f"the limit is {MAX_INSTRUCTIONS} instructions", where)


def parse_instructions(text: str, file: str) -> tuple[Instruction, ...]:
    """Read a program's text. `InputError` lists all that is wrong, by the lines of `file`."""
    parser = _Parser(file)
    for number, line in enumerate(_NEWLINE.split(text), start=1):
        parser.take(line, number)
    return parser.finish()


def _statement(code: str, line: int) -> _Statement | None:
    for operation, form in _FORMS:
        if match := form.fullmatch(code.strip()):
            return _Statement(operation, line, **match.groupdict())
    return None


def _split_labels(code: str) -> tuple[list[str], str]:
    labels = []
    start = 0
    while definition := _LABEL_DEFINITION.match(code, start):
        labels.append(definition[1])
        start = definition.end()
    return labels, code[start:].strip()


def _why_not_understood(code: str) -> str:
    operation = re.split(r"(?<=\w)\(|\s", code)[0].lower()
    if operation in _EXAMPLES:
        return f"expected the form {_EXAMPLES[operation]!r}, got {shorten(code)!r}"
    if operation == "jzdec":
        return f"expected the form 'JZDEC(a, done)', got {shorten(code)!r}"
    if re.search("[>→⟶⇒↦]", code):
        return f"expected the form 'R1+ -> L1' or 'R1- -> L1, L2', got {shorten(code)!r}"
    return unknown("instruction", operation, _EXAMPLES)


class _Parser:
    """Reads a program line by line. Labels are resolved at the end, as a jump may go forwards."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._statements: list[_Statement] = []
        self._statement_of_label: dict[str, int] = {}
        self._complaints: list[tuple[int, str]] = []

    def take(self, line: str, number: int) -> None:
        code, *comments = re.split("#|//", line)[0].split(";")
        labels, code = _split_labels(code)
        for label in labels:
            if folded(label) in self._statement_of_label:
                self._complaints.append((number, f"the label {shorten(label)!r} is used twice"))
            self._statement_of_label[folded(label)] = len(self._statements)
        if statement := _statement(code, number):
            self._statements.append(statement)
            require_few_enough(len(self._statements), Location(self._file, number))
            if comments:
                self._check_comment(comments[0], statement)
        elif code:
            self._complaints.append((number, _why_not_understood(code)))

    def _check_comment(self, comment: str, before: _Statement) -> None:
        """Refuse `inc a; inc b`, whose second half would be lost if it were taken for a comment."""
        labels, code = _split_labels(comment)
        runs_on = before.register and not before.onward
        if (labels or runs_on) and _statement(code, before.line):
            message = (
                f"';' starts a comment, but {shorten(code)!r} reads as an instruction; "
                "give it a line of its own, or start the comment with '#'"
            )
            self._complaints.append((before.line, message))

    def finish(self) -> tuple[Instruction, ...]:
        instructions = self._instructions()
        if self._complaints:
            by_line = sorted(dict.fromkeys(self._complaints), key=lambda complaint: complaint[0])
            raise InputError(Problem(text, Location(self._file, line)) for line, text in by_line)
        if not instructions:
            raise InputError("has no instructions", Location(self._file))
        return instructions

    def _instructions(self) -> tuple[Instruction, ...]:
        """Resolve the labels, and add a `goto` after each arrow that skips the next statement."""
        first_spelling: dict[str, str] = {}
        unresolved: list[tuple[str, str, int | None, int]] = []
        starts = []
        for index, (operation, line, typed, jump, onward) in enumerate(self._statements):
            starts.append(len(unresolved))
            register = first_spelling.setdefault(folded(typed), typed)
            unresolved.append((operation, register, self._find(jump, line), line))
            target = self._find(onward, line)
            if target not in (None, index + 1):
                unresolved.append(("goto", "", target, line))
        starts.append(len(unresolved))
        return tuple(
            Instruction(operation, register, 0 if target is None else starts[target], line)
            for operation, register, target, line in unresolved
        )

    def _find(self, label: str, line: int) -> int | None:
        """Return the index of a label's statement. Unless it is defined, `halt` is the end."""
        if folded(label) in self._statement_of_label:
            return self._statement_of_label[folded(label)]
        if folded(label) == "halt":
            return len(self._statements)
        if label:
            self._complaints.append((line, unknown("label", label, self._statement_of_label)))
        return None
