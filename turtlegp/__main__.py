"""`python -m turtlegp`. The entry point lies in `bridge`, which this package does not import."""

import runpy

if __name__ == "__main__":
    runpy.run_module("bridge", run_name="__main__")
