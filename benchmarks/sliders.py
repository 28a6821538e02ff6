"""Time a slider move in every explorer, against a new figure: python benchmarks/sliders.py.

A move runs from the new value to the encoded frame. Each slider visits the stops nearest its
default in a fresh explorer, so no result comes from an earlier visit.
"""

import importlib
import io
import pkgutil
import time
from statistics import mean, median

import matplotlib
import matplotlib.pyplot as plt
import numpy as np

import swapbook.explorers


def all_explorers():
    for module_info in pkgutil.iter_modules(swapbook.explorers.__path__):
        if not module_info.name.startswith("_"):
            module = importlib.import_module(f"swapbook.explorers.{module_info.name}")
            for name in module.__all__:
                if hasattr(getattr(module, name)(), "sliders"):
                    yield f"{module_info.name}.{name}", getattr(module, name)


def new_figure():
    """What `interact` does on each move, with two plain panels and no pricing at all."""
    figure, panels = plt.subplots(1, 2, figsize=(12, 4.6))
    for panel in panels:
        panel.plot(np.arange(37), np.linspace(0, 1, 37), label="fixed")
        panel.plot(np.arange(37), np.linspace(1, 0, 37), label="floating")
        panel.set(title="Rates", xlabel="Month", ylabel="Percent")
        panel.legend()
    figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")
    plt.close(figure)


def seconds(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def move_time(build, name):
    slider = build().sliders[name]
    stops = sorted(range(len(slider.options)), key=lambda stop: abs(stop - slider.index))
    return median([seconds(setattr, slider, "index", stop) for stop in stops[1:6]])


if __name__ == "__main__":
    matplotlib.use("agg")
    new_figure()
    print(f"{'Explorer':32}{'new figure':>12}{'move':>9}{'ratio':>7}   slowest slider")
    for title, build in all_explorers():
        moves, figures = {}, []
        for name in build().sliders:
            figures += [seconds(new_figure), seconds(new_figure)]
            moves[name] = move_time(build, name)
        figure, move, slowest = median(figures), mean(moves.values()), max(moves, key=moves.get)
        print(
            f"{title:32}{figure * 1e3:9.0f} ms{move * 1e3:6.1f} ms{figure / move:7.1f}   "
            f"{slowest}: {figure / moves[slowest]:.1f}"
        )
