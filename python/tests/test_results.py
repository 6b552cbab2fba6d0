import json
import pickle
import signal
import subprocess
import sys
import threading

import pytest
import tdtsp
from conftest import COMMAND

HARD = {"family": "q2", "size": 300}


def test_a_result_is_the_command_lines(examples, command):
    file = examples / "air-fares.json"
    result = tdtsp.solve(tdtsp.read(file), compare_static=True, threads=1)
    printed = json.loads(command("solve", file, "--json", "--compare-static", "--threads", 1).stdout)
    assert {**result.to_dict(), "seconds": 0} == {**printed, "seconds": 0}
    assert all(getattr(result, key) == printed[key] for key in printed.keys() - {"seconds"})
    assert result.names == ["Vienna", "Athens", "Lisbon", "Dublin", "Oslo", "Vienna"]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_python_and_the_command_line_agree_on_the_known_cases(cases, command):
    files = [file for file, _ in cases]
    lines = {line["file"]: line for line in map(json.loads, command("batch", *files).stdout.splitlines())}
    for (file, optimum), result in zip(cases, tdtsp.solve_many(files), strict=True):
        assert (result.value, result.stopped) == (optimum, "proof"), file
        for key in ("status", "value", "lower_bound", "decimals", "tour", "start_time", "schedule", "warnings"):
            assert getattr(result, key) == lines[str(file)][key], (file, key)


def test_an_error_has_the_command_lines_message(tmp_path, command):
    file = tmp_path / "bad.json"
    file.write_text('{"travel_time": [[0, -1], [1, 0]]}')
    with pytest.raises(tdtsp.InputError) as raised:
        tdtsp.read(file)
    assert command("solve", file).stderr == f"error: {raised.value}\n"
    with pytest.raises(OSError, match="folder does not exist"):
        tdtsp.generate("q1", 3).save(tmp_path / "none" / "a.json")


def test_inspect_export_and_generate_are_the_command_lines(tmp_path, command):
    instance, file = tdtsp.generate("d2", 4, seed=2), tmp_path / "d2.json"
    command("generate", "d2", "--size", 4, "--seed", 2, "--output", file)
    assert instance.to_json() == file.read_text()
    assert instance.to_positions().to_json() == command("convert", file, "--to-positions").stdout
    inspection = pickle.loads(pickle.dumps(tdtsp.inspect(instance, theory=True)))
    assert inspection == json.loads(command("inspect", file, "--theory", "--json").stdout)
    assert str(inspection) == command("inspect", file, "--theory").stdout
    assert tdtsp.export(instance, tmp_path / "a.mps", formulation="hvpq", relax=True)["rows"] > 0
    printed = command("export", file, "--formulation", "hvpq", "--relax", "--format", "mps").stdout
    assert (tmp_path / "a.mps").read_text() == printed


def test_evaluate_takes_names_and_says_what_breaks(examples):
    instance = tdtsp.read(examples / "air-fares.json")
    best = tdtsp.solve(instance)
    assert tdtsp.evaluate(instance, best.names[:-1]).schedule == best.schedule
    broken = tdtsp.evaluate(instance, ["Vienna", "Oslo"])
    assert (broken.status, broken.tour, broken.violation["stop"]) == ("infeasible", None, 1)
    assert tdtsp.solve(instance, initial_tour=best.tour, time_limit=0).value == best.value


def test_instances_and_results_pickle_with_all_that_they_hold(examples):
    with pytest.warns(UserWarning, match="estimate"):
        estimate = tdtsp.read(stops=examples / "round" / "stops.csv", speed="30km/h", start_time="07:00")
    fares = tdtsp.read(examples / "air-fares.json")
    for result in (
        tdtsp.solve(estimate),
        tdtsp.solve(fares, compare_static=True),
        tdtsp.solve(tdtsp.from_array([[0, 9], [9, 0]], stops=[{}, {"window": (0, 5)}])),
        tdtsp.evaluate(fares, [0, 3, 1, 4, 2]),
        tdtsp.evaluate(fares, [0, 1]),
        tdtsp.solve(tdtsp.generate("d2", 5), method="lagrangian", lagrangian={"rule": "binding", "ascent": True}),
    ):
        copy = pickle.loads(pickle.dumps(result))
        assert copy.to_dict() == result.to_dict()
        assert copy._repr_html_() == result._repr_html_()
        assert copy.instance.to_json() == result.instance.to_json()


def test_the_schedule_becomes_a_data_frame_and_files(examples, tmp_path):
    result = tdtsp.solve(tdtsp.read(examples / "air-fares.json"))
    assert result.to_pandas()["cost"].sum() == result.to_polars()["cost"].sum() == result.value
    assert list(result.to_pandas()["name"]) == result.names
    result.save(tmp_path / "trip.tour")
    assert tdtsp.evaluate(result.instance, tmp_path / "trip.tour").value == result.value


def test_progress_can_cancel_or_raise():
    instance, seen = tdtsp.generate(**HARD), []

    def stop_at_a_tour(progress):
        seen.append((progress.value, threading.current_thread()))
        return progress.value is not None

    result = tdtsp.solve(instance, progress=stop_at_a_tour)
    assert (result.status, result.stopped) == ("feasible", "cancelled")
    assert result.value == [value for value, _ in seen if value][-1]
    assert {thread for _, thread in seen} == {threading.current_thread()}
    with pytest.raises(ZeroDivisionError):
        tdtsp.solve(instance, progress=lambda _: 1 / 0)


def test_another_thread_runs_during_a_solve_and_can_cancel_it():
    cancel = threading.Event()
    threading.Timer(0.2, cancel.set).start()
    assert tdtsp.solve(tdtsp.generate(**HARD), cancel=cancel).stopped == "cancelled"


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_ctrl_c_raises_with_the_best_tour():
    program = f"""if True:
        import signal, tdtsp
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            tdtsp.solve(tdtsp.generate(**{HARD}), progress=lambda now: now.value and print("tour", flush=True))
        except KeyboardInterrupt as interruption:
            print(interruption.result.status, interruption.result.stopped)"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, text=True) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert child.stdout.read().endswith("feasible cancelled\n")


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_ctrl_c_ends_the_packaged_command_in_good_order(tmp_path):
    # The warning about this service time says that the search is about to begin.
    hard = json.loads(tdtsp.generate("q2", 120).to_json())
    hard["stops"][0]["service"] = 1
    (tmp_path / "hard.json").write_text(json.dumps(hard))
    words = [*COMMAND, "solve", tmp_path / "hard.json", "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        child.stderr.readline()
        child.send_signal(signal.SIGINT)
        assert json.loads(child.stdout.read())["stopped"] == "cancelled"
        assert child.stderr.read() == ""


def test_the_thesiss_presets_and_widths_reach_their_methods():
    instance = tdtsp.generate("d2", 12, seed=6)
    choices = [{}, {"preset": "lucena"}, {"assignments": False}]
    runs = [tdtsp.solve(instance, method="lagrangian", lagrangian={"ascent": True, **given}) for given in choices]
    assert len({json.dumps(run.lagrangian) for run in runs}) == 3
    narrow, wide = (tdtsp.solve(instance, method="restricted-dp", width=width) for width in (1, 6000))
    assert (narrow.stopped, wide.stopped, wide.value) == ("stalled", "proof", runs[0].value)
    with pytest.raises(tdtsp.InputError, match="restricted-dp"):
        tdtsp.solve(instance, width=5)
