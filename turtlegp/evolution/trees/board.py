"""Threads that take shares of a generation without leaving their kernels.

A generation of the thesis engine can take less time than waking a thread does. So helpers watch
a board, which is an int64 array, for the next one, and give up only if it is long in coming.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from turtlegp.kernels import inner_kernel, wide

# The first three count shares since the run began. They stand a cache line apart.
_OFFERED, _TAKEN, _DONE, GENERATION = range(0, 32, 8)
_PATIENCE = 500_000  # looks at the board: well under a millisecond
_atomic: Callable[[Any], Any] = intrinsic


def new_board() -> np.ndarray:
    return np.zeros(GENERATION + 1, np.int64)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    board = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(board.data, [arguments[1]])


@_atomic
def _read(typing: Any, board: Any, at: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_address(context, builder, signature, arguments), "acquire", 8)

    return types.int64(board, types.int64), build


@_atomic
def _add(typing: Any, board: Any, at: Any, amount: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.atomic_rmw("add", address, arguments[2], "seq_cst")

    return types.int64(board, types.int64, types.int64), build


@_atomic
def _replace(typing: Any, board: Any, at: Any, old: Any, new: Any) -> Any:
    """True if the entry was still `old`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.extract_value(builder.cmpxchg(address, *arguments[2:], "seq_cst"), 1)

    return types.boolean(board, types.int64, types.int64, types.int64), build


@inner_kernel
def offer(board: np.ndarray, generation: int, shares: int) -> None:
    """Only once the last generation is done."""
    board[GENERATION] = generation
    _add(board, _OFFERED, shares)


@inner_kernel
def is_done(board: np.ndarray) -> bool:
    return _read(board, _DONE) == _read(board, _OFFERED)


@inner_kernel
def take(board: np.ndarray, shares: int, is_helper: bool) -> int:
    """A share's number, or -1. Helpers wait for the next generation, the leader for this one."""
    for _ in range(_PATIENCE):
        taken = _read(board, _TAKEN)
        if taken < _read(board, _OFFERED):
            if _replace(board, _TAKEN, taken, taken + 1):
                return taken % shares
        elif not is_helper and is_done(board):
            break
    return wide(-1)


@inner_kernel
def finish(board: np.ndarray) -> None:
    _add(board, _DONE, 1)
