"""LaTeX source as tokens, found by pylatexenc, and reading arguments from them as TeX does."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from hepta_kit import ImportJob, InputError, Location


class Kind(Enum):
    """What a token is."""

    TEXT = auto()  # a run of letters and digits, or one other character
    SPACE = auto()
    PARAGRAPH = auto()
    OPEN = auto()
    CLOSE = auto()
    TAB = auto()  # &
    PARAMETER = auto()  # #1
    COMMAND = auto()
    BEGIN = auto()
    END = auto()
    COMMENT = auto()
    VERBATIM = auto()  # one line of it


class Token(NamedTuple):
    """A token and its line. `depth` counts the macros that were expanded to make it."""

    kind: Kind
    text: str
    location: Location
    depth: int = 0

    def is_command(self, *names: str) -> bool:
        return self.kind is Kind.COMMAND and self.text in names

    def is_text(self, text: str) -> bool:
        return self.kind is Kind.TEXT and self.text == text


_VERBATIM_ENVIRONMENTS = {"verbatim", "Verbatim", "lstlisting", "minted", "comment", "filecontents"}
# pylatexenc gives plain text a character at a time, which is slow, so runs of it are taken here.
_PLAIN = re.compile(
    r"(?P<PARAGRAPH>[^\S\n]*\n\s*\n\s*)|(?P<SPACE>\s+|~)|(?P<OPEN>\{)|(?P<CLOSE>\})|(?P<TAB>&)"
    r"|(?P<PARAMETER>#+[1-9])|(?P<TEXT>[^\W_]+|[^\\%])"
)
_VERB_ARGUMENT = re.compile(r"\*?(\S)(.*?)\1")
_KINDS = {
    "macro": Kind.COMMAND,
    "begin_environment": Kind.BEGIN,
    "end_environment": Kind.END,
    "comment": Kind.COMMENT,
}


def tokenise(job: ImportJob) -> Iterator[Token]:
    """The tokens of a file. Math mode makes no difference to a rule, so `\\(` is left out."""
    from pylatexenc.latexwalker import LatexWalker, LatexWalkerEndOfStream

    source = job.text
    walker = LatexWalker(source, tolerant_parsing=True)
    state = walker.make_parsing_state()
    where = Location(job.file, 1)
    kind_by_name: dict[str | None, Kind] = {kind.name: kind for kind in Kind}
    position = 0
    while position < len(source):
        plain = _PLAIN.match(source, position)
        if plain:
            end = plain.end()
            yield Token(kind_by_name[plain.lastgroup], plain[0], where)
        else:
            try:
                found = walker.get_token(position, parsing_state=state)
            except LatexWalkerEndOfStream:
                return
            end = found.pos + found.len
            kind = _KINDS.get(found.tok)
            verb = _VERB_ARGUMENT.match(source, end) if found.arg == "verb" else None
            if kind is Kind.COMMAND and verb:
                end = verb.end()
                yield from (Token(Kind.TEXT, character, where) for character in verb[2])
            elif kind is Kind.BEGIN and found.arg.rstrip("*") in _VERBATIM_ENVIRONMENTS:
                body, end = _verbatim_body(source, end, found.arg)
                for offset, line in enumerate(body.split("\n")):
                    yield Token(Kind.VERBATIM, line, _lines_on(where, offset))
            elif kind:
                yield Token(kind, found.arg, where)
        newlines = source.count("\n", position, end)
        if newlines:
            where = _lines_on(where, newlines)
        position = end


def _lines_on(where: Location, count: int) -> Location:
    return Location(where.file, (where.line or 1) + count)


def _verbatim_body(source: str, start: int, environment: str) -> tuple[str, int]:
    """The text of a verbatim environment, and the position after its end."""
    closing = f"\\end{{{environment}}}"
    end = source.find(closing, start)
    if end < 0:
        return source[start:], len(source)
    return source[start:end], end + len(closing)


class TokenStream:
    """Tokens waiting to be read. What a macro expands to is pushed onto the front."""

    def __init__(self, tokens: Sequence[Token] = ()) -> None:
        self._reversed = list(reversed(tokens))

    def __bool__(self) -> bool:
        return bool(self._reversed)

    def pop(self) -> Token:
        return self._reversed.pop()

    def push(self, tokens: Sequence[Token]) -> None:
        self._reversed += reversed(tokens)

    def peek(self) -> Token | None:
        return self._reversed[-1] if self._reversed else None

    def ahead(self) -> Iterator[Token]:
        """The waiting tokens in order, without taking them."""
        return reversed(self._reversed)

    def drop(self, count: int) -> None:
        del self._reversed[len(self._reversed) - count :]

    def skip_spaces(self) -> None:
        while self._reversed and self._reversed[-1].kind is Kind.SPACE:
            self._reversed.pop()

    def skip_text(self, text: str) -> bool:
        """Take the next token, after any spaces, if it is this text. Says whether it was."""
        for count, token in enumerate(self.ahead(), start=1):
            if token.is_text(text):
                self.drop(count)
                return True
            if token.kind is not Kind.SPACE:
                break
        return False

    def argument(self) -> list[Token]:
        """The next argument: a group without its braces, or else one command or character."""
        self.skip_spaces()
        token = self.peek()
        if token is None or token.kind in (Kind.CLOSE, Kind.TAB, Kind.END):
            return []
        self.pop()
        if token.kind is Kind.OPEN:
            return self._until(Kind.CLOSE, "}", token.location)
        if token.kind is Kind.TEXT and len(token.text) > 1:
            self.push([token._replace(text=token.text[1:])])
            return [token._replace(text=token.text[0])]
        return [token]

    def optional_argument(self, brackets: str = "[]") -> list[Token] | None:
        """What stands between the next brackets, or None if no bracket opens here."""
        token = self.peek()
        if token is None or not self.skip_text(brackets[0]):
            return None
        return self._until(Kind.TEXT, brackets[1], token.location)

    def delimited_argument(self, delimiter: Token) -> list[Token]:
        """The tokens up to a delimiter, as for the macro in `\\def\\pair#1,#2.`."""
        start = self.peek() or delimiter
        return self._until(delimiter.kind, delimiter.text, start.location)

    def _until(self, kind: Kind, text: str, start: Location) -> list[Token]:
        tokens: list[Token] = []
        depth = 0
        while self._reversed:
            token = self._reversed.pop()
            if depth == 0 and token.kind is kind and (token.text == text or kind is Kind.SPACE):
                return tokens
            if token.kind is Kind.OPEN:
                depth += 1
            elif token.kind is Kind.CLOSE:
                depth -= 1
            if depth < 0:
                break
            tokens.append(token)
        raise InputError(f"an argument that starts here is never closed by {text!r}", start)


def spelled(tokens: Iterable[Token]) -> str:
    """The text of some tokens, with no macro expanded: a name, a path or a number."""
    return "".join(token.text for token in tokens).strip()
