"""A client's mistakes get proper answers, and leave nothing in the server's log."""

import json
import subprocess
import sys

import pytest

PLACE = {"line": 0, "character": 10}
REQUESTS = {
    "hover": None,
    "definition": [],
    "references": [],
    "prepareRename": None,
    "documentSymbol": [],
    "codeAction": [],
    "semanticTokens/full": {"data": []},
}
REQUEST_FAILED = -32803


class Client:
    def __init__(self, log):
        command, pipe = [sys.executable, "-m", "pdsc", "lsp"], subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=log)
        self.notifications = []

    def send(self, method, params, **fields):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def ask(self, method, params):
        self.send(method, params, id=1)
        while True:
            headers = list(iter(self.process.stdout.readline, b"\r\n"))
            message = json.loads(self.process.stdout.read(int(headers[0].split(b":")[1])))
            if "id" in message:
                return message
            self.notifications.append(message["method"])

    def ask_about(self, uri, method, **fields):
        params = {
            "textDocument": {"uri": uri},
            "position": PLACE,
            "range": {"start": PLACE, "end": PLACE},
            "context": {"includeDeclaration": True, "diagnostics": [], "triggerKind": 1},
        }
        return self.ask(f"textDocument/{method}", params | fields)


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return tmp_path_factory.mktemp("lsp") / "log"


@pytest.fixture(scope="module")
def session(log):
    with log.open("wb") as stream:
        client = Client(stream)
    with client.process:
        client.ask("initialize", {"capabilities": {}})
        yield client
        client.process.kill()


@pytest.fixture
def client(session, log):
    yield session
    assert log.read_text() == ""
    assert "window/showMessage" not in session.notifications


@pytest.mark.parametrize("uri", ["file:///closed.pds", "file:///closed.scmpds"])
def test_requests_on_a_file_that_is_not_open(client, uri):
    for notification in "didSave", "didClose":
        client.send(f"textDocument/{notification}", {"textDocument": {"uri": uri}})
    for method, answer in REQUESTS.items():
        assert client.ask_about(uri, method)["result"] == answer
    assert client.ask_about(uri, "completion")["result"]
    error = client.ask_about(uri, "rename", newName="m")["error"]
    assert (error["code"], error["message"]) == (REQUEST_FAILED, "this file is not open")


def test_a_change_opens_its_file_and_a_refused_rename_gives_its_reason(client):
    uri = "file:///changed.pds"
    change = {"text": "proc main(n) { return n; }"}
    params = {"textDocument": {"uri": uri, "version": 2}, "contentChanges": [change]}
    client.send("textDocument/didChange", params)
    assert len(client.ask_about(uri, "references")["result"]) == 2
    error = client.ask_about(uri, "rename", newName="while")["error"]
    assert error["code"] == REQUEST_FAILED
    assert error["message"].startswith("with that name: ")
