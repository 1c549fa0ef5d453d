"""From a site and a target to tours of work, a first route for each, and their program.

Every tour is planned as a teardown: a piece is *standing* until the route removes it, so free
space only grows and the turtle cannot wall itself in. Digging and looking are played in that
order. Placing is played backwards, and a removal is then legal when placing from that pose would
give the wanted block.
"""
