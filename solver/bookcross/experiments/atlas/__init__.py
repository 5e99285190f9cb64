"""The atlas: crossing numbers beside the literature, each with its checked result file.

Rows are solved into a store, which is not published. After each batch of rows, their files are compressed and
checked, and the table and the page are written anew. So a run may be stopped at any time.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from bookcross.errors import Rejected
from bookcross.experiments.atlas import evidence, ledger
from bookcross.experiments.atlas.cases import Case, FirstNames
from bookcross.experiments.atlas.contents import Section, sections, without_repeats
from bookcross.experiments.atlas.literature import Literature
from bookcross.experiments.atlas.page import to_html
from bookcross.experiments.atlas.solving import Batch, Solved, outlook, solve_batch
from bookcross.experiments.evidence import STORE, Say
from bookcross.result import Result, Status
from bookcross.tables.text import to_csv
from bookcross.text.files import write_atomically


def run(
    directory: Path, quick: bool, say: Say, time_limit: float | None = None, section: str | None = None
) -> dict[str, pd.DataFrame]:
    """Raises ``Rejected`` at the end if a row failed or a checker refused it. Such a row is not published."""
    plan = sections(quick)
    chosen = [part for part in plan if section in (None, part.key)]
    atlas, faults = _Atlas(directory, plan), []
    for batch, is_long in _batches(chosen, atlas.cases, time_limit):
        count, first = len(batch.cases()), batch.cases()[0]
        say(f"{first}{f' and {count - 1} more' * (count > 1)}, for up to {batch.seconds:g} s each")
        rows = list(solve_batch(batch, directory, 1 if quick else None, say))
        say("compressing and checking their files")
        with TemporaryDirectory(dir=directory / STORE, prefix=".") as scratch:
            for solved in rows:
                try:
                    atlas.enter(solved, Path(scratch), batch.seconds if is_long else None)
                except Rejected as error:
                    faults.append(f"{solved.case}: {error}")
                    say(faults[-1])
        atlas.write()
    if faults:
        raise Rejected(f"the atlas is written, but without these results: {'; '.join(faults)}")
    return {"atlas": atlas.write()}


class _Atlas:
    """The folder, with the rows of earlier runs and of this one."""

    def __init__(self, directory: Path, plan: Sequence[Section]) -> None:
        self.directory, self.plan = directory, plan
        self.entries = ledger.read_entries(directory / "atlas.csv")
        names = FirstNames()
        self.cases = {section.key: without_repeats(section, names) for section in plan}
        self.literature = Literature(names)

    def enter(self, solved: Solved, scratch: Path, long_limit: float | None) -> None:
        """``long_limit`` is the time limit of a long row, which gets an outlook if it is unfinished."""
        if solved.path is None:
            raise Rejected(solved.note)
        case, result = solved.case, Result.load(solved.path)
        checked = evidence.publish(case, result, self.directory, scratch)
        ahead = outlook(case, result, long_limit) if long_limit and result.status is Status.BOUNDED else ""
        self.entries[case] = ledger.Entry(case, result.lower, result.upper, solved.seconds, checked, ahead)

    def write(self) -> pd.DataFrame:
        planned = [case for cases in self.cases.values() for case in cases if case in self.entries]
        listed = list(dict.fromkeys([*planned, *self.entries]))
        evidence.keep_within_limit(listed, self.directory)
        rows = {case: ledger.row_of(self.entries[case], self.literature, self.directory) for case in listed}
        frame = ledger.to_frame(rows.values())
        write_atomically(self.directory / "atlas.csv", to_csv(frame))
        write_atomically(self.directory / "atlas.html", to_html(self.plan, self.cases, rows, self.directory))
        return frame


def _batches(
    chosen: Sequence[Section], cases: Mapping[str, Mapping[Case, str]], time_limit: float | None
) -> Iterator[tuple[Batch, bool]]:
    """Each batch, and whether it is one long row. Graphs with the same problems and options share a batch."""
    shared: dict[tuple[tuple[int | None, ...], str, float], dict[str, None]] = defaultdict(dict)
    long = []
    for section in chosen:
        seconds = section.seconds if time_limit is None else time_limit
        problems = defaultdict(list)
        for case in cases[section.key]:
            if section.long:
                long.append(Batch([case.graph], [case.pages], case.method, seconds))
            else:
                problems[case.graph, case.method].append(case.pages)
        for (graph, method), pages in problems.items():
            shared[tuple(pages), method, seconds][graph] = None
    yield from ((Batch(list(graphs), *options), False) for options, graphs in shared.items())
    yield from ((batch, True) for batch in long)
