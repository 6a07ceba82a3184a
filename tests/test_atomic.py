import itertools
import os
from pathlib import Path

import pytest

from engine import atomic

OLD = {"rates.csv": b"old", "stale.csv": b"old", "summary.json": b"old"}
NEW = {"stale.csv": None, "rates.csv": b"new", "added.csv": b"new", "summary.json": b"new"}


def contents(folder, pattern="*"):
    return {file.name: file.read_bytes() for file in folder.glob(pattern)}


@pytest.mark.parametrize("error", [PermissionError, KeyboardInterrupt])
@pytest.mark.parametrize("step", range(6))
def test_a_failure_at_any_rename_leaves_the_old_files(tmp_path, monkeypatch, step, error):
    atomic.write_files(tmp_path, OLD)
    calls, replace = itertools.count(), Path.replace

    def failing(source, target):
        if next(calls) == step:
            raise error
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(error):
        atomic.write_files(tmp_path, NEW)
    assert contents(tmp_path) == OLD


def test_at_no_moment_is_a_new_file_beside_an_old_one_or_the_last_without_the_rest(tmp_path, monkeypatch):
    atomic.write_files(tmp_path, OLD)
    seen, replace = [], Path.replace

    def watched(source, target):
        replace(source, target)
        seen.append(contents(tmp_path, "[!.]*"))

    monkeypatch.setattr(Path, "replace", watched)
    atomic.write_files(tmp_path, NEW)
    assert all(len(set(files.values())) <= 1 for files in seen)
    assert [files for files in seen if "summary.json" in files] == [contents(tmp_path)]
    assert contents(tmp_path) == {name: data for name, data in NEW.items() if data}


def test_a_folder_in_the_way_stops_the_write_before_it_begins(tmp_path):
    (tmp_path / "summary.json").mkdir()
    with pytest.raises(IsADirectoryError):
        atomic.write_files(tmp_path, NEW)
    assert [path.name for path in tmp_path.iterdir()] == ["summary.json"]


@pytest.mark.skipif(os.name != "posix", reason="modes and links")
@pytest.mark.parametrize(
    "write", [atomic.write_file, lambda path, data: atomic.write_files(path.parent, {path.name: data})]
)
def test_new_files_have_ordinary_permissions_and_old_ones_keep_theirs_and_their_links(tmp_path, write):
    (plain := tmp_path / "plain").touch()
    write(file := tmp_path / "out" / "file", b"first")
    assert file.stat().st_mode == plain.stat().st_mode
    file.chmod(0o640)
    (link := tmp_path / "link").symlink_to(file)
    write(link, b"second")
    assert (link.is_symlink(), file.read_bytes(), file.stat().st_mode & 0o777) == (True, b"second", 0o640)
