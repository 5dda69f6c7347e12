"""Instance files as people save them, and ones that must be refused."""

import json
import re

import pytest
import yaml

import probegap
from probegap.model import limits

INSTANCE = """\
Problem: Knapsack
capacity: 1e1
items:
- &first {name: 007, size: 4, values: [20, 0], probs: [1e-3, 0.999]}
- {<<: *first, name: no, cost: 2}
- {name: Zürich, size: 1, values: [3, 3, 9], probs: [0.5, 0.5, 0]}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_instance_files_keep_names_and_read_numbers(encoding, tmp_path):
    (tmp_path / "i.yaml").write_bytes(INSTANCE.replace("\n", "\r\n").encode(encoding))
    instance = probegap.load(tmp_path / "i.yaml")
    rare = {"size": 4, "values": [0, 20], "probs": [0.999, 0.001]}
    assert instance.to_dict()["items"] == [
        {"name": "007", "cost": 1, **rare},
        {"name": "no", "cost": 2, **rare},
        {"name": "Zürich", "cost": 1, "size": 1, "values": [3], "probs": [1]},
    ]
    for name in ("again.yaml", "again.json"):
        probegap.save(instance, tmp_path / name)
        assert probegap.load(tmp_path / name).to_dict() == instance.to_dict()


def broken(item=None, **keys):
    good = {"name": "a", "values": [0, 1], "probs": [0.5, 0.5]}
    return yaml.safe_dump({"problem": "max_element", "items": [good | (item or {})], **keys})


ALIASES = "a0: &a0 [1,1,1,1,1,1,1,1,1]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{f'*a{i},' * 9}]\n" for i in range(12)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (broken({"probs": [0.5, 0.4]}), "i.yaml: item 'a': probs must sum to 1, but sum to 0.9"),
        (broken({"probs": [1]}), "2 values but 1 probs"),
        (broken({"probs": [-1, 2]}), "item 'a': probs must not be negative"),
        (broken({"cost": float("nan")}), "item 'a': cost must be finite"),
        (broken({"cost": True}), "cost must be a number"),
        (broken({"cots": 1}), "did you mean 'cost'"),
        (broken(selection="prob"), "did you mean 'probed'"),
        (broken(problem="knapsack"), "capacity is missing"),
        (broken(format=4), "newer than this probegap"),
        (broken(items=[]), "at least one item"),
        (broken(problem="tsp"), "either points or distances"),
        (
            broken(problem="tsp", points=[[0, 0]]),
            "item 'a': values must be point indices from 0 to 0",
        ),
        (broken(problem="tsp", distances=[[0, 1], [2, 0]]), "must be symmetric"),
        (broken() + "problem: tsp\n", "given twice"),
        ("items: [", "not valid YAML"),
        (ALIASES, "once aliases are expanded"),
        ("a: &a [*a]", "refers to nothing complete"),
        ("[" * 50 + "]" * 50, "levels deep"),
        ("[" * 100_000, "levels deep|nesting depth"),
    ],
    ids=lambda text: re.sub(r"\W+", "_", text[-30:]),
)
def test_bad_instances_name_the_file_item_and_cause(text, message, tmp_path):
    (tmp_path / "i.yaml").write_text(text)
    with pytest.raises(probegap.InputError, match=message):
        probegap.load(tmp_path / "i.yaml")


def test_limits_refuse_before_reading(tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(limits.INSTANCE_FILE_BYTES + 1)
    with pytest.raises(probegap.InputError, match="larger than the limit"):
        probegap.load(tmp_path / "huge.json")
    (tmp_path / "many.json").write_text(
        json.dumps({"problem": "tsp", "items": [{}] * (limits.ITEMS + 1)})
    )
    with pytest.raises(probegap.InputError, match="too many items"):
        probegap.load(tmp_path / "many.json")


def test_a_broken_triangle_is_used_with_a_notice():
    items = [{"values": [point], "probs": [1]} for point in (0, 2)]
    instance = probegap.from_dict(
        {"problem": "spanning_tree", "distances": [[0, 1, 9], [1, 0, 1], [9, 1, 0]], "items": items}
    )
    assert (
        "triangle" in instance.notices[0] and probegap.measure(instance, 0, ["none"]).value[0] == 9
    )


def test_a_path_may_start_at_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    instance = probegap.generate("jobs", n=2)
    probegap.save(instance, "~/x.yaml")
    assert (tmp_path / "x.yaml").is_file()
    assert probegap.load("~/x.yaml").to_dict() == instance.to_dict()


@pytest.mark.parametrize("suffix", [".yaml", ".json"])
@pytest.mark.parametrize(
    "name", ["St\xa0Ives", "a,\xa0b", "cafe\u0301", "a\ufeffb", "a\x85b", "a\u2028b", "Köln"]
)
def test_a_name_comes_back_as_it_was_saved(name, suffix, tmp_path):
    items = [{"name": name, "values": [1], "probs": [1]}]
    instance = probegap.from_dict({"problem": "max_element", "items": items})
    probegap.save(instance, file := tmp_path / f"saved{suffix}")
    assert probegap.load(file).names == instance.names == [name]


def test_no_break_spaces_count_as_spaces_only_around_punctuation(write):
    text = "problem:~max_element\nitems:\n~~-~{name: St~Ives,~values: [1], probs: [1]}"
    assert probegap.load(write("pasted.yaml", text.replace("~", "\xa0"))).names == ["St\xa0Ives"]
