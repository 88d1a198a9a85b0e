"""Whose each rule is, found by comparing a table with the one that it was made from."""

from typing import Literal

import attrs

from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import RuleTable

Origin = Literal["original", "added", "changed"]

_MARKS = {"original": "", "added": "†", "changed": "‡"}
_MEANINGS = {
    "†": "An addition, not in the original table.",
    "‡": "The original table gives this neighbourhood another next state.",
}


@attrs.frozen
class Credit:
    """A comparison of rules with an *original*: the table that theirs was made from.

    Attributes:
        original: That table. With None, there is nothing to compare with, and no rule is marked.

    Examples:
        >>> rules = hk.load_rules("four-states")
        >>> credit = hk.credit(rules)
        >>> credit.origin(rules[279]), credit.counterpart(rules[279]).number
        ('original', 98)
        >>> credit.mark(rules[313]), credit.counterpart(rules[313]).number
        ('‡', 99)
    """

    original: RuleTable | None = None

    def counterpart(self, rule: Rule) -> Rule | None:
        """Return the original's rule for the same neighbourhood, if it has one."""
        original = self.original
        if original is None or len(rule.neighbours) != original.tiling.neighbour_count:
            return None
        if not set(rule.state + rule.neighbours) <= set(original.states.letters):
            return None
        return original.match(rule.neighbourhood)

    def origin(self, rule: Rule) -> Origin:
        """Say whether a rule is the `original`'s, was `added`, or is one of its rules `changed`."""
        if self.original is None:
            return "original"
        counterpart = self.counterpart(rule)
        if counterpart is None:
            return "added"
        return "original" if counterpart.next_state == rule.next_state else "changed"

    def mark(self, rule: Rule) -> str:
        """Return † for an added rule, ‡ for a changed one, and otherwise nothing."""
        return _MARKS[self.origin(rule)]

    def legend(self, rules: "RuleTable | list[Rule]") -> list[str]:
        """Explain each mark that some rules carry, in a line that starts with it."""
        marks = {self.mark(rule) for rule in rules}
        return [f"{mark} {meaning}" for mark, meaning in _MEANINGS.items() if mark in marks]

    def notes(self, rules: RuleTable) -> list[str]:
        """Name the original's rules that a table contradicts, and those that it renumbers."""
        pairs: dict[Origin, dict[str, None]] = {"changed": {}, "original": {}}
        for rule in rules:
            counterpart = self.counterpart(rule)
            if counterpart and (self.mark(rule) or counterpart.number != rule.number):
                pairs[self.origin(rule)][f"{rule.number} ({counterpart.number})"] = None
        openings: dict[Origin, str] = {
            "changed": "These contradict the original's rule whose number is in brackets",
            "original": "These are the original's, where they have the number in brackets",
        }
        return [f"{openings[kind]}: {', '.join(found)}." for kind, found in pairs.items() if found]
