"""The LaTeX importer reads what pdflatex prints, or refuses by name what it does not follow."""

import random
import re
import subprocess
from pathlib import Path

import pytest

import hepta_kit as hk
from support import need, write

ROW = "1 & W & WWWWWWB & \\front \\\\\n"
FRONT = "\\def\\front{B}\n"


def tabular(rows, columns="llll", name="tabular"):
    return f"\\begin{{{name}}}{{{columns}}}\n{rows}\\end{{{name}}}\n"


def read(text):
    imported = hk.import_rules(write("t.tex", text), states="WBGY", symmetry="none")
    return list(map(str, imported.rules))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("\\def\\colour{B}\\edef\\front{\\colour}\\def\\colour{Y}" + tabular(ROW), "\\edef"),
        (FRONT + "\\pgfmathsetmacro{\\front}{1}" + tabular(ROW), "\\pgfmathsetmacro"),
        (FRONT + "\\advancestate\\front\n" + tabular(ROW), "\\advancestate"),
        (FRONT + "\\store{front}{G}" + tabular(ROW), "\\store"),
        (FRONT + "$\\store{\\front}{G}$" + tabular(ROW), "\\store"),
        (FRONT + "\\csdef{front}{G}" + tabular(ROW), "\\csdef"),
        (FRONT + "\\g@addto@macro\\front{G}" + tabular(ROW), "\\g@addto@macro"),
        (FRONT + "\\expandafter\\def\\csname fr\\x\\endcsname{G}" + tabular(ROW), "\\csname"),
        (FRONT + "\\AtBeginDocument{\\def\\front{G}}" + tabular(ROW), "\\AtBeginDocument"),
        (FRONT + "\\ifnum1>2 \\def\\front{G}\\fi" + tabular(ROW), "\\ifnum"),
        (FRONT + "\\ifdraft\\def\\front{G}\\fi" + tabular(ROW), "\\ifdraft"),
        (FRONT + "\\ifnum1>2 \\endinput\\fi" + tabular(ROW), "\\ifnum"),
        (FRONT + "\\foreach \\n/\\front in {1/G} {" + tabular(ROW) + "}", "\\foreach"),
        (FRONT + "\\setbox0=\\hbox{" + tabular(ROW) + "}", "\\setbox"),
        (FRONT + "\\ifthenelse{\\x}\n{}\n{" + tabular(ROW) + "}", "\\ifthenelse"),
        (FRONT + "\\begin{old}" + tabular(ROW) + "\\end{old}", "\\begin{old}"),
        (FRONT + "\\catcode`\\W=9 " + tabular(ROW), "\\catcode"),
        (FRONT + "\\newcommand{\\front}{G}" + tabular(ROW), "a second \\newcommand"),
        (FRONT + tabular(ROW, "ll>{G}ll"), "the >{...} of a column"),
        (FRONT + tabular(ROW, "lll>{\\def\\front{G}}l"), "the >{...} of a column"),
        (FRONT + "\\newcolumntype{N}{l@{G}}" + tabular(ROW, "llNl"), "the @{...} of a column"),
        (FRONT + tabular(ROW + "\\gdef\\front{G}", "9cm}{lllX", "tabularx"), "a global definition"),
        (FRONT + "\\if0\\draft\\def\\front{G}\\fi" + tabular(ROW), "\\if"),
        (
            "\\newrobustcmd\\set{\\def\\front{G}}" + FRONT + "\\set\n" + tabular(ROW),
            "\\newrobustcmd",
        ),
        (FRONT + "\\ifdraft{}\\else\\def\\front{G}\\fi" + tabular(ROW), "\\else"),
        ("\\halign{#&G#&#\\cr W&WWWWWWB&B\\cr}", "the template of \\halign"),
        (FRONT + "$\\gappto\\front{G}$" + tabular(ROW), "\\gappto"),
        (FRONT + tabular(ROW, "cell{1}{4}={r=2}{c}", "tblr"), "the key r"),
        (FRONT + "\\def\\cols{ll>{G}ll}" + tabular(ROW, "\\cols"), "the >{...}"),
        (FRONT + "\\newrobustcmd\\x[1]{\\def#1{G}}\n\\x\\front\n" + tabular(ROW), "\\x"),
        ("\\edef\\x{\\y}\\ifnum1>2 \\def\\x{}\\fi" + tabular("W & WWWWWWB & B\\x"), "\\ifnum"),
        (tabular("W & WWWWWWB \\ifdraft &\\fi B"), "\\ifdraft"),
        (tabular("W & WWWWWWB & B \\ifdraft\\\\ \\fi"), "\\ifdraft"),
        (FRONT + "\\StrLeft{GB}{1}[\\front]" + tabular(ROW), "\\StrLeft"),
        ("\\only<2>{}\\hide{" + tabular("WWWWWWWB & B") + "}", "\\hide"),
        ("\\def\\r#1#2#3{#1 #2 \\swap#3}\\r{W}{WWWWWWB}{B}", "\\swap"),
        (tabular("W & WWWWWWB & \\multirow{1.5}{*}{B}"), "\\multirow{1.5}"),
        ("\\def\\r#1#2#3{#1 #2 \\swap{#3}}\\r{W}{WWWWWWB}{B}", "\\swap"),
        ("\\def\\r#1x#2{#1 & #2}" + tabular("W & \\r WWWWWWB x B"), "\\def"),
        ("\\NewDocumentCommand\\r{o m m m}{}" + tabular("\\r{W}{WWWWWWB}{B}"), "\\NewDocument"),
        (
            "\\newif\\ifall\\setboolean{all}{true}" + tabular("\\ifall W & WWWWWWB & B\\fi"),
            "\\setboolean",
        ),
    ],
)
def test_a_rule_that_depends_on_anything_else_is_refused_by_name(text, name):
    with pytest.raises(hk.InputError, match=rf"t.tex:\d: this row depends on .*{re.escape(name)}"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "\\def\\front{G}" + tabular("\\noalign{\\gdef\\front{B}}" + ROW),
        "\\edef\\front{B}\\edef\\title{\\today}\\title" + tabular(ROW),
        FRONT + tabular("\\def\\front{G}" + ROW),
        FRONT + "$S \\coloneqq \\bigl\\{\\front\\bigr\\}, x \\ne \\front$" + tabular(ROW),
        FRONT + "\\definecolor{front}{RGB}{0,0,200}\\newcounter{front}" + tabular(ROW),
        FRONT + "\\catcode`\\@=11 \\if0\n\\def\\front{G}\\fi" + tabular(ROW),
        FRONT + "$\\binom{\\front}{2}$ \\enquote{\\front}\\sloppy\\def\\x{}" + tabular(ROW),
        FRONT + "\\begin{tikzpicture}\\node[draw]{\\front};\\end{tikzpicture}" + tabular(ROW),
        FRONT + "\\halign to\\hsize{#&#&#&#\\cr\\def\\front{G}" + ROW[:-3] + "\\cr}",
        "\\def\\r#1#2#3{\\vtop{\\hsize=82pt #1 \\raise 2pt\\hbox{#2} #3}}\\r{W}{WWWWWWB}{B}",
        "\\def\\a#1.{\\b#1}\\def\\b#1#2{#2}" + tabular("W & WWWWWWB & \\a{GB}."),
        FRONT + "\\def\\second#1#2#3{#2}\\second{\\gdef\\front{G}}{}{}" + tabular(ROW),
        "\\providecommand{\\bf}{G}" + tabular("W & WWWWWWB & \\bf B"),
        FRONT + tabular(ROW) + "\\hide{" + tabular("B3/S23") + "}",
        FRONT + tabular("no & state & neighbours & next & note\\\\" + ROW[:-3] + "& \\todo{Why?}"),
        FRONT + "$\\def\\front{G}$ \\section{\\front} \\item\\front" + tabular(ROW),
        FRONT + "\\pagestyle{empty}\\resizebox{9cm}{!}{" + tabular(ROW, "l@{:}>{\\bf}lll") + "}",
        FRONT + "\\ifnum1>2 draft\\fi\\begin{table}\\small" + tabular(ROW) + "\\end{table}",
        FRONT + "\\let\\old\\textbf\\def\\textbf#1{\\old{#1}}\\textbf{" + tabular(ROW) + "}",
        "\\foreach \\front in {G} {}" + FRONT + tabular(ROW),
        "\\def\\r#1->#2;{W & #1 & #2}" + tabular("\\r WWWWWWB->B;"),
        "\\def\\r#1#2#3{Rule: a cell #1 among #2 becomes #3.}\\r{W}{WWWWWWB}{B}",
        "\\def\\r#1#2#3{#1 #2 B}\\r{W}{WWWWWWB}{G}",
        tabular("W & WWWWWWB & " + tabular("B\\\\", "c"), "lll"),
    ],
)
def test_what_is_followed_is_read_as_it_is_printed(text):
    assert read(text) == ["W-WWWWWWB:B"]


