"""Draws a scene from above, with the vehicle's trajectory."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from scene import Scene


def save_picture(scene: Scene, track: np.ndarray, path: Path) -> None:
    world, figure = scene.world, Figure(figsize=(12, 6.5), layout="tight")
    axes, extent = figure.subplots(), (0, world.size[0], 0, world.size[1])
    axes.imshow(world.heights, cmap="Greys_r", alpha=0.4, origin="lower", extent=extent)
    axes.imshow(
        np.ma.masked_equal(scene.grass_height, 0), cmap="Greens", alpha=0.5, origin="lower", extent=extent
    )
    for shape in world.obstacles:
        if "radius" in shape:
            axes.add_patch(Circle((shape["x"], shape["y"]), shape["radius"], color="k"))
        else:
            size, corner = (shape["length"], shape["width"]), np.array([shape["x"], shape["y"]])
            box = Rectangle(
                corner - np.divide(size, 2), *size, angle=shape["yaw_deg"], rotation_point="center"
            )
            axes.add_patch(box).set_color("k")
    for x, y, radius, _ in scene.dust:
        axes.add_patch(Circle((x, y), radius, color="tan", alpha=0.4))
    for walker in scene.walkers:
        axes.plot(*walker.place, "m^")
    axes.plot(world.goals[0]["x"], world.goals[0]["y"], "b*", markersize=14)
    figure.colorbar(
        axes.scatter(track[:, 1], track[:, 2], 5, track[:, 3], cmap="plasma"), label="m/s", shrink=0.6
    )
    figure.savefig(path, dpi=90)
