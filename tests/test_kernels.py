import os
import subprocess
import sys

CALLER = """
from callee import answer, offset
from turtlegp.kernels import announcing_compilation, kernel

@kernel
def ask():
    return answer() + offset[0]

with announcing_compilation(lambda notice: print("compiling", flush=True)):
    print(ask(), "loaded" if ask.stats.cache_hits else "compiled")
"""
CALLEE = """
from turtlegp.kernels import inner_kernel

offset = ({offset},)

@inner_kernel
def answer():
    return {answer}
"""
# Holds its process in the middle of compiling, until its input is closed.
SLOW = """
import sys
from numba.core import event

class Hold(event.Listener):
    def on_start(self, started): pass
    def on_end(self, ended): sys.stdin.read()

event.register("numba:compile", Hold())
"""


def write(folder, answer, offset=0, more=""):
    (folder / "callee.py").write_text(CALLEE.format(answer=answer, offset=offset) + more)


def start(folder, **settings):
    if not (caller := folder / "caller.py").exists():
        caller.write_text(CALLER)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-B", caller], text=True, **pipes, **settings)


def test_processes_share_one_compilation_until_a_callee_in_another_file_changes(tmp_path):
    write(tmp_path, 1, more=SLOW)
    with start(tmp_path) as first:
        assert first.stdout.readline() == "compiling\n"
        with start(tmp_path) as second:
            assert second.stdout.readline() == "compiling\n"
            assert first.communicate() == ("1 compiled\n", "")
            assert second.communicate() == ("1 loaded\n", "")
    assert start(tmp_path).communicate() == ("1 loaded\n", "")
    write(tmp_path, 22)
    assert start(tmp_path).communicate() == ("compiling\n22 compiled\n", "")


def test_the_cache_notices_a_changed_constant_from_another_file(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER.replace("answer, ", "").replace("answer() + ", ""))
    for offset in (1, 22):
        write(tmp_path, 0, offset)
        assert start(tmp_path).communicate() == (f"compiling\n{offset} compiled\n", "")


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    write(tmp_path, 7)
    # Even root cannot make a folder where a file is.
    (no_folder := tmp_path / "__pycache__").touch()
    names = ("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA", "NUMBA_CACHE_DIR")
    run = start(tmp_path, env=os.environ | dict.fromkeys(names, str(no_folder)))
    assert run.communicate() == ("compiling\n7 compiled\n", "")
