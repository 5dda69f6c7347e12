"""The limits of a container."""

from probegap.model.machine import _cgroup_words


def test_a_containers_limit_is_found_above_its_own_group(tmp_path):
    (tmp_path / "job" / "step").mkdir(parents=True)
    (tmp_path / "job" / "memory.max").write_text("1000\n")
    (tmp_path / "job" / "step" / "memory.max").write_text("max\n")
    (tmp_path / "membership").write_text("0::/job/step\n")
    found = _cgroup_words("memory", "memory.max", membership=tmp_path / "membership", root=tmp_path)
    assert found == [["max"], ["1000"]]
