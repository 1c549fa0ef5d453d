"""The connections that have not shown the token, of which only so many are kept."""

from collections import Counter
from collections.abc import Iterator
from typing import Generic, TypeVar

from bridge.protocol import limits

Connection = TypeVar("Connection")


class Strangers(Generic[Connection]):
    def __init__(self) -> None:
        self._addresses: dict[Connection, str] = {}  # oldest first
        self._silent: set[Connection] = set()

    def __iter__(self) -> Iterator[Connection]:
        return iter(self._addresses)

    def add(self, connection: Connection, address: str) -> Connection | None:
        """Gives the one to close, if there are too many now.

        It is of the address that has the most. Behind a proxy all share one, so among the older
        half, which have had time to speak, a silent one goes first.
        """
        self._addresses[connection] = address
        self._silent.add(connection)
        if len(self._addresses) <= limits.MAX_STRANGERS:
            return None
        [(busiest, count)] = Counter(self._addresses.values()).most_common(1)
        older = [c for c in self if self._addresses[c] == busiest][: (count + 1) // 2]
        evicted = next((each for each in older if each in self._silent), older[0])
        self.discard(evicted)
        return evicted

    def note_request(self, connection: Connection) -> None:
        self._silent.discard(connection)

    def discard(self, connection: Connection) -> None:
        self._addresses.pop(connection, None)
        self._silent.discard(connection)
