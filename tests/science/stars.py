"""Every real star at hand, and the built-in one, through bounce with the settings of `collapse` unchanged."""

from long_runs import Settings, data, run, table

COLUMNS = {
    "Bounce, ms": ("time", 1e-3),
    "Density, 1e14 g/cm³": ("central_density", 1e14),
    "Lepton fraction": ("central_lepton_fraction", 1),
    "Shock mass, M☉": ("shock_mass", 1),
}


def check() -> list[str]:
    """Prints what each star does, and returns what is wrong."""
    stars: dict[str, Settings] = {"built-in": {}}
    # A polytrope's file has no temperature or Ye, which nuclear matter needs.
    paths = sorted(data("progenitors").glob("*/*"))
    stars |= {path.name: {"initial.profile": path} for path in paths if not path.name.startswith("poly")}
    misses, rows = [], []
    for name, settings in stars.items():
        star = run(name, "collapse", settings | {"time.after_bounce": 0.05, "output.snapshot_every": 0.1})
        numbers = [star.summary["bounce"][key] / unit for key, unit in COLUMNS.values()]
        numbers += [star.summary["peak_nue_luminosity"] / 1e53, star.at("shock_radius", 50) / 1e5]
        rows.append([name, *(f"{number:.3g}" for number in numbers), f"{star.worst_drift(50):.1e}"])
        balanced = max(abs(star.summary[key]) for key in ("mass_error", "lepton_error")) < 1e-10
        misses += [] if balanced and star.history["ms"].max() > 49.9 else [name]
    table(["Star", *COLUMNS, "Burst, 1e53 erg/s", "Shock at 50 ms, km", "Energy error, erg"], rows)
    return misses
