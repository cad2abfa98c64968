"""One build from a git URL, installed and packaged, and then used with its checkout gone."""
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from program import MPIRUN, ROOT


def call(*words, cwd=None, **variables):
    done = subprocess.run([str(word) for word in words], cwd=cwd, env={**os.environ, **variables},
                          capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def clone_working_tree(folder):
    """Through a repository of its own, so that what is not committed yet is tested too."""
    git = ["git", f"--git-dir={folder}/origin.git", f"--work-tree={ROOT}"]
    call("git", "init", "--bare", folder / "origin.git")
    call(*git, "add", "--all", cwd=ROOT)
    call(*git, "-c", "user.name=test", "-c", "user.email=test@invalid", "commit", "-m", "Test")
    call("git", "clone", f"file://{folder}/origin.git", folder / "my checkout")
    return folder / "my checkout"


def petsc_as_on_a_cluster(folder):
    """PETSC_DIR and PETSC_ARCH for the PETSc at hand, with a mark on its flags."""
    arch = folder / "petsc" / "arch-test"
    (arch / "lib/pkgconfig").mkdir(parents=True)
    place = os.path.join(os.getenv("PETSC_DIR", ""), os.getenv("PETSC_ARCH", ""), "lib/pkgconfig")
    found = call("pkg-config", "--variable=pcfiledir", "PETSc", PKG_CONFIG_PATH=place).stdout
    text = Path(found.strip(), "PETSc.pc").read_text()
    (arch / "lib/pkgconfig/PETSc.pc").write_text(text.replace("Cflags:", "Cflags: -DNAMED_PETSC"))
    return {"PETSC_DIR": str(arch.parent), "PETSC_ARCH": arch.name}


@pytest.fixture(scope="module")
def delivered(tmp_path_factory):
    """A folder with the installed tree in `moved`, and the .deb."""
    folder = tmp_path_factory.mktemp("install")
    checkout = clone_working_tree(folder)
    build = checkout / "build"
    call("cmake", "-S", checkout, "-B", build, "-DHJDG_CAIRO=OFF", "-DBUILD_TESTING=OFF",
         "-DCMAKE_C_FLAGS=-march=native -ffast-math",  # as a cluster's compiler has them
         "-DCMAKE_BUILD_TYPE=None", **petsc_as_on_a_cluster(folder))  # unoptimised, to save time
    commands = (build / "compile_commands.json").read_text()
    assert "NAMED_PETSC" in commands and "HJDG_HAVE_CAIRO" not in commands
    call("cmake", "--build", build, "--parallel", 2)
    call("cmake", "--install", build, "--prefix", folder / "prefix")
    if shutil.which("dpkg-shlibdeps"):
        call("cpack", "-B", folder, cwd=build)
    shutil.rmtree(checkout)
    (folder / "prefix").rename(folder / "moved")
    return folder


def run_main_job(prefix, folder, **variables):
    call(*MPIRUN, 2, prefix / "bin/hjdg", "run", prefix / "share/hjdg/jobs/surface.yaml",
         cwd=folder, **variables)
    summary = json.loads((folder / "results/surface/summary.json").read_text())
    assert summary["time"] == 0.6 and summary["ranks"] == 2 and summary["compiled"]
    assert (folder / "results/surface/solution_0006.vtu").exists()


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
