"""Certificates for the tests of proofs: a real machine's, and small ones made by hand."""

import json
from functools import cache

import pytest

import hepta_kit as hk
from hepta_kit.circuits.machines.proving import write_certificate
from hepta_kit.proofs import check
from hepta_kit.tiling.rings import cells_on_rings
from support import ROOT

COUNT_DOWN = "inc a\nloop: dec a else done\ngoto loop\ndone: halt"

# Hand-made tracks follow this ring, which has 385 cells.
RING = 5


@cache
def complete_rules():
    return hk.load_rules("margenstern6-complete")


@cache
def _certificate_text(program):
    return json.dumps(write_certificate(hk.Machine(hk.Program.parse(program), complete_rules())))


def certificate(program=COUNT_DOWN):
    """A true certificate, which the caller may change."""
    return json.loads(_certificate_text(program))


def sample(version):
    """A saved certificate of `COUNT_DOWN`. That of format 2 has three states, and milestones."""
    path = ROOT / "tests" / "samples" / f"certificate-format-{version}" / "certificate.json"
    return json.loads(path.read_text("utf-8"))


def rejected(written, complaint):
    with pytest.raises(check.RejectedError, match=complaint):
        check.check(written)


def cell_at(written):
    """The library's cell for one of the checker's."""
    [cell] = cells_on_rings([tuple(written)]).values()
    return cell


def configuration(written, values=None):
    """The cells that a certificate states, listed by the library as docs/proof.md describes."""
    cells = {}
    for each in written["tracks"]:
        path = [cell_at(each["from"])]
        for side, count in each["runs"]:
            path.append(path[-1].neighbours[side - 1])
            for _ in range(abs(count) - 1):
                on_ring = [near for near in path[-1].neighbours if near.level == path[-1].level]
                path.append(on_ring[count > 0])
        for turn, place, state in each.get("milestones", []):
            style = hk.TrackStyle("", "", milestones={turn: {state: [place]}})
            cells |= style.milestones_along([*path, cell_at(each["to"])])
        cells |= dict.fromkeys(path[1:], each["state"])
    for part in written["parts"]:
        cells.update(zip(map(cell_at, part["room"]), part["word"], strict=True))
    for register in written["registers"]:
        cells |= register_cells(register, (values or {}).get(register["name"], 0), written["blank"])
    return {cell: state for cell, state in cells.items() if state != written["blank"]}


def register_cells(register, value, blank):
    """The cells of a register's room at some value, blank ones too."""
    size = len(register["slice"])
    last = len(register["values"]) - 1
    word = register["values"][min(value, last)]
    cut = len(register["head"]) + register["cuts"][0] * size
    word = word[:cut] + word[cut : cut + size] * max(value - last, 0) + word[cut:]
    room = [*map(cell_at, register["head"]), *map(cell_at, register["slice"])]
    shift = hk.Motion.taking(cell_at(register["cone"]), 0, cell_at(register["image"]), 0).mover()
    while len(room) < len(word):
        room.append(shift(room[-size]))
    return dict(zip(room, word.ljust(len(room), blank), strict=True))


def track(name, before, *runs):
    """A track that starts beside a cell. Each run is its first cell and its count."""
    written = []
    last = before
    for first, count in runs:
        written.append([check.view(last).index(first), count])
        last = (first[0], first[1] + count - (1 if count > 0 else -1))
    ends = {"from": before, "to": check.view(last)[-1]}
    return {"name": name, "state": "Y", "trains": ["BR"], "milestones": [], "runs": written} | ends


def along_ring(*pieces, program=(("goto", 0),), ring=RING):
    """Parts, given as words, and tracks, given as lengths, counter-clockwise along a ring."""
    written = {
        "format": 2,
        "rules": [str(rule) for rule in complete_rules()],
        "blank": "W",
        "program": [list(instruction) for instruction in program],
        "registers": [],
        "parts": [],
        "tracks": [],
    }
    start = 0
    for piece in pieces:
        if isinstance(piece, str):
            room = [(ring, start + offset) for offset in range(len(piece))]
            written["parts"].append({"name": f"part-{start}", "room": room, "word": piece})
            start += len(piece)
        else:
            run = ((ring, start), piece)
            written["tracks"].append(track(f"track-{start}", (ring, start - 1), run))
            start += piece
    return written


def short_line():
    """A train that runs to a dead end, which proves the program `halt`."""
    return along_ring("YRBY", 30, "YYYY", program=[["halt"]])
