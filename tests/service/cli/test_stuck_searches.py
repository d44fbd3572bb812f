"""`lowpeak solve` as a real process, around a search that goes wrong."""

import json
import signal

import pytest

from tests.stack.client import network
from tests.stack.processes import LOWPEAK, SABOTAGED, Process, alive, eventually, lowpeak
from tests.stack.sabotage.sitecustomize import BOASTS, DIES, SPINS_IN_A_KERNEL, SPINS_WITH_THE_GIL


@pytest.fixture
def file(tmp_path):
    (tmp_path / "plan.json").write_text(json.dumps(network()))
    return tmp_path / "plan.json"


@pytest.mark.parametrize(
    ("seed", "code"),
    [(SPINS_IN_A_KERNEL, "search-overran"), (DIES, "search-died"), (BOASTS, "bound-withdrawn")],
)
def test_it_prints_and_writes_its_best_with_a_warning_and_exits(file, seed, code):
    output = file.with_name("result.json")
    done = lowpeak("solve", file, "--seed", seed, "--time-limit", 0.5, "-o", output, settings=SABOTAGED)
    assert done.returncode == 0, done.stderr
    result = json.loads(output.read_text())
    (warning,) = result["warnings"]
    assert warning["code"] == code and warning["message"] in done.stdout
    assert result["lower_bound"] < result["cost"]["total"] < result["baseline"]["cost"]["total"]


def test_cp_sat_is_ended_like_any_other_search(file):
    file.write_text(json.dumps(network(30)))
    flags = ("--algorithm", "cp-sat", "--seed", SPINS_IN_A_KERNEL, "--time-limit", 2, "--json")
    result = json.loads(lowpeak("solve", file, *flags, settings=SABOTAGED).stdout)
    assert (result["search"]["stage"], result["warnings"][0]["code"]) == ("cp-sat", "search-overran")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl-C", "killed"])
def test_a_stuck_search_does_not_outlive_its_command(file, number):
    command = [*LOWPEAK, "solve", file, "--seed", SPINS_WITH_THE_GIL, "--time-limit", 86_400]
    process = Process(command, file.with_name("log"), SABOTAGED)
    try:
        process.await_output("spinning")
        family = process.family()
        process.signal_all(number) if number == signal.SIGINT else process.popen.kill()
        assert process.popen.wait(90) == (0 if number == signal.SIGINT else -number)
        eventually(lambda: not alive(family))
    finally:
        process.kill()
    assert ("This is the best so far" in process.output()) == (number == signal.SIGINT)
