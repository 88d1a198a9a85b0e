"""A recorded run as one web page, with its script, its style and its frames inside it."""

import base64
import hashlib
import json
import re
from html import escape
from importlib import resources
from string import Template

from hepta_kit import ExportJob, Recording, RuleSet, isometry_script

from .wording import byline, title_of, what_it_is

# Each module comes after those that it imports. The isometries, which the editor shares, go first.
_MODULES = ("plane.js", "frames.js", "camera.js", "painter.js", "controls.js")
_IMPORT = re.compile(r"^import [^;]*;\n", re.MULTILINE)


def write(job: ExportJob) -> str:
    """Write the page. Its policy tells the browser to run this one script, and to fetch nothing."""
    recording = job.subject
    assert isinstance(recording, Recording)
    # A page cannot import from itself, so the modules are joined into one.
    modules = [isometry_script(), *map(_static, _MODULES)]
    script = "\n".join(_IMPORT.sub("", module) for module in modules)
    digest = hashlib.sha256(script.encode()).digest()
    automaton = title_of(job.rules)
    title = ": ".join(part for part in (automaton, recording.title) if part)
    return Template(_static("player.html")).substitute(
        title=escape(title or "A run"),
        about=escape(_about(recording, job.rules)),
        style=_static("player.css"),
        script=script,
        script_hash=base64.b64encode(digest).decode(),
        recording=_inside_script(_data(recording, job.rules)),
    )


def _about(recording: Recording, rules: RuleSet) -> str:
    """Say what the page shows, to someone who has been sent nothing else."""
    sentences = [f"A run of {what_it_is(rules)}."]
    if rules.track:
        sentences.append("What moves along the tracks is called a locomotive.")
    if recording.steps[0]:
        sentences.append(f"This excerpt of a longer run starts at step {recording.steps[0]:,}.")
    return " ".join([*sentences, byline(rules)])


def _static(name: str) -> str:
    return resources.files(__package__).joinpath("static", name).read_text("utf-8")


def _inside_script(data: object) -> str:
    """Write JSON in which no user's text can end the element that holds it."""
    return json.dumps(data, separators=(",", ":")).replace("<", r"\u003c")


def _data(recording: Recording, rules: RuleSet) -> dict[str, object]:
    """Gather what the script reads. Pairs are flattened, as brackets would fill the file."""
    # Only a few kinds of link occur, so each is written once and then known by its index.
    moves: dict[tuple[int, int, int], int] = {}
    links = []
    for of_cell in recording.links:
        flat = []
        for corner, turns, other_corner, other in of_cell:
            flat += [moves.setdefault((corner, turns, other_corner), len(moves)), other]
        links.append(flat)

    state_index = {state.letter: index for index, state in enumerate(rules.states)}
    frames = [
        [number for cell, letter in frame.items() for number in (cell, state_index[letter])]
        for frame in recording.frames
    ]
    view = recording.view
    return {
        "sides": recording.sides,
        "cellsAtVertex": recording.cells_at_vertex,
        "states": _states(recording, rules),
        "quiescent": state_index[rules.states.quiescent],
        "view": {
            "center": recording.center,
            "orientation": view.orientation,
            "labels": view.labels,
            "legend": view.legend,
            "follow": view.follow,
        },
        "missing": list(dict.fromkeys(each.neighbourhood for each in recording.missing)),
        "crossed": recording.crossed,
        "steps": _steps(recording.steps),
        "moves": list(moves),
        "links": links,
        "addresses": [recording.addresses.get(cell, "") for cell in range(len(links))],
        "frames": frames,
    }


def _steps(steps: tuple[int, ...]) -> dict[str, int]:
    every = steps[1] - steps[0] if len(steps) > 1 else 1
    return {"first": steps[0], "every": every, "last": steps[-1]}


def _states(recording: Recording, rules: RuleSet) -> list[dict[str, object]]:
    fronts = rules.track.colours if rules.track else ""
    states: list[dict[str, object]] = []
    for state in rules.states:
        fill, ink = recording.colours[state.letter]
        states.append(
            {
                "letter": state.letter,
                "name": state.name,
                "fill": fill,
                "ink": ink,
                "isFront": state.letter in fronts,
            }
        )
    return states
