"""Users' text as LaTeX that prints it and does nothing else. The result is plain ASCII."""

import re
import unicodedata

from hepta_kit import InputError

_LONGEST_LABEL = 1_000
_LONGEST_TEXT = 100_000
# A longer word may be broken anywhere, or else it could run off the page.
_LONGEST_WORD = 40
_PIECE_OF_A_WORD = 5
# TeX reads 200,000 characters of a line at most, and one character may become 25.
_WORDS_PER_LINE = 150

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
    "∞": r"\infty", "²": "^2", "³": "^3", "†": r"\dagger", "‡": r"\ddagger",
    "µ": r"\mu",
}  # fmt: skip
_MATH |= {digit: f"_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")}
# In the order of Unicode, which has no capital for the final sigma. Single letters look Latin.
_GREEK_SMALL = r"""
    \alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu
    \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega
"""
_GREEK_CAPITAL = r"""
    A B \Gamma \Delta E Z H \Theta I K \Lambda M
    N \Xi O \Pi P - \Sigma T \Upsilon \Phi X \Psi \Omega
"""
_MATH |= {chr(code): name for code, name in enumerate(_GREEK_SMALL.split(), ord("α"))}
_MATH |= {chr(code): name for code, name in enumerate(_GREEK_CAPITAL.split(), ord("Α"))}

# Unicode's combining accents, and LaTeX's commands for them.
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0323": "d",
    "\u0327": "c", "\u0328": "k",
}  # fmt: skip

# Two hyphens or two commas in a row would be joined into a dash or a quotation mark.
_LIGATURE = re.compile(r"([-,])(?=\1)")
# Within a word, a straight quote can only be an apostrophe, which print curls.
_APOSTROPHE = re.compile(r"(?<=[a-z])'(?=[a-z])")


def escape(text: str) -> str:
    """Running text, as one paragraph."""
    _require_at_most(_LONGEST_TEXT, text, "a text")
    words = _APOSTROPHE.sub("’", unicodedata.normalize("NFC", text)).split()
    lines = []
    for start in range(0, len(words), _WORDS_PER_LINE):
        lines.append(" ".join(map(_word, words[start : start + _WORDS_PER_LINE])))
    return "\n".join(lines)


def escape_label(text: str) -> str:
    """A title or a label, which cannot go on to another page and so must be short."""
    _require_at_most(_LONGEST_LABEL, text, "a title or a label")
    return escape(text)


def _require_at_most(limit: int, text: str, what: str) -> None:
    if len(text) > limit:
        raise InputError(
            f"in LaTeX, {what} has {limit:,} characters at most, "
            f"and the one that starts {text[:30]!r} has {len(text):,}"
        )


def _word(word: str) -> str:
    if len(word) > _LONGEST_WORD:
        pieces = re.findall(f".{{1,{_PIECE_OF_A_WORD}}}", word)
        return "\\hspace{0pt plus 1pt}%\n".join(map(_word, pieces))
    return _LIGATURE.sub(r"\1{}", "".join(map(_character, word)))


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
