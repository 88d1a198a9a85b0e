import subprocess

import pytest

from support import HEPTA


@pytest.fixture
def launch():
    """Starts `hepta edit`, and gives its process and address. `program` stands in for `hepta`."""
    processes = []

    def start(*arguments, program=(HEPTA,)):
        command = [*program, "edit", *arguments, "--no-browser"]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        processes.append(process)
        return process, process.stdout.readline().strip()

    yield start
    for process in processes:
        process.kill()
        process.communicate()
