"""The commands and environments that only set or decorate text, and what they print."""

import re
from functools import cache

from .tokenising import Kind, Token, TokenStream


def _each(names: str, value: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), value)


# A signature has a character for each argument that prints no text: `{` is a mandatory one, `[`
# and `(` are optional ones, and `*` is a star. Arguments after those are ordinary text.
# \ligne and \ftt are Margenstern's, and a table cut from his papers comes without them.
_SIGNATURES = {
    "": """
        textbf textit texttt textsf textrm textsc textsl textup textmd textnormal text emph
        mathbf mathit mathtt mathsf mathrm mathcal mathbb boldsymbol bm ensuremath underline uline
        hl bf it tt sf rm sc sl em bfseries itshape ttfamily sffamily rmfamily scshape slshape
        upshape mdseries normalfont boldmath tiny scriptsize footnotesize small normalsize large
        Large LARGE huge displaystyle textstyle scriptstyle mbox fbox boxed rlap llap centering
        raggedright raggedleft arraybackslash strut relax protect noindent xspace ignorespaces
        unskip nobreak left right hline endhead endfirsthead endfoot endlastfoot newpage clearpage
        smallskip medskip bigskip morecmidrules omit ! / - centerline leftline rightline
        leavevmode makeatletter makeatother vline vfill Huge FloatBarrier tableofcontents
        afterpage ligne ftt
    """,
    "[": """
        toprule midrule bottomrule addlinespace hdashline pagebreak nopagebreak makecell thead
        shortstack
    """,
    "{": """
        cline hhline noalign label phantom hphantom vphantom stepcounter refstepcounter tnote
        scalebox index Xhline rowfont adjustbox extracolsep addvspace tbl pagestyle thispagestyle
    """,
    "[{": "color textcolor colorbox rowcolor cellcolor arrayrulecolor footnote raisebox rotatebox",
    "*{": "vspace",
    "*[{": "caption subcaptionbox captionsetup",
    "[{[[": "columncolor",
    "[[": "makebox framebox subfloat subfigure subtable",
    "[[[{": "parbox",
    "[({": "cmidrule",
    "{{": "setlength addtolength setcounter fcolorbox resizebox",
    "[{{": "rule",
    "*[{{{": "rowcolors",
    "{{{": "specialrule",
}
SILENT = {name: signature for signature, names in _SIGNATURES.items() for name in names.split()}

SYMBOLS = {
    **_each("quad qquad enspace thinspace space hfill hfil hss newline par", " "),
    **dict.fromkeys(",;: \n\t", " "),
    **_each("to rightarrow longrightarrow mapsto longmapsto textrightarrow", " → "),
    **_each("Rightarrow Longrightarrow implies", " ⇒ "),
    **_each("dots ldots cdots vdots ddots", "…"),
    **_each("dagger dag textdagger ddagger ddag textdaggerdbl", "†"),
    **_each("ast star textasteriskcentered", "*"),
    **_each("mid vert textbar", "|"),
    **{character: character for character in "{}#%&_$"},
    "colon": ":",
    "prime": "'",
    "textendash": "–",
    "textemdash": "—",
    "textgreater": ">",
    "textless": "<",
    "textquotedbl": '"',
    "textquotesingle": "'",
    "textnumero": "№",
}

# The environments that have rows and columns, with the signatures of their arguments.
TABLES = {
    **_each("tabular array longtable tabu longtabu tblr longtblr", "[{"),
    **_each("supertabular xtabular alignat alignat*", "{"),
    **_each("tabular* tabularx tabulary xltabular supertabular*", "[{[{"),
    **_each("NiceTabular NiceArray", "[{["),
    **_each("align align* aligned eqnarray eqnarray* matrix pmatrix halign", ""),
}

