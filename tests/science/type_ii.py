"""`type-ii`: three stars from collapse to day 150, beside Sukhbold et al. (2016) and SN 2004et."""

from collections.abc import Iterator

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from light_curves import DAY, curve, sn2004et
from long_runs import Run, Settings, data, run
from records import PAGES, Row, Table, against, budget, deviation, outcome, tracked

SOLAR_MASS = 1.98841e33
# The targets for the tail, over the power of its nickel, and for the energy's error in erg.
TAIL, DRIFT = 0.3, 2e49
# They change nothing in a run, and let a network check its nickel.
TRACERS: Settings = {"output.tracers": 300}


def star(mass: float | None) -> Run:
    real: Settings = {"initial.profile": data(f"progenitors/kepler_sukhbold2016_tabbed/s{mass}_presn")}
    return run(f"type-ii-{mass or 'built-in'}", "type-ii", TRACERS | (real if mass else {}))


def energy_at_cut(model: Run) -> float:
    """The explosion's energy in the last row with neutrinos, less the binding of the star ahead of its shock."""
    last = model.history.dropna(subset="envelope_binding").iloc[-1]
    return float(last["explosion_energy"] - last["envelope_binding"])


def column(model: Run, theirs: "pd.Series[float] | None") -> dict[str, Row]:
    """Each row has their figure, if there is one, and ours."""
    explosion, light = model.summary["explosion"], model.summary["light_curve"]
    cobalt = explosion["nickel_mass"] * SOLAR_MASS * 7.29e9 * np.exp(-150 / 111.3)

    def beside(ours: float, name: str) -> Row:
        return [tracked(ours)] if theirs is None else [f"{theirs[name]:.3g}", against(ours, theirs[name])]

    own: dict[str, Row] = {
        "Outcome": [
            outcome(model.summary["outcome"] + (", with a warning" if model.summary["warnings"] else ""))
        ],
        "Net energy at the cut, 1e51 erg": [tracked(energy_at_cut(model) / 1e51)],
        "Final energy, 1e51 erg": beside(explosion["final_energy"] / 1e51, "energy"),
        "Remnant's baryon mass, M☉": beside(explosion["remnant_mass"], "mass_cut"),
        "Fallback, M☉": beside(explosion["fallback_mass"], "fallback"),
        "Nickel, M☉": beside(explosion["nickel_mass"], "nickel"),
        "Breakout, day": [tracked(light["breakout_time"] / DAY)],
        "Luminosity on day 50, 1e42 erg/s": [tracked(light["plateau_luminosity"] / 1e42)],
        "Half of that, day": [tracked(light["plateau_end"] / DAY) if "plateau_end" in light else ""],
        "Day 150, over the nickel's power": [
            deviation(curve(model)["luminosity"].iloc[-1] / cobalt - 1, TAIL)
        ],
        "Energy error, erg": [budget(model.energy_error(), DRIFT)],
    }
    return {name: row if theirs is None or len(row) == 2 else ["", *row] for name, row in own.items()}


def check() -> Iterator[Table]:
    published = pd.read_csv(data("reference/sukhbold2016/explosions.csv"), comment="#").set_index("star")
    models = {"Built in": star(None), "s9.0": star(9.0), "s12.0": star(12.0)}
    figure, panel = plt.subplots(figsize=(7, 4), layout="constrained")
    for name, model in models.items():
        panel.semilogy("day", "luminosity", data=curve(model), label=name)
    panel.plot(*sn2004et(), ".", color="0.45", label="SN 2004et")
    panel.set(xlim=(0, 150), ylim=(1e40, 1e43), xlabel="days", ylabel="luminosity, erg/s")
    panel.legend(frameon=False)
    figure.savefig(PAGES / "type-ii.png", dpi=85)
    theirs = [None, published.loc[9.0], published.loc[12.0]]
    columns = [column(model, row) for model, row in zip(models.values(), theirs, strict=True)]
    rows: dict[str, Row] = {name: [cell for it in columns for cell in it[name]] for name in columns[0]}
    heading = ["Quantity", "Built in", "s9.0: Sukhbold", "s9.0", "s12.0: Sukhbold", "s12.0"]
    yield Table("type-ii", heading, rows, "The light of three stars that neutrinos blew up, beside SN 2004et")
