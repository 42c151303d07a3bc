"""Damaged files, newer formats, and disks that refuse a write."""

import resource
import shutil

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from catalogs import add_rows, build_catalog, contents, id_of, row_of, run_files, values
from quick import guessed

from ralb.catalog import Catalog, CatalogError, compact
from ralb.catalog.store import writer as writer_module
from ralb.catalog.store.finished_runs import finished_runs
from ralb.catalog.store.schema import FORMAT
from ralb.catalog.store.writer import Writer, pack


def flip_a_bit(path, place=60):
    data = bytearray(path.read_bytes())
    data[place] ^= 1
    path.write_bytes(data)


def rename_and_flip_a_bit(path):
    column = pq.read_metadata(path).row_group(0).column(0)
    flip_a_bit(path, column.data_page_offset - 2)
    return path.rename(path.with_name("renamed.parquet"))


def replace_by_another_table(path):
    path.unlink()
    pq.write_table(pa.table({"run_id": ["x"]}), path.with_name("mine.parquet"))
    return path.with_name("mine.parquet")


def replace_by_a_plan(path):
    path.unlink()
    (plan,) = (path.parents[1] / "plans").iterdir()
    return shutil.copy(plan, path.parent)


DAMAGE = {
    "empty": lambda path: path.write_bytes(b"") and None,
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:-100]) and None,
    "zeroed": lambda path: path.write_bytes(bytes(path.stat().st_size)) and None,
    "one bit": flip_a_bit,
    "one bit, renamed": rename_and_flip_a_bit,
    "foreign": replace_by_another_table,
    "misplaced": replace_by_a_plan,
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_file_is_named_and_its_runs_are_missing(tmp_path, caplog, kind):
    """The rest stays usable, compaction leaves the file alone, and the runs can be stored again."""
    lost, kept = guessed(), guessed(seed=1)
    build_catalog(tmp_path, [lost], missing=[kept])
    (path,) = run_files(tmp_path)
    add_rows(tmp_path, [row_of(kept)])
    path = str(DAMAGE[kind](path) or path)
    catalog = Catalog(tmp_path)
    for view in ("runs", "stations"):
        assert values(catalog, f"SELECT DISTINCT run_id FROM {view}") == [id_of(kept)]
    assert list(catalog.damaged) == [path]
    assert caplog.text.count(path) == 1
    assert finished_runs(tmp_path).holds([id_of(lost), id_of(kept)]).tolist() == [False, True]
    add_rows(tmp_path, [row_of(lost)])
    assert compact(tmp_path).damaged == (path,)
    assert path in map(str, run_files(tmp_path))
    assert values(catalog, "SELECT count(*) FROM runs") == [2]


@pytest.mark.parametrize("table", ["plans", "instances", "launches"])
def test_a_launch_restores_what_other_damaged_files_held(tmp_path, table):
    """Runs stay readable meanwhile."""
    before = contents(build_catalog(tmp_path, [guessed()]))
    flip_a_bit(next((tmp_path / table).iterdir()))
    assert contents(tmp_path)["runs"] == before["runs"]
    assert contents(tmp_path) != before
    build_catalog(tmp_path, [], missing=[guessed()])
    assert {**contents(tmp_path), "launches": None} == {**before, "launches": None}


def test_stray_files_are_no_damage(tmp_path):
    """Notes, macOS's twins and a killed writer's unfinished file are passed over in silence."""
    build_catalog(tmp_path, [guessed()])
    for name in ("notes.txt", "._v1-runs-x.parquet", ".0a1b.unfinished"):
        (tmp_path / "runs" / name).write_text("junk")
    assert not Catalog(tmp_path).damaged


@pytest.mark.parametrize("sign", ["name", "metadata"])
def test_a_newer_format_is_refused(tmp_path, sign):
    """Nothing reads it, and nothing is changed."""
    (path,) = run_files(build_catalog(tmp_path, [guessed()]))
    if sign == "name":
        path.rename(path.with_name(path.name.replace(f"v{FORMAT}-", "v99-")))
    else:
        pq.write_table(pq.read_table(path).replace_schema_metadata({"ralb.format": "99"}), path)
    before = sorted(tmp_path.rglob("*"))
    uses = [lambda place: Catalog(place).query("FROM runs"), finished_runs, compact]
    for use in [*uses, Writer] if sign == "name" else uses:
        with pytest.raises(CatalogError, match="format 99, newer than .* upgrade ralb-pipe"):
            use(tmp_path)
    assert sorted(tmp_path.rglob("*")) == before


def test_a_write_that_the_disk_cuts_short_loses_nothing(tmp_path):
    """The catalog stays as it was, and the waiting runs are stored once there is room."""
    for seed in range(2):
        build_catalog(tmp_path, [guessed(seed=seed)])
    before = sorted(tmp_path.rglob("*"))
    writer = Writer(tmp_path)
    writer.append(pack([row_of(guessed(seed=2))]))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        for write in (writer.flush, lambda: compact(tmp_path)):
            with pytest.raises(CatalogError, match="cannot write to the catalog .* too large"):
                write()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert sorted(tmp_path.rglob("*")) == before
    writer.flush()
    assert values(Catalog(tmp_path), "SELECT seed FROM runs ORDER BY 1") == [0, 1, 2]


def test_an_unwritable_place_is_named(tmp_path):
    """A file stands where the catalog's folder should be."""
    (tmp_path / "results").write_text("mine")
    with pytest.raises(CatalogError, match="cannot write to the catalog .*results: Not a dir"):
        build_catalog(tmp_path / "results", [guessed()])
    assert (tmp_path / "results").read_text() == "mine"


def test_the_writer_stores_when_due_and_on_the_way_out(tmp_path, monkeypatch):
    """Runs wait for their time or their number, and an interrupt does not lose them."""
    monkeypatch.setattr(writer_module, "FLUSH_SECONDS", 3600)
    with pytest.raises(KeyboardInterrupt), Writer(tmp_path) as writer:
        for seed, limit in enumerate(["FLUSH_SECONDS", "FLUSH_BYTES"]):
            writer.append(pack([row_of(guessed(seed=seed))]))
            writer.flush_if_due()
            assert len(run_files(tmp_path)) == seed
            with monkeypatch.context() as patch:
                patch.setattr(writer_module, limit, 0)
                writer.flush_if_due()
            assert len(run_files(tmp_path)) == seed + 1
        writer.append(pack([row_of(guessed(seed=2))]))
        raise KeyboardInterrupt
    assert len(finished_runs(tmp_path)) == 3
