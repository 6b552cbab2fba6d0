"""A fleet's results: the routes, their frames and files, and the way back from those."""

import pickle
from pathlib import Path
from typing import Any

import fastkml
import gpxpy
import icalendar
import numpy as np
import openpyxl
import pytest
import tdtsp

GIVEN = {"Van 2": ["Shop", "Farm"], "Van 3": ["Inn"], "Lorry": ["Mill"]}


@pytest.fixture(scope="module")
def day() -> tdtsp.Instance:
    jobs: list[dict[str, Any]] = [
        {"name": name, "lat": 50 + index / 100, "lon": index**2 / 100, "service": 300, "delivery": 2}
        for index, name in enumerate(["Mill", "Farm", "Shop", "Inn"], 1)
    ]
    jobs[0]["skills"] = ["crane"]
    vehicles = [{"name": "Van", "count": 3, "capacity": 4}, {"name": "Lorry", "capacity": 2, "skills": ["crane"]}]
    stops = [{"name": "Yard", "lat": 50, "lon": 0}, *jobs]
    return tdtsp.from_dict(
        {"clock": "2026-03-02", "stops": stops, "travel_time": [[600] * 5] * 5, "vehicles": vehicles}
    )


def by_label(result: tdtsp.Result) -> dict[str, list[str]]:
    assert result.routes is not None, result
    return {route["label"]: [visit["name"] for visit in route["schedule"][1:-1]] for route in result.routes}


def test_a_result_has_routes_and_no_tour(day: tdtsp.Instance) -> None:
    result = tdtsp.solve(day, iteration_limit=100, threads=1)
    assert (result.tour, result.schedule, result.start_time, result.skipped) == (None, None, None, [])
    assert (list(by_label(result)), result.value) == (["Van 1", "Van 2", "Lorry"], 7 * 600 + 4 * 300)
    assert result.routes is not None and set(result.routes[0]) == set(tdtsp.Route.__annotations__) - {"distance"}


def test_routes_are_taken_in_each_form_that_a_result_gives(day: tdtsp.Instance) -> None:
    result = tdtsp.evaluate(day, GIVEN)
    assert result.routes is not None
    lists: list[Any] = [[], np.array([3, 2]), ("Inn",), iter([np.int64(1)])]
    for routes in (result.routes, result.to_pandas(), result.to_polars(), lists):
        assert by_label(tdtsp.evaluate(day, routes)) == GIVEN
    assert by_label(tdtsp.solve(day, initial_tour=result.routes, iteration_limit=100)) == GIVEN


def test_broken_rules_name_their_vehicle(day: tdtsp.Instance) -> None:
    result = tdtsp.evaluate(day, {"Van 2": ["Mill"], "Lorry": ["Farm", "Shop"]})
    assert (result.status, result.routes) == ("infeasible", None)
    broken = [(entry["rule"], entry.get("label")) for entry in result.violations or []]
    assert broken == [("skills", "Van 2"), ("capacity", "Lorry"), ("required", None)]
    with pytest.raises(tdtsp.InputError, match='no vehicle is called "Bus"'):
        tdtsp.evaluate(day, {"Bus": []})


def test_results_survive_a_pickle(day: tdtsp.Instance) -> None:
    solved = tdtsp.solve(day, initial_tour=GIVEN, iteration_limit=100, compare_static=True)
    for result in (solved, tdtsp.evaluate(day, GIVEN), tdtsp.evaluate(day, [[1]])):
        assert {**pickle.loads(pickle.dumps(result)).to_dict(), "seconds": 0} == {**result.to_dict(), "seconds": 0}


def test_a_dispatcher_moves_a_row_to_another_sheet(day: tdtsp.Instance, tmp_path: Path) -> None:
    tdtsp.evaluate(day, GIVEN).save(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Overview", "Van 2", "Van 3", "Lorry", "Summary"]
    assert [(row[0].value, row[1].value) for row in book["Overview"]][1:] == [("Van 2", 2), ("Van 3", 1), ("Lorry", 1)]
    book["Van 3"].append([cell.value for cell in book["Van 2"][4]])
    book["Van 2"].delete_rows(4)
    book.save(tmp_path / "moved.xlsx")
    with pytest.warns(UserWarning, match="the stops of Van 3 are taken in the order of their rows") as caught:
        moved = tdtsp.evaluate(day, tmp_path / "moved.xlsx")
    assert by_label(moved) == {**GIVEN, "Van 2": ["Shop"], "Van 3": ["Inn", "Farm"]}
    assert caught[0].filename == __file__

    book["Lorry"].delete_rows(1)
    book.save(tmp_path / "moved.xlsx")
    with pytest.raises(tdtsp.InputError, match='sheet "Lorry", row 1: the headings are missing'):
        tdtsp.evaluate(day, tmp_path / "moved.xlsx")


def test_other_programs_read_the_tracks_and_the_calendars(day: tdtsp.Instance) -> None:
    result = tdtsp.evaluate(day, GIVEN)
    tracks = gpxpy.parse(result.render("gpx")).tracks
    assert [(track.name, len(track.segments)) for track in tracks] == [("Van 2", 3), ("Van 3", 2), ("Lorry", 2)]
    document: Any = fastkml.KML.from_string(result.render("kml").split("\n", 1)[1]).features[0]
    assert [folder.name for folder in document.features] == list(GIVEN)
    events = icalendar.Calendar.from_ical(result.render("ics", vehicle="Lorry")).walk("VEVENT")
    assert [event["SUMMARY"] for event in events] == ["0. Yard", "1. Mill", "0. Yard"]
    with pytest.raises(tdtsp.InputError, match='no route is of "Van 1"'):
        result.render("ics", vehicle="Van 1")
