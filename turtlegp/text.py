"""Small helpers for text that people read."""

TICKS_PER_SECOND = 20


def printable(text: object) -> str:
    """Escape control characters, so that foreign text cannot steer a terminal or add a line."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def game_time(ticks: float) -> str:
    """Ticks as h:mm:ss."""
    minutes, seconds = divmod(round(ticks / TICKS_PER_SECOND), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def dice_text(dice: float, exact: bool) -> str:
    """One fault among thousands of blocks must not round up to a perfect score."""
    return f"{dice if exact else min(dice, 0.999):.3f}"
