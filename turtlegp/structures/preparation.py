from turtlegp.targets.preparation import Preparation, prepare

__all__ = ["Preparation", "prepare"]
