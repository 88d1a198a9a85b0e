"""Rule tables in Golly's syntax. Golly numbers the states, and its state 0 is quiescent."""

import re
from collections.abc import Iterable

from hepta_kit import Declarations, ExportJob, InputError, RuleTable, State, Symmetry

SYMMETRIES = {
    Symmetry.ROTATION: "rotate7",
    Symmetry.REFLECTION: "rotate7reflect",
    Symmetry.PERMUTATION: "permute",
    Symmetry.NONE: "none",
}
MOORE_NOTE = "hepta-kit: sides 1 to 7 are N, NE, E, SE, S, SW, W; NW is ignored"
_MAX_MOORE_ROWS = 2_000_000


def _table(job: ExportJob) -> RuleTable:
    assert isinstance(job.subject, RuleTable)
    # In Golly the first match wins, which would hide a conflict.
    job.subject.require_consistent()
    return job.subject


def _numbered(rules: RuleTable) -> list[State]:
    return [rules.states[letter] for letter in rules.states.quiescent + rules.states.active]


def _rows(rules: RuleTable, expanded: bool) -> Iterable[str]:
    index = {state.letter: str(number) for number, state in enumerate(_numbered(rules))}
    for rule in map(rules.minimal_rule, rules.by_neighbourhood.values()):
        for word in rules.symmetry.images(rule.neighbours) if expanded else [rule.neighbours]:
            inputs = ",".join(index[letter] for letter in rule.state + word) + ",any" * expanded
            yield f"{inputs},{index[rule.next_state]} # rule {rule.number}" + " (added)" * bool(
                rule.reason
            )


def _file(job: ExportJob, about: list[str], table: Iterable[str]) -> str:
    rules = _table(job)
    states = list(enumerate(_numbered(rules)))
    # Golly looks for a rule in the file of the same name.
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", job.name)
    credits = (" ".join(text.split()) for text in (job.rules.title, job.rules.source) if text)
    lines = [
        f"@RULE {name}",
        "",
        *(f"# {line}" for line in (*credits, *about)),
        "",
        "@TABLE",
        *(f"# {line}" for line in Declarations.lines(rules)),
        f"n_states:{max(len(states), 2)}",
        *table,
        "",
        "@COLORS",
        *(f"{n} {' '.join(map(str, bytes.fromhex(state.colour[1:])))}" for n, state in states),
        "",
        "@NAMES",
        *(" ".join(f"{n} {state.letter} {state.name}".split()) for n, state in states),
    ]
    return "\n".join(lines) + "\n"


def heptagrid(job: ExportJob) -> str:
    rules = _table(job)
    about = [
        "Each row is a cell, its seven neighbours counter-clockwise, and its next state.",
        "Golly has no such neighbourhood and cannot load this file; golly-moore writes one it can.",
    ]
    header = ["neighborhood:heptagrid", f"symmetries:{SYMMETRIES[rules.symmetry]}"]
    return _file(job, about, [*header, *_rows(rules, expanded=False)])


def moore(job: ExportJob) -> str:
    rules = _table(job)
    count = sum(rules.symmetry.image_count(r.neighbours) for r in rules.by_neighbourhood.values())
    if count > _MAX_MOORE_ROWS:
        raise InputError(
            f"with its symmetry written out, the table has {count:,} rows; "
            f"the limit is {_MAX_MOORE_ROWS:,}"
        )
    about = [
        MOORE_NOTE,
        "This lets Golly confirm each transition. Its square grid cannot run a heptagrid pattern.",
        "In Golly, a cell that matches no row keeps its state.",
    ]
    anything = ",".join(map(str, range(max(len(rules.states), 2))))
    header = ["neighborhood:Moore", "symmetries:none", f"var any={{{anything}}}"]
    return _file(job, about, [*header, *_rows(rules, expanded=True)])
