"""Runs several stars side by side, and plots which of them explode.

    python survey.py s12.0_presn s15.0_presn s20.0_presn --set turbulence.mixing_length=1.4

Without files it surveys the built-in star, with and without convection. It needs Matplotlib.
"""

import argparse
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib.pyplot as plt
import nurad

Settings = dict[str, object]

BUILT_IN: dict[str, Settings] = {
    "built-in": {},
    "built-in without convection": {"turbulence.mixing_length": 0},
}
# Some seconds for each star. It is for trying the script, and not for results.
COARSE: Settings = {
    "grid.x1": "{ min = 0, zones = 90, first_width = 2e5, uniform_share = 0.1 }",
    "radiation.groups": {"min": 4, "max": 250, "count": 6},
    "time": {"after_explosion": 0.02, "stalled_after": 0.6, "accuracy": 0.03},
    "output.snapshot_every": None,
}


def survey(stars: dict[str, Settings], out: Path) -> dict[str, nurad.Result | nurad.Error]:
    """Runs each star on a thread. One that fails does not end the others."""
    stop = threading.Event()

    def run(name: str) -> nurad.Result | nurad.Error:
        try:
            return nurad.run("supernova", stars[name], out=out / name, threads=1, progress=False, stop=stop)
        except nurad.Error as error:
            return error

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            return dict(zip(stars, pool.map(run, stars), strict=True))
        finally:
            # Ctrl-C reaches only this thread. The runs then stop too, each with a snapshot.
            stop.set()


def draw(results: dict[str, nurad.Result], path: Path) -> None:
    figure, (shocks, energies) = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
    for name, star in results.items():
        if star.bounce_time is None:
            continue
        after = (star.history["time"] - star.bounce_time).to_value("ms")
        label = f"{name}: {star.summary['outcome']}{', has warnings' if star.summary['warnings'] else ''}"
        style = "-" if star.summary["outcome"] == "exploded" else "--"
        shocks.plot(
            after, star.history["shock_radius"].to_value("km"), style, label=label.replace("$", r"\$")
        )
        energies.plot(after, star.history["explosion_energy"].to_value("erg") / 1e51, style)
    shocks.set(xlabel="ms after bounce", ylabel="Shock radius, km", yscale="log", xlim=0, ylim=30)
    energies.set(xlabel="ms after bounce", ylabel="Explosion energy, 1e51 erg", xlim=0)
    shocks.legend(frameon=False)
    figure.savefig(path)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("profiles", nargs="*", type=Path, help="progenitor files")
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="a change to every star"
    )
    parser.add_argument("--coarse", action="store_true", help="use few zones and groups")
    parser.add_argument("--out", type=Path, default=Path("runs/survey"), help="the folder of the runs")
    arguments = parser.parse_args()
    stars: dict[str, Settings] = {path.name: {"initial.profile": path} for path in arguments.profiles}
    if len(stars) < len(arguments.profiles):
        parser.error("each star's file needs a name of its own")
    if not all("=" in setting for setting in arguments.set):
        parser.error("--set takes KEY=VALUE")
    shared = (COARSE if arguments.coarse else {}) | dict(setting.split("=", 1) for setting in arguments.set)

    outcomes = survey({name: shared | own for name, own in (stars or BUILT_IN).items()}, arguments.out)
    for name, star in outcomes.items():
        said = star.summary.get("verdict", "It did not bounce.") if isinstance(star, nurad.Result) else star
        print(f"{name}: {said}")
    results = {name: star for name, star in outcomes.items() if isinstance(star, nurad.Result)}
    if results:
        draw(results, arguments.out / "survey.png")
        print(f"See {arguments.out / 'survey.png'}")
    return int(len(results) < len(outcomes))


if __name__ == "__main__":
    raise SystemExit(main())
