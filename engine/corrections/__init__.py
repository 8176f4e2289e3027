"""One file or folder for each correction, and nothing else."""
