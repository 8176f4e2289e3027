"""The table of moves, its geometry, and what a correction may do to it. No G-code is known here."""
