"""When a tree goes to disk or to workers. Sizes are bytes in a file; memory takes a few times as much."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TreeParameters:
    plain_bytes: int = 6_000_000  # up to which a tree stays in one piece
    part_bytes: int = 1_000_000
    stored_bytes: int = 20_000  # what a subtree on disk counts for, so that a part names some fifty at most
    room: int = 30_000_000  # in memory, for all the trees of a run
    reported_bytes: int = 150_000  # from which a worker writes a closed subtree itself
    local_steps: int = 40  # a tree that is finished within so many is not worth sending anywhere
    threaded_steps: int = 600  # after so many, it pays to start a process for each further core
    process_seconds: float = 1.5  # for a batch in such a process, at most
    most_processes: int = 15  # each takes some 200 MB, and one thread must join what they all return
