"""The output opens in h5py, pandas, VTK and yt, with our values at our positions."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader
from yt.loaders import load

Array = NDArray[np.float64]
GRIDS = {
    "stretched": [],
    "even": ["grid.x1.ratio=1", "grid.x2.ratio=1"],
    "1-D": ["grid.x2.zones=1"],
}


@dataclass
class Output:
    folder: Path
    geometry: str

    def snapshot(self, number: int = 2) -> h5py.File:
        return h5py.File(self.folder / f"snapshot-{number:05}.h5")

    def corners(self) -> tuple[Array, Array]:
        """x1 and x2 at each corner, of shape (n2 + 1, n1 + 1)."""
        grid = self.snapshot()["grid"]
        x1, x2 = np.meshgrid(grid["x1_faces"], grid["x2_faces"])
        return x1, x2

    def fields(self, number: int = 2) -> dict[str, Array]:
        """What a viewer should show, from the documented datasets alone."""
        snapshot = self.snapshot(number)
        fields = {name: dataset[...] for name, dataset in snapshot["gas"].items()}
        fields["v1"] = (fields["v1"][:, 1:] + fields["v1"][:, :-1]) / 2
        fields["v2"] = (fields["v2"][1:] + fields["v2"][:-1]) / 2
        fields["energy_photons"] = snapshot["radiation/photons"][...].sum(axis=2)
        return fields


@pytest.fixture(
    scope="module",
    params=[(geometry, grid) for geometry in ("cartesian", "cylindrical", "spherical") for grid in GRIDS],
    ids=" ".join,
)
def output(request: pytest.FixtureRequest, run: Callable[..., Path]) -> Output:
    geometry, grid = request.param
    problem = str(Path(__file__).with_name("stretched.toml"))
    return Output(
        run(problem, f"grid.geometry={geometry}", *GRIDS[grid], on_ranks=grid == "stretched"), geometry
    )


def test_h5py_finds_the_documented_layout(output: Output) -> None:
    snapshot = output.snapshot()
    summary = json.loads((output.folder / "summary.json").read_text())
    found = [snapshot.attrs[name] for name in ("format", "time", "step", "digest")]
    assert found == [1, 2e-9, summary["steps"], summary["digest"]]
    n2 = len(snapshot["grid/x2_faces"]) - 1
    shapes: dict[str, tuple[int, ...]] = {
        f"gas/{name}": (n2, 5) for name in ("density", "pressure", "temperature", "internal_energy", "ye")
    }
    shapes |= {"gas/v1": (n2, 6), "gas/v2": (n2 + 1, 5), "radiation/photons": (n2, 5, 4)}
    shapes |= {"grid/x1_faces": (6,), "grid/group_edges": (5,)}
    assert {name: snapshot[name].shape for name in shapes} == shapes
    assert all("units" in dataset.attrs for group in snapshot.values() for dataset in group.values())
    assert snapshot["grid/x1_faces"].attrs["units"] == "cm"


def test_pandas_reads_the_history_as_it_is(output: Output) -> None:
    history = pd.read_csv(output.folder / "history.csv")
    assert all(pd.api.types.is_numeric_dtype(kind) for kind in history.dtypes)
    assert_allclose(history["time"].iloc[[0, -1]], [0, 2e-9], rtol=1e-15)
    assert history["time"].is_unique and history["time"].is_monotonic_increasing


def test_vtk_reads_every_field_at_every_time_in_the_true_geometry(output: Output) -> None:
    reader = vtkXdmfReader()
    reader.SetFileName(str(output.folder / "series.xdmf"))
    reader.UpdateInformation()
    times = reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS())
    assert times == (0, 1e-9, 2e-9)
    x1, x2 = output.corners()
    places = {"cartesian": (x1, x2), "cylindrical": (x2, x1), "spherical": (x1 * np.sin(x2), x1 * np.cos(x2))}
    for number, time in enumerate(times):
        reader.UpdateTimeStep(time)
        grid = reader.GetOutputDataObject(0)
        grid = grid.GetBlock(0) if grid.IsA("vtkMultiBlockDataSet") else grid
        for name, values in output.fields(number).items():
            assert_allclose(vtk_to_numpy(grid.GetCellData().GetArray(name)), values.ravel(), rtol=1e-14)
        points = vtk_to_numpy(grid.GetPoints().GetData())
        if output.geometry == "spherical" and len(x2) == 2:
            assert_array_equal(points[:, 0], x1.ravel())
        else:
            assert_allclose(points[:, :2].T, [place.ravel() for place in places[output.geometry]], rtol=1e-14)
        assert grid.GetCell(0).GetPointIds().GetId(2) == 7, "the first zone's far corner"


def test_yt_finds_our_mass_and_our_values_at_our_positions(output: Output) -> None:
    dataset = load(output.folder / "snapshot-00002.athdf")
    assert (str(dataset.geometry), float(dataset.current_time)) == (output.geometry, 2e-9)
    data = dataset.all_data()
    mass = pd.read_csv(output.folder / "history.csv")["mass"].iloc[-1]
    assert_allclose(data["gas", "mass"].sum().to_value("g"), mass, rtol=1e-12)

    axes = {"cartesian": ("x", "y"), "cylindrical": ("z", "r"), "spherical": ("r", "theta")}[output.geometry]
    places = [data["index", axis].value for axis in axes]
    order = np.lexsort(places)
    for place, corners in zip(places, output.corners(), strict=True):
        assert_allclose(place[order], (corners[1:, 1:] + corners[:-1, :-1]).ravel() / 2, rtol=1e-13)
    names = {name: ("gas", name) for name in ("density", "pressure")}
    names |= {"v1": ("gas", f"velocity_{axes[0]}"), "v2": ("gas", f"velocity_{axes[1]}")}
    for name, values in output.fields().items():
        assert_allclose(data[names.get(name, ("athena_pp", name))].value[order], values.ravel(), rtol=1e-14)
