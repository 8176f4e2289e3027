"""What every layer uses: findings, files, limits, quantities, arrays and indices."""
