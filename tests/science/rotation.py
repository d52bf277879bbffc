"""`rotating-collapse` from s12WH07, against the waveforms of Richers et al. (2017) for LS220 and A = 634 km."""

from collections.abc import Iterator

import matplotlib.pyplot as plt
import numpy as np
from long_runs import Run, Settings, data, run
from records import PAGES, Figure, Row, Table, against

# For each angular velocity on the axis, rad/s: T/|W| at bounce, the range of the bounce signal in cm, and the
# frequency of the ring-down in Hz. Then the targets for our relative errors.
PUBLISHED = {2: (0.0125, 98, 720), 3: (0.0272, 208, 720), 4: (0.0477, 355, 720)}
TARGETS = {"T/\\|W\\| at bounce": 0.2, "Bounce signal, cm": 0.25, "Ring-down, Hz": 0.15}
# A sphere's strain must be under this share of the slowest rotator's.
SILENT = 1e-3


def figures(model: Run) -> tuple[float, float, float]:
    """The frequency is that of the highest peak in the spectrum of the first 6 ms after the bounce signal's trough."""
    ms, strain = model.history["ms"], model.history["strain"]
    burst = strain[ms.between(-10, 6)]
    ringing = np.interp(ms[burst.idxmin()] + np.arange(0, 6, 0.02), ms, strain)
    peak = np.fft.rfftfreq(2**16, 2e-5)[np.abs(np.fft.rfft(ringing - ringing.mean(), 2**16)).argmax()]
    return model.summary["bounce"]["rotation_ratio"], float(np.ptp(burst)), float(peak)


def check() -> Iterator[Table]:
    star: Settings = {"initial.profile": data("progenitors/short/s12WH07.short")}
    models = {
        spin: run(f"rotating-{spin}", "rotating-collapse", star | {"parameters.spin": spin})
        for spin in [0, *PUBLISHED]
    }
    figure, panel = plt.subplots(figsize=(8, 3.6), layout="constrained")
    rows: dict[str, Row] = {}
    for spin, published in PUBLISHED.items():
        for ours, theirs, (name, target) in zip(
            figures(models[spin]), published, TARGETS.items(), strict=True
        ):
            cells: Row = [str(theirs), against(ours, theirs, target * theirs), f"{ours / theirs - 1:+.0%}"]
            rows[f"{name}, at {spin} rad/s"] = [*cells, f"{target:.0%}"]
        panel.plot(models[spin].history["ms"], models[spin].history["strain"], label=f"{spin} rad/s")
    panel.set(xlim=(-5, 20), xlabel="ms after bounce", ylabel="distance × h₊, cm")
    panel.legend(frameon=False)
    figure.savefig(PAGES / "strain.png", dpi=90)
    share = float(models[0].history["strain"].abs().max(skipna=False) / figures(models[min(PUBLISHED)])[1])
    # This one is rounding error, which may change by any factor, so its margin is a thousandth of its target.
    silence = Figure(share, f"{share:.0e}", 0, SILENT, 1e-3 * SILENT)
    rows["Strain without rotation, over the weakest signal"] = ["", silence, "", f"{SILENT}"]
    heading = ["Quantity", "Richers et al. (2017)", "nurad", "Deviation", "Target"]
    yield Table("strain", heading, rows, "The strain of three rotating bounces")
