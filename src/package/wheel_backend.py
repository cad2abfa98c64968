"""Builds the Python package for pip (PEP 517), with CMake and nothing that must be downloaded.

CMAKE_ARGS adds options, and HJDG_BUILD names a build folder to use and keep.
"""
import base64
import hashlib
import os
import re
import shlex
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ["CMakeLists.txt", "README.md", "pyproject.toml", "benchmarks", "docs", "include", "jobs",
           "meshes", "src"]


def _project(pattern: str) -> str:
    return str(re.findall(pattern, (ROOT / "CMakeLists.txt").read_text())[0])


VERSION = _project(r"project\(hjdg VERSION (\S+)")
STEM = f"hjdg-{VERSION}"
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
METADATA = "\n".join([
    "Metadata-Version: 2.1", "Name: hjdg", f"Version: {VERSION}",
    "Summary: " + _project(r'DESCRIPTION "(.*)"'), "Requires-Python: >=3.9",
    "Requires-Dist: numpy>=1.21", "Provides-Extra: plot",
    'Requires-Dist: matplotlib>=3.5; extra == "plot"', ""])
DIST_INFO = {
    "METADATA": METADATA,
    "WHEEL": f"Wheel-Version: 1.0\nGenerator: hjdg\nRoot-Is-Purelib: false\nTag: {TAG}\n",
    "entry_points.txt": "[console_scripts]\nhjdg = hjdg.__main__:main\n"}


def _cmake(*words: object) -> None:
    try:
        subprocess.run(["cmake", *map(str, words)], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"{error}\nhjdg needs CMake, a compiler and the libraries that "
                         "docs/installing.md lists") from None


def _build(build: Path, stage: Path) -> None:
    # A folder that has been configured keeps its options.
    options = [] if (build / "CMakeCache.txt").exists() else ["-DBUILD_TESTING=OFF"]
    _cmake("-S", ROOT, "-B", build, *options, *shlex.split(os.getenv("CMAKE_ARGS", "")))
    _cmake("--build", build, "--target", "hjdg_program", "--parallel",
           os.getenv("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0)))
    _cmake("--install", build, "--component", "wheel", "--prefix", stage)


def _write_info(folder: Path) -> str:
    info = folder / f"{STEM}.dist-info"
    info.mkdir()
    for name, text in DIST_INFO.items():
        (info / name).write_text(text)
    return info.name


def _record(stage: Path, path: Path) -> str:
    data = path.read_bytes()
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{path.relative_to(stage)},sha256={digest},{len(data)}\n"


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: object = None) -> str:
    return _write_info(Path(metadata_directory))


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    name = f"{STEM}-{TAG}.whl"
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch, "stage")
        _build(Path(os.getenv("HJDG_BUILD") or Path(scratch, "build")), stage)
        record = f"{_write_info(stage)}/RECORD"
        for link in [path for path in stage.rglob("*") if path.is_symlink()]:
            link.resolve().replace(link)  # a wheel holds no links
        files = sorted(path for path in stage.rglob("*") if path.is_file())
        with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED,
                             strict_timestamps=False) as wheel:
            for path in files:
                wheel.write(path, path.relative_to(stage))
            listed = "".join(_record(stage, path) for path in files)
            wheel.writestr(record, f"{listed}{record},,\n")
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"{STEM}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive:
        for source in SOURCES:
            archive.add(ROOT / source, f"{STEM}/{source}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
        with tempfile.NamedTemporaryFile("w") as about:
            print(METADATA, end="", file=about, flush=True)
            archive.add(about.name, f"{STEM}/PKG-INFO")
    return name
