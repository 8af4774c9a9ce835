#!/bin/bash
# Lends a Slurm array to a coordinator, as one volunteer: sbatch deploy/slurm.sh URL [FLAG...]
# Each task uses the cores that it was given and stops a minute before its time limit. It keeps its outbox in the
# folder that it was submitted from, so the task of the same number in a later array sends what is left there.
#SBATCH --job-name=packhunt
#SBATCH --array=1-10
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=200M
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@60
set -euo pipefail

folder="${SLURM_SUBMIT_DIR:-$PWD}/packhunt-slurm"

limit=()
if [[ -n "${SLURM_JOB_END_TIME:-}" ]]; then
    seconds=$((SLURM_JOB_END_TIME - $(date +%s) - 60))
    limit=(--time "$((seconds > 1 ? seconds : 1))s")
fi

exec packhunt work "$@" "${limit[@]}" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --key-file "$folder/key" --state "$folder/task-${SLURM_ARRAY_TASK_ID:-0}"
