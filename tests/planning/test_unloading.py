from dataclasses import replace

import pytest

from turtlegp.language.prediction import simulate
from turtlegp.planning.unloading import unloading_program
from turtlegp.site.site import Site


@pytest.mark.parametrize("offset", [(0, 0, 0), (2, -1, 0)])
@pytest.mark.parametrize("places", [(0, 1), (0, 1, 2, 3), (0, -1, -2), (0, 1, 3, -1, -3)])
def test_each_turtle_visits_the_chest_once_and_ends_on_a_home(places, offset):
    site = Site.flat((2, 2, 2), offset)
    site = replace(site, homes=tuple(site.home._replace(z=z) for z in places))
    prediction = simulate(unloading_program(site), trace=True)
    assert prediction.failure is None
    assert sorted(s.turtle for s in prediction.trace if s.op is None) == [*range(len(places))]
    assert set(prediction.poses) == set(site.homes)
