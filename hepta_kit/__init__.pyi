from .authoring.comparison import Comparison, compare_rules
from .authoring.completion import Completion, complete
from .authoring.explanation import Explanation, explain
from .authoring.frames import ClashError, rules_from_frames
from .checking.check import Findings, check
from .drawing.disc import View
from .drawing.pictures import animate, draw, film_strip
from .drawing.shapes import Animation, Circle, Edge, Figure, Inset, Outline, Text
from .errors import AutomatonError, HeptaError, InputError, Location, Problem
from .files.pattern_file import load_pattern, save_pattern
from .files.rule_set_reader import load_gadgets
from .files.sources import bundled_path
from .hooks.exporter import Exporter, ExportJob
from .hooks.importer import Importer, ImportJob
from .hooks.registry import Plugins, default_plugins
from .hooks.specs import hookimpl
from .importing.declarations import Declarations
from .importing.draft import Draft, Row
from .limits import MAX_LEVEL
from .parameters import Parameter
from .patterns.gadget import Gadget
from .patterns.pattern import Pattern
from .patterns.soup import soup
from .patterns.structure import Port, Structure, TrackStyle
from .report.content import Report, ReportItem
from .report.errata import Errata
from .report.traces import TraceColumn, TraceRow, TraceTable, trace
from .rules.rule import Group, Rule
from .rules.states import State, States
from .rules.symmetry import Symmetry
from .rules.table import ConflictError, OnMissing, RuleTable
from .scenarios.rule_set import GadgetPack, RuleSet
from .scenarios.scenario import Scenario
from .scenarios.trial import Outcome, replay, try_scenario
from .stepper.history import History, run
from .stepper.reference import ReferenceStepper
from .stepper.simulation import (
    CellLimitError,
    Engine,
    MissingRule,
    MissingRuleError,
    Setup,
    Simulation,
)
from .tiling.address import cell
from .tiling.cell import CENTER, Cell
from .tiling.motion import Motion
from .tiling.regions import disc, distance, ring, shortest_path, turns_of, walk
from .workbench.editing import RuleSetFile, save_rules
from .workbench.exporting import export
from .workbench.importing import import_rules
from .workbench.loading import load_rules
from .workbench.reporting import write_report
from .workbench.simulating import simulate

__version__: str
__all__ = [
    "CENTER",
    "MAX_LEVEL",
    "Animation",
    "AutomatonError",
    "Cell",
    "CellLimitError",
    "Circle",
    "ClashError",
    "Comparison",
    "Completion",
    "ConflictError",
    "Declarations",
    "Draft",
    "Edge",
    "Engine",
    "Errata",
    "Explanation",
    "ExportJob",
    "Exporter",
    "Figure",
    "Findings",
    "Gadget",
    "GadgetPack",
    "Group",
    "HeptaError",
    "History",
    "ImportJob",
    "Importer",
    "InputError",
    "Inset",
    "Location",
    "MissingRule",
    "MissingRuleError",
    "Motion",
    "OnMissing",
    "Outcome",
    "Outline",
    "Parameter",
    "Pattern",
    "Plugins",
    "Port",
    "Problem",
    "ReferenceStepper",
    "Report",
    "ReportItem",
    "Row",
    "Rule",
    "RuleSet",
    "RuleSetFile",
    "RuleTable",
    "Scenario",
    "Setup",
    "Simulation",
    "State",
    "States",
    "Structure",
    "Symmetry",
    "Text",
    "TraceColumn",
    "TraceRow",
    "TraceTable",
    "TrackStyle",
    "View",
    "animate",
    "bundled_path",
    "cell",
    "check",
    "compare_rules",
    "complete",
    "default_plugins",
    "disc",
    "distance",
    "draw",
    "explain",
    "export",
    "film_strip",
    "hookimpl",
    "import_rules",
    "load_gadgets",
    "load_pattern",
    "load_rules",
    "replay",
    "ring",
    "rules_from_frames",
    "run",
    "save_pattern",
    "save_rules",
    "shortest_path",
    "simulate",
    "soup",
    "trace",
    "try_scenario",
    "turns_of",
    "walk",
    "write_report",
]