@pytest.mark.parametrize(
    "rows",
    [
        "state & neighbours & next\\\\ W & WWWWWWB & \\multirow{2}{*}{B}\\\\ W & WWWWWBB & \\\\",
        "W & WWWWWWB & \\\\ W & WWWWWBB & \\multirow{-2}{*}{B}",
        "\\multirow{3}*{W} & WWWWWWB & \\multirow[t]{2}{1cm}{\\bf B}\\\\ & WWWWWBB",
    ],
)
def test_a_multirow_has_its_value_in_every_row(rows):
    assert read(tabular(rows, "lll")) == ["W-WWWWWWB:B", "W-WWWWWBB:B"]


def test_the_rule_set_knows_every_file_that_it_was_read_from():
    write("rows.tex", ROW)
    rules = hk.load_rules(write("t.tex", FRONT + tabular("\\input{rows}")))
    assert [Path(file).name for file in rules.files] == ["t.tex", "rows.tex"]


def test_arguments_may_not_nest_without_end():
    with pytest.raises(hk.InputError, match="nest more than 80 deep"):
        read("\\label{" * 200 + "}" * 200)


PREAMBLE = r"""\documentclass{article}\usepackage{array,tabularx,etoolbox,pgffor,ifthen}
\pagestyle{empty}\pdfpageheight=200cm\textheight=190cm\begin{document}
"""
START = r"""\gdef\one{B}\gdef\two{G}\gdef\three{Y}\newif\ifall\global\allfalse
\def\pick#1#2#3{#2}\def\arule#1#2#3#4{#1 #2 #3 #4}
"""
FOLLOWED = [
    r"\def NAME{STATE}", r"\gdef NAME{STATE}", r"\global\def NAME{STATE}", r"\def\one{\two}",
    r"\renewcommand{NAME}{STATE}", r"\providecommand NAME{STATE}", r"\let\one\three ",
    r"\global\let\two=\three ", r"\edef NAME{STATE}", r"\alltrue ", r"\allfalse ",
    r"\global\alltrue ", r"\long\global\def NAME{STATE}",
]  # fmt: skip
NOT_FOLLOWED = [
    r"\edef\one{\two}", r"\xdef\two{\three}", r"\csdef{one}{STATE}", r"\csgdef{two}{STATE}",
    r"\expandafter\def\csname one\endcsname{STATE}", r"\expandafter\let\expandafter\one\three ",
    r"\ifnum1>2 \def NAME{STATE}\fi ", r"\foreach\n in {1}{\gdef NAME{STATE}}",
    r"\ifthenelse{1=1}{\def NAME{STATE}}{}", r"\letcs\one{three}", r"\setboolean{all}{true}",
    r"\unless\ifall\def NAME{STATE}\fi ", r"\renewrobustcmd NAME{STATE}",
]  # fmt: skip
AROUND_DEFINITIONS = [
    "{TEXT}", r"\begingroup TEXT\endgroup ", "$TEXT{}$", r"\textbf{TEXT}", r"\phantom{TEXT}",
    r"\ifall TEXT\fi ", r"\ifall\else TEXT\fi ", r"\iffalse TEXT\fi ", r"\mbox{TEXT}",
    r"\pick{\gdef\three{W}}{TEXT}{}", r"\def\later{TEXT}\later ", r"\begin{small}TEXT\end{small}",
]  # fmt: skip
AROUND_TABLES = [
    "{TEXT}", r"\begin{center}TEXT\end{center}", r"\iftrue TEXT\fi ", r"\iffalse TEXT\fi ",
    r"\renewenvironment{quote}{\def\two{W}}{\gdef\one{Y}}\begin{quote}TEXT\end{quote}",
]  # fmt: skip


