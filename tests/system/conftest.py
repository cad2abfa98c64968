"""Fixtures for the tests of the program. HJDG names it; the default is build/hjdg."""
import os

import pytest

from program import MPI_FOLDER, Program
from reference.meshes import make_mesh
from reference.study import Study

# Open MPI on one machine, for any user and with more ranks than cores.
OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",  # or a job that fails takes two seconds to end
}


@pytest.fixture(scope="session", autouse=True)
def environment(tmp_path_factory):
    """One kernel cache for the whole test run, unless HJDG_CACHE names one."""
    os.environ.update(OPEN_MPI)
    os.environ[MPI_FOLDER] = str(tmp_path_factory.mktemp("open-mpi"))
    os.environ.setdefault("HJDG_CACHE", str(tmp_path_factory.mktemp("kernels")))


@pytest.fixture
def hjdg(tmp_path):
    program = Program(tmp_path)
    yield program
    program.stop_all()


@pytest.fixture(scope="session")
def mesh_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("meshes")


@pytest.fixture
def study(hjdg, mesh_folder):
    return Study(hjdg.final_phi, mesh_folder)


@pytest.fixture
def square(mesh_folder):
    """An unstructured mesh of (-1, 1) squared."""
    return lambda n=24: make_mesh(mesh_folder, "square", (-1, 1), "uniform", n)
