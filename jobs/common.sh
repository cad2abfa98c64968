# shellcheck shell=bash disable=SC2034  # the variables are for the scripts that source this one
# Shared by jobs/quickstart, tests/run and .ci/run. HJDG_BUILD moves the build folder.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${HJDG_BUILD:-$root/build}

# Installs those of the Debian packages that are missing. Other systems are left as they are.
require_packages() {
  command -v dpkg-query >/dev/null || return 0
  local package missing=() as_root=()
  for package; do
    dpkg-query --show --showformat '${db:Status-Status}\n' "$package" 2>/dev/null |
      grep -x installed >/dev/null || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    as_root=(sudo)
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing, and there is no sudo. As root, run:" >&2
      echo "  apt-get update && apt-get install ${missing[*]}" >&2
      return 1
    fi
  fi
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install --yes --no-install-recommends "${missing[@]}"
}

build_packages=(build-essential cmake pkgconf libopenmpi-dev openmpi-bin libpetsc-real-dev
  libmetis-dev libhdf5-openmpi-dev libyaml-dev libjansson-dev libsleef-dev libcairo2-dev
  libexpat1-dev fonts-dejavu-core gmsh)
test_packages=("${build_packages[@]}" libcmocka-dev git file python3-pytest python3-numpy
  python3-scipy python3-scikit-fmm python3-yaml python3-meshio python3-vtk9 python3-h5py
  python3-matplotlib gdal-bin python3-gdal python3-mpi4py python3-pip python3-venv)

# configure FOLDER [CMAKE OPTION]...
configure() {
  local folder=$1
  shift
  if ! mkdir -p "$folder" 2>/dev/null || [[ ! -w $folder ]]; then
    echo "Cannot write to $folder; remove it, or set HJDG_BUILD to a folder of your own." >&2
    return 1
  fi
  cmake -S "$root" -B "$folder" --log-level=WARNING -DCMAKE_RULE_MESSAGES=OFF "$@"
}

# build_targets FOLDER "TARGET..." [CMAKE OPTION]...
build_targets() {
  local folder=$1 targets
  read -ra targets <<<"$2"
  configure "$folder" "${@:3}"
  cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" \
    --target "${targets[@]}"
}

# Open MPI on this machine alone: for root too, in a container too, with more ranks than cores.
use_local_mpi() {
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
  export OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_mpi_yield_when_idle=1
  export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
}
