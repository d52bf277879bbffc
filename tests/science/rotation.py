"""`rotating-collapse` from s12WH07, against the waveforms of Richers et al. (2017) for LS220 and A = 634 km."""

import matplotlib.pyplot as plt
import numpy as np
from long_runs import IMAGES, Run, Settings, data, run, table

# For each angular velocity on the axis, rad/s: T/|W| at bounce, the range of the bounce signal in cm, and the
# frequency of the ring-down in Hz. Then their margins.
PUBLISHED = {2: (0.0125, 98, 720), 3: (0.0272, 208, 720), 4: (0.0477, 355, 720)}
MARGINS = {"T/\\|W\\|": 0.2, "Bounce signal, cm": 0.25, "Ring-down, Hz": 0.15}
# A sphere's strain must be under this share of the slowest rotator's.
SILENT = 1e-3


def figures(model: Run) -> tuple[float, float, float]:
    """The frequency is that of the highest peak in the spectrum of the first 6 ms after the bounce signal's trough."""
    ms, strain = model.history["ms"], model.history["strain"]
    burst = strain[ms.between(-10, 6)]
    ringing = np.interp(ms[burst.idxmin()] + np.arange(0, 6, 0.02), ms, strain)
    peak = np.fft.rfftfreq(2**16, 2e-5)[np.abs(np.fft.rfft(ringing - ringing.mean(), 2**16)).argmax()]
    return model.summary["bounce"]["rotation_ratio"], float(np.ptp(burst)), float(peak)


def check() -> list[str]:
    """Prints the comparison, and returns what misses its margin."""
    star: Settings = {"initial.profile": data("progenitors/short/s12WH07.short")}
    models = {
        spin: run(f"rotating-{spin}", "rotating-collapse", star | {"parameters.spin": spin})
        for spin in [0, *PUBLISHED]
    }
    figure, panel = plt.subplots(figsize=(8, 3.6), layout="constrained")
    rows, misses = [], []
    for spin, published in PUBLISHED.items():
        found = list(zip(figures(models[spin]), published, MARGINS.items(), strict=True))
        rows.append(
            [str(spin), *(f"{ours:.3g}, {theirs} ({ours / theirs - 1:+.0%})" for ours, theirs, _ in found)]
        )
        misses += [
            f"{name} at {spin} rad/s"
            for ours, theirs, (name, margin) in found
            if abs(ours / theirs - 1) > margin
        ]
        panel.plot(models[spin].history["ms"], models[spin].history["strain"], label=f"{spin} rad/s")
    panel.set(xlim=(-5, 20), xlabel="ms after bounce", ylabel="distance × h₊, cm")
    panel.legend(frameon=False)
    figure.savefig(IMAGES / "strain.png", dpi=90)
    table(["Ω₀, rad/s", *MARGINS], rows)
    share = models[0].history["strain"].abs().max() / figures(models[min(PUBLISHED)])[1]
    print(f"\nWithout rotation the strain is {share:.0e} of the least of these.")
    return misses + ([] if share < SILENT else ["a sphere's strain"])
