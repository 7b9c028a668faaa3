"""The mathematics: arrays in, results out. Nothing here draws, prints or reads a file."""
