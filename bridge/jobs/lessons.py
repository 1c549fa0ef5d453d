"""What a job's placements have shown of the game's rules, and of the way that its site faces."""

from collections import Counter
from typing import Any

import msgspec

from turtlegp.game.game import Game, kinds
from turtlegp.game.learning import Row, is_explained, learn, likely_turns
from turtlegp.game.states import same_state
from turtlegp.language.game_json import game_from_json, game_to_json
from turtlegp.structures.block import Block
from turtlegp.structures.turning import turned_block

# One surprise may come of a block that has vanished unseen.
_SURPRISES_TO_TRUST = 2


class Lessons:
    def __init__(self, game: Game, turns: int | None) -> None:
        """`turns` is the site's turn, where its place in the world is known."""
        self.game = self._first_game = game
        self.turns = turns or 0
        self._given_turns = turns
        self._rows: dict[object, tuple[Row, int]] = {}  # and how often, up to what is trusted
        self._kinds: set[str] = set()
        self._looks = [0] * 4  # for each turn, the blocks that stood already and fit it
        self._is_due = self.has_surprises = False

    def note_placement(self, row: Row) -> None:
        """A refusal is trusted at once, so give it only when nothing else can explain it."""
        first, count = self._rows.get(key := _key(row), (row, 0))
        if count < _SURPRISES_TO_TRUST:
            self._rows[key] = first, count + 1 if row.found else _SURPRISES_TO_TRUST
            # Thinking is slow, and a row that fits changes nothing unless it settles the turn.
            may_settle = self.has_surprises and _kind(row) not in self._kinds
            self._is_due |= may_settle or not is_explained(row.turned_back(self.turns), self.game)
            self._kinds.add(_kind(row))

    def has_succeeded(self, row: Row) -> bool:
        """Whether the same call has placed that item among such neighbours."""
        wanted = _key(row)
        return any(
            kept.found and _key(kept._replace(found=None)) == wanted
            for kept, _ in self._rows.values()
        )

    def note_look(self, wanted: Block, found: Block) -> None:
        """At a block that no turtle of the job has placed."""
        if self._given_turns is None and wanted.name == found.name and wanted.properties:
            for turns in range(4):
                self._looks[turns] += same_state(turned_block(wanted, turns), found)
            self._is_due |= self._looks[self.turns] < max(self._looks)

    def settle_turns(self, turns: int) -> None:
        """GPS has told."""
        self._is_due |= turns != self._given_turns
        self._given_turns = turns

    def think(self) -> None:
        """Find the turn that needs the fewest wrong rules. Learn only what all such agree on."""
        if not self._is_due:
            return
        self._is_due = False
        rows = [row for row, _ in self._rows.values()]
        known = self._given_turns
        options = likely_turns(rows, self._first_game) if known is None else (known,)
        # Learning is slow, and needless if some turn explains all.
        options = tuple(t for t in options if not self._surprises(self._first_game, t)) or options
        games = {turns: self._learned(turns) for turns in options}
        costs = {turns: self._cost(games[turns], turns) for turns in options}
        best = [turns for turns in options if costs[turns] == min(costs.values())]
        self.turns = best[0]
        is_agreed = len({games[turns] for turns in best}) == 1
        self.game = games[self.turns] if is_agreed else self._first_game
        self.has_surprises = bool(self._surprises(self.game, self.turns))

    def to_json(self) -> dict[str, Any]:
        rows = msgspec.to_builtins(list(self._rows.values()))
        return {"game": game_to_json(self._first_game), "rows": rows, "looks": self._looks}

    def restore(self, stored: dict[str, Any]) -> None:
        self._first_game, self._looks = game_from_json(stored["game"]), stored["looks"]
        rows = msgspec.convert(stored["rows"], list[tuple[Row, int]])
        self._rows = {_key(row): (row, count) for row, count in rows}
        self._kinds = {_kind(row) for row, _ in rows}
        self._is_due = True
        self.think()

    def _cost(self, game: Game, turns: int) -> tuple[int, int, int]:
        surprises = self._surprises(game, turns)
        return len(game.corrections) + len(surprises), surprises.total(), -self._looks[turns]

    def _learned(self, turns: int) -> Game:
        surprises = self._surprises(self._first_game, turns)
        if all(count < _SURPRISES_TO_TRUST for count in surprises.values()):
            return self._first_game
        trusted = [
            row
            for row, _ in self._rows.values()
            if surprises[_kind(row)] >= _SURPRISES_TO_TRUST
            or is_explained(row.turned_back(turns), self._first_game)
        ]
        return learn(trusted, self._first_game, turns)

    def _surprises(self, game: Game, turns: int) -> Counter[str]:
        counts: Counter[str] = Counter()
        for row, count in self._rows.values():
            if not is_explained(row.turned_back(turns), game):
                counts[_kind(row)] += count
        return counts


def _key(row: Row) -> object:
    """Rows that differ only in what the neighbours are made of say the same."""
    return row.item, row.side, row.heading, row.found, *(block.is_air for block in row.around)


def _kind(row: Row) -> str:
    return kinds(row.block)[1]
