"""Drawings stay planar, and keep what the circuit does, however they are redrawn."""

import random

import networkx
import pytest

import hepta_kit as hk
from hepta_kit.circuits.layout.planarise.crossing_minimiser import Annealer
from hepta_kit.circuits.layout.planarise.embedding import Graph


def graph_of(edges, swappable):
    """A graph whose vertices have their edges in the order given. Vertex 0 is the outside."""
    ends = sorted(
        (vertex, edge, side) for edge, pair in enumerate(edges) for side, vertex in enumerate(pair)
    )
    port_of = {(edge, side): port for port, (_, edge, side) in enumerate(ends)}
    vertices = sorted({vertex for vertex, _, _ in ends})
    rotations = tuple(
        tuple(port for port, end in enumerate(ends) if end[0] == vertex) for vertex in vertices
    )
    swaps = tuple(ports[:2] for ports in rotations[1:] if swappable)
    pairs = tuple((port_of[edge, 0], port_of[edge, 1]) for edge in range(len(edges)))
    return Graph(rotations, pairs, swaps, (), frozenset(), is_ordered=False)


def untangled(graph, moves):
    annealer = Annealer(graph, frozenset(), seed=0)
    start = annealer.first_drawing()
    return annealer.improve(start, lambda each: len(each.embedding.crossings), moves, 0.5).drawing


@pytest.mark.parametrize("seed", range(10))
def test_eulers_formula_holds(seed):
    chance = random.Random(seed)
    edges = [(chance.randrange(vertex), vertex) for vertex in range(1, 8)]
    edges += [(chance.randrange(8), chance.randrange(8)) for _ in range(10)]
    embedding = untangled(graph_of(edges, swappable=False), 60).embedding
    crossings = len(embedding.crossings)
    assert (8 + crossings) - (len(edges) + 2 * crossings) + len(embedding.faces()[1]) == 2


@pytest.mark.parametrize(
    ("graph", "crossing_number"),
    [
        (networkx.cubical_graph(), 0),
        (networkx.complete_bipartite_graph(3, 3), 1),
        (networkx.petersen_graph(), 2),
    ],
)
def test_the_crossing_numbers_of_cubic_graphs_are_reached(graph, crossing_number):
    drawing = untangled(graph_of(list(graph.edges), swappable=True), 300)
    assert len(drawing.embedding.crossings) == crossing_number


def test_a_merge_that_is_rewired_still_takes_every_way_in_to_the_way_out(whole):
    wires = ["a -> j0.left", "j3.out -> out"]
    wires += [f"{port} -> j{number}.right" for number, port in enumerate("bcde")]
    wires += [f"j{number}.out -> j{number + 1}.left" for number in range(3)]
    parts = {f"j{number}": "fixed-switch" for number in range(4)}
    # In this order, the wires would have to cross if each kept its own switch.
    inputs = dict.fromkeys("caebd", "B")
    layout = hk.lay_out(hk.Netlist(parts, wires, inputs, ["out"], ordered=True), whole)
    assert set(layout.parts) == set(parts)
    for port in inputs:
        run = hk.simulate(layout.with_locomotive(port, "B"), whole, engine="sparse")
        run.advance(100)
        jump = hk.simulate(layout.with_locomotive(port, "B"), whole, engine="jump")
        jump.advance(100)
        assert (jump.exits, jump.pattern()) == ([("out", "B")], run.pattern())
