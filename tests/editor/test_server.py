"""The guards, tried on a server that the test itself starts."""

import json
import os
import shutil
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import hepta_kit as hk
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


@pytest.mark.slow
def test_a_page_that_comes_through_another_port_is_served(launch):
    url = launch("life")[1]
    path = f"/api/refresh?{urlsplit(url).query}"
    # These are the headers that a browser sends through `ssh -L 9000:...`.
    forwarded = {"Host": "localhost:9000", "Origin": "http://localhost:9000"}
    assert request(url, path, {}, **forwarded)[0] == 200
    assert request(url, path, {}, **{**forwarded, "Origin": "http://localhost:9001"})[0] == 403
    assert request(url, path, {}, Host="localhost.example:9000")[0] == 403


@pytest.mark.slow
def test_an_install_whose_files_are_links_serves_the_page(launch):
    package = Path(hk.__file__).parent
    skipped = shutil.ignore_patterns("__pycache__")
    shutil.copytree(package, "hepta_kit", copy_function=os.symlink, ignore=skipped)
    script = "import hepta_kit.cli.app as app, os; assert os.path.islink(app.__file__); app.main()"
    url = launch("life", program=[sys.executable, "-c", script])[1]
    assert request(url, "/static/main.js")[0] == 200


# It stands in for a layout that takes minutes, in a plugin that never checks for cancellation.
ENDLESS_LAYOUT = """
import hepta_kit.editor.plane.machines as machines
from hepta_kit.cli.app import main

def endless(*arguments):
    print("laying out", flush=True)
    while True:
        pass

machines.Machine = endless
main()
"""


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["cancel", "SIGINT", "SIGKILL"])
def test_a_job_that_never_ends_is_given_up_and_typing_is_kept(launch, capfd, ending):
    process, url = launch(
        write("r.toml", 'extends = "pulse"'), program=[sys.executable, "-c", ENDLESS_LAYOUT]
    )
    call(url, "set_program", program="halt")
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(call, url, "open_machine", values={}, rule_set="four-states")
        assert process.stdout.readline() == "laying out\n"
        assert call(url, "keep_typing", program="inc typed")["status"] == 200
        if ending == "cancel":
            call(url, "cancel")
            assert call(url, "refresh")["program"]["text"] == "inc typed"
        process.send_signal(getattr(signal, ending, signal.SIGINT))
        if ending != "SIGKILL":
            assert waiting.result()["isCancelled"]
            assert process.wait() == 0
        process.wait()
    assert "Traceback" not in capfd.readouterr().err
    assert call(launch("r.toml")[1], "refresh")["program"]["text"] == "inc typed"


@pytest.mark.slow
def test_a_refusal_says_which_field_it_is_about(launch):
    assert call(launch("life")[1], "go_to", address="1(9)")["field"] == "address"
