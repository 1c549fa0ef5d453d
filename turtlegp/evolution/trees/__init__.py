"""The engines that evolve program trees in the thesis's walled arena: `thesis` and `programs`."""
