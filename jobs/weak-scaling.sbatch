#!/usr/bin/env bash
# Weak scaling: the same cells per rank on 1, 2, 4, ... ranks, up to the size of the allocation.
#   sbatch jobs/weak-scaling.sbatch [OPTION OF benchmarks/scaling.py]...   from the checkout
#SBATCH --job-name=weak-scaling
#SBATCH --ntasks=256
#SBATCH --time=01:00:00
#SBATCH --exclusive

exec benchmarks/scaling.py weak --cells 500000 "$@"
