"""Runs one WPT file under pytest, and writes a line of JSON to descriptor 3 for each case.

Usage: cases.py CASES_TO_SKIP SECONDS_PER_CASE PYTEST_ARGUMENTS...
A case that hangs ends the process. The caller starts a new browser and skips the cases that it has heard of.
"""

import json
import os
import sys
import threading
import traceback
from typing import Any, Generator, Iterable

import tools.localpaths  # Puts the checkout's vendored packages on the path.
import pytest
from webdriver.bidi.transport import Transport
from webdriver.transport import HTTPWireProtocol

OUTSIDE_HOST = "some.other.host"

channel = os.fdopen(3, "w")


def tell(**message: Any) -> None:
    print(json.dumps(message), file=channel, flush=True)


def place(frames: Iterable[traceback.FrameSummary]) -> str:
    """The outermost and innermost lines of a stack that are in the tests."""
    ours = [frame for frame in frames if "/webdriver/tests/" in frame.filename]
    ends = ours[:1] + ours[1:][-1:]
    return "".join(f"\nat {f.filename.split('/webdriver/tests/')[1]}:{f.lineno}: {f.line}" for f in ends)


class Reporter:
    def __init__(self, skip: int, seconds: float) -> None:
        self.skip = skip
        self.seconds = seconds
        self.result: dict[str, str] = {}
        self.unanswered: dict[Any, str] = {}
        self.timer = threading.Timer(seconds, self.give_up)
        self.watch_commands()

    def restart_timer(self) -> None:
        self.timer.cancel()
        self.timer = threading.Timer(self.seconds, self.give_up)
        self.timer.daemon = True
        self.timer.start()

    def watch_commands(self) -> None:
        """An awaiting coroutine is on no stack, so only the traffic shows what a hung case waits for."""
        send, handle, request = Transport.send, Transport.handle, HTTPWireProtocol.send

        async def watched_send(transport: Transport, data: Any) -> None:
            self.unanswered[data.get("id")] = f"{data.get('method')} {json.dumps(data.get('params'))[:200]}"
            await send(transport, data)

        async def watched_handle(transport: Transport, text: str) -> None:
            self.unanswered.pop(json.loads(text).get("id"), None)
            await handle(transport, text)

        def watched_request(http: HTTPWireProtocol, method: str, uri: str, *args: Any, **kwargs: Any) -> Any:
            self.unanswered["http"] = f"{method} {uri}"
            try:
                return request(http, method, uri, *args, **kwargs)
            finally:
                self.unanswered.pop("http", None)
                # Starting a browser is slow on a busy machine, and is not the case's doing.
                if (method, uri) == ("POST", "session"):
                    self.restart_timer()

        Transport.send, Transport.handle, HTTPWireProtocol.send = watched_send, watched_handle, watched_request

    def give_up(self) -> None:
        waiting = "; ".join(self.unanswered.values())
        text = f"No answer to {waiting}" if waiting else "Every command was answered; an event may be missing"
        earlier = self.result.get("text")
        tell(name=self.result["name"], status="timeout", text=f"{text}\nafter {earlier}" if earlier else text)
        os._exit(1)

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items[:] = [item for item in items if OUTSIDE_HOST not in item.name][self.skip :]
        tell(planned=[item.name for item in items])

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, Any, Any]:
        self.result = {"name": item.name, "status": "pass"}
        self.unanswered.clear()
        self.restart_timer()
        try:
            return (yield)
        finally:
            self.timer.cancel()
            tell(**self.result)

    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> None:
        if call.excinfo is None or self.result["status"] != "pass":
            return
        phase = "" if call.when == "call" else f"In {call.when}: "
        message = str(call.excinfo.value).split("Remote-end stacktrace")[0].strip()
        lines = [line[:300] for line in message.splitlines() if line.strip() and "use -v" not in line.lower()]
        summary = "\n".join(lines[:5])
        self.result["status"] = "skip" if call.excinfo.errisinstance(pytest.skip.Exception) else "fail"
        self.result["text"] = f"{phase}{call.excinfo.typename}: {summary}{place(traceback.extract_tb(call.excinfo.tb))}"


if __name__ == "__main__":
    skip, seconds, *rest = sys.argv[1:]
    options = ["-p", "pytest_asyncio.plugin", "-p", "unsubscribe", "-p", "no:cacheprovider", "--tb=native", "-q"]
    # Without this, an assertion in one of the tests' helpers fails with no values to show.
    options += ["-o", "python_files=*/webdriver/tests/*.py"]
    sys.exit(pytest.main(options + rest, plugins=[Reporter(int(skip), float(seconds))]))
