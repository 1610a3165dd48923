"""Draws docs/mesh.png: a mesh for d = 3, with its labels and the signed index of each cell.

python benchmarks/picture.py
"""

from pathlib import Path

from matplotlib.figure import Figure

from fdsum.arith.grid import Grid, Point
from fdsum.engine.mesh import Mesh
from fdsum.engine.node import congruence_node

A, B, GRID = [1, 31415, 27182], 100003, Grid(3, 6, 20)
COLOURS = {1: "#cfe3f5", -1: "#f8d9c4", 0: "white"}


def place(point: Point) -> complex:
    _, y2, y3 = GRID.y(point)
    return y2 + y3 * (0.5 + 0.866j)


def main() -> None:
    figure = Figure(figsize=(8, 7), layout="constrained")
    axes = figure.add_subplot(aspect="equal")
    axes.axis("off")
    mesh = Mesh(congruence_node(1, B, A, [0], [1, 2, 3], [0]), GRID)
    cells = [cell for number in range(GRID.cubes) for cell in GRID.cells(number)]
    for cell, node in zip(cells, mesh.nodes(iter(cells)), strict=True):
        corners = list(map(place, cell.vertices))
        colour = COLOURS[node.weight if node else 0]
        axes.fill([z.real for z in corners], [z.imag for z in corners], colour, edgecolor="grey")
        if node:
            centre, text = sum(corners) / 3, f"{node.weight * node.m:+}"
            axes.text(centre.real, centre.imag, text, ha="center", va="center", weight="bold")
    box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "grey"}
    for point in {point for cell in cells for point in cell.vertices}:
        wall, z = GRID.wall(point), place(point)
        text = ", ".join(map(str, mesh.label(point))) if wall is None else f"$m e_{wall + 1}$"
        axes.text(z.real, z.imag, text, ha="center", va="center", size=8, bbox=box)
    figure.savefig(Path(__file__).parents[1] / "docs" / "mesh.png", dpi=100)


if __name__ == "__main__":
    main()
