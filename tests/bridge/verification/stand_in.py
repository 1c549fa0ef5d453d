from tests.bridge.rig import hut, program_for

__all__ = ["hut", "program_for"]
