#!/bin/sh
#SBATCH --job-name=freshet
#SBATCH --array=0-9
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --requeue
#
# Calibrates a table of basins as a Slurm job array:
#
#   go build -o batch ./examples/batch
#   sbatch --array=0-49 examples/batch/batch.sbatch ./batch -in basins.csv -out results
#
# The array must run from 0. Each task takes its share of the rows, so the array
# may have any size. After a failure or a time limit, submit it again.
exec "$@" \
	-task "$SLURM_ARRAY_TASK_ID" \
	-tasks "$((SLURM_ARRAY_TASK_MAX + 1))" \
	-workers "${SLURM_CPUS_PER_TASK:-1}"
