#!/usr/bin/env bash
# Strong scaling: one mesh on 1, 2, 4, ... ranks, up to the size of the allocation.
#   sbatch jobs/strong-scaling.sbatch [OPTION OF benchmarks/scaling.py]...   from the checkout
#SBATCH --job-name=strong-scaling
#SBATCH --ntasks=256
#SBATCH --time=01:00:00
#SBATCH --exclusive

exec benchmarks/scaling.py strong --cells 8000000 "$@"
