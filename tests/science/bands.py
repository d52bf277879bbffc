"""How far a curve of ours lies outside the band between the same curve of other codes."""

from dataclasses import dataclass

import numpy as np
from long_runs import Run
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Where the references change by this much in a millisecond, as when a shell falls in, the band takes in their values
# within so many ms.
SUDDEN, LEEWAY = 0.02, 10


@dataclass
class Band:
    """Times after bounce, ms, and values, for each code; and how far outside we may be."""

    name: str
    column: str
    curves: list[tuple[Array, Array]]
    margin: float

    def worst(self, model: Run, until: int) -> tuple[float, int]:
        """The largest relative distance from 20 ms on, and its time."""
        times = np.arange(20, until)
        theirs = np.array([np.interp(times, *curve) for curve in self.curves])
        # The decay of the burst is steep too, but is no sudden event.
        sudden = (np.abs(np.gradient(np.log(theirs), axis=1)).max(axis=0) > SUDDEN) & (times > 50)
        errors = []
        for n, time in enumerate(times):
            near = slice(max(n - LEEWAY, 0), n + LEEWAY + 1)
            band, ours = (
                theirs[:, near] if sudden[near].any() else theirs[:, n],
                model.at(self.column, float(time)),
            )
            errors.append(ours / np.clip(ours, band.min(), band.max()) - 1)
        place = int(np.abs(errors).argmax())
        return float(errors[place]), int(times[place])


def judge(bands: list[Band], model: Run, until: int) -> tuple[list[list[str]], list[str]]:
    """Rows for a table, and the names of the curves that miss."""
    found = [(band, *band.worst(model, until)) for band in bands]
    rows = [[band.name, f"{band.margin:.0%}", f"{error:+.1%} at {time} ms"] for band, error, time in found]
    return rows, [band.name for band, error, _ in found if abs(error) > band.margin]
