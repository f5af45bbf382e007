#!/bin/bash
# One node with all its GPUs, in as many turns of four hours as the job needs: sbatch gpu_requeue.sh
#SBATCH --job-name=kamscan
#SBATCH --gpus-per-node=4
#SBATCH --nodes=1
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
# Without B:, the signal goes to the step that srun has started, two minutes before the limit.
#SBATCH --signal=USR1@120

# The same command goes on from map.h5.checkpoint, after a pre-emption or a lost node too.
srun --ntasks=1 --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  kamscan scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=5:26:4096 rhodot=-0.2:0.2:4096 \
  --crossings 100000 --device cuda -o map.h5
status=$?

if ((status == 75)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit $status
