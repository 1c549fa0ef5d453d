"""Writes the tables of the game's facts that turtlegp ships, each from a module of this folder.

python -m benchmarks.tables MINECRAFT_DATA [--game-data FOLDER]

A module has `FILE`, the table's path in the project, and `lines(source)`.
"""
