#!/usr/bin/env python3
"""Compares picert with cvc5 and Carcara on the same obligations, and prints Markdown tables.

Needs `pip install cvc5`. Checking is compared only if `carcara` is on the PATH.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from measure import Refutation, carcara_seconds, process_seconds, refute, start_up_seconds, warm_up_cvc5
from smt import as_model

ROOT = Path(__file__).resolve().parents[2]
BINARIES = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release"
MODELS = [
    "basics/peterson",
    "basics/ticket_lock",
    "algorithms/bakery",
    "hoare_parallel/producer_consumer",
    "csimpl/free_block",
    "zephyr/mempool",
]


@dataclass
class Ours:
    """Totals over all obligations, whatever the peer makes of them."""

    unproved: int = 0
    prove: float = 0
    check: float = 0
    net_check: float = 0
    one_process_check: float = 0
    size: int = 0

    def add(self, model: Path, certificate: Path) -> bool:
        flags = ["--threads", "1", "--no-cache", "--no-explore"]
        prove = process_seconds([BINARIES / "picert", "prove", model, "-o", certificate, *flags])
        check = None if prove is None else process_seconds([BINARIES / "picert-check", certificate])
        if prove is None or check is None:
            self.unproved += 1
            return False
        self.prove += prove
        self.check += check
        self.net_check += check - start_up_seconds(BINARIES / "picert-check")
        self.size += certificate.stat().st_size
        return True


@dataclass
class Theirs:
    """Totals over the obligations on which each tool succeeds."""

    tried: int = 0
    refutations: list[Refutation] = field(default_factory=list)
    proofs: list[str] = field(default_factory=list)
    checks: list[float] = field(default_factory=list)
    net_check: float = 0

    def add(self, script: str, limit: float, scratch: Path) -> None:
        self.tried += 1
        if not (refutation := refute(script, limit)):
            return
        self.refutations.append(refutation)
        if not refutation.alethe:
            return
        self.proofs.append(refutation.alethe)
        if shutil.which("carcara") and (took := carcara_seconds(refutation.script, refutation.alethe, scratch)):
            self.checks.append(took)
            self.net_check += took - start_up_seconds("carcara")


@dataclass
class Comparison:
    name: str
    obligations: int
    ours: Ours = field(default_factory=Ours)
    theirs: Theirs = field(default_factory=Theirs)

    def coverage(self) -> list[object]:
        theirs = self.theirs
        steps, holes, rewrites = (
            sum(proof.count(word) for proof in theirs.proofs)
            for word in ("(step ", ":rule hole", ":rule rare_rewrite")
        )
        accepted = len(theirs.checks) if shutil.which("carcara") else "-"
        proved = self.obligations - self.ours.unproved
        counts = [theirs.tried, len(theirs.refutations), len(theirs.proofs), accepted, steps, holes + rewrites]
        return [self.name, self.obligations, proved, *counts]

    def costs(self) -> list[object]:
        def against(ours: float, theirs: float) -> list[str]:
            theirs *= (self.obligations - self.ours.unproved) / max(self.theirs.tried, 1)
            known = theirs > 0 and ours > 0
            return [f"{ours:.1f}", *([f"{theirs:.0f}", f"{theirs / ours:.1f}"] if known else ["-", "-"])]

        ours, theirs = self.ours, self.theirs
        search = against(1000 * ours.prove, 1000 * sum(each.search_seconds for each in theirs.refutations))
        net = against(1000 * ours.net_check, 1000 * theirs.net_check)
        return [
            self.name,
            *against(1000 * ours.prove, 1000 * sum(each.seconds for each in theirs.refutations)),
            search[-1],
            *against(1000 * ours.check, 1000 * sum(theirs.checks)),
            net[-1],
            against(ours.one_process_check, theirs.net_check)[-1],
            *against(ours.size / 1000, sum(map(len, theirs.proofs)) / 1000),
        ]


def compare_model(model: Path, limit: float, sample: int, scratch: Path) -> Comparison:
    print(f"comparing on {model.name}", file=sys.stderr)
    folder = scratch / "obligations"
    subprocess.run([BINARIES / "picert", "obligations", model, "-o", folder], check=True, capture_output=True)
    files = sorted(folder.glob("*.smt2"))
    comparison = Comparison(model.stem, len(files))
    if not comparison.ours.add(model, scratch / "model.picert"):
        raise ValueError(f"picert does not prove {model}")
    comparison.ours.one_process_check = comparison.ours.check
    tried = min(sample, len(files))
    for position in range(tried):
        comparison.theirs.add(files[position * len(files) // tried].read_text(), limit, scratch)
    return comparison


def compare_files(files: list[Path], limit: float, scratch: Path) -> Comparison:
    comparison = Comparison("SMT-LIB files", len(files))
    model, certificates = scratch / "problem.pic", scratch / "certificates"
    certificates.mkdir()
    for file in files:
        script = file.read_text()
        try:
            model.write_text(as_model(script))
        except ValueError as cause:
            raise ValueError(f"{file}: {cause}") from cause
        if comparison.ours.add(model, certificates / f"{file.stem}.picert"):
            comparison.theirs.add(script, limit, scratch)
    comparison.ours.one_process_check = process_seconds([BINARIES / "picert-check", certificates]) or 0
    return comparison


def print_table(headings: str, rows: list[list[object]]) -> None:
    print(f"\n| {headings} |\n| --- |{' ---: |' * headings.count('|')}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |")


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    shipped = [ROOT / "certificates" / f"{model}.pic" for model in MODELS]
    parser.add_argument("--models", nargs="*", type=Path, default=shipped, help="default: six shipped ones")
    parser.add_argument("--smt", type=Path, metavar="FOLDER", help="unsatisfiable *.smt2 files to add")
    parser.add_argument("--only", default="*", metavar="GLOB", help="the names to take from that folder")
    parser.add_argument("--skip", default="", metavar="GLOB", help="the names to leave out")
    parser.add_argument("--limit", type=float, default=1, help="cvc5's seconds for one search (1)")
    parser.add_argument("--sample", type=int, default=30, help="the most that cvc5 tries of a model (30)")
    parser.add_argument("--no-build", action="store_true", help="use the release binaries as they are")
    arguments = parser.parse_args()
    if arguments.limit <= 0 or arguments.sample <= 0:
        parser.error("--limit and --sample must be positive")
    found = sorted(arguments.smt.glob("*.smt2")) if arguments.smt else []
    wanted = [file for file in found if file.match(arguments.only)]
    arguments.files = [file for file in wanted if not (arguments.skip and file.match(arguments.skip))]
    if not arguments.files and (arguments.smt or not arguments.models):
        parser.error("there is no file to compare on")
    return arguments


def main() -> None:
    arguments = read_arguments()
    if not arguments.no_build:
        subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=ROOT, check=True)
    print(f"cvc5 {warm_up_cvc5()}, with {arguments.limit:g} s for each search. Times are processor time.")
    if not shutil.which("carcara"):
        print("skipped: carcara is not on the PATH")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        results = [compare_files(arguments.files, arguments.limit, scratch)] if arguments.files else []
        results += [compare_model(m, arguments.limit, arguments.sample, scratch) for m in arguments.models]
    print_table(
        "problem | obligations | picert proves | cvc5 tries | proves | writes Alethe | Carcara accepts"
        " | steps | skipped steps",
        [result.coverage() for result in results],
    )
    print_table(
        "problem | prove ms | cvc5 ms | ratio | search only | check ms | Carcara ms | ratio"
        " | without start-up | in one process | kB | Alethe kB | ratio",
        [result.costs() for result in results],
    )


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
