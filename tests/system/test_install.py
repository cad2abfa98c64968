"""One build from a git URL, installed and packaged, and then used with its checkout gone."""
import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from program import MPIRUN, ROOT


def call(*words, cwd=None, **variables):
    done = subprocess.run([str(word) for word in words], cwd=cwd, env={**os.environ, **variables},
                          capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def publish_working_tree(folder):
    """Through a repository of its own, so that what is not committed yet is tested too."""
    git = ["git", f"--git-dir={folder}/origin.git", f"--work-tree={ROOT}"]
    call("git", "init", "--bare", folder / "origin.git")
    call(*git, "add", "--all", cwd=ROOT)
    call(*git, "-c", "user.name=test", "-c", "user.email=test@invalid", "commit", "-m", "Test")
    return folder / "origin.git"


def petsc_as_on_a_cluster(folder):
    """PETSC_DIR and PETSC_ARCH for the PETSc at hand, with a mark on its flags."""
    arch = folder / "petsc" / "arch-test"
    (arch / "lib/pkgconfig").mkdir(parents=True)
    place = os.path.join(os.getenv("PETSC_DIR", ""), os.getenv("PETSC_ARCH", ""), "lib/pkgconfig")
    found = call("pkg-config", "--variable=pcfiledir", "PETSc", PKG_CONFIG_PATH=place).stdout
    text = Path(found.strip(), "PETSc.pc").read_text()
    (arch / "lib/pkgconfig/PETSc.pc").write_text(text.replace("Cflags:", "Cflags: -DNAMED_PETSC"))
    return {"PETSC_DIR": str(arch.parent), "PETSC_ARCH": arch.name}


def pip_install(folder, name, source, **variables):
    """Into a new environment, offline. Every call builds in the same folder."""
    call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder / name)
    call(folder / name / "bin/python", "-m", "pip", "install", "--no-build-isolation", "--no-index",
         "--no-cache-dir", "--no-clean", source, TMPDIR=str(folder / "my checkout"),
         HJDG_BUILD=str(folder / "build"), CMAKE_BUILD_PARALLEL_LEVEL="2", **variables)


@pytest.fixture(scope="module")
def delivered(tmp_path_factory):
    """A folder with the installed tree in `moved`, the .deb, and two environments of Python."""
    folder = tmp_path_factory.mktemp("install")
    build = folder / "build"
    (folder / "my checkout").mkdir()
    options = ["-DHJDG_CAIRO=OFF", "-DCMAKE_BUILD_TYPE=None",  # unoptimised, to save time
               "-DCMAKE_C_FLAGS=-march=native -ffast-math"]  # as a cluster's compiler has them
    cluster = petsc_as_on_a_cluster(folder)
    pip_install(folder, "from-url", f"git+file://{publish_working_tree(folder)}",
                CMAKE_ARGS=shlex.join(options), **cluster)
    checkout, = (folder / "my checkout").glob("*/CMakeLists.txt")  # the clone that pip made
    pip_install(folder, "from-checkout", checkout.parent, **cluster)
    commands = (build / "compile_commands.json").read_text()
    assert "NAMED_PETSC" in commands and "HJDG_HAVE_CAIRO" not in commands
    call("cmake", "--install", build, "--prefix", folder / "prefix")
    if shutil.which("dpkg-shlibdeps"):
        call("cpack", "-B", folder, cwd=build)
    shutil.rmtree(folder / "my checkout")
    shutil.rmtree(build)
    (folder / "prefix").rename(folder / "moved")
    return folder


def run_main_job(prefix, folder, **variables):
    call(*MPIRUN, 2, prefix / "bin/hjdg", "run", prefix / "share/hjdg/jobs/surface.yaml",
         cwd=folder, **variables)
    summary = json.loads((folder / "results/surface/summary.json").read_text())
    assert summary["time"] == 0.6 and summary["ranks"] == 2 and summary["compiled"]
    assert (folder / "results/surface/solution_0006.vtu").exists()


