"""Rule lists as people type them and spreadsheets save them."""

import csv
import re
from collections.abc import Iterator

import attrs

from hepta_kit import Declarations, Draft, ImportJob, InputError, Location, Row

# A spreadsheet's #N/A or #REF! in the first column must not turn its row into a comment.
_COMMENT = re.compile(r'(?:^[\s"]*|\s)(?:#(?!N/A|[A-Z/0]+[!?])|%|//)')
_WORD = re.compile(r"(?:\[[^\]]*\]|\{[^}]*\}|[\w*?])+")
_LIFE_LIKE = re.compile(r"\W*(B[0-9]*\s*/\s*S[0-9]*)\W*", re.IGNORECASE)
_LEADING_NUMBER = re.compile(
    r"""[\s"',;|(]*(?:rule\s*)?([0-9]{1,9})(?:\.0+)?(?!\w)[.)]?""", re.IGNORECASE
)
_TRAILING_NUMBER = re.compile(r"(?<!\w)([0-9]{1,9})\W*$")
_HEADER_WORD = re.compile(r"neighbou?r|rule|transition|\bn1\b", re.IGNORECASE)
_COLUMN_NAMES = {
    "number": r"#|n|no|nr|num|number|id|index|rule ?(number|no|id|#)",
    "state": r"(current|old|cell)( ?state)?|state|cent(er|re)|from|c",
    "neighbours": r"neighbou?r(s|hood)|(n|neighbou?r|side) ?[1-7]",
    "next": r"(next|new)( ?state)?|result|to|becomes|output",
    "rule": r"rule|transition",
}


def read(job: ImportJob) -> Draft:
    declarations = Declarations()
    lines = list(_content(job, declarations))
    # Whatever comes before the header, or before the first rule if there is none, is a title.
    start = next(
        (i for i, (_, x) in enumerate(lines) if _columns(x) or _resembles_rule(x)), len(lines)
    )
    if lines and start == len(lines):
        example = "Y-WWWBWWY:B or 152 Y WWWBWWY B"
        raise InputError(f"no line is a rule such as {example}", Location(job.file, lines[0][0]))
    notes = [f"took line {number} for a title" for number, _ in lines[:start]][:5]
    rows, layout = [], None
    for number, line in lines[start:]:
        if header := _columns(line):
            layout = header
        else:
            where = Location(job.file, number, 1)
            rows.append((layout and _by_header(line, where, *layout)) or _by_shape(line, where))
    return attrs.evolve(declarations.draft(rows), notes=notes)


def _content(job: ImportJob, declarations: Declarations) -> Iterator[tuple[int, str]]:
    """The numbered lines, without comments, settings, blank rows and ruled lines."""
    for number, line in enumerate(job.text.split("\n"), 1):
        where, comment = Location(job.file, number), _COMMENT.search(line)
        if comment and not _columns(line):
            declarations.take(line[comment.end() :], where)
            line = line[: comment.start()]
        if re.search(r"[\w*?]", line) and not declarations.take(line, where):
            yield number, line


def _length(word: str) -> int:
    """How many places of a rule a word fills."""
    return 7 if word[0] == "{" else len(re.sub(r"\[[^\]]*\]", "*", word))


def _resembles_rule(line: str) -> bool:
    """Whether a line is a rule, if perhaps a mistyped one, and not a title or a header."""
    words = _WORD.findall(line)
    shape = " ".join(str(min(_length(word), 9)) for word in words)
    if _LIFE_LIKE.fullmatch(line) or re.search(r"\b1 [4-9] 1\b|^(\d )?1 \d 1$|(1 ){6}1", shape):
        return True
    compact = [
        word for word in words if _length(word) >= 7 and word in (word.upper(), word.lower())
    ]
    # With few words or repeated letters, a long word is a neighbourhood and not English.
    return any(len(set(word)) <= 4 for word in compact) and len(words) <= 6


def _fields(line: str, separator: str) -> Iterator[str]:
    if separator == " ":
        return iter(line.split())
    try:
        return iter(next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
    except csv.Error:
        return iter([line])


def _columns(line: str) -> tuple[str, list[str]] | None:
    """If the line is a header: its separator, and what each column holds."""
    if not _HEADER_WORD.search(line):
        return None
    separator = max(",;\t|", key=line.count) if re.search("[,;\t|]", line) else " "
    names = (re.sub(r"[\s_.-]+", " ", field).strip().lower() for field in _fields(line, separator))
    roles = [
        next((role for role, pattern in _COLUMN_NAMES.items() if re.fullmatch(pattern, name)), "")
        for name in names
    ]
    if line.lstrip(' "').startswith(("#", "%", "//")) and (
        separator == " " or roles[0] != "number"
    ):
        return None
    if {"state", "neighbours", "next"} <= set(roles):
        numbered = "number" in roles
        return separator, [
            ("" if numbered else "number") if role == "rule" else role for role in roles
        ]
    is_header = roles.count("rule") == 1 and (
        "number" in roles or separator != " " or len(roles) == 1
    )
    return (separator, roles) if is_header else None


def _by_header(line: str, where: Location, separator: str, roles: list[str]) -> Row | None:
    """A row whose columns are out of the usual order, or mixed with others."""
    if re.fullmatch(r"(number )?(rule|state( neighbours)+ next)", " ".join(roles)):
        return None
    cells: dict[str, str] = {}
    for role, field in zip(roles, _fields(line, separator), strict=False):
        cells[role] = cells.get(role, "") + field.strip()
    text = cells.get("rule") or " ".join(
        cells.get(role, "") for role in ("state", "neighbours", "next")
    )
    number = re.fullmatch(r"([0-9]{1,9})(\.0+)?", cells.get("number", ""))
    # The longest field anchors the column of an error.
    anchor = cells.get("rule") or cells.get("neighbours", "")
    column = max(line.find(anchor) - text.find(anchor), 0) + 1
    return Row(text, attrs.evolve(where, column=column), int(number[1]) if number else 0)


def _by_shape(line: str, where: Location) -> Row:
    if life := _LIFE_LIKE.fullmatch(line):
        return Row(life[1], where)
    lengths = [_length(word) for word in _WORD.findall(line)]
    # States can be digits too, so a number is one only if there is a whole rule without it.
    is_bare = lengths in ([9], [8, 1], [1, 8], [1] * 9) or (
        len(lengths) == 3 and lengths[::2] == [1, 1]
    )
    if not is_bare and (leading := _LEADING_NUMBER.match(line)):
        return Row(
            line[leading.end() :], attrs.evolve(where, column=leading.end() + 1), int(leading[1])
        )
    if not is_bare and len(lengths) in (2, 4, 10) and (trailing := _TRAILING_NUMBER.search(line)):
        return Row(line[: trailing.start()], where, int(trailing[1]))
    return Row(line, where)
