import os
import subprocess
import sys

CALLER = """
from callee import answer
from turtlegp.kernels import announcing_compilation, kernel

@kernel
def ask():
    return answer()

with announcing_compilation(lambda notice: print("compiling")):
    print(ask())
"""
CALLEE = """
from turtlegp.kernels import inner_kernel

@inner_kernel
def answer():
    return {}
"""


def test_the_cache_serves_until_a_callee_in_another_file_changes(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    printed = []
    for answer in (1, 1, 22):
        (tmp_path / "callee.py").write_text(CALLEE.format(answer))
        run = subprocess.run(
            [sys.executable, tmp_path / "caller.py"], capture_output=True, text=True
        )
        printed.append(run.stdout.split())
    assert printed == [["compiling", "1"], ["1"], ["compiling", "22"]]


def test_the_cache_notices_a_changed_constant_from_another_file(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER.replace("answer()", "answer[0]"))
    printed = []
    for answer in (1, 1, 22):
        (tmp_path / "callee.py").write_text(f"answer = ({answer},)")
        run = subprocess.run(
            [sys.executable, "-B", tmp_path / "caller.py"], capture_output=True, text=True
        )
        printed.append(run.stdout.split())
    assert printed == [["compiling", "1"], ["1"], ["compiling", "22"]]


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "callee.py").write_text(CALLEE.format(7))
    # Even root cannot make a folder where a file is.
    (no_folder := tmp_path / "__pycache__").touch()
    names = ("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA", "NUMBA_CACHE_DIR")
    run = subprocess.run(
        [sys.executable, tmp_path / "caller.py"],
        capture_output=True,
        text=True,
        env=os.environ | dict.fromkeys(names, str(no_folder)),
    )
    assert (run.stdout.split(), run.stderr) == (["compiling", "7"], "")
