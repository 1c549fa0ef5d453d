"""All the turtles that a bridge has met, and how a user names one."""

from contextlib import suppress

from bridge.jobs.records import TurtleRecord
from bridge.jobs.store import NotStored, Store
from bridge.jobs.turtle import RemoteTurtle
from bridge.protocol.limits import MAX_TURTLES
from bridge.protocol.messages import Hello
from bridge.server.listener import Channel
from turtlegp.errors import InputError

# Turtles that have never had a job. Whoever has the token could add them without end.
MAX_STRANGERS = MAX_TURTLES


class Fleet:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.turtles = {record.id: RemoteTurtle(record) for record in store.load(TurtleRecord)}

    def admit(self, hello: Hello, channel: Channel) -> RemoteTurtle:
        turtle = self.known(hello.key, hello.computer)
        turtle = turtle or self._add(str(hello.computer), hello.key, hello.computer)
        turtle.record.label, turtle.host, turtle.client = hello.label, hello.host, hello.version
        turtle.attach(channel)
        strangers = [t for t in self.turtles.values() if t.record.job is None]
        gone = [t for t in strangers if not (t.connected or t.reserved)]
        gone = gone[: max(len(strangers) - MAX_STRANGERS, 0)]
        for stranger in gone:
            del self.turtles[stranger.record.id]
        # A full disk need not keep a turtle out: it is stored again with its first job.
        with suppress(NotStored), self._store.transaction():
            self._store.save(turtle.record)
            self._store.delete(*(stranger.record for stranger in gone))
        return turtle

    def forget(self, turtle: RemoteTurtle) -> None:
        self._store.delete(turtle.record)
        del self.turtles[turtle.record.id]

    def add_virtual(self, key: str) -> RemoteTurtle:
        """A place for the virtual turtle that will call with `key`."""
        records = (turtle.record for turtle in self.turtles.values())
        number = 1 + max((record.computer for record in records if record.virtual), default=0)
        turtle = self._add(f"virtual-{number}", key, number)
        turtle.record.virtual = True
        return turtle

    def idle(self) -> list[RemoteTurtle]:
        """The real ones that are connected and have no work."""
        return [
            t for t in self.turtles.values() if t.connected and not (t.busy or t.record.virtual)
        ]

    def choose(self, name: str | None) -> RemoteTurtle:
        """By id or label. Without a name, the only real turtle that is connected and idle."""
        if name in self.turtles:
            return self.turtles[name]
        turtles = list(self.turtles.values())
        if name is None:
            fitting = self.idle()
        else:
            fitting = [t for t in turtles if t.record.label == name]
            fitting = [t for t in fitting if t.connected] or fitting
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            ids = ", ".join(turtle.record.id for turtle in fitting)
            raise InputError(f"Several turtles would do; choose one with --turtle: {ids}.")
        if name is None:
            raise InputError(
                "No turtle is connected and idle; run the install line on one, or end its job."
            )
        raise InputError(
            f"No turtle is called {name!r}; give the id or label of one that is listed."
        )

    def known(self, key: str, computer: int) -> RemoteTurtle | None:
        for turtle in self.turtles.values():
            if (turtle.record.key, turtle.record.computer) == (key, computer):
                return turtle
        return None

    def _add(self, name: str, key: str, computer: int) -> RemoteTurtle:
        unique, copies = name, 1
        while unique in self.turtles:
            copies += 1
            unique = f"{name}-{copies}"
        self.turtles[unique] = RemoteTurtle(TurtleRecord(unique, key, computer, ""))
        return self.turtles[unique]
