"""The job: its options, its file and its tools."""