class Document:
    """Random definitions, groups and tables. Half of the documents use only what is followed."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.is_followed = seed % 2 == 0
        self.rule_count = 0
        self.text = START + self.table() + "".join(self.block(2) for _ in range(3))

    def state(self):
        return self.chance.choice(["W", "B", "\\one ", "\\two ", "\\three "])

    def definition(self, depth=2):
        chance = self.chance
        if depth and chance.random() < 0.4:
            inside = self.definition(depth - 1) + self.definition(0)
            around = chance.choice(AROUND_DEFINITIONS)
            if not re.search(r"\$|\\later|\\begin\{", inside):
                return around.replace("TEXT", inside)
        is_followed = self.is_followed or chance.random() < 0.85
        text = chance.choice(FOLLOWED if is_followed else NOT_FOLLOWED)
        name = chance.choice(["\\one", "\\two", "\\three"])
        return text.replace("NAME", name).replace("STATE", chance.choice("WBGY"))

    def cells(self):
        self.rule_count += 1
        unique = f"{self.rule_count:06b}".replace("0", "W").replace("1", "B")
        return [str(self.rule_count), self.state(), unique + self.state(), self.state()]

    def table(self):
        rows = ""
        for _ in range(2):
            if self.chance.random() < 0.3:
                rows += f"\\noalign{{{self.definition(0)}}}"
            rows += " & ".join(
                (self.definition() if self.chance.random() < 0.2 else "") + cell
                for cell in self.cells()
            )
            rows += "\\\\\n"
        if self.is_followed or self.chance.random() < 0.9:
            return tabular(rows)
        return tabular(rows, "9cm}{lllX", "tabularx")

    def block(self, depth):
        text = self.definition() + "\n\n"
        if depth and self.chance.random() < 0.5:
            inside = self.block(depth - 1) + self.block(depth - 1)
            return text + self.chance.choice(AROUND_TABLES).replace("TEXT", inside) + "\n\n"
        if self.chance.random() < 0.3:
            return text + "\\arule{{{}}}{{{}}}{{{}}}{{{}}}\n\n".format(*self.cells())
        return text + self.table() + "\n"


def printed_rules(documents):
    """Typeset all the documents in one run, one to a page, and return the rules of each."""
    pages = "".join(f"\\begingroup {each.text}\\endgroup\\newpage\n" for each in documents)
    write("all.tex", f"{PREAMBLE}{pages}\\end{{document}}")
    command = [need("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-1500:]
    command = [need("pdftotext"), "-raw", "all.pdf", "-"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return [
        [f"{w[0]}-{w[1:-1]}:{w[-1]}" for w in re.findall("[A-Z]+", re.sub(r"\s", "", page))]
        for page in text.split("\f")[:-1]
    ]


@pytest.mark.parametrize(
    "seeds",
    [
        pytest.param(range(150), marks=pytest.mark.slow, id="some"),
        pytest.param(range(150, 1500), marks=pytest.mark.long, id="many"),
    ],
)
def test_generated_documents_are_read_as_pdflatex_prints_them_or_refused(seeds):
    documents = list(map(Document, seeds))
    refusals = []
    for document, printed in zip(documents, printed_rules(documents), strict=True):
        try:
            assert read(PREAMBLE + document.text) == printed, document.text
        except hk.InputError as error:
            refusals.append((document, str(error)))
    assert refusals
    for document, message in refusals:
        assert not document.is_followed, message + document.text
        assert re.search(r"depends on|is not defined here", message), message + document.text
