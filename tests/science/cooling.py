"""Ten seconds of the 9.6 M☉ star's neutrinos, against VERTEX's (Mirizzi et al. 2016), and against its own binding energy."""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import h5py
import matplotlib.pyplot as plt
import numpy as np
from explosions import FINER, progenitors, star
from long_runs import PROGRAM, Array, Run, Settings, data, run, side_by_side
from records import PAGES, Figure, Row, Table, against, budget, deviation, outcome, tracked

TEN_SECONDS: Settings = {
    "time.after_explosion": "",
    "time.stalled_after": "",
    "time.after_bounce": 10,
    "time.end": 12,
    "output.snapshot_every": 1,
}
# At each time, s: VERTEX's total luminosity in 1e51 erg/s, the target for ours, and its anti-νe mean energy in MeV.
VERTEX = {1: (40.3, 0.2, 13.0), 3: (19.8, 0.2, 12.4), 5: (13.3, 0.3, 11.6), 10: (1.34, None, 6.8)}
RADIATED = 1.97e53
SPECIES = {"nue": 1, "anue": 1, "nux": 4}
# The targets for a change with resolution, for a spike in a mean energy, and for the energy's error in erg.
CONVERGED, SPIKE, DRIFT = 0.03, 0.01, 2e49
# The star is cold enough at this time after bounce, s.
COLD = 40
GRAVITATION, LIGHT_SPEED, SOLAR_MASS = 6.6743e-8, 2.99792458e10, 1.98841e33


def light_star(settings: Settings | None = None, label: str = "") -> Run:
    return star(
        data("progenitors/flash/d96InitModel.txt"), TEN_SECONDS | (settings or {}), f"-cooling{label}"
    )


def luminosity(model: Run, seconds: float) -> float:
    return sum(count * model.at(f"observed_luminosity_{it}", 1e3 * seconds) for it, count in SPECIES.items())


def spike(model: Run) -> Figure:
    """The furthest that a row's mean energy lies from the median of the eleven round it, from 0.1 s on."""
    energies = model.history.query("ms > 100")[[f"observed_mean_energy_{it}" for it in SPECIES]]
    medians = energies.rolling(11, center=True).median()
    return deviation(float((energies / medians - 1).abs().max().max()), SPIKE)


def draw(model: Run) -> None:
    figure, panels = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
    rows = model.history.query("ms > 10")
    total = sum(count * rows[f"observed_luminosity_{it}"] for it, count in SPECIES.items()) / 1e51
    curves = [
        (total, 0, "total luminosity, 1e51 erg/s"),
        (rows["observed_mean_energy_anue"], 2, "anti-νe mean energy, MeV"),
    ]
    for panel, (ours, column, name) in zip(panels, curves, strict=True):
        panel.plot(rows["ms"] / 1e3, ours, "C3", label="nurad")
        panel.plot(
            list(VERTEX), np.array([it[column] for it in VERTEX.values()]), "o", color="0.45", label="VERTEX"
        )
        panel.set(xscale="log", xlabel="s after bounce", ylabel=name)
    panels[0].set(yscale="log")
    panels[0].legend(frameon=False)
    figure.savefig(PAGES / "cooling.png", dpi=85)


def check() -> Iterator[Table]:
    model = light_star()
    draw(model)
    rows: dict[str, Row] = {}
    for time, (theirs, target, _) in VERTEX.items():
        ours = against(luminosity(model, time) / 1e51, theirs, target and target * theirs)
        rows[f"Total luminosity at {time} s, 1e51 erg/s"] = [
            str(theirs),
            ours,
            f"{target:.0%}" if target else "",
        ]
    for time, (_, _, theirs) in VERTEX.items():
        ours = against(model.at("observed_mean_energy_anue", 1e3 * time), theirs)
        rows[f"Anti-νe mean energy at {time} s, MeV"] = [str(theirs), ours, ""]
    radiated = against(model.summary["neutrino_energy"] / 1e53, RADIATED / 1e53, 0.1 * RADIATED / 1e53)
    rows["Radiated by 10 s, 1e53 erg"] = [f"{RADIATED / 1e53:.3}", radiated, "10%"]
    rows["Baryon mass, M☉"] = ["1.36", against(model.at("pns_mass", 1e4), 1.36), ""]
    rows["Largest spike in a mean energy"] = ["", spike(model), f"{SPIKE:.0%}"]
    rows["Energy error, erg"] = ["", budget(model.energy_error(), DRIFT), "2e49"]
    yield Table("cooling", ["Quantity", "VERTEX", "nurad", "Target"], rows, "The cooling of the 9.6 M☉ star")


