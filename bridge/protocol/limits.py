"""The protocol's version and limits, as docs/protocol.md states them."""

VERSION = 2
OLDEST_VERSION = 1  # such a client is still served

MAX_MESSAGE_BYTES = 64 * 1024  # from a turtle
CHUNK_BYTES = 32 * 1024  # of a stage; the game closes a socket on a frame over 128 KiB
MAX_TEXT_LENGTH = 500  # of a label, a reason or a block state
MAX_ITEM_KINDS = 2048  # in storage

# A faster connection is read more slowly, which also makes a turtle batch more.
MESSAGES_PER_SECOND = 200
MESSAGE_BURST = 2000

MAX_TURTLES = 256  # connected at once
MAX_STRANGERS = 128  # connections that have not shown the token yet
HELLO_SECONDS = 10
