"""One tour shared among many turtles.

A swarm's route is still one list of steps that is legal in its order, each step with its turtle.
Clocks only decide how good it is. So any timing that keeps the order of the steps which touch the
same cells builds the same blocks, as in the action dependency graphs of Hönig and others,
"Persistent and Robust Execution of MAPF Schedules in Warehouses" (2019).
"""
