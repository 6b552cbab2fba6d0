import json

import jsonschema
import pytest
import tdtsp
from test_rules import DAY
from test_vehicles import FLEET

MATRIX = [[0, 1], [1, 0]]


@pytest.fixture
def schema(command):
    schema = json.loads(command("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def test_the_examples_and_what_is_generated_are_valid(schema, examples):
    texts = [file.read_text() for file in examples.glob("*.json")]
    texts += [tdtsp.generate(family, 3).to_json() for family in ("city", "q1", "q2", "q2-rush", "d1", "d2")]
    for text in [*texts, tdtsp.generate("city", 3, windows=True, toll=True).to_json()]:
        schema.validate(json.loads(text))


def test_the_known_cases_are_valid(schema, cases):
    for file, _ in cases[::4]:
        schema.validate(json.loads(file.read_text()))


def test_every_rule_is_valid(schema):
    schema.validate(tdtsp.from_dict(DAY).to_dict())
    schema.validate(FLEET)
    schema.validate(tdtsp.from_dict(FLEET).to_dict())


def test_the_schema_and_the_reader_refuse_the_same_faults(schema):
    for fault in (
        {"format": "tdtsp/2"},
        {"objectiv": "cost"},
        {"end": "home"},
        {"objective": {"time": 1}},
        {"objective": {"duration": -1}},
        {"capacity": 1.5},
        {"vehicles": []},
        {"vehicles": [{"count": 0}]},
        {"vehicles": [{"start": "anywhere"}]},
        {"vehicles": [{"range": 200}]},
        {"breaks": [{"length": 5, "window": [0, None]}]},
        {"groups": [{"stops": []}]},
        {"shipments": [{"pickup": 1}]},
        {"stops": [{}, {"penalty": -1}]},
        {"stops": [{}, {"skills": "gas"}]},
        {"stops": [{}, {"lat": 1}]},
        {"stops": [{}, {"window": [1]}]},
        {"cost": {"distance": MATRIX, "times": [0], "speeds": [[1]]}},
        {"travel_time": [[0, {"linear": [[0, 1]], "steps": [[0, 1]]}], [1, 0]]},
        {"travel_time": {"matrix": MATRIX, "times": [0]}},
    ):
        assert not schema.is_valid({"travel_time": MATRIX, **fault}), fault
        with pytest.raises(tdtsp.InputError):
            tdtsp.from_dict({"travel_time": MATRIX, **fault})


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish", "powershell"])
def test_completions_know_the_commands_and_flags(command, shell):
    script = command("completions", shell).stdout
    assert "batch" in script and "compare-static" in script
