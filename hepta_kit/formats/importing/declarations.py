"""Settings in a rule list or its comments, such as `states: W Y B` and `symmetry: none`."""

import re
from collections.abc import Iterable, Sequence

from hepta_kit.errors import InputError, Location, Problem, unknown
from hepta_kit.formats.importing.inference import infer_states
from hepta_kit.hooks.draft import Draft, Row
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing, RuleTable

_DECLARATION = re.compile(
    r"""[\s"]*(states|quiescent|symmetry|on[_ -]missing)\s*[:=](.*)""", re.IGNORECASE
)
_LETTERS = re.compile(r"[A-Za-z0-9](\W+[A-Za-z0-9])*|[A-Z0-9]+")


class Declarations:
    """Lets a format with comments carry what its rows cannot say.

    An exporter writes `Declarations.lines(rules)` as comments. An importer offers each comment
    to `take`, and makes its result with `draft`.
    """

    def __init__(self) -> None:
        self._found: dict[str, tuple[str, Location]] = {}

    @staticmethod
    def lines(rules: RuleTable) -> list[str]:
        """The settings of a table."""
        return [
            f"states: {' '.join(rules.states.letters)}",
            f"quiescent: {rules.states.quiescent}",
            f"symmetry: {rules.symmetry}",
            f"on_missing: {rules.on_missing}",
        ]

    @staticmethod
    def are_needed(rules: RuleTable) -> bool:
        """Whether the bare rules would be read back as another automaton."""
        if not rules or (rules.symmetry, rules.on_missing) != (Symmetry.ROTATION, OnMissing.ERROR):
            return True
        guess, states = infer_states([Row(str(rule), Location("")) for rule in rules]), rules.states
        return (set(guess.letters), guess.quiescent) != (set(states.letters), states.quiescent)

    def take(self, text: str, location: Location) -> bool:
        """Note `text` if it is a setting, and say whether it was."""
        match = _DECLARATION.fullmatch(text)
        if match is None:
            return False
        key, value = re.sub("[ -]", "_", match[1].lower()), match[2].strip(' \t\u00a0",;|')
        if key == "states" and not _LETTERS.fullmatch(value):
            return False
        self._found[key] = value, location
        return True

    def draft(self, rows: Sequence[Row]) -> Draft:
        """A draft of these rows, with the settings that were taken."""
        problems: list[Problem] = []
        symmetry = self._choice("symmetry", Symmetry, problems)
        on_missing = self._choice("on_missing", OnMissing, problems)
        return Draft(
            rows,
            self._states(problems),
            Symmetry(symmetry) if symmetry else None,
            OnMissing(on_missing) if on_missing else None,
            problems=problems,
        )

    def _choice(self, key: str, choices: Iterable[str], problems: list[Problem]) -> str:
        value, location = self._found.get(key, ("", None))
        if value and value.lower() not in list(choices):
            problems.append(Problem(unknown(key, value, choices), location))
            return ""
        return value.lower()

    def _states(self, problems: list[Problem]) -> States | None:
        quiescent, quiescent_location = self._found.get("quiescent", ("", None))
        if "states" not in self._found:
            if quiescent:
                problems.append(Problem("quiescent needs a line of states too", quiescent_location))
            return None
        letters, location = self._found["states"]
        try:
            return States.of(re.sub(r"\W", "", letters), quiescent)
        except InputError as error:
            problems += error.at(location).problems
            return None
