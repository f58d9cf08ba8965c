"""Straight wires with bends and junctions, in free space, condensed to a few terms and ports."""
