#!/usr/bin/env bash
# A large propagating surface that requeues itself until it is done.
#   sbatch jobs/surface.sbatch [CASE [RESULT FOLDER [OPTION OF hjdg run]...]]
# Set HJDG if the program is not on PATH, and SLURM_MPI_TYPE if your MPI does not start by PMIx.
# In a job array, %a in any argument stands for the index of the task.
#SBATCH --job-name=surface
#SBATCH --ntasks=256
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

hjdg=${HJDG:-hjdg}
(($# > 0)) || set -- jobs/surface.yaml results/surface-large --set refine=3 \
  --set adapt.tolerance=1e-11 --set adapt.max_levels=12
job=$SLURM_JOB_ID
if [[ -n $SLURM_ARRAY_TASK_ID ]]; then
  set -- "${@//%a/$SLURM_ARRAY_TASK_ID}"
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID # one task's SLURM_JOB_ID names the whole array
fi
case_file=$1 out=${2:-results/job-$SLURM_JOB_ID}

# A SLURM without PMIx keeps its own default.
if [[ -z $SLURM_MPI_TYPE && $(srun --mpi=list 2>&1) == *pmix* ]]; then
  export SLURM_MPI_TYPE=pmix
fi

if [[ -e $out/checkpoint.h5 ]]; then
  srun "$hjdg" resume "$out"
else
  # A job that was requeued before its first checkpoint starts again, over what it left.
  srun "$hjdg" run "$case_file" --out "$out" ${SLURM_RESTART_COUNT:+--force} "${@:3}"
fi
status=$?

# 75: stopped with a checkpoint, by the signal or because the time was running out.
if ((status == 75)); then
  scontrol requeue "$job"
else
  exit "$status"
fi
