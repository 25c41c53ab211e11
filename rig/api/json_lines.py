"""`rig run --json`: the bench for a program in any language, as one JSON object a line."""

import json
import queue
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict

from rig.api.bench import POLL, Bench, RefusedError, wait_for_gauges
from rig.api.prompt import Prompt
from rig.errors import InputError
from rig.procedure.runner import Runner
from rig.standard_input import pieces_of_input

_READINGS_EVERY = 0.2  # seconds
_LONGEST_LINE = 100_000  # bytes
_EXAMPLE = (
    'Send one object a line, such as {"id": 7, "enter": "40"} or {"id": 7, "action": "back"}.'
)


def send(event: str, **content: object) -> None:
    print(json.dumps({"event": event, **content}), flush=True)


def run_json(runner: Runner, notices: Sequence[Callable[[], list[str]]]) -> None:
    """Returns at the end of the input, or at the action `quit`."""
    lines: queue.Queue[bytes | None] = queue.Queue(maxsize=100)
    threading.Thread(target=_read_lines, args=[lines], daemon=True).start()
    wait_for_gauges(runner)
    dialogue = _Dialogue(runner, Bench(runner, notices))
    while True:
        dialogue.tell()
        with suppress(queue.Empty):
            if (line := lines.get(timeout=POLL)) is None or not dialogue.obey(line):
                return


def _read_lines(lines: "queue.Queue[bytes | None]") -> None:
    rest = b""
    with suppress(OSError):
        for piece in pieces_of_input():
            *whole, rest = (rest[:_LONGEST_LINE] + piece).split(b"\n")
            for line in filter(bytes.strip, whole):
                lines.put(line)
    if rest.strip():
        lines.put(rest)
    lines.put(None)


class _Dialogue:
    def __init__(self, runner: Runner, bench: Bench) -> None:
        self._runner = runner
        self._bench = bench
        self._shown: Prompt | None = None
        self._notices: list[str] = []
        self._records = 0
        self._refusals = 0
        self._read_at = 0.0

    def tell(self) -> None:
        bench = self._bench
        prompt = bench.prompt
        for record in bench.records[self._records :]:
            send("record", **record.row)
        if self._refusals != self._runner.refusals:  # a measurement that ended by itself
            send("refused", text=bench.refusal or "", questioned=False)
            self._shown = None
        self._records, self._refusals = len(bench.records), self._runner.refusals
        notices = self._notices
        self._notices = bench.notices
        for text in (text for text in self._notices if text not in notices):
            send("notice", text=text)
        if not self._shown or (self._shown.id, self._shown.warnings) != (
            prompt.id,
            prompt.warnings,
        ):
            self._shown = prompt
            send("prompt", **asdict(prompt))
        if time.perf_counter() > self._read_at + _READINGS_EVERY:
            self._read_at = time.perf_counter()
            for role, gauge in self._runner.station.gauges.items():
                if reading := gauge.reading:
                    send("reading", role=role, value=reading.value, unit=reading.unit)

    def obey(self, line: bytes) -> bool:
        """False if it is told to stop."""
        self._shown = None  # whatever comes of it, a prompt follows
        try:
            answer = _parse(line)
            if answer.get("action") == "quit":
                return False
            number = answer.get("id")
            if not isinstance(number, int) or isinstance(number, bool):
                raise InputError(f'The line has no whole number as its "id". {_EXAMPLE}')
            if isinstance(action := answer.get("action", ""), str) and action:
                self._bench.act(action, id=number)
            else:
                self._bench.enter(answer.get("enter"), id=number)  # type: ignore[arg-type]
        except RefusedError as refusal:
            self._refusals = self._runner.refusals
            send("refused", text=str(refusal), questioned=refusal.questioned)
        except InputError as error:
            send("error", text=str(error))
        return True


def _parse(line: bytes) -> dict[str, object]:
    try:
        answer = json.loads(line)
    except (ValueError, RecursionError):
        raise InputError(f"The line is not JSON in UTF-8. {_EXAMPLE}") from None
    if not isinstance(answer, dict) or answer.keys() - {"id"} not in ({"enter"}, {"action"}):
        raise InputError(f'The line must hold "id", and either "enter" or "action". {_EXAMPLE}')
    return answer
