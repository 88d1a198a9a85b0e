from .authoring.comparison import Comparison, compare_rules
from .authoring.completion.completing import Completion, complete
from .authoring.editing.new_files import save_rules
from .authoring.editing.rule_set_file import RuleSetFile
from .authoring.explanation import Explanation, explain
from .authoring.frames import ClashError, rules_from_frames
from .authoring.synthesis.synthesizing import Synthesis, synthesize
from .checking.checker import check, try_scenario
from .checking.findings import Findings
from .checking.outcome import Outcome, replay
from .circuits.jump.events import Arrival, Locomotive
from .circuits.jump.simulation import JumpSimulation
from .circuits.layout.errors import LayoutError
from .circuits.layout.layout import Layout
from .circuits.layout.pipeline import lay_out
from .circuits.machines.machine import Machine
from .circuits.machines.proving import Proof, prove, table_digest
from .circuits.machines.running import MachineRun, run_machine
from .circuits.races import RaceError
from .circuits.tokens import Railway
from .drawing.disc import View
from .drawing.pictures import animate, draw, film_strip
from .drawing.recording import Recording
from .drawing.report.content import Report, ReportItem
from .drawing.report.errata import Errata
from .drawing.report.listings import Listings
from .drawing.report.numbers import Numbers
from .drawing.report.traces import TraceColumn, TraceRow, TraceTable, trace
from .drawing.schematics.schematic import draw_scheme
from .drawing.shapes import Animation, Circle, Edge, Figure, Inset, Outline, Text
from .editor.scripts import isometry_script
from .errors import AutomatonError, HeptaError, InputError, Location, Problem
from .exploring.census import Census, census
from .exploring.census_file import load_census, save_census
from .exploring.census_page import census_page
from .exploring.identifying import Identity, identify
from .exploring.search import SearchResult, search
from .exploring.tallies import Tally
from .formats.exporting import export
from .formats.importing.assembly import Imported
from .formats.importing.declarations import Declarations
from .formats.importing.reading import import_rules
from .formats.layout_file import save_layout
from .formats.loading import load_rules
from .formats.pattern_file import load_pattern, pattern_toml, save_pattern
from .formats.program_file import load_program
from .formats.report_folder import write_report
from .formats.report_inputs import credit
from .formats.rule_set_reader import load_gadgets
from .formats.sources import bundled_path
from .formats.text import require_writable, write_atomically
from .hooks.command import Command, Reply
from .hooks.draft import Draft, Row
from .hooks.engine import (
    CellLimitError,
    Engine,
    GadgetSimulation,
    MissingRule,
    MissingRuleError,
    Setup,
    Simulation,
    Unlisted,
)
from .hooks.exporter import Exporter, ExportJob
from .hooks.importer import Importer, ImportJob
from .hooks.machine_style import MachineJob, MachineStyle
from .hooks.marker import hookimpl
from .hooks.registry import Plugins, default_plugins, find_tiling
from .hooks.tilings import EVERY_TILING, TilingFamily
from .limits import MAX_LEVEL
from .model.gadget import Gadget, Tape
from .model.netlist import Netlist, Part, Wire
from .model.pattern import Pattern
from .model.program import Program
from .model.ring_runs import RingRun
from .model.rule_set import GadgetPack, RuleSet
from .model.rules.credit import Credit
from .model.rules.notation import Notation
from .model.rules.rule import Group, Rule
from .model.rules.states import State, States
from .model.rules.symmetry import Symmetry
from .model.rules.table import ConflictError, OnMissing, Overlap, RuleTable
from .model.scenario import Scenario
from .model.soup import soup
from .model.structure import Port, Structure
from .model.track import TrackStyle
from .parameters import Parameter
from .simulation.history import History, run
from .simulation.reference import ReferenceStepper
from .simulation.starting import simulate
from .tiling.address import cell
from .tiling.cell import CENTER, HEPTAGRID
from .tiling.interface import Cell, Tiling
from .tiling.motion import Motion
from .tiling.regions import disc, distance, ring, shortest_path, turns_of, walk
from .tiling.tree import Tree

__version__: str
__all__ = [
    "CENTER",
    "EVERY_TILING",
    "HEPTAGRID",
    "MAX_LEVEL",
    "Animation",
    "Arrival",
    "AutomatonError",
    "Cell",
    "CellLimitError",
    "Census",
    "Circle",
    "ClashError",
    "Command",
    "Comparison",
    "Completion",
    "ConflictError",
    "Credit",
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
    "GadgetSimulation",
    "Group",
    "HeptaError",
    "History",
    "Identity",
    "ImportJob",
    "Imported",
    "Importer",
    "InputError",
    "Inset",
    "JumpSimulation",
    "Layout",
    "LayoutError",
    "Listings",
    "Location",
    "Locomotive",
    "Machine",
    "MachineJob",
    "MachineRun",
    "MachineStyle",
    "MissingRule",
    "MissingRuleError",
    "Motion",
    "Netlist",
    "Notation",
    "Numbers",
    "OnMissing",
    "Outcome",
    "Outline",
    "Overlap",
    "Parameter",
    "Part",
    "Pattern",
    "Plugins",
    "Port",
    "Problem",
    "Program",
    "Proof",
    "RaceError",
    "Railway",
    "Recording",
    "ReferenceStepper",
    "Reply",
    "Report",
    "ReportItem",
    "RingRun",
    "Row",
    "Rule",
    "RuleSet",
    "RuleSetFile",
    "RuleTable",
    "Scenario",
    "SearchResult",
    "Setup",
    "Simulation",
    "State",
    "States",
    "Structure",
    "Symmetry",
    "Synthesis",
    "Tally",
    "Tape",
    "Text",
    "Tiling",
    "TilingFamily",
    "TraceColumn",
    "TraceRow",
    "TraceTable",
    "TrackStyle",
    "Tree",
    "Unlisted",
    "View",
    "Wire",
    "animate",
    "bundled_path",
    "cell",
    "census",
    "census_page",
    "check",
    "compare_rules",
    "complete",
    "credit",
    "default_plugins",
    "disc",
    "distance",
    "draw",
    "draw_scheme",
    "explain",
    "export",
    "film_strip",
    "find_tiling",
    "hookimpl",
    "identify",
    "import_rules",
    "isometry_script",
    "lay_out",
    "load_census",
    "load_gadgets",
    "load_pattern",
    "load_program",
    "load_rules",
    "pattern_toml",
    "prove",
    "replay",
    "require_writable",
    "ring",
    "rules_from_frames",
    "run",
    "run_machine",
    "save_census",
    "save_layout",
    "save_pattern",
    "save_rules",
    "search",
    "shortest_path",
    "simulate",
    "soup",
    "synthesize",
    "table_digest",
    "trace",
    "try_scenario",
    "turns_of",
    "walk",
    "write_atomically",
    "write_report",
]
