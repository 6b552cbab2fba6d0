"""Fleets on their way in: the builders, the keywords of `read`, copies and pickles."""

import copy
import datetime as dt
import pickle
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pandas as pd
import pytest
import tdtsp
from tdtsp import Break, Stop, Vehicle

MATRIX = [[0, 10, 20, 30], [10, 0, 15, 25], [20, 15, 0, 12], [30, 25, 12, 0]]
STOPS = [Stop("Yard"), Stop("Mill", delivery=4), Stop("Farm", delivery=3, skills="gas"), Stop("Home")]
FLEET: dict[str, Any] = {
    "travel_time": MATRIX,
    "stops": [
        {"name": "Yard"},
        {"name": "Mill", "delivery": 4},
        {"name": "Farm", "delivery": 3, "skills": ["gas"]},
        {"name": "Home"},
    ],
    "capacity": 4,
    "vehicles": [
        {"name": "Van", "count": 2, "fixed_cost": 7, "max_duration": 90, "finish_by": 200},
        {
            "name": "Ann",
            "start": 3,
            "end": "anywhere",
            "start_time": [5, 9],
            "capacity": 3,
            "skills": ["gas"],
            "breaks": [{"length": 5, "window": [40, 60]}],
        },
    ],
}
ANN = Vehicle(
    "Ann", start="Home", end="anywhere", start_time=(5, 9), capacity=3, skills="gas", breaks=[Break(5, (40, 60))]
)


def fleet() -> tdtsp.Instance:
    van = {"name": "Van", "count": 2, "fixed_cost": 7, "max_duration": 90, "finish_by": 200}
    return tdtsp.from_array(MATRIX, stops=STOPS, capacity=4, vehicles=[van, ANN])


def test_the_builder_makes_what_the_file_says() -> None:
    instance = fleet()
    assert instance.to_dict() == tdtsp.from_dict(FLEET).to_dict()
    assert instance.is_fleet and instance.start_time == (0, 9)
    assert [(it.name, it.count, it.start, it.capacity) for it in instance.vehicles] == [
        ("Van", 2, 0, 4),
        ("Ann", 1, 3, 3),
    ]
    assert tdtsp.from_array(MATRIX, vehicles=3).vehicles[0].count == 3
    assert not tdtsp.from_array(MATRIX).is_fleet and tdtsp.from_array(MATRIX).vehicles == []


def test_each_vehicle_has_its_times_on_its_own_day() -> None:
    lunch = Break(dt.timedelta(minutes=20), ("23:30", "01:00"))
    night = Vehicle(start_time=dt.datetime(2026, 3, 3, 22), finish_by="06:00", breaks=[lunch], fixed_cost=2.5)
    day = Vehicle(start_time=dt.datetime(2026, 3, 2, 8), finish_by="16:00")
    late, early = tdtsp.from_array(MATRIX, unit="min", vehicles=[night, day]).vehicles
    assert (early.start_time, early.finish_by) == (8 * 3600, 16 * 3600)
    assert (late.start_time, late.finish_by, late.fixed_cost) == (46 * 3600, 54 * 3600, 2.5)
    assert late.breaks == (Break(1200, (47.5 * 3600, 49 * 3600)),)


def test_a_vehicle_leaves_when_its_own_depot_opens() -> None:
    stops = [Stop("Yard", window=("06:00", None)), Stop("Mill"), Stop("Farm"), Stop("Home", window=("09:00", None))]
    instance = tdtsp.from_array(MATRIX, unit="min", stops=stops, vehicles=[Vehicle(), Vehicle(start="Home")])
    assert [vehicle.start_time for vehicle in instance.vehicles] == [6 * 3600, 9 * 3600]


def test_read_takes_a_number_or_a_table() -> None:
    plain = {key: value for key, value in FLEET.items() if key != "vehicles"}
    (vans,) = tdtsp.from_dict(plain, vehicles=3, fixed_cost=1.5).vehicles
    assert (vans.count, vans.fixed_cost, vans.capacity) == (3, 1.5, 4)
    table = pd.DataFrame({"depot": ["Yard", "Home"], "capacity": [None, 3]}, index=pd.Index(["A", "B"], name="van"))
    listed = tdtsp.from_dict(plain, vehicles=table).vehicles
    assert [(it.name, it.start, it.end, it.capacity) for it in listed] == [("A", 0, 0, 4), ("B", 3, 3, 3)]


def test_copies_and_pickles_keep_the_fleet() -> None:
    instance = fleet()
    for again in (pickle.loads(pickle.dumps(instance)), copy.deepcopy(instance), instance.replace()):
        assert again.to_dict() == instance.to_dict()
    turned = instance.replace(stops=["Home", "Farm", "Yard"])
    assert [(it.start, it.end) for it in turned.vehicles] == [(2, 2), (0, "anywhere")]
    assert [it.capacity for it in instance.replace(capacity=9).vehicles] == [9, 9]
    assert [(it.start, it.end) for it in instance.replace(start="Home").vehicles] == [(3, 3), (3, "anywhere")]
    alike = tdtsp.from_array(MATRIX, start=2, max_duration=70, vehicles=2)
    for vehicles in (5, [Vehicle(count=5)]):
        assert [(it.count, it.start, it.max_duration) for it in alike.replace(vehicles=vehicles).vehicles] == [
            (5, 2, 70)
        ]
    assert alike.replace(vehicles=None).to_dict() == tdtsp.from_array(MATRIX, start=2, max_duration=70).to_dict()


@pytest.mark.parametrize(
    ("vehicles", "words"),
    [
        (0, "not a number of vehicles"),
        ([], "no vehicle"),
        ([Vehicle(start="Nowhere")], r"vehicles\[0\].start: no stop is named"),
        ([{"range": 5}], "range"),
        ([Vehicle(fixed_cost=-1)], "negative"),
    ],
)
def test_bad_vehicles_are_refused(vehicles: Any, words: str) -> None:
    with pytest.raises(tdtsp.InputError, match=words):
        tdtsp.from_array(MATRIX, stops=STOPS, vehicles=vehicles)


def test_a_split_proof_of_a_fleet_has_the_value_of_a_whole_one() -> None:
    with ThreadPoolExecutor(2) as executor:
        split = tdtsp.solve(fleet(), executor=executor, warm_up=0)
    assert split.parts and split.routes and (split.status, split.value) == ("optimal", tdtsp.solve(fleet()).value)
