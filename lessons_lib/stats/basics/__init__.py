"""What all the mathematics shares: array types, errors and results."""
