"""From a schematic to what the player wants built: other blocks, hollowing, what to gather."""
