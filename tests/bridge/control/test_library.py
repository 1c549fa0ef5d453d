import hashlib
import json

import pytest

from bridge.control import library, limits
from bridge.control.library import Library
from tests.bridge.control.running import row_program, running_bridge
from tests.bridge.control.test_planning_routes import PORCH, upload
from turtlegp.errors import InputError
from turtlegp.structures.formats import schem_bytes


def test_schematics_and_programs_outlast_a_restart(tmp_path):
    with running_bridge(tmp_path) as first:
        asked = {"rotate": 90, "replace": ["oak=birch"]}
        turned = first.api.post(f"structures/{upload(first).json['id']}/adjust", asked)
        program = first.api.get(f"programs/{first.upload(row_program())}")
    with running_bridge(tmp_path) as second:
        assert second.api.get("library") == {
            "structures": [{"id": turned["id"], "name": "my porch"}],
            "programs": [{"id": program["id"], "name": "row"}],
        }
        assert second.api.get(f"structures/{turned['id']}") == turned
        assert second.api.get(f"programs/{program['id']}") == program
        assert second.request("GET", f"/api/v1/programs/{turned['id']}").status == 404


def test_version_1_opens(tmp_path):
    content = schem_bytes(PORCH)
    digest = hashlib.sha256(content).hexdigest()
    folder = tmp_path / "control" / "library"
    folder.mkdir(parents=True)
    (folder / digest).write_bytes(content)
    entry = {"id": "a1", "kind": "structure", "name": "porch", "file": digest}
    index = {"version": 1, "entries": [entry | {"adjustments": {"rotate": 90}}], "saves": []}
    (folder / "index.json").write_text(json.dumps(index))
    with running_bridge(tmp_path) as served:
        assert served.api.get("structures/a1")["size"] == [2, 1, 3]


def test_old_files_go_but_adjusting_one_pushes_out_no_other(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "STORED", 2)
    kept = Library(tmp_path)
    for key, content in [("a", b"1"), ("b", b"2"), *((f"c{n}", b"3") for n in range(20))]:
        kept.add("structure", key, key, content, {})
    assert [entry.id for entry in Library(tmp_path).recent("structure")] == ["c19", "b"]
    assert kept.find("structure", "c12") and not kept.find("structure", "c11")
    assert len(list(tmp_path.iterdir())) == 3


ESCAPING = {"id": "a", "kind": "program", "name": "a", "file": "../address.json"}


@pytest.mark.parametrize(
    "text", ["", "[]", "{", json.dumps({"version": 1, "entries": [ESCAPING], "saves": []})]
)
def test_a_damaged_index_is_set_aside(tmp_path, caplog, text):
    (tmp_path / "index.json").write_text(text)
    assert Library(tmp_path).recent("program") == []
    assert (tmp_path / "index.damaged").read_text() == text
    assert "damaged" in caplog.text


def test_a_newer_index_is_refused_and_left_alone(tmp_path):
    (tmp_path / "index.json").write_text('{"version": 2}')
    with pytest.raises(InputError, match="newer turtlegp"):
        Library(tmp_path)
    assert (tmp_path / "index.json").exists()


def test_on_a_full_disk_an_upload_still_serves_and_says_so(served, monkeypatch):
    def full(path, content):
        raise InputError("No space left on device.")

    monkeypatch.setattr(library, "write_atomically", full)
    summary = upload(served).json
    assert summary["notes"][-1] == "A restart will forget this. No space left on device."
    assert served.api.get(f"structures/{summary['id']}") == summary
