"""What every engine stands on: limits and effort, the machine, processes, threads and kernels."""