# The other tables are typeset once to be measured, and then again.
TABLES_SET_ONCE = ("tabular", "tabular*", "array", "longtable", "halign")
# The environments that print their contents as they are, besides tables and those such as `small`.
_WRAPPERS = """
    document table figure center flushleft flushright minipage subtable subfigure sidewaystable
    wraptable landscape multicols adjustbox threeparttable tablenotes quote quotation abstract
    itemize enumerate description appendix appendices frame columns column block tcolorbox framed
    mdframed spacing singlespace samepage adjustwidth equation displaymath math gather subequations
    sideways turn rotate wrapfigure varwidth ruledtabular otherlanguage CJK
    theorem lemma proposition definition example remark proof
""".split()  # noqa: SIM905

_TAKE_A_LENGTH = _each(
    "vskip kern hbox vbox vtop raise lower vrule hrule hsize leftskip parindent baselineskip", ""
) | {"hskip": " "}
_PART_OF_A_LENGTH = re.compile(
    r"[-+.=]|[0-9]+|(to|width|height)?[0-9]*(pt|em|ex|mm|cm|in|mu)|(to|width|height)[0-9]*"
)


def is_plain_environment(name: str) -> bool:
    """Say whether an environment is known to print its contents."""
    return name in TABLES or name in SILENT or name.rstrip("*") in _WRAPPERS


def is_plain_command(name: str) -> bool:
    """Say whether a command is known to define nothing and hide nothing, as `\\cite` is."""
    return name in SILENT or name in SYMBOLS or name in _TAKE_A_LENGTH or name in _text_commands()


@cache
def _text_commands() -> frozenset[str]:
    """Return the symbols, accents, headings and references that pylatexenc can turn into text."""
    from pylatexenc.latex2text import get_default_latex_context_db

    return frozenset(spec.macroname for spec in get_default_latex_context_db().iter_macro_specs())


def print_command(name: str, stream: TokenStream) -> tuple[str, list[list[Token]]] | None:
    """Return what a command prints and the arguments that it does not, or None if it is unknown."""
    if name in SYMBOLS:
        return SYMBOLS[name], []
    if name in SILENT:
        return "", take_arguments(SILENT[name], stream)
    if name == "hspace":
        return " ", take_arguments("*{", stream)
    if name in _TAKE_A_LENGTH:
        skip_length(stream)
        return _TAKE_A_LENGTH[name], []
    return None


def take_arguments(signature: str, stream: TokenStream) -> list[list[Token]]:
    """Take the arguments of a signature from the stream. One that is left out is empty."""
    arguments = []
    for kind in signature:
        if kind == "*":
            stream.skip_text("*")
        elif kind == "{":
            arguments.append(stream.argument())
        else:
            arguments.append(stream.optional_argument("[]" if kind == "[" else "()") or [])
    return arguments


def skip_row_spacing(stream: TokenStream) -> None:
    """Take the `*` and the `[2pt]` that may follow the end of a row."""
    following = stream.peek()
    if following and following.is_text("*"):
        stream.pop()
    tokens = (token for token in stream.ahead() if token.kind is not Kind.SPACE)
    bracket = next(tokens, None)
    inside = next(tokens, None)
    # The next row may start with a set of states, such as [BG].
    if bracket and bracket.is_text("[") and inside and _starts_a_length(inside):
        stream.optional_argument()


def _starts_a_length(token: Token) -> bool:
    return token.kind is Kind.COMMAND or bool(_PART_OF_A_LENGTH.fullmatch(token.text))


def skip_length(stream: TokenStream) -> None:
    """Take a length as plain TeX writes it, if there is one: `2.5pt`, `to 15pt` or `to\\hsize`."""
    for count, token in enumerate(stream.ahead(), start=1):
        part = _PART_OF_A_LENGTH.fullmatch(token.text) if token.kind is Kind.TEXT else None
        if token.is_command("hsize", "linewidth", "textwidth", "columnwidth") or (part and part[2]):
            stream.take(count)
            return
        if not part and token.kind is not Kind.SPACE:
            return
