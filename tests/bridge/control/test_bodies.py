import dataclasses
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.control.bodies import parse_form
from bridge.control.job_routes import Deployment, Whereabouts
from bridge.control.resources import Adjustments
from bridge.control.trainer import TrainingOrder
from turtlegp.errors import InputError


def test_fields_that_are_left_out_keep_their_defaults():
    order = parse_form(b'{"structure": "a", "seconds": 2}', TrainingOrder)
    assert order == TrainingOrder("a", seconds=2, supply="chest")
    assert parse_form(b"", Adjustments) == Adjustments()


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        (b"[]", "not a JSON object"),
        (b"\xff", "not a JSON object"),
        (b"[" * 4000, "not a JSON object"),
        (b"{}", "structure is missing"),
        (b'{"structure": "a", "secs": 1}', "'secs' is not a field"),
        (b'{"structure": "a", "seconds": NaN}', "seconds must be a number"),
        (b'{"structure": "a", "seconds": true}', "seconds must be a number"),
        (b'{"structure": "a", "seconds": -1}', "Train for 0 to"),
        (b'{"structure": "a", "seed": 1.5}', "seed must be a whole number"),
        (b'{"structure": "a", "seed": 9223372036854775808}', "seed must be a whole number"),
        (b'{"structure": "a", "world": ["/etc"]}', "world must be text or null"),
        (b'{"structure": "a", "supply": "hopper"}', "supply must be chest or manual"),
    ],
)
def test_what_is_wrong_is_named(body, complaint):
    with pytest.raises(InputError, match=complaint):
        parse_form(body, TrainingOrder)


def test_a_list_is_checked_entry_by_entry():
    assert parse_form(b'{"skip": ["dirt"]}', Adjustments).skip == ["dirt"]
    for body in (b'{"skip": "dirt"}', b'{"skip": ["dirt", 3]}'):
        with pytest.raises(InputError, match="skip must be a list in which each is text"):
            parse_form(body, Adjustments)


VALUES = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.lists(st.none())


@given(st.sampled_from([TrainingOrder, Deployment, Adjustments, Whereabouts]), st.data())
def test_any_values_give_the_form_or_one_line(form, data):
    names = st.sampled_from([field.name for field in dataclasses.fields(form)])
    fields = data.draw(st.dictionaries(names, VALUES, max_size=3))
    try:
        parsed = parse_form(json.dumps(fields).encode(), form)
    except InputError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert fields.items() <= dataclasses.asdict(parsed).items()
