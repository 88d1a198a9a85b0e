"""Rule tables in LaTeX source: any command or table row that holds a number and a rule."""

import re
from collections.abc import Iterator

import attrs

from hepta_kit import Declarations, Draft, Group, ImportJob, Location, Problem, Row

_FIELD = r"\s*(?:\{[^{}]*\}|[^\s{}\\])"
_NUMBERED_COMMAND = re.compile(
    rf"\\([A-Za-z]+)\s*\{{\s*([0-9]{{1,9}})\s*\}}({_FIELD}\s*\{{[^{{}}]*\}}{_FIELD})", re.IGNORECASE
)
_TABLE_ROW = re.compile(
    r"(?:^|&)\s*(?:([0-9]{1,9})\s*&)?(\s*\w\s*[-& ]\s*\w{5,9}\s*[:& ]\s*\w)\s*(?=&|$)"
)
_OWN_HEADING = re.compile(r"\\hepta(sub)?group\{(.*)\}\s*$")
_PAPER_HEADING = re.compile(r"\\ligne\{\\hfill\s*(\\ftt)?(.*)\\hfill\}\s*$")
_WELL_FORMED = re.compile(r"\W*\w\W+\w{7}\W+\w\W*")
_SYMBOLS = {r"\rightarrow": "→", r"\textgreater": ">", r"\textless": "<", r"\textquotedbl": '"'}


def recognises(job: ImportJob) -> bool:
    return job.file.lower().endswith(".tex") or bool(
        re.search(r"\\(documentclass|begin\{|heptarule|tttregle)", job.text)
    )


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _plain(source: str) -> str:
    """A heading without its markup. The paper writes each state as a command, such as \\BB."""
    source = re.sub(r"\\([A-Z])\1\b", r"\1", source)
    source = re.sub(r"\\[A-Za-z]+", lambda command: _SYMBOLS.get(command[0], ""), source)
    return " ".join(re.sub(r"\\(.)|[{}$]", r"\1", source).split())


def _candidates(line: str) -> Iterator[tuple[str, int, str, int]]:
    """Each command's name (none for a table row), number, rule, and the rule's offset."""
    for match in _NUMBERED_COMMAND.finditer(line):
        yield match[1].lower(), int(match[2]), re.sub("[{}]", " ", match[3]), match.start(3)
    if "&" in line:
        bare = re.sub(r"\\[A-Za-z]+|\\\\|[{}$]", _blank, line)
        for match in _TABLE_ROW.finditer(bare):
            yield "", int(match[1] or 0), match[2].replace("&", " "), match.start(2)


def read(job: ImportJob) -> Draft:
    declarations, group = Declarations(), Group()
    found: list[tuple[str, Row]] = []
    commands: list[tuple[str, Location]] = []
    pending: list[re.Match[str]] = []
    for number, whole in enumerate(job.text.split("\n"), 1):
        line, *comment = re.split(r"(?<!\\)%", whole, maxsplit=1)
        if comment and not line.strip():
            declarations.take(comment[0], Location(job.file, number))
            continue
        rows = list(_candidates(line))
        if not rows:
            heading = _OWN_HEADING.match(line) or _PAPER_HEADING.match(line)
            # Only the headings just above a rule are the table's.
            pending = (
                [*pending, heading] if heading else pending if line.startswith("\\par") else []
            )
            if "#" not in line:
                commands += [
                    (name.lower(), Location(job.file, number))
                    for name in re.findall(r"\\([A-Za-z]+)\s*\{\s*[0-9]", line)
                ]
            continue
        group, pending = _regrouped(group, pending), []
        for name, rule_number, text, offset in rows:
            reason = "marked as an addition in the imported table" if r"\dagger" in line else ""
            where = Location(job.file, number, offset + 1)
            found.append((name, Row(text, where, rule_number, group, reason)))
    # A command is a rule's if it holds a well-formed rule at least once.
    names = {name for name, row in found if _WELL_FORMED.fullmatch(row.text)} | {
        "heptarule",
        "tttregle",
    }
    problems = [
        Problem(f"\\{name} needs a number, a state, {{neighbours}} and a next state", where)
        for name, where in commands
        if name in names
    ]
    draft = declarations.draft([row for name, row in found if name in names])
    return attrs.evolve(draft, problems=[*draft.problems, *problems])


def _regrouped(group: Group, headings: list[re.Match[str]]) -> Group:
    titles = [_plain(heading[2]) for heading in headings if not heading[1]]
    subtitles = [_plain(heading[2]) for heading in headings if heading[1]]
    if not headings:
        return group
    title, subtitle = titles[-1] if titles else group.title, " ".join(subtitles)
    return Group(title.removesuffix(", cont."), subtitle.removesuffix(", cont."))
