"""`make science`: the long runs behind the manual's pages on stars. Arguments choose among its parts."""

import sys

import closure
import convection
import energy
import explosions
import n13
import rotation
import s20
import short_file
import stars
import stir

PARTS = {
    "closure": closure.check,
    "n13": n13.check,
    "s20": s20.check,
    "stars": stars.check,
    "energy": energy.check,
    "convection": convection.check,
    "supernova": explosions.built_in,
    "stir": stir.check,
    "stir-finer": stir.check_finer,
    "short": short_file.check,
    "black-hole": explosions.black_hole,
    "survey": explosions.survey,
    "light": explosions.light_stars,
    "rotation": rotation.check,
}

wanted = sys.argv[1:] or list(PARTS)
if not set(wanted) <= set(PARTS):
    sys.exit(f"The parts are {', '.join(PARTS)}.")
misses = [miss for part in wanted for miss in PARTS[part]()]
sys.exit("\nMissed: " + "; ".join(misses) if misses else 0)
