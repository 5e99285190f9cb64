"""The result files behind an experiment's rows: a folder while it runs, and one archive afterwards."""

import io
import lzma
import re
import shlex
import shutil
import tarfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from bookcross.errors import InputError
from bookcross.result import Result
from bookcross.tables.dispatch import Tally
from bookcross.text.files import write_atomically
from bookcross_models.bounds import ZERO

Say = Callable[[str], None]

SAY_EVERY = 20.0  # seconds
STORE = ".store"  # the folder for unfinished searches and whole certificates, which is not published
LEAST_SECONDS_TO_REBUILD = 60
RESULT_NAME = re.compile(r"[a-z0-9][a-z0-9.-]*\.json")


@contextmanager
def evidence_folder(directory: Path, name: str) -> Iterator[Path]:
    """Unpack ``NAME-evidence.tar.xz``, and pack it again if all goes well.

    A run that is cut short leaves the folder, and the next one goes on from there.
    """
    folder, archive = directory / f"{name}-evidence", directory / f"{name}-evidence.tar.xz"
    folder.mkdir(exist_ok=True)
    if archive.exists():
        _unpack(archive, folder)
    yield folder
    packed = _pack(folder, archive)
    if set(folder.glob("[!.]*")) == packed:  # anything else in the folder is not ours to remove
        shutil.rmtree(folder)


def keep(result: Result, folder: Path, graph: str, method: str) -> str:
    """Save a result among the evidence, and return its file's name."""
    file = f"{'-'.join(re.findall('[a-z0-9]+', graph.lower()))}.{method}.json"
    result.save(folder / file)
    return file


def without_bound(result: Result) -> Result:
    """The drawing alone. It lists no efforts, so a table that starts from it searches again."""
    return replace(result, lower=0, proof=ZERO.proof, evidence=ZERO.evidence, run={}, searches={})


def rebuilding(graph: str, pages: int | None, seconds: float | None, output: str, *options: str) -> str:
    """The command for a certificate that is too large to publish.

    It took so many ``seconds``. They are None for an exact value, whose run ends by itself.
    """
    problem = ["--plane"] if pages is None else ["--pages", str(pages)]
    # Runs vary, so an open row gets twice its time.
    limit = "inf" if seconds is None else str(max(LEAST_SECONDS_TO_REBUILD, round(2 * seconds)))
    words = ["bookcross", "solve", graph, *problem, *options, "--certify", "--time-limit", limit]
    return shlex.join([*words, "-o", output])


def now_and_then(say: Say) -> Callable[[Tally], None]:
    """A table's progress as an occasional line."""
    due = time.monotonic() + SAY_EVERY

    def watch(tally: Tally) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + SAY_EVERY
            say(str(tally))

    return watch


def _unpack(archive: Path, folder: Path) -> None:
    """Only plain result files come out, and none replaces a newer one from an unfinished run."""
    try:
        with tarfile.open(archive, "r:xz") as tar:
            for member in tar:
                file = member.name.rpartition("/")[2]
                wanted = member.isfile() and RESULT_NAME.fullmatch(file) and not (folder / file).exists()
                if wanted and (content := tar.extractfile(member)):
                    write_atomically(folder / file, content.read())
    except (tarfile.TarError, lzma.LZMAError, EOFError) as error:
        raise InputError(f"{archive} is damaged ({error}); remove it to start afresh") from None


def _pack(folder: Path, archive: Path) -> set[Path]:
    """Members carry no owner and no date, so the same results give the same archive."""
    files = sorted(path for path in folder.iterdir() if RESULT_NAME.fullmatch(path.name))
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:xz", preset=4) as tar:
        for path in files:
            member = tarfile.TarInfo(f"{folder.name}/{path.name}")
            member.size = path.stat().st_size
            with path.open("rb") as file:
                tar.addfile(member, file)
    write_atomically(archive, content.getvalue())
    return set(files)
