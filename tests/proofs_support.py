"""Certificates for the tests of proofs: a real machine's, and small ones made by hand."""

import json
from functools import cache

import pytest

import hepta_kit as hk
from hepta_kit.circuits.machines.proving import write_certificate
from hepta_kit.proofs import check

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


def rejected(written, complaint):
    with pytest.raises(check.RejectedError, match=complaint):
        check.check(written)


def track(name, before, *runs):
    """A track that starts beside a cell. Each run is its first cell and its count."""
    written = []
    last = before
    for first, count in runs:
        written.append([check.view(last).index(first), count])
        last = (first[0], first[1] + count - (1 if count > 0 else -1))
    return {"name": name, "state": "Y", "trains": ["BR"], "from": before, "runs": written}


def along_ring(*pieces, program=(("goto", 0),), ring=RING):
    """Parts, given as words, and tracks, given as lengths, counter-clockwise along a ring."""
    written = {
        "format": 1,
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
