#!/bin/bash
# 32 shards, and their merge once all have ended well:
#   id=$(sbatch --parsable array.sh)
#   sbatch --dependency=afterok:$id --wrap 'kamscan merge map-*.h5 -o map.h5'
# If some were stopped, submit those again, as in: sbatch --array=3,7-9 array.sh
#SBATCH --job-name=kamscan
#SBATCH --array=0-31
#SBATCH --cpus-per-task=16
#SBATCH --time=02:00:00

# Not SLURM_ARRAY_TASK_COUNT, which is smaller when only some are submitted again.
shards=32

exec kamscan scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=5:26:2048 rhodot=-0.2:0.2:2048 \
  --crossings 10000 --device cpu --max-time 1:55:00 \
  --shard "$SLURM_ARRAY_TASK_ID/$shards" -o "map-$SLURM_ARRAY_TASK_ID.h5"
