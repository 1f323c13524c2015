"""Starts the app on a free loopback port, and talks to it."""

import threading
import time
from contextlib import contextmanager

import httpx

from ringmain.web.server import application, listen, web_server

ENDLESS = {"method": "sample", "samples": 10**9}  # options of an `assess` that outlasts any test


class Client(httpx.Client):
    def __init__(self, address, runs=None):
        super().__init__(base_url=f"{address}/api/v1", timeout=600, trust_env=False)
        self.address, self.runs = address, runs

    def upload(self, content, name="model.inp"):
        return (
            self.post("files", params={"name": name}, content=content)
            .raise_for_status()
            .json()["id"]
        )

    def example(self):
        model, data = self.post("examples").json()
        return {"model": model["id"], "data": [data["id"]]}

    def start(self, analysis, inputs, **options):
        answer = self.post("runs", json={"analysis": analysis, **inputs, "options": options})
        assert answer.status_code == 202, answer.text
        return answer.json()["id"]

    def until(self, key, *states):
        """The run, once it has one of these states or has ended."""
        for _ in range(12_000):
            run = self.get(f"runs/{key}").json()
            if run["state"] in states or run["state"] not in ("queued", "running"):
                return run
            time.sleep(0.05)
        raise TimeoutError(run)


@contextmanager
def serving(folder, token=None, model=None):
    with listen("127.0.0.1", 0) as listener, application(folder, token, model) as app:
        server, address = web_server(app), f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            with Client(address, app.state.runs) as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()
