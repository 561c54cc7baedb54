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
# The rows are dealt among the tasks, so the array may have any size and start
# anywhere. After a failure or a time limit, submit it again.
id=${SLURM_ARRAY_TASK_ID:-0} first=${SLURM_ARRAY_TASK_MIN:-0} step=${SLURM_ARRAY_TASK_STEP:-1}
tasks=$(((${SLURM_ARRAY_TASK_MAX:-0} - first) / step + 1))
if [ "$tasks" -ne "${SLURM_ARRAY_TASK_COUNT:-$tasks}" ]; then
	echo "batch.sbatch: the array has gaps, so some basins would never be run; give a range, such as --array=0-9" >&2
	exit 2
fi
exec "$@" -task "$(((id - first) / step))" -tasks "$tasks" -workers "${SLURM_CPUS_PER_TASK:-1}"
