"""Starts a run, and talks to its dashboard."""

import http.client
import json
import re
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

from conftest import PATIENCE_S

ROCKS = "obstacles: [{shape: cylinder, x: 22, y: 1, radius: 2, height: 1.5}]"


class Dashboard:
    def __init__(self, screeway, *arguments):
        self.process = screeway.start(*arguments)
        for line in self.process.stderr:
            if found := re.search(r"--bus (\S+)", line):
                self.bus = found[1]
            if found := re.search(r"http://\S+", line):
                self.link = found[0]
                break
        self.url = urlsplit(self.link)

    def fetch(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection(self.url.hostname, self.url.port, timeout=PATIENCE_S)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return response.status, response.headers, response.read()
        finally:
            connection.close()

    def post(self, route, body):
        return self.fetch("POST", f"/api/{route}", body, Authorization=f"Bearer {self.url.fragment}")

    def ask(self, route, **question):
        status, _, answer = self.post(route, json.dumps(question))
        assert status == 200, answer
        return json.loads(answer)

    def mode(self):
        return self.ask("state").get("controller", {}).get("mode")

    def browse(self, scene, *arguments):
        script = Path(__file__).with_name("browser") / f"{scene}.js"
        subprocess.run(["node", script, self.link, *map(str, arguments)], check=True, timeout=2 * PATIENCE_S)
