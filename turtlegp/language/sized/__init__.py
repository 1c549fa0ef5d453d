"""Programs for any size: a tree that reads the size from a register, and what is made of it."""
