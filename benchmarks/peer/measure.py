"""Runs picert, cvc5 and Carcara, and measures their processor time."""

import multiprocessing
import os
import signal
import subprocess
import time
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

import cvc5  # type: ignore[import-untyped, import-not-found, unused-ignore]

from smt import without_datatypes

REPEATS = 3
# Writing a proof may take so many times the limit on the search.
PRINTING_FACTOR = 5
CVC5_OPTIONS = {"produce-proofs": "true", "proof-format-mode": "alethe", "enum-inst": "true"}
# The rewrites that cvc5 does not justify are skipped, which favours the peer.
CARCARA = [
    *("carcara", "check", "--ignore-unknown-rules", "--allowed-rules", "rare_rewrite"),
    *("--allow-int-real-subtyping", "--expand-let-bindings"),
]


def process_seconds(command: list[str | Path]) -> float | None:
    """The least time of a few runs of a whole process, or None if it fails."""
    times = []
    for _ in range(REPEATS):
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            return None
        times.append(usage.ru_utime + usage.ru_stime)
    return min(times)


def start_up_seconds(program: str | Path) -> float:
    return process_seconds([program, "--version"]) or 0


@dataclass
class Refutation:
    """What cvc5 made of a script that it found unsatisfiable."""

    script: str
    seconds: float
    search_seconds: float
    alethe: str | None


def refute_here(script: str, limit: float) -> Refutation | None:
    """Ends this process if the search takes longer than the limit, unless that is 0."""
    signal.setitimer(signal.ITIMER_PROF, limit)
    start = time.process_time()
    solver = cvc5.Solver(cvc5.TermManager())
    for option, value in CVC5_OPTIONS.items():
        solver.setOption(option, value)
    symbols = cvc5.InputParser(solver).getSymbolManager()

    def say(text: str) -> str:
        parser = cvc5.InputParser(solver, symbols)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "script")
        answers = ""
        while not (command := parser.nextCommand()).isNull():
            answers += command.invoke(solver, symbols)
        return answers.strip()

    if say(script) != "unsat":
        return None
    searched = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, PRINTING_FACTOR * limit)
    proof = say("(get-proof)").removeprefix("(").removesuffix(")").lstrip()
    alethe = None if proof.startswith(("(error", "error")) else proof
    return Refutation(script, time.process_time() - start, searched - start, alethe)


def refute_within(script: str, limit: float) -> Refutation | None:
    """In a forked process, as cvc5's own limit can be overrun many times."""

    def work(results: Connection) -> None:
        results.send(refute_here(script, limit))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=work, args=(sender,))
    child.start()
    sender.close()
    try:
        refutation: Refutation | None = receiver.recv()
    except EOFError:
        refutation = None
    child.join()
    return refutation


def refute(script: str, limit: float) -> Refutation | None:
    """Only the attempt that succeeds is timed."""
    refutation = refute_within(without_datatypes(script), limit)
    return refutation or (refute_within(script, limit) if "declare-datatypes" in script else None)


def warm_up_cvc5() -> str:
    """Keeps the library's first use out of the measurements, and returns its version."""
    refute_here("(set-logic ALL)(declare-const x Int)(assert (< x x))(check-sat)", 0)
    return str(cvc5.__version__)


def carcara_seconds(script: str, alethe: str, scratch: Path) -> float | None:
    problem, proof = scratch / "problem.smt2", scratch / "problem.alethe"
    problem.write_text(script)
    proof.write_text(alethe)
    return process_seconds([*CARCARA, proof, problem])
