from .authoring.comparison import Comparison, compare_rules
from .authoring.completion import Completion, complete
from .authoring.explanation import Explanation, explain
from .authoring.frames import ClashError, rules_from_frames
from .checking.check import Findings
from .circuits.races import RaceError
from .circuits.tokens import Railway
from .drawing.disc import View
from .drawing.pictures import animate, draw, film_strip
from .drawing.schemes import draw_scheme
from .drawing.shapes import Animation, Circle, Edge, Figure, Inset, Outline, Text
from .errors import AutomatonError, HeptaError, InputError, Location, Problem
from .files.pattern_file import load_pattern, pattern_toml, save_pattern
from .files.rule_set_reader import load_gadgets
from .files.sources import bundled_path
from .hooks.exporter import Exporter, ExportJob
from .hooks.importer import Importer, ImportJob
from .hooks.registry import Plugins, default_plugins
from .hooks.specs import hookimpl
from .importing.declarations import Declarations
from .importing.draft import Draft, Row
from .layout.core import LayoutError
from .layout.jumping import JumpSimulation
from .layout.layout import Layout
from .layout.solving import lay_out
from .limits import MAX_LEVEL
from .machine.machine import Machine
from .machine.program import Program
from .parameters import Parameter
from .patterns.gadget import Gadget, Tape
from .patterns.netlist import Netlist, Part, Wire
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
from .scenarios.trial import Outcome, replay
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
from .workbench.checking import check, try_scenario
from .workbench.editing import RuleSetFile, save_rules
from .workbench.exporting import export
from .workbench.importing import import_rules
from .workbench.loading import load_rules
from .workbench.machines import load_program, run_machine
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
    "JumpSimulation",
    "Layout",
    "LayoutError",
    "Location",
    "Machine",
    "MissingRule",
    "MissingRuleError",
    "Motion",
    "Netlist",
    "OnMissing",
    "Outcome",
    "Outline",
    "Parameter",
    "Part",
    "Pattern",
    "Plugins",
    "Port",
    "Problem",
    "Program",
    "RaceError",
    "Railway",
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
    "Tape",
    "Text",
    "TraceColumn",
    "TraceRow",
    "TraceTable",
    "TrackStyle",
    "View",
    "Wire",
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
    "draw_scheme",
    "explain",
    "export",
    "film_strip",
    "hookimpl",
    "import_rules",
    "lay_out",
    "load_gadgets",
    "load_pattern",
    "load_program",
    "load_rules",
    "pattern_toml",
    "replay",
    "ring",
    "rules_from_frames",
    "run",
    "run_machine",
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
