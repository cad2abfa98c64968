#!/usr/bin/env bash
# A large propagating surface that requeues itself until it is done.
#   sbatch jobs/surface.sbatch [CASE [RESULT FOLDER [OPTION OF hjdg run]...]]
# Set HJDG if the program is not on PATH.
#SBATCH --job-name=surface
#SBATCH --ntasks=256
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

hjdg=${HJDG:-hjdg}
(($# > 0)) || set -- jobs/surface.yaml results/surface-large --set refine=5
case_file=$1 out=${2:-results/job-$SLURM_JOB_ID}

if [[ -e $out/checkpoint.h5 ]]; then
  srun --mpi=pmix "$hjdg" resume "$out"
else
  # A job that was requeued before its first checkpoint starts again, over what it left.
  srun --mpi=pmix "$hjdg" run "$case_file" --out "$out" ${SLURM_RESTART_COUNT:+--force} "${@:3}"
fi
status=$?

# 75: stopped with a checkpoint, by the signal or because the time was running out.
if ((status == 75)); then
  scontrol requeue "$SLURM_JOB_ID"
else
  exit "$status"
fi
