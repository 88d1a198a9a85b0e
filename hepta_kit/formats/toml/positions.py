"""Where each value of a valid TOML text stands. No TOML library reports this."""

import re
from collections import Counter
from collections.abc import Iterator

import tomli

KeyPath = tuple[str | int, ...]

_TOKEN = re.compile(
    r'''[ \t]+ | \#[^\n]*
    | ( """(?:[^"\\]++|\\.|""?(?!"))*+"{3,5} | \'\'\'.*?\'{3,5}
      | "(?:[^"\\]++|\\.)*+" | '[^']*' | [][{}=,.\n] | [^][{}=,.\s"'\#]+ )''',
    re.VERBOSE | re.DOTALL,
)


def positions(text: str) -> dict[KeyPath, tuple[int, int]]:
    """The line and column of every value and table header, by its path of keys and indices."""
    return _Scanner(text).scan()


def _tokens(text: str) -> Iterator[tuple[str, tuple[int, int]]]:
    line, line_start = 1, 0
    for match in _TOKEN.finditer(text):
        if token := match[1]:
            yield token, (line, match.start() - line_start + 1)
            if "\n" in token:
                line, line_start = line + token.count("\n"), match.start() + token.rfind("\n") + 1


class _Scanner:
    def __init__(self, text: str) -> None:
        self.tokens = _tokens(text)
        self.found: dict[KeyPath, tuple[int, int]] = {}
        self.lengths: Counter[KeyPath] = Counter()
        self.advance()

    def advance(self) -> None:
        self.token, self.position = next(self.tokens, ("", (0, 0)))

    def scan(self) -> dict[KeyPath, tuple[int, int]]:
        table: KeyPath = ()
        while self.token:
            if self.token in ("\n", "]"):
                self.advance()
            elif self.token == "[":
                table = self.header()
            else:
                self.pair(table)
        return self.found

    def keys(self) -> list[str]:
        keys = []
        while (token := self.token) not in ("=", "]", ""):
            if token != ".":
                keys.append(tomli.loads(f"key = {token}")["key"] if token[0] in "\"'" else token)
            self.advance()
        self.advance()
        return keys

    def header(self) -> KeyPath:
        position = self.position
        self.advance()
        if is_array := self.token == "[":
            self.advance()
        keys = self.keys()
        path: KeyPath = ()
        for depth, key in enumerate(keys, 1):
            path += (key,)
            self.found.setdefault(path, position)
            if is_array and depth == len(keys):
                self.lengths[path] += 1
            if path in self.lengths:
                path += (self.lengths[path] - 1,)
                self.found.setdefault(path, position)
        return path

    def pair(self, path: KeyPath) -> None:
        for key in self.keys():
            path += (key,)
            self.found.setdefault(path, self.position)
        self.value(path)

    def value(self, path: KeyPath) -> None:
        self.found[path] = self.position
        closer = {"[": "]", "{": "}"}.get(self.token)
        self.advance()
        if closer is None:
            while self.token not in (",", "]", "}", "\n", ""):
                self.advance()
            return
        index = 0
        while self.token not in (closer, ""):
            if self.token in (",", "\n"):
                self.advance()
            elif closer == "}":
                self.pair(path)
            else:
                self.value((*path, index))
                index += 1
        self.advance()
