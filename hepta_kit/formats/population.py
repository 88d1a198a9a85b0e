"""The population of a run at each step, as CSV and as a plot."""

from array import array
from pathlib import Path

from hepta_kit.drawing.plot import population_plot
from hepta_kit.errors import InputError
from hepta_kit.formats.exporting import export, picture_format
from hepta_kit.formats.text import write_atomically
from hepta_kit.hooks.engine import Simulation
from hepta_kit.model.rule_set import RuleSet

_MAX_STEPS = 5_000_000


class Census:
    """Made before the run, so that a bad request is refused before any time is spent."""

    def __init__(self, rules: RuleSet, steps: int, table: Path | None, plot: Path | None) -> None:
        if steps > _MAX_STEPS:
            raise InputError(f"the population can be kept for {_MAX_STEPS:,} steps at most")
        self._format = picture_format(plot) if plot else ""
        self._rules, self._table, self._plot = rules, table, plot
        self._counts = {letter: array("q") for letter in rules.states.active}
        self._steps = range(0)

    def take(self, simulation: Simulation) -> None:
        self._steps = range(simulation.setup.first_step, simulation.step + 1)
        population = simulation.population()
        for letter, counts in self._counts.items():
            counts.append(population.get(letter, 0))

    def write(self) -> None:
        if self._table:
            rows = zip(self._steps, *self._counts.values(), strict=True)
            lines = (",".join(map(str, (*row, sum(row[1:])))) + "\n" for row in rows)
            write_atomically(
                self._table, ",".join(("step", *self._counts, "total\n")) + "".join(lines)
            )
        if self._plot:
            figure = population_plot(self._counts, self._steps.start, self._rules.states)
            export(self._format, self._rules, figure, self._plot)
