"""Cutting LaTeX source into tokens, and reading arguments from them as TeX does."""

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
    VERBATIM = auto()


class Token(NamedTuple):
    """A token and its line.

    `depth` counts the macros that were expanded to make it. `doubt` names something that it
    depends on and that the importer does not follow, such as `\\foreach`.
    """

    kind: Kind
    text: str
    location: Location
    depth: int = 0
    doubt: str = ""

    def is_command(self, *names: str) -> bool:
        return self.kind is Kind.COMMAND and self.text in names

    def is_text(self, text: str) -> bool:
        return self.kind is Kind.TEXT and self.text == text


# As in TeX, a comment or a command's name swallows the spaces after it, but not a blank line.
_SWALLOWED = r"[^\S\n]*+(?:\n[^\S\n]*+(?!\n))?"
_TOKEN = re.compile(
    r"(?P<PARAGRAPH>[^\S\n]*+\n\s*\n\s*)|(?P<SPACE>\s+)|(?P<OPEN>\{)|(?P<CLOSE>\})|(?P<TAB>&)"
    rf"|(?P<PARAMETER>#+[1-9])|(?P<TEXT>[^\W_]+|[^\\%])|%(?P<COMMENT>.*){_SWALLOWED}"
    r"|\\begin\s*\{(?P<listing>(?:[vV]erbatim|lstlisting|minted|comment|filecontents)\*?)\}"
    r"(?P<VERBATIM>(?s:.*?))(?:\\end\{(?P=listing)\}|\Z)"
    r"|\\verb\*?(?P<fence>[^\w\s])(?P<verb>.*?)(?P=fence)"
    r"|\\begin\s*\{(?P<BEGIN>[^{}\\#]*)\}|\\end\s*\{(?P<END>[^{}\\#]*)\}"
    # Packages have names such as \g@addto@macro and \tl_set:Nn.
    rf"|\\(?P<COMMAND>[a-z]+_[a-z_]+:[A-Za-z]*|(?:@*[A-Za-z]++)+){_SWALLOWED}|\\(?P<symbol>(?s:.))"
)


def tokenise(job: ImportJob) -> Iterator[Token]:
    """Yield the tokens of a file. Verbatim text gives one token for each of its lines."""
    line = 1
    where = Location(job.file, line)
    for match in _TOKEN.finditer(job.text):
        name = match.lastgroup or ""
        if name == "verb":
            yield from (Token(Kind.TEXT, character, where) for character in match[name])
        elif name == "VERBATIM":
            for number, text in enumerate(match[name].split("\n"), start=line):
                yield Token(Kind.VERBATIM, text, Location(job.file, number))
        else:
            yield Token(Kind.COMMAND if name == "symbol" else Kind[name], match[name], where)
        if "\n" in match[0]:
            line += match[0].count("\n")
            where = Location(job.file, line)


def doubted(tokens: Iterable[Token], doubt: str) -> list[Token]:
    """Return the tokens, marked as depending on `doubt` unless they have a doubt already."""
    return [token._replace(doubt=token.doubt or doubt) for token in tokens]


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
        """Yield the waiting tokens in order, without taking them."""
        return reversed(self._reversed)

    def pieces_ahead(self) -> Iterator[list[Token]]:
        """Yield the waiting tokens without taking them: a group whole, and any other by itself."""
        piece: list[Token] = []
        depth = 0
        for token in self.ahead():
            piece.append(token)
            depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
            if depth < 0:
                return
            if depth == 0:
                yield piece
                piece = []

    def take(self, count: int) -> list[Token]:
        return [self._reversed.pop() for _ in range(count)]

    def skip_spaces(self) -> None:
        while self._reversed and self._reversed[-1].kind is Kind.SPACE:
            self._reversed.pop()

    def skip_text(self, text: str) -> bool:
        """Take the next token, after any spaces, if it is this text. Says whether it was."""
        for count, token in enumerate(self.ahead(), start=1):
            if token.is_text(text):
                self.take(count)
                return True
            if token.kind is not Kind.SPACE:
                break
        return False

    def argument(self) -> list[Token]:
        """Take the next argument: a group without its braces, or else one command or character."""
        self.skip_spaces()
        token = self.peek()
        if token is None or token.kind in (Kind.CLOSE, Kind.TAB, Kind.END):
            return []
        self.pop()
        if token.kind is Kind.OPEN:
            return self.until([token._replace(kind=Kind.CLOSE, text="}")], token.location)
        if token.kind is Kind.TEXT and len(token.text) > 1:
            self.push([token._replace(text=token.text[1:])])
            return [token._replace(text=token.text[0])]
        return [token]

    def optional_argument(self, brackets: str = "[]") -> list[Token] | None:
        """Take what stands between the next brackets, or return None if no bracket opens here."""
        token = self.peek()
        if token is None or not self.skip_text(brackets[0]):
            return None
        return self.until([Token(Kind.TEXT, brackets[1], token.location)], token.location)

    def until(self, delimiter: Sequence[Token], start: Location) -> list[Token]:
        """Take the tokens up to a delimiter that stands outside braces, and drop the delimiter."""
        wanted = list(map(_likeness, delimiter))
        tokens: list[Token] = []
        depth = 0
        while self._reversed and depth >= 0:
            token = self._reversed.pop()
            tokens.append(token)
            may_end = depth == 0 and token.kind is delimiter[-1].kind
            if may_end and list(map(_likeness, tokens[-len(wanted) :])) == wanted:
                return tokens[: -len(wanted)]
            depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
        closing = spelled(delimiter) or " "
        raise InputError(f"an argument that starts here is never closed by {closing!r}", start)


def _likeness(token: Token) -> tuple[Kind, str]:
    return token.kind, token.text.strip()


def has_command(tokens: Iterable[Token]) -> bool:
    return any(token.kind is Kind.COMMAND for token in tokens)


def spelled(tokens: Iterable[Token]) -> str:
    """Join the text of some tokens, with no macro expanded: a name, a path or a number."""
    return "".join(token.text for token in tokens).strip()
