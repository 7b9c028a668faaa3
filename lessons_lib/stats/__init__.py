"""The mathematics: arrays in, results out. Nothing here draws, prints or reads a file.

To follow a fit from start to finish, read `fitting`, then `likelihood`, then `newton`.
"""
