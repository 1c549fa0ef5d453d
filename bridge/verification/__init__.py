"""Proof of a build: what was seen, the verdict on it, and the probe of the game's rules."""
