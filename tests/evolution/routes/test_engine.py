import subprocess
import sys

SCRIPT = """
import sys
from numba.extending import is_jitted
import turtlegp
from turtlegp.evolution.routes.engine import compile_kernels
from turtlegp.resources import example_worlds

def loaded():
    modules = [module for name, module in sys.modules.items() if name.startswith("turtlegp")]
    kernels = {value for module in modules for value in vars(module).values() if is_jitted(value)}
    return {(kernel.__name__, len(kernel.signatures)) for kernel in kernels if kernel.signatures}

cottage = turtlegp.read_structure(example_worlds()["cottage"])
turtlegp.train(cottage, search=turtlegp.Search(generations=0))
compile_kernels()
before = loaded()
turtlegp.train(cottage, search=turtlegp.Search(generations=2))
print(len(before) > 0, *sorted(loaded() - before))
"""


def test_a_search_needs_no_kernel_that_was_not_compiled_before_its_clock_started():
    run = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert run.stdout.split() == ["True"], run.stdout + run.stderr
