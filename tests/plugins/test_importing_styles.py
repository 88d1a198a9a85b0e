"""Random tables, written in many styles, are read exactly or refused."""

import csv
import io
import random

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hepta_kit as hk
from support import write

SIDES = [f"n{side}" for side in range(1, 8)]
NAMES = {
    "number": ["number", "No.", "Rule number", "id"],
    "state": ["state", "Self", "centre", "Current state"],
    "neighbours": ["neighbours", "Neighbors", "NEIGHBOURHOOD"],
    "next": ["next", "New state", "result"],
    "note": ["note", "Seen in"],
}
MARKUP = [
    "{}", r"\texttt{{{}}}", "${}$", r"$\mathtt{{{}}}$", r"{{\bf {}}}", r"\textcolor{{red}}{{{}}}",
    r"\multicolumn{{1}}{{c}}{{{}}}", r"\cellcolor[gray]{{0.9}} {}", r"\st{{{}}}", "% why\n  {}",
    r"\({}\)", r"{}\footnote{{see Table 2}}",
]  # fmt: skip
ROW_ENDS = [
    "\\\\\n", "\\\\ ", "\\\\[2pt]\n", "\\\\ \\hline\n", "\\tabularnewline\n", "\\\\*\n",
    "\\\\ % 9 & W & WWWWWWW & B\n", "\\\\\n\\cmidrule(lr){1-2}\n", "\\\\\n\\addlinespace[1ex]\n",
    "\\\\\n\\iffalse 9 & W & WWWWWWW & B \\\\ \\fi\n", "\\\\\n\\multicolumn{3}{c}{More}\\\\\n",
]  # fmt: skip
ENVIRONMENTS = [
    ("tabular", "{r|*{9}{c}}"), ("tabular", "[t]{@{}l@{\\quad}l}"), ("longtable", "[c]{llll}"),
    ("tabularx", "{\\linewidth}{>{\\ttfamily}XXX}"), ("array", "{cccc}"),
]  # fmt: skip


class Table:
    """Random rules as rows of cells, in a random order of columns if there is a header."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.letters = chance.choice(["WB", "WYBGR", "01", "0123", "NCSX"])
        count = chance.randint(2, 8)
        seen = ["".join(chance.choices(self.letters, k=8)) for _ in range(count)]
        self.rules = [(s[0], s[1:], chance.choice(self.letters)) for s in dict.fromkeys(seen)]
        self.roles = ["state", *chance.choice([["neighbours"], SIDES]), "next"]
        if chance.random() < 0.6:
            self.roles.insert(0, "number")
        self.between_neighbours = chance.choice(["", " "])
        self.header = None
        if chance.random() < 0.7:
            self.roles += chance.choice([[], ["note"]])
            chance.shuffle(self.roles)
            self.header = self.names()
        self.rows = [self.cells(number, *rule) for number, rule in enumerate(self.rules, 11)]

    def names(self):
        prefix = self.chance.choice(["n", "N", "neighbour ", "side_"])
        first = self.chance.choice([0, 1])
        names = {side: [f"{prefix}{first + index}"] for index, side in enumerate(SIDES)} | NAMES
        return [self.chance.choice(names[role]) for role in self.roles]

    def cells(self, number, state, neighbours, next_state):
        cells = dict(zip(SIDES, neighbours, strict=True))
        cells |= {"number": str(number), "state": state, "next": next_state}
        cells["neighbours"] = self.between_neighbours.join(neighbours)
        cells["note"] = self.chance.choice(["", "the front", 'a "fork", then;\nrule 3'])
        return [cells[role] for role in self.roles]

    def expected(self):
        return ["{}-{}:{}".format(*rule) for rule in self.rules]

    def read(self, path):
        return hk.import_rules(path, states=self.letters, symmetry="none")


def as_csv(table):
    chance, output = table.chance, io.StringIO()
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(output, delimiter=chance.choice(",;\t|"), quoting=quoting)
    rows = table.rows
    if table.header:
        rows = [table.header, *rows]
        if chance.random() < 0.3:
            rows = [[index - 1 if index else "", *row] for index, row in enumerate(rows)]
    writer.writerows(chance.choice([[], [["Rules of the second try"], []]]) + rows)
    return write("table.csv", output.getvalue())


def as_workbook(table):
    book = openpyxl.Workbook()
    book.active.append(["Collected in the spring"])
    for part in (table.rows[:1], table.rows[1:]):
        sheet = book.create_sheet()
        for row in [table.header or [], *part]:
            sheet.append([int(cell) if cell.isdigit() and len(cell) < 7 else cell for cell in row])
    book.save("table.xlsx")
    return "table.xlsx"


def as_latex(table):
    chance = table.chance
    abreast = chance.choice([1, 1, 2])
    name, arguments = chance.choice(ENVIRONMENTS)
    opening = f"\\begin{{{name}}}{arguments}\n\\toprule\n"
    if table.header:
        opening += " & ".join(table.header * abreast).replace("_", "\\_") + "\\\\ \\midrule\n"
    closing = f"\\bottomrule\\end{{{name}}}\n"
    text = "\\newcommand{\\st}[1]{\\textsf{#1}}\n\\begin{document}\nThe rules follow.\n" + opening
    for start in range(0, len(table.rows), abreast):
        cells = [cell for row in table.rows[start : start + abreast] for cell in row]
        marked = [chance.choice(MARKUP).format(cell) for cell in cells]
        text += chance.choice([" & ", "&", " &\n  "]).join(marked) + chance.choice(ROW_ENDS)
        if chance.random() < 0.2:
            text += closing + "\nThe table goes on.\n\n" + opening
    return write("table.tex", text + closing + "\\end{document}\n9 & W & WWWWWWW & B \\\\\n")


STYLES = [(as_csv, 100), (as_latex, 100), (as_workbook, 15)]


@pytest.mark.parametrize(("style", "examples"), STYLES)
def test_a_table_is_read_exactly(style, examples):
    @settings(max_examples=examples)
    @given(st.integers())
    def check(seed):
        table = Table(seed)
        imported = table.read(style(table))
        assert list(map(str, imported.rules)) == table.expected()
        assert (imported.read, imported.merged) == (len(table.rules), 0)
        if "number" in table.roles:
            assert [rule.number for rule in imported.rules] == [*range(11, 11 + imported.read)]

    check()


@pytest.mark.parametrize("style", [as_csv, as_latex])
@settings(max_examples=100)
@given(seed=st.integers(), junk=st.sampled_from(["", "?!", "W0", "to do", "-1", "B'"]))
def test_a_damaged_cell_is_refused_or_reported_and_changes_no_other_rule(style, seed, junk):
    table = Table(seed)
    victim = table.chance.randrange(len(table.rows))
    parts = [index for index, role in enumerate(table.roles) if role not in ("number", "note")]
    table.rows[victim][table.chance.choice(parts)] = junk
    path = style(table)
    try:
        imported = table.read(path)
    except hk.InputError as error:
        assert error.__cause__ is None
        assert any(problem.location.line for problem in error.problems)
    else:
        others = [rule for index, rule in enumerate(table.expected()) if index != victim]
        assert list(map(str, imported.rules)) == others
        reasons = {line.message for line in imported.skipped_lines}
        assert reasons & {"the rule has no next state", "in a table that holds no rule"}
