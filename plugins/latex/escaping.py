"""Users' text as LaTeX that prints it and does nothing else. The result is plain ASCII."""

import re
import unicodedata

_COMMANDS = {
    "\\": "textbackslash", "^": "textasciicircum", "~": "textasciitilde", "<": "textless",
    ">": "textgreater", "|": "textbar", '"': "textquotedbl", "'": "textquotesingle",
    "`": "textasciigrave", "–": "textendash", "—": "textemdash", "‘": "textquoteleft",
    "’": "textquoteright", "“": "textquotedblleft", "”": "textquotedblright", "…": "dots",
    "ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L",
    "ı": "i", "ð": "dh", "Ð": "DH", "þ": "th", "Þ": "TH", "đ": "dj", "Đ": "DJ", "§": "S",
    "«": "guillemotleft", "»": "guillemotright", "¡": "textexclamdown", "¿": "textquestiondown",
    "£": "pounds", "€": "texteuro", "°": "textdegree", "©": "textcopyright",
}  # fmt: skip
_MATH = {
    "→": r"\rightarrow", "←": r"\leftarrow", "↔": r"\leftrightarrow", "⇒": r"\Rightarrow",
    "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "−": "-", "×": r"\times", "±": r"\pm", "·": r"\cdot",
    "∞": r"\infty", "²": "^2", "³": "^3", "†": r"\dagger", "µ": r"\mu",
}  # fmt: skip
_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu"
_GREEK += " nu xi o pi rho varsigma sigma tau upsilon varphi chi psi omega"
_GREEK_CAPITALS = (
    "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P - Sigma T Upsilon Phi X Psi Omega"
)
_MATH |= {
    chr(start + index): "\\" * (len(name) > 1) + name
    for start, names in ((ord("α"), _GREEK), (ord("Α"), _GREEK_CAPITALS))
    for index, name in enumerate(names.split())
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        "`'^~=u.\"rHvdck",
        strict=True,
    )
)


def _character(character: str) -> str:
    if character in "&%$#_{}":
        return "\\" + character
    if character in _COMMANDS:
        return f"\\{_COMMANDS[character]}{{}}"
    if character in _MATH:
        return f"\\ensuremath{{{_MATH[character]}}}"
    # A bracket or a star right after a command would be taken for its argument.
    if character in "[]*":
        return f"{{{character}}}"
    if character.isascii() and character.isprintable():
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            base = f"\\{_ACCENTS[mark]}{{{base}}}"
        return base
    # pdflatex has no glyph for it, and dropping it would hide that.
    return f"{{[}}U+{ord(character):04X}{{]}}"


def escape(text: str) -> str:
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    return re.sub(r"([-,])(?=\1)", r"\1{}", "".join(map(_character, text)))
