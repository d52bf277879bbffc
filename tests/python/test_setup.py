"""What the set-up scripts ask of systems that are not this one, which stand-in commands play."""

import shutil
import subprocess
from pathlib import Path

import pytest
from program import ROOT

TOOLS = ["bash", "sh", "env", "sed", "grep", "dirname", "readlink", "mkdir", "chmod", "printenv", "cat"]


def play(folder: Path, commands: dict[str, str], script: str, **variables: str) -> tuple[int, str]:
    """Runs a script with only those commands. Returns its status, and its output after the commands that it gave."""
    (folder / "bin").mkdir()
    for tool in TOOLS:
        (folder / "bin" / tool).symlink_to(shutil.which(tool) or tool)
    for name, body in commands.items():
        (folder / "bin" / name).write_text(f'#!/bin/sh\necho "{name} $*" >>"$HOME/log"\n{body}\n')
        (folder / "bin" / name).chmod(0o755)
    (folder / "log").touch()
    done = subprocess.run(
        ["sh", "-c", f". scripts/libraries.sh; {script}"],
        cwd=ROOT,
        env={"PATH": str(folder / "bin"), "HOME": str(folder), **variables},
        capture_output=True,
        text=True,
        check=False,
    )
    return done.returncode, (folder / "log").read_text() + done.stdout + done.stderr


@pytest.mark.parametrize(
    ("system", "asked"),
    [("debian", "apt --upgrade cargo-web rustc-web"), ("ubuntu", "apt rustup\nrustup default stable")],
)
def test_each_system_is_asked_for_a_rust_that_it_has(tmp_path: Path, system: str, asked: str) -> None:
    (tmp_path / "release").write_text(f"ID={system}\nID_LIKE=debian\n")
    found = play(
        tmp_path, {"apt": "", "rustup": ""}, "install_rust apt", OS_RELEASE=str(tmp_path / "release")
    )
    assert found == (0, asked + "\n")


def test_homebrew_brings_the_browsers_tools(tmp_path: Path) -> None:
    brew = """case $* in
        *node) made="$HOME/bin/node";;
        *chrome) made="$APPLICATIONS/Google Chrome.app/Contents/MacOS/Google Chrome";;
        *firefox) made="$APPLICATIONS/Firefox.app/Contents/MacOS/firefox";;
    esac; mkdir -p "$(dirname "$made")"; echo '#!/bin/sh' >"$made"; chmod +x "$made" """
    script = "scripts/web-tool.sh browsers printenv CHROMIUM FIREFOX"
    status, output = play(tmp_path, {"brew": brew}, script, APPLICATIONS=str(tmp_path))
    assert status == 0, output
    assert f"{tmp_path}/Google Chrome.app/Contents/MacOS/Google Chrome\n{tmp_path}/Firefox.app" in output


@pytest.mark.parametrize(
    ("macro", "library", "suits"),
    [
        ("OPEN_MPI 1", "libmpi.so.40 libopen-pal.so.40", True),
        ("OPEN_MPI 1", "libmpi.so.12", False),
        ('MPICH_VERSION "4.0"', "libmpi.so.40 libopen-pal.so.40", False),
        ('MPICH_VERSION "4.0"', "libmpich.so.12", True),
    ],
)
def test_an_mpi_is_paired_only_with_its_own_hdf5(
    tmp_path: Path, macro: str, library: str, suits: bool
) -> None:
    (tmp_path / "include").mkdir()
    (tmp_path / "include/H5pubconf.h").write_text("#define H5_HAVE_PARALLEL 1\n")
    commands = {"mpicc": f"echo '#define {macro}'", "ldd": f"echo {library}", "clang": ""}
    assert (play(tmp_path, commands, "select_mpi", HDF5_DIR=str(tmp_path))[0] == 0) == suits
