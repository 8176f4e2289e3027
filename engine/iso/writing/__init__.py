"""The corrected tool path back to bytes, and the check of those bytes."""
