"""The guards, tried on a server that the test itself starts."""

import json
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from support import ROOT, write


def request(url, path, body=None, **headers):
    connection = HTTPConnection(urlsplit(url).netloc)
    connection.request("GET" if body is None else "POST", path, body and json.dumps(body), headers)
    response = connection.getresponse()
    return response.status, response.read().decode()


def call(url, command, /, **body):
    status, text = request(url, f"/api/{command}?{urlsplit(url).query}", body)
    return json.loads(text) | {"status": status}


@pytest.mark.slow
def test_only_the_page_with_the_token_gets_in(launch):
    url = launch("life")[1]
    token = urlsplit(url).query
    assert urlsplit(url).hostname == "127.0.0.1"
    assert request(url, f"/?{token}")[0] == 200
    refused = [
        request(url, "/"),
        request(url, "/?token=wrong"),
        request(url, "/api/save", {}),
        request(url, f"/api/save?{token}", {}, Origin="http://elsewhere.example"),
        request(url, f"/api/save?{token}", {}, Host="elsewhere.example"),
    ]
    assert [status for status, _ in refused] == [403] * 5
    assert not list(Path().iterdir())
    assert urlsplit(launch("life")[1]).query != token


@pytest.mark.slow
def test_it_stays_inside_its_folder(launch):
    Path("inside").mkdir()
    outside = Path(write("outside.toml", 'cells = { 1 = ["0"] }')).resolve()
    Path("inside/link.toml").symlink_to(outside)
    url = launch(write("inside/r.toml", 'extends = "life"'))[1]
    for name in ("../outside.toml", str(outside), "link.toml"):
        assert call(url, "save", name=name, overwrite=True)["status"] == 400
        assert call(url, "open_pattern", name=name)["status"] == 400
    assert outside.read_text() == 'cells = { 1 = ["0"] }'
    process, _ = launch(write("inside/s.toml", 'extends = "../outside.toml"'))
    assert process.wait() == 2


@pytest.mark.parametrize(
    ("name", "body"),
    [
        ("seek", {"step": "x"}),
        ("paint", {"cells": [[99, 0]], "state": "1"}),
        ("nothing", {}),
        ("go_to", {"address": "1(9)"}),
    ],
)
def test_a_bad_request_is_refused_and_the_server_goes_on(launch, name, body):
    url = launch("life")[1]
    assert (call(url, name, **body)["status"], call(url, "refresh")["status"]) == (400, 200)


def test_a_format_1_draft_is_recovered(launch):
    Path(".r.toml.draft").write_bytes((ROOT / "tests/samples/format-1/editor.draft").read_bytes())
    state = call(launch(write("r.toml", 'extends = "pulse"\n'))[1], "refresh")
    assert (state["isSaved"], state["population"], state["ports"][0]["name"]) == (False, 2, "in")


def test_an_unreadable_draft_is_kept(launch):
    write(".r.toml.draft", "{ half")
    assert call(launch(write("r.toml", 'extends = "life"'))[1], "refresh")["isSaved"]
    assert Path(".r.toml.unreadable").read_text() == "{ half"
