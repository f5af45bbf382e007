#!/bin/bash
# Four nodes with a rank for each GPU. If it stops with status 75, submit it again, on any number of nodes.
#SBATCH --job-name=kamscan
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-node=4
#SBATCH --cpus-per-task=4
#SBATCH --time=12:00:00
#SBATCH --signal=USR1@120

# Where `srun --mpi=list` shows no pmix, start it with mpirun.
exec srun --mpi=pmix --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  kamscan scan msm a=0.999 b=0:2.1:8 E=0.97 Lz=2.5 rho=auto:2048 rhodot=auto:2048 \
  --crossings 100000 --device cuda -o maps.h5
