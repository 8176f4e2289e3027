"""A few common blocks, on which `precut rules check` tries a rule file."""

TRIAL_PROGRAM = (
    b"G21\nS1000 M3\nM8\nG0 X0. Y0. Z5.\nG1 Z-1. F500.\nX20.\nG2 X30. R5.\nG3 X40. R5.\nG0 Z5.\nM5\nM30\n"
)
