import subprocess
import sys
from collections import Counter
from types import SimpleNamespace

from turtlegp import RoutesSettings, Search
from turtlegp.evolution.routes.run import Run
from turtlegp.randomness import new_stream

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


def test_parents_are_chosen_for_being_quick_and_the_quickest_survive():
    class Bare(Run):
        anneal = None

    run = Bare(Search(), RoutesSettings(), None)
    run._survive([SimpleNamespace(ticks=ticks) for ticks in (40, 10, 50, 30, 20)], 4)
    assert (run.best.ticks, [one.ticks for one in run._population]) == (10, [10, 20, 30, 40])
    draws = new_stream(0, 0, 0)
    chosen = Counter(run._parent(draws).ticks for _ in range(400))
    assert chosen[10] > chosen[30] > chosen[40]
    run._survive([SimpleNamespace(ticks=15)])
    assert run.best.ticks == 10
