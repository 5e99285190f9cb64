"""The published files of a row: compressed, checked twice, explained, and kept within a size limit."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from bookcross.api.verifying import verify
from bookcross.errors import Rejected
from bookcross.experiments.atlas.cases import Case
from bookcross.experiments.atlas.contents import EXPLAINED, PICTURED
from bookcross.experiments.evidence import without_bound
from bookcross.explanations import explain
from bookcross.explanations.checking import CHECKER, second_checker
from bookcross.pictures import draw
from bookcross.result import Result
from bookcross.text.files import write_atomically
from bookcross.text.parts import rules_in, size_with_parts
from bookcross_models.drawings import PlaneDrawing

EVIDENCE, PROOFS, PICTURES = FOLDERS = ("evidence", "proofs", "pictures")
MOST_BYTES = 20_000_000  # in these folders, which leaves the tables and the other experiments 20 MB of 40
# Bytes of proof that go into a file. A longer one could not be published, and only ``verify`` checks it.
LONGEST_PROOF, LONGEST_OF_AN_OPEN_ROW = 60_000_000, 2_000_000
ACCEPTED, NOT_COVERED = "accepted", 3


class Checked(NamedTuple):
    """The rules that a proof uses, and what each checker said of its file."""

    rules: list[str]
    first_checker: str
    second_checker: str


def result_file(case: Case) -> str:
    return f"{EVIDENCE}/{case.stem}.json.xz"


def drawing_file(case: Case) -> str:
    """It stands in for a result file that is too large."""
    return f"{EVIDENCE}/{case.stem}.drawing.json.xz"


def proof_page(case: Case) -> str:
    return f"{PROOFS}/{case.stem}.html"


def picture_file(case: Case) -> str:
    return f"{PICTURES}/{case.stem}.svg"


def publish(case: Case, result: Result, directory: Path, scratch: Path) -> Checked:
    """Raises ``Rejected``, and leaves the row's earlier files alone, unless both checkers let it pass."""
    drawing = result.drawing
    if isinstance(drawing, PlaneDrawing):  # the second checker covers an embedding, but not a grid
        drawing = replace(drawing, grid=None)
    result = replace(result, drawing=drawing, searches={})
    is_notable = result.lower == result.upper or case in EXPLAINED
    fits = size_with_parts(result.proof) <= (LONGEST_PROOF if is_notable else LONGEST_OF_AN_OPEN_ROW)
    draft = scratch / "result.json.xz"
    (result if fits else without_bound(result)).save(draft)
    with ThreadPoolExecutor(1) as pool:
        second = pool.submit(_second_verdict, draft)
        verify(draft if fits else result, strict=True, graph=case.graph)
        verdict = second.result() if fits else f"{second.result()} the drawing; the proof is too large"

    for folder in FOLDERS:
        (directory / folder).mkdir(exist_ok=True)
    kept, outdated = (result_file, drawing_file) if fits else (drawing_file, result_file)
    path = draft.replace(directory / kept(case))
    (directory / outdated(case)).unlink(missing_ok=True)
    if case in PICTURED:
        draw(result, directory / picture_file(case))
    if case in EXPLAINED and fits:
        (directory / proof_page(case)).with_suffix(".certificate.json").unlink(missing_ok=True)
        explain(path, directory / proof_page(case))
    return Checked(sorted(rules_in(result.proof)), ACCEPTED, verdict)


def keep_within_limit(cases: list[Case], directory: Path) -> None:
    """Replace the largest result files by their drawings, until all fit. Explained ones stay."""
    total = sum(path.stat().st_size for folder in FOLDERS for path in (directory / folder).glob("*"))
    paths = {case: directory / result_file(case) for case in cases if case not in EXPLAINED}
    sizes = {case: path.stat().st_size for case, path in paths.items() if path.exists()}
    for case in sorted(sizes, key=lambda case: -sizes[case]):
        if total <= MOST_BYTES:
            break
        drawing = directory / drawing_file(case)
        without_bound(Result.load(paths[case])).save(drawing)
        paths[case].unlink()
        total += drawing.stat().st_size - sizes[case]


def _second_verdict(path: Path) -> str:
    script = path.with_name(CHECKER)
    if not script.exists():
        write_atomically(script, second_checker())
    done = subprocess.run([sys.executable, "-I", script, path], capture_output=True, text=True)
    if done.returncode == 0:
        return ACCEPTED
    if done.returncode == NOT_COVERED:
        confirmed = re.search(r"^(upper|lower) bound: \d+, confirmed$", done.stdout, re.MULTILINE)
        return f"covers only the {confirmed[1]} bound" if confirmed else "covers neither bound"
    last_lines = (done.stdout + done.stderr).splitlines()[-1:]
    raise Rejected(f"the second checker ends with status {done.returncode}: {''.join(last_lines)}")
