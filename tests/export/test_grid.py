"""A sheet's wire grid, by NEC-2's rules for wires."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from corner_array._export.nec.grid import WireGrid
from corner_array._model.groove import Groove, distance_to
from corner_array._model.reflector import Sheet

STEP = 0.05


def check(sheet):
    grid = WireGrid.of(sheet, STEP)
    nodes, links = grid.nodes, grid.links
    thickest = max(wire.radius for wire in grid.wires())
    assert (
        connected_components(coo_array((np.ones(len(links)), links.T), (len(nodes),) * 2))[0] == 1
    )
    assert set(nodes) == set(-nodes.conj())
    assert distance_to(sheet.faces, nodes).max() < STEP / 2
    assert distance_to(nodes[links], np.ravel(sheet.faces)).max() < 0.7 * STEP
    apart = np.abs(nodes[:, None] - nodes) + np.eye(len(nodes))
    assert apart.min() > 2 * thickest
    for link, middle in enumerate(nodes[links].mean(axis=1)):
        assert distance_to(np.delete(nodes[links], link, axis=0), np.array(middle)) > thickest


sizes = st.sampled_from([0, 1e-7, 1e-3]) | st.floats(0.005, 0.25)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.floats(8, 300), st.floats(0.3, 0.8), sizes, sizes, st.integers(1, 3))
def test_a_grid_is_one_symmetric_piece_on_its_sheet_with_no_wire_inside_another(
    psi, d, base, fence, cells
):
    check(Sheet.of(Groove.folded(psi, d, base, fence), cells, 0.2))


@pytest.mark.parametrize("width", [0.3, 0.7, 0.75, 1.5])
def test_a_curve_of_many_tiny_faces_keeps_its_shape(width):
    x = np.linspace(0, width, 33)
    check(Sheet.of(Groove(tuple(x + 0.5j * x**2)), 1, 0.2))


@pytest.mark.parametrize("fence", [0.13, 0.17, 0.21])
def test_a_fence_and_a_steep_face_become_one_where_their_wires_would_overlap(fence):
    check(Sheet.of(Groove((0j, 0.2 + 0j, 0.25 - 0.24j), fence), 2, 0.2))


def test_three_faces_share_the_wire_where_they_meet():
    grid = WireGrid.of(Sheet.of(Groove.folded(90, 0.7, 0, 0.2), 2, 1), STEP)
    ridge = np.abs(grid.nodes - 0.35j).argmin()
    assert grid.nodes[ridge] == pytest.approx(0.35j)
    assert (grid.links == ridge).sum() == 3


def test_the_outermost_wires_reach_the_edges_and_no_further():
    wires = list(WireGrid.of(Sheet.of(Groove.folded(180, 1.2), 1, 0.8), STEP).wires())
    reach = np.max([np.add(end, wire.radius) for wire in wires for end in wire[:2]], axis=0)
    assert reach[[0, 2]] == pytest.approx([0.6, 0.4], abs=5e-4)
