"""How far a curve of ours lies outside the band between the same curve of other codes."""

from dataclasses import dataclass, replace

import matplotlib.pyplot as plt
import numpy as np
from long_runs import Array, Run
from records import PAGES, Row, deviation

# Where the references change by this much in a millisecond, as when a shell falls in, the band takes in their values
# within so many ms.
SUDDEN, LEEWAY = 0.02, 10
UNITS = {"km": 1e5, "1e51 erg/s": 1e51, "M☉/s": 1, "MeV": 1}


@dataclass
class Band:
    """A column of our history, the target for its distance from the band, and its unit and range in the plot."""

    name: str
    column: str
    target: float
    unit: str
    limits: tuple[float, float]
    # For each code, times after bounce in ms, and values.
    curves: dict[str, tuple[Array, Array]]
    # The first and last times in the plot. The last also ends the comparison.
    span: tuple[int, int]

    def row(self, model: Run) -> Row:
        """The largest relative distance from 20 ms on, with its time, and the mean distance."""
        times = np.arange(20, self.span[1])
        theirs = np.array([np.interp(times, *curve) for curve in self.curves.values()])
        # The decay of the burst is steep too, but is no sudden event.
        sudden = (np.abs(np.gradient(np.log(theirs), axis=1)).max(axis=0) > SUDDEN) & (times > 50)
        errors = []
        for n, time in enumerate(times):
            near = slice(max(n - LEEWAY, 0), n + LEEWAY + 1)
            band = theirs[:, near] if sudden[near].any() else theirs[:, n]
            ours = model.at(self.column, float(time))
            errors.append(ours / np.clip(ours, band.min(), band.max()) - 1)
        place = int(np.abs(errors).argmax())
        worst = deviation(errors[place], self.target, f" at {times[place]} ms")
        mean = deviation(float(np.mean(np.abs(errors))))
        return [worst, replace(mean, text=mean.text.lstrip("+"))]


def draw(name: str, bands: list[Band], model: Run) -> None:
    figure, axes = plt.subplots(2, len(bands) // 2, figsize=(13, 6.5), layout="constrained")
    for panel, band in zip(axes.flat, bands, strict=True):
        for (code, (times, theirs)), style in zip(band.curves.items(), ["-", "--"], strict=True):
            panel.plot(times, theirs / UNITS[band.unit], style, color="0.45", lw=1, label=code)
        panel.plot(model.history["ms"], model.history[band.column] / UNITS[band.unit], "C3", label="nurad")
        panel.set(
            title=f"{band.name}, {band.unit}", xlim=band.span, ylim=band.limits, xlabel="ms after bounce"
        )
    axes[0, 0].legend(loc="lower center", frameon=False)
    figure.savefig(PAGES / f"{name}.png", dpi=85)