def run_python(python, folder, **variables):
    script = """import hjdg, pathlib
result = hjdg.solve(mesh={"box": [0, 1], "cells": 9}, hamiltonian="px", initial="x", end_time=0.1,
                    boundary={"left": {"value": "-t"}})
assert pathlib.Path(hjdg.__file__).with_name("py.typed").exists()
print(result.phi([0.9])[0], hjdg.__file__)"""
    phi, path = call(python, "-c", script, cwd=folder, HJDG_CC="none", **variables).stdout.split()
    assert float(phi) == pytest.approx(0.8)
    return Path(path)


@pytest.mark.parametrize("name", ["from-url", "from-checkout"])
def test_pip_installs_the_package_and_the_program(delivered, tmp_path, name):
    assert delivered / name in run_python(delivered / name / "bin/python", tmp_path).parents
    assert call(delivered / name / "bin/hjdg", "--version").stdout.startswith("hjdg ")


def test_installed_program_runs_the_main_job(delivered, tmp_path):
    run_main_job(delivered / "moved", tmp_path)


def test_package_runs_the_main_job(delivered, tmp_path):
    if not shutil.which("dpkg-shlibdeps"):
        pytest.skip("not a Debian system")
    package, = delivered.glob("hjdg_*.deb")
    assert "libpetsc" in call("dpkg-deb", "--field", package, "Depends").stdout
    call("dpkg-deb", "--extract", package, tmp_path)
    assert (tmp_path / "usr/include/hjdg.h").exists()
    run_main_job(tmp_path / "usr", tmp_path, HJDG_SIMD="plain")
    run_python(sys.executable, tmp_path, PYTHONPATH=f"{tmp_path}/usr/lib/python3/dist-packages")


def test_manual_page_names_every_command_and_option(delivered):
    program = delivered / "moved/bin/hjdg"
    page = (delivered / "moved/share/man/man1/hjdg.1").read_text().replace("\\-", "-")
    listed = call(program, "--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    for command in (line.split()[0] for line in listed.splitlines()):
        assert f"\n.B {command}\n" in page
        lines = call(program, command, "--help").stdout.splitlines()
        assert all(line.split()[0] in page for line in lines if line.startswith("  --"))


def test_library_exports_only_its_interface(delivered):
    library, = (delivered / "moved").glob("lib*/**/libhjdg.so")
    names = [line.split()[-1] for line in call("nm", "-D", "--defined-only", library).stdout
             .splitlines()]
    assert "hjdg_run" in names and all(name.startswith(("hjdg_", "_")) for name in names)


def test_example_builds_with_cmake_and_runs_on_split_communicators(delivered, tmp_path):
    call("cmake", "-S", delivered / "moved/share/doc/hjdg/docs/example", "-B", tmp_path,
         f"-DCMAKE_PREFIX_PATH={delivered}/moved")
    call("cmake", "--build", tmp_path)
    done = call(*MPIRUN, 3, tmp_path / "example", HJDG_CC="none")
    rows = sorted([float(word) for word in line.split()[1::2]] for line in done.stdout.splitlines())
    assert [row[:2] for row in rows] == [[1, 0.1], [1, 0.2], [2, 0.1], [2, 0.2]]
    assert all(phi == pytest.approx(0.55 - speed * time, abs=1e-3) for speed, time, phi in rows)
    assert done.stderr == ""


@pytest.mark.parametrize("petsc_owner", ["library", "caller"])
def test_library_is_a_quiet_guest(delivered, tmp_path, petsc_owner):
    package, = (delivered / "moved").glob("lib*/**/hjdg.pc")
    search = f"{package.parent}:{delivered}/petsc/arch-test/lib/pkgconfig"
    flags = call("pkg-config", "--cflags", "--libs", "hjdg", "PETSc", PKG_CONFIG_PATH=search).stdout
    call("cc", "-D_GNU_SOURCE", Path(__file__).with_name("host.c"), *flags.split(),
         f"-Wl,-rpath,{package.parents[1]}", "-o", tmp_path / "host")
    done = call(*MPIRUN, 2, tmp_path / "host", petsc_owner, cwd=tmp_path, HJDG_CC="none")
    assert (done.stdout, done.stderr) == ("", "")
