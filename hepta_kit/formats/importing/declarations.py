"""Settings in a rule list or its comments, such as `states: W Y B` and `symmetry: none`."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from hepta_kit.errors import InputError, Location, Problem, shorten, unknown
from hepta_kit.formats.importing.inference import doubts_about_states, infer_states
from hepta_kit.formats.importing.words import long_state_error
from hepta_kit.hooks.draft import Draft, Row
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing, RuleTable
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import NEIGHBOURS, WITH_VERTICES

_KEYS = {
    "states": "states",
    "quiescent": "quiescent",
    "quiescent_state": "quiescent",
    "symmetry": "symmetry",
    "symmetries": "symmetry",
    "on_missing": "on_missing",
    "tiling": "tiling",
    "neighbours": "neighbours",
    "neighbors": "neighbours",
}
_GOLLY_SYMMETRIES = {
    f"rotate{HEPTAGRID.sides}": Symmetry.ROTATION,
    f"rotate{HEPTAGRID.sides}reflect": Symmetry.REFLECTION,
    "permute": Symmetry.PERMUTATION,
}
_WELL_KNOWN_TILING = re.compile(
    rf"(\{{?[0-9]+[, ]+[0-9]+\}}?|pentagrid|heptagrid)({WITH_VERTICES})?", re.IGNORECASE
)
_SETTING = re.compile(
    r'[\s"]*(?P<key>[a-z]{2,12}(?:[_ -](?:missing|state))?)[ "]*(?P<sign>[:=,;\t ])(?P<value>.*)',
    re.IGNORECASE,
)
_LONGEST_STATE_NAME = 2
_LIKENESS_OF_A_MISSPELLING = 0.85


def parse_states(typed: str, quiescent: str | None = None) -> States:
    """States from their letters, with or without anything between them: `WYB` or `W, Y, B`."""
    names = re.findall(r"[^\W_]+", typed)
    long_names = [name for name in names if len(name) > 1]
    if long_names and len(names) > 1:
        raise long_state_error(long_names[0])
    return States.of("".join(names), quiescent)


class Declarations:
    """The settings that a file gives in comments, because its rows cannot say them.

    An exporter writes `Declarations.lines(rules)` as comments. An importer offers each comment
    to `take`, and makes its result with `draft`.

    Examples:
        >>> declarations = hk.Declarations()
        >>> declarations.take("states: W Y B", hk.Location("list.txt", 1))
        True
        >>> declarations.take("a mere remark", hk.Location("list.txt", 2))
        False
        >>> declarations.draft([]).states.letters
        'WYB'
    """

    def __init__(self) -> None:
        self._found: dict[str, tuple[str, Location]] = {}
        self._problems: list[Problem] = []

    @staticmethod
    def lines(rules: RuleTable) -> list[str]:
        """Return the settings of a table, one a line."""
        lines = [
            f"states: {' '.join(rules.states.letters)}",
            f"quiescent: {rules.states.quiescent}",
            f"symmetry: {rules.symmetry}",
            f"on_missing: {rules.on_missing}",
        ]
        if rules.tiling is not HEPTAGRID:
            lines += [f"tiling: {rules.tiling.name}", f"neighbours: {rules.tiling.neighbours}"]
        return lines

    @staticmethod
    def are_needed(rules: RuleTable) -> bool:
        """Say whether the rules alone would be read back as another automaton, or refused."""
        has_defaults = rules.symmetry is Symmetry.ROTATION and rules.on_missing is OnMissing.ERROR
        if not rules or not has_defaults or rules.tiling is not HEPTAGRID:
            return True
        rows = [Row(str(rule), Location("")) for rule in rules]
        guess = infer_states(rows, HEPTAGRID)
        return (
            set(guess.letters) != set(rules.states.letters)
            or guess.quiescent != rules.states.quiescent
            or bool(doubts_about_states(rows, HEPTAGRID.neighbour_count))
        )

    def take(self, text: str, location: Location) -> bool:
        """Note `text`, which stands at `location`, if it is a setting. Says whether it was."""
        match = _SETTING.fullmatch(text)
        if match is None:
            return False
        typed_key = re.sub("[ -]", "_", match["key"].lower())
        value = match["value"].strip(' \t\u00a0",;|:=')
        is_marked = match["sign"] in ":="
        if typed_key not in _KEYS:
            return is_marked and self._take_misspelling(typed_key, value, location)
        key = _KEYS[typed_key]
        if key == "symmetry":
            value = _GOLLY_SYMMETRIES.get(value.lower(), value)
        # Without a colon, or after one of these keys, the words may be prose or a header.
        if (key in ("states", "neighbours", "tiling") or not is_marked) and not _is_value(
            key, value
        ):
            return False
        earlier = self._found.get(key)
        if earlier and earlier[0].casefold() != value.casefold():
            message = f"{key} is declared as {shorten(earlier[0])!r} on line {earlier[1].line} too"
            self._problems.append(Problem(message, location))
        self._found[key] = (value, location)
        return True

    def draft(self, rows: Sequence[Row]) -> Draft:
        """Make a draft of `rows`, with the settings that were taken and any problems with them."""
        problems = list(self._problems)
        symmetry = self._choice("symmetry", Symmetry, problems)
        on_missing = self._choice("on_missing", OnMissing, problems)
        states = self._states(problems)
        tiling = self._tiling(problems)
        return Draft(
            rows,
            states,
            Symmetry(symmetry) if symmetry else None,
            OnMissing(on_missing) if on_missing else None,
            problems=problems,
            tiling=tiling,
        )

    def _take_misspelling(self, key: str, value: str, location: Location) -> bool:
        """`symetry: none` must not pass for a title."""
        close = get_close_matches(key, ["symmetry", "on_missing"], 1, _LIKENESS_OF_A_MISSPELLING)
        if not close or not _is_value(close[0], value):
            return False
        self._problems.append(Problem(unknown("setting", key, close), location))
        return True

    def _choice(self, key: str, choices: Iterable[str], problems: list[Problem]) -> str:
        value, location = self._found.get(key, ("", None))
        if value and value.lower() not in list(choices):
            problems.append(Problem(unknown(key, value, choices), location))
            return ""
        return value.lower()

    def _tiling(self, problems: list[Problem]) -> str:
        """Return the full name of the tiling, or "" if none is declared."""
        name, _ = self._found.get("tiling", ("", None))
        neighbours, location = self._found.get("neighbours", ("", None))
        if not neighbours and not _WELL_KNOWN_TILING.fullmatch(name):
            # Our exports give both lines. Alone, "tiling: hyperbolic" is only a remark.
            return ""
        if neighbours.lower() != "vertices":
            return name
        if not name:
            problems.append(Problem("vertex neighbours need a line for the tiling too", location))
            return ""
        return name.removesuffix(WITH_VERTICES) + WITH_VERTICES

    def _states(self, problems: list[Problem]) -> States | None:
        quiescent, quiescent_location = self._found.get("quiescent", ("", None))
        letters, location = self._found.get("states", ("", None))
        is_count = re.fullmatch("[1-9][0-9]?", letters) and not (quiescent and quiescent in letters)
        if not letters or is_count:
            if quiescent:
                problems.append(Problem("quiescent needs a line of states too", quiescent_location))
            return None
        try:
            return parse_states(letters, quiescent)
        except InputError as error:
            problems += error.at(location).problems
            return None


def _is_value(key: str, value: str) -> bool:
    """Say whether a text has the form of a setting's value."""
    if key == "symmetry":
        return value.lower() in list(Symmetry)
    if key == "on_missing":
        return value.lower() in list(OnMissing)
    if key == "tiling":
        return bool(_WELL_KNOWN_TILING.fullmatch(value) or re.fullmatch(r"[\w-]+", value))
    if key == "neighbours":
        return value.lower() in NEIGHBOURS
    if key == "quiescent":
        return len(value) == 1
    names = re.findall(r"[^\W_]+", value)
    if len(names) == 1:
        return len(value) == 1 or bool(re.fullmatch("[A-Z0-9]+", value))
    is_english = any(name.isalpha() and name.islower() and len(name) > 1 for name in names)
    return bool(names) and max(map(len, names)) <= _LONGEST_STATE_NAME and not is_english
