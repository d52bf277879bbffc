"""`light-curve`: SNEC's own red supergiant against SNEC, and other stars beside SN 2004et."""

from collections.abc import Iterator

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from explosions import progenitors
from long_runs import Array, Run, Settings, data, run
from records import PAGES, Row, Table, against, budget, deviation, outcome, tracked

DAY = 86400
# The target for the luminosity on each day.
DAYS = {10: 0.15, 50: 0.1, 150: 0.1}
# The targets for a change with resolution, and for the energy's error in erg.
CONVERGED, DRIFT = 0.03, 1e49


def supergiant(settings: Settings | None = None, label: str = "") -> Run:
    snec: Settings = {
        "initial.profile": data("reference/snec_rsg15/15Msol_RSG.short"),
        "initial.composition": data("reference/snec_rsg15/15Msol_RSG.iso.dat"),
        "bomb.final_energy": 1.03e51,
        "bomb.nickel_mass": "0.051 * Msun",
        "bomb.nickel_boundary": "3 * Msun",
    }
    return run(f"light-curve-snec{label}", "light-curve", snec | (settings or {}))


def curve(model: Run) -> pd.DataFrame:
    rows = pd.read_csv(model.folder / "history.csv")
    return rows.assign(day=rows["time"] / DAY, luminosity=rows["bolometric_luminosity"])


def landmarks(rows: pd.DataFrame) -> dict[str, float]:
    """In 1e42 erg/s and days."""
    found = {
        f"Luminosity on day {it}, 1e42 erg/s": np.interp(it, rows["day"], rows["luminosity"]) / 1e42
        for it in DAYS
    }
    half = 0.5 * np.interp(50, rows["day"], rows["luminosity"])
    return found | {
        "End of the plateau, day": rows.query(f"day > 50 and luminosity < {half}")["day"].iloc[0],
        "Breakout, day": rows["day"][rows["luminosity"].idxmax()],
        "Peak, 1e45 erg/s": rows["luminosity"].max() / 1e45,
    }


def sn2004et() -> tuple[Array, Array]:
    """Its days and luminosities."""
    observed = pd.read_csv(data("reference/observed/sn2004et_d5.9.bol"), sep=r"\s+", na_values="INDEF")
    return observed["phase"].to_numpy(), 10 ** observed["logL"].to_numpy()


def draw(theirs: pd.DataFrame, ours: pd.DataFrame) -> None:
    figure, (light, speed) = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
    for rows, colour, name in [(theirs, "0.45", "SNEC"), (ours, "C3", "nurad")]:
        light.semilogy(rows["day"], rows["luminosity"], color=colour, label=name)
        speed.plot(rows["day"], rows["photosphere_velocity"] / 1e5, color=colour)
    light.plot(*sn2004et(), ".", color="C0", label="SN 2004et")
    light.set(xlim=(0, 150), ylim=(1e41, 2e43), xlabel="days", ylabel="luminosity, erg/s")
    speed.set(xlim=(0, 90), xlabel="days", ylabel="photosphere's velocity, km/s")
    light.legend(frameon=False)
    figure.savefig(PAGES / "light-curve.png", dpi=85)


def check() -> Iterator[Table]:
    theirs = pd.read_csv(data("reference/snec_rsg15/lightcurve.csv"), comment="#")
    theirs["day"] = theirs["time_s"] / DAY
    ours = curve(supergiant())
    draw(theirs, ours)
    finer = landmarks(curve(supergiant({"grid.x1.zones": 400, "time.max_step": DAY / 16}, "-finer")))
    known, found = landmarks(theirs), landmarks(ours)
    shares = [*DAYS.values(), 7 / known["End of the plateau, day"], 0.05, 0.3]
    rows: dict[str, Row] = {
        name: [
            f"{value:.3g}",
            against(found[name], value, share * value),
            f"{share:.0%}",
            deviation(finer[name] / found[name] - 1, CONVERGED),
        ]
        for (name, value), share in zip(known.items(), shares, strict=True)
    }
    heading = ["Quantity", "SNEC", "nurad", "Target", "Change with twice the zones and steps"]
    yield Table("light-curve", heading, rows, "SNEC's red supergiant by SNEC and by nurad, beside SN 2004et")


def survey() -> Iterator[Table]:
    rows: dict[str, Row] = {}
    for path in (it for it in progenitors() if it.parent.name.startswith(("kepler", "mesa"))):
        summary = run(f"light-curve-{path.name}", "light-curve", {"initial.profile": path}).summary
        light, explosion = summary["light_curve"], summary["explosion"]
        rows[f"`{path.name}`"] = [
            outcome(summary["outcome"] + (", with a warning" if summary["warnings"] else "")),
            tracked(light["breakout_time"] / DAY),
            tracked(light["plateau_luminosity"] / 1e42),
            tracked(light["plateau_end"] / DAY) if "plateau_end" in light else "",
            tracked(explosion["remnant_mass"]),
            tracked(explosion["nickel_mass"]),
            budget(abs(summary["energy_drift"]), DRIFT),
        ]
    heading = ["Star", "Outcome", "Peak, day", "On day 50, 1e42 erg/s", "Half of that, day", "Remnant, M☉"]
    yield Table("light-curve-survey", [*heading, "Nickel ejected, M☉", "Energy error, erg"], rows)
