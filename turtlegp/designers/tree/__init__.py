"""Trees that evolve to catch sunlight, and pay for what they grow."""
