"""Replays the traces that `NURAD_TRACE` leaves in SimGrid, on a machine that we do not have."""

import re
import subprocess
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path


@dataclass(frozen=True)
class Machine:
    """Nodes on one switch that never blocks. Times are in seconds, and bandwidths in bytes a second."""

    cores: int
    node_latency: float
    node_bandwidth: float
    network_latency: float
    network_bandwidth: float
    # What a core spends on each send and each receive.
    overhead: float


# 100 Gbit/s InfiniBand (EDR), one port for each node of 32 cores.
CLUSTER = Machine(32, 0.3e-6, 10e9, 1e-6, 12e9, 0.15e-6)
# Messages cost nothing, so what is left is work, and waiting for another rank's.
IDEAL = Machine(32, 1e-9, 1e15, 1e-9, 1e15, 0)


@dataclass
class Stretch:
    """The same steps on each rank."""

    steps: int
    actions: list[list[str]]

    def each_step(self, action: str, scale_by: int | None = None) -> list[float]:
        """For each rank, how often a step makes an action; or the sum of that word of its lines."""
        chosen = [[line.split() for line in lines if f" {action} " in line] for lines in self.actions]
        return [sum(int(words[scale_by]) if scale_by else 1 for words in own) / self.steps for own in chosen]


def read(folder: Path, whole: bool = False) -> Stretch:
    """Every step; or from the end of one solve, which has warmed the memory, to the end of the last."""
    actions, steps = [], 0
    for rank in range(len(list(folder.glob("rank-*.txt")))):
        lines = (folder / f"rank-{rank}.txt").read_text().splitlines()
        marks = [(place, *map(int, line.split()[2:])) for place, line in enumerate(lines) if line[0] == "#"]
        solves = [mark for before, mark in pairwise(marks) if mark[2] > before[2]]
        (first, start, _), (last, end, _) = (
            ((0, marks[0][1] - 1, 0), marks[-1]) if whole else (solves[0], solves[-1])
        )
        actions.append([line for line in lines[first:last] if line[0] != "#"])
        steps = end - start
    assert steps > 0, f"{folder} holds no whole cycle"
    return Stretch(steps, actions)


def least(repeats: list[Stretch]) -> Stretch:
    """Repeats of one run have the same messages. Each piece of work between them takes its shortest time here, since
    every rank would wait for one that this machine happened to delay."""

    def shortest(lines: tuple[str, ...]) -> str:
        if " compute " in lines[0]:
            return min(lines, key=lambda line: int(line.split()[2]))
        assert len(set(lines)) == 1, lines
        return lines[0]

    ranks = zip(*(repeat.actions for repeat in repeats), strict=True)
    return Stretch(repeats[0].steps, [list(map(shortest, zip(*rank, strict=True))) for rank in ranks])


def platform(machine: Machine, nodes: int) -> str:
    """A core does one operation each nanosecond, which is the traces' unit. A route has two links."""
    return f"""<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <cluster id="cluster" prefix="node-" suffix="" radical="0-{nodes - 1}" speed="1Gf" core="{machine.cores}"
    bw="{machine.network_bandwidth}Bps" lat="{machine.network_latency / 2}s" sharing_policy="SPLITDUPLEX"
    loopback_bw="{machine.node_bandwidth}Bps" loopback_lat="{machine.node_latency}s"/>
</platform>
"""


def step_seconds(stretch: Stretch, machine: Machine, folder: Path) -> float:
    """The simulated time for each step. Messages leave at once, and reductions go by Open MPI's algorithms."""
    folder.mkdir(parents=True, exist_ok=True)
    ranks = range(len(stretch.actions))
    for rank, lines in enumerate(stretch.actions):
        (folder / f"{rank}.txt").write_text("\n".join([f"{rank} init", *lines, f"{rank} finalize\n"]))
    (folder / "traces").write_text("".join(f"{rank}.txt\n" for rank in ranks))
    (folder / "hosts").write_text("".join(f"node-{rank // machine.cores}\n" for rank in ranks))
    (folder / "platform.xml").write_text(platform(machine, ranks[-1] // machine.cores + 1))
    overhead = f"0:{machine.overhead}:0"
    settings = {
        "smpi/host-speed": "1Gf",
        "smpi/simulate-computation": "yes",
        "smpi/allreduce": "ompi",
        # A link queues further messages. Sharing it among thousands at once would take SimGrid hours.
        "maxmin/concurrency-limit": 2 * machine.cores,
        "smpi/bw-factor": "0:1",
        "smpi/lat-factor": "0:1",
        "smpi/async-small-thresh": 2**30,
        "smpi/send-is-detached-thresh": 2**30,
        "smpi/os": overhead,
        "smpi/ois": overhead,
        "smpi/or": overhead,
        "surf/precision": 1e-9,
    }
    command = ["smpirun", "-np", str(len(ranks)), "-platform", "platform.xml", "-hostfile", "hosts"]
    command += ["-replay", "traces", *(f"--cfg={key}:{value}" for key, value in settings.items())]
    log = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stderr
    found = re.search(r"Simulation time (\S+)", log)
    assert found, log[-3000:]
    return float(found[1]) / stretch.steps
