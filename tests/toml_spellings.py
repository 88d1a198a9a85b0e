"""Writing the same data in the many ways that TOML allows, chosen at random."""

import itertools
import json
import re

import tomli

# These hold names that the user chose, whose letter case matters.
NAMED_BY_USER = {"states", "variables", "cells", "expect", "ports", "parameters", "marks"}
NAMED_BY_USER |= {"side", "left", "right", "with", "enter", "leave"}


def _allows_multi_line_inline_tables():
    try:
        tomli.loads("a = {\n}")
    except tomli.TOMLDecodeError:
        return False
    return True


TOML_1_1 = _allows_multi_line_inline_tables()


def with_capitals(value, chance, parent=None):
    """The data with some of the format's own keys in capitals."""
    if isinstance(value, list):
        return [with_capitals(item, chance) for item in value]
    if not isinstance(value, dict):
        return value
    result = {}
    for key, inner in value.items():
        spellings = [key] if parent in NAMED_BY_USER else [key, key, key.title(), key.upper()]
        result[chance.choice(spellings)] = with_capitals(inner, chance, key)
    return result


def is_table_array(value):
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


class Speller:
    """Every comment that it writes is different, and holds characters that mean much in TOML."""

    def __init__(self, chance):
        self.chance = chance
        self.comments = itertools.count()

    def text(self, data):
        lines, sections = self.table(data, ())
        lines += itertools.chain(*sections)
        return "\n".join(lines) + self.chance.choice(["\n", "\n", ""])

    def comment(self):
        return f'# note{next(self.comments)} "[x] = {{,'

    def line(self, text):
        before = self.chance.choice(["", "", "", "\n", f"{self.comment()}\n"])
        after = self.chance.choice(["", "", f"  {self.comment()}"])
        return before + self.chance.choice(["", "", "  ", "\t"]) + text + after

    def dotted(self, keys):
        quotes = [self.chance.choice(["", "", "", '"', "'"]) for _ in keys]
        dot = self.chance.choice([".", ".", " . "])
        return dot.join(quote + key + quote for key, quote in zip(keys, quotes, strict=True))

    def pair(self, keys, value):
        return self.dotted(keys) + self.chance.choice([" = ", "="]) + self.inline(value)

    def inline(self, value):
        if isinstance(value, dict):
            return self.bracketed("{", self.inline_pairs(value, ()), "}", TOML_1_1)
        if isinstance(value, list):
            return self.bracketed("[", [self.inline(item) for item in value], "]", True)
        if isinstance(value, str) and not re.search("['\"\\\\]", value):
            return self.chance.choice(['"{}"', '"{}"', "'{}'", '"""\n{}"""']).format(value)
        return json.dumps(value)

    def inline_pairs(self, table, prefix):
        pairs = []
        for key, value in table.items():
            if isinstance(value, dict) and value and self.chance.random() < 0.3:
                pairs += self.inline_pairs(value, (*prefix, key))
            else:
                pairs.append(self.pair((*prefix, key), value))
        return pairs

    def bracketed(self, opener, items, closer, may_wrap):
        if not may_wrap or self.chance.random() < 0.6:
            space = self.chance.choice(["", " "])
            return opener + space + f",{space}".join(items) + space + closer
        body = ""
        for index, item in enumerate(items, 1):
            commas = [",", ",", ",", f" {self.comment()}\n,"]
            comma = self.chance.choice([",", ""] if index == len(items) else commas)
            ending = self.chance.choice(["\n  ", "\n  ", f" {self.comment()}\n  ", " "])
            body += item + comma + ending
        return f"{opener}\n  {body}{closer}"

    def table(self, table, path, prefix=()):
        """The `key = value` lines of a table, and the sections that must come after them."""
        lines, sections = [], []
        for key, value in table.items():
            style = self.chance.choice(["inline", "dotted", "section", "section"])
            more_lines, more_sections = [], []
            if isinstance(value, dict) and value and style == "dotted":
                more_lines, more_sections = self.table(value, (*path, key), (*prefix, key))
            elif isinstance(value, dict) and style == "section":
                more_sections = self.section(value, (*path, key))
            elif is_table_array(value) and style != "inline":
                more_sections = [self.array_item(item, (*path, key)) for item in value]
            else:
                more_lines = [self.line(self.pair((*prefix, key), value))]
            lines = self.merged(lines, more_lines)
            sections = self.merged(sections, more_sections)
        return lines, sections

    def section(self, table, path):
        lines, below = self.table(table, path)
        if below and not lines and self.chance.random() < 0.5:
            return below
        own = [self.line(f"[{self.dotted(path)}]"), *lines]
        # A table may follow its sub-tables, unless its dotted keys have opened one of them.
        is_free = not any("." in line.partition("=")[0] for line in lines)
        return [*below, own] if is_free and self.chance.random() < 0.3 else [own, *below]

    def array_item(self, table, path):
        lines, below = self.table(table, path)
        return [self.line(f"[[{self.dotted(path)}]]"), *lines, *itertools.chain(*below)]

    def merged(self, first, second):
        """Both lists, each in its own order, and now and then shuffled into each other."""
        sources = [0] * len(first) + [1] * len(second)
        if self.chance.random() < 0.4:
            self.chance.shuffle(sources)
        remaining = [iter(first), iter(second)]
        return [next(remaining[source]) for source in sources]
