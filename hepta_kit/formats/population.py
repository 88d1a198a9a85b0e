"""The population of a run at each step, written as CSV and as a plot."""

from array import array
from pathlib import Path

from hepta_kit.drawing.plot import population_plot
from hepta_kit.errors import InputError
from hepta_kit.formats.exporting import export, picture_format
from hepta_kit.formats.text import write_atomically
from hepta_kit.hooks.engine import Simulation
from hepta_kit.model.rule_set import RuleSet

_MAX_STEPS = 5_000_000


class PopulationLog:
    """Counts the cells in each state at every step of a run, and writes the counts out.

    It is made before the run, so that a bad request is refused before any time is spent.
    """

    def __init__(self, rules: RuleSet, steps: int, table: Path | None, plot: Path | None) -> None:
        if steps > _MAX_STEPS:
            raise InputError(f"the population can be kept for {_MAX_STEPS:,} steps at most")
        self._rules = rules
        self._table_path = table
        self._plot_path = plot
        self._plot_format = picture_format(plot) if plot else ""
        self._counts = {letter: array("q") for letter in rules.states.active}
        self._steps = range(0)

    def take(self, simulation: Simulation) -> None:
        """Take the count of the present step. Call this at the start, and after every step."""
        self._steps = range(simulation.setup.first_step, simulation.step + 1)
        population = simulation.population()
        for letter, counts in self._counts.items():
            counts.append(population.get(letter, 0))

    def write(self) -> None:
        """Write the table and the plot, whichever were asked for."""
        if self._table_path:
            write_atomically(self._table_path, self._csv())
        if self._plot_path:
            figure = population_plot(self._counts, self._steps.start, self._rules.states)
            export(self._plot_format, self._rules, figure, self._plot_path)

    def _csv(self) -> str:
        # States are letters or digits, and the rest are numbers, so nothing needs quoting.
        lines = [",".join(["step", *self._counts, "total"])]
        for step, *counts in zip(self._steps, *self._counts.values(), strict=True):
            lines.append(",".join(map(str, [step, *counts, sum(counts)])))
        return "\n".join(lines) + "\n"