def finer() -> Iterator[Table]:
    halved: Settings = {"time.cfl": 0.35, "time.accuracy": 0.0025}
    plain = light_star()
    models = {"Twice the zones": light_star(FINER, "-zones"), "Half the step": light_star(halved, "-step")}
    rows: dict[str, Row] = {
        f"Total luminosity at {time} s": [
            deviation(luminosity(it, time) / luminosity(plain, time) - 1, CONVERGED) for it in models.values()
        ]
        for time in [0.1, 0.3, *VERTEX]
    }
    rows["Largest spike in a mean energy"] = [spike(it) for it in models.values()]
    yield Table("cooling-finer", ["Change in", *models], rows)


def cold_matter() -> tuple[Array, Array, Array]:
    """The density, pressure and energy per gram of SFHo matter at its lowest temperature, with the Ye that has least energy."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "eos.h5"
        command = [PROGRAM, "export", "supernova", "--eos", str(path), "--eos-points", "300x4x120"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        with h5py.File(path) as table:
            energy = 10 ** table["logenergy"][:, 0] - table["energy_shift"][0]
            density, pressure = 10 ** table["logrho"][:], 10 ** table["logpress"][:, 0]
    least = (energy.argmin(axis=0), np.arange(len(density)))
    return density, np.maximum.accumulate(pressure[least]), energy[least]


def binding_energy(baryon_mass: float) -> float:
    """That of a cold star, erg, from the Tolman-Oppenheimer-Volkoff equation, over iron at rest."""
    density, pressure, energy = cold_matter()
    iron, stars = np.interp(1e6, density, energy), np.geomspace(5e14, 1.4e15, 40)
    radius, held = 50.0, np.interp(np.log(stars), np.log(density), np.log(pressure))
    mass, baryons = np.zeros((2, len(stars)))
    while (inside := held > np.log(1e28)).any():
        own = np.exp(np.interp(held, np.log(pressure), np.log(density))) * inside
        weight = own * (1 + (np.interp(own, density, energy) - iron) / LIGHT_SPEED**2)
        stress, volume = np.exp(held) / LIGHT_SPEED**2, 4 * np.pi * radius**2 * 100
        metric = 1 - 2 * GRAVITATION * mass / (radius * LIGHT_SPEED**2)
        pull = GRAVITATION * (mass + 4 * np.pi * radius**3 * stress) / (radius**2 * metric)
        held = held - inside * 100 * pull * (weight + stress) / np.exp(held)
        mass, baryons, radius = mass + volume * weight, baryons + volume * own / np.sqrt(metric), radius + 100
    return float(np.interp(baryon_mass * SOLAR_MASS, baryons, baryons - mass) * LIGHT_SPEED**2)


def cold() -> Iterator[Table]:
    model = run(
        "supernova-cold",
        light_star(),
        {"time.after_bounce": COLD, "time.end": COLD + 1, "output.snapshot_every": 10},
    )
    last, bound = model.history.iloc[-1], binding_energy(model.history["pns_mass"].iloc[-1]) / 1e53
    row: Row = [
        tracked(last["central_temperature"]),
        tracked(bound),
        against(model.summary["neutrino_energy"] / 1e53, bound, 0.1 * bound),
        budget(model.energy_error(), DRIFT),
    ]
    heading = [
        "Time",
        "Central temperature, MeV",
        "Binding energy, 1e53 erg",
        "Radiated, 1e53 erg",
        "Energy error, erg",
    ]
    yield Table("cooling-cold", heading, {f"{COLD} s": row})


def survey() -> Iterator[Table]:
    rows: dict[str, Row] = {}
    # The same star is there in GR1D's format.
    paths = [path for path in progenitors() if path.name != "s15s7b2_short"]
    models = side_by_side(lambda path: star(path, TEN_SECONDS, "-cooling"), paths)
    for path, model in zip(paths, models, strict=True):
        last, warned = model.history.iloc[-1], ", with a warning" if model.summary["warnings"] else ""
        rows[f"`{path.name}`"] = [
            outcome(model.summary["outcome"] + warned),
            tracked(last["ms"] / 1e3),
            tracked(last["pns_mass"]),
            tracked(model.summary["neutrino_energy"] / 1e53),
            budget(model.energy_error(), DRIFT),
        ]
    heading = ["Star", "Outcome", "Run ends, s", "Remnant, M☉", "Radiated, 1e53 erg", "Energy error, erg"]
    yield Table("cooling-survey", heading, rows)
