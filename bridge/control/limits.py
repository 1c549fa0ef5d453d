"""What the control API accepts. docs/api.md states the same figures."""

MAX_JSON_BYTES = 64 << 10
MAX_NAME_LENGTH = 200
REQUESTS_PER_SECOND = 100
REQUEST_BURST = 300
MAX_CONNECTIONS = 128  # with the secret, and as many without
MAX_WORKERS = 2  # files being read or converted at once
MAX_TRAININGS = 2  # at once
MAX_TRAINING_SECONDS = 86_400
KEPT = 8  # in memory, of each kind of resource; and on disk, adjustments of one schematic
STORED = 24  # on disk: schematics, programs and save folders, of each the latest
SLOWEST_SPEED = 0.1  # of a virtual turtle, in game seconds a second
