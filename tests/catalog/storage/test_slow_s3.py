"""A bucket that is slow or fails, and the copies of its files on this machine."""

import os
import uuid
import zlib

import pytest
from buckets import Gateway, s3_bucket
from catalogs import add_rows, row_of, values
from clusters import free_port
from quick import guessed

from ralb.catalog import Catalog, CatalogError, compact
from ralb.catalog.storage import outage, outbox
from ralb.catalog.storage.object_cache import ObjectCache
from ralb.catalog.storage.outbox import Outbox
from ralb.catalog.storage.s3 import S3Storage
from ralb.catalog.storage.storage import StoredFile
from ralb.catalog.store.finished_runs import finished_runs

SEEDS = "SELECT seed FROM runs ORDER BY 1"


@pytest.fixture
def gateway(tmp_path, monkeypatch):
    monkeypatch.setenv("RALB_CACHE", str(tmp_path))
    monkeypatch.setattr(outage, "_PAUSE_SECONDS", (0.02, 0.02))
    with s3_bucket(gateway=(gateway := Gateway())):
        yield gateway


@pytest.fixture
def address():
    return f"s3://lines/{uuid.uuid4().hex}"


def fill(location, seeds):
    for seed in seeds:
        add_rows(location, [row_of(guessed(seed=seed))])


def downloads(gateway):
    """Of files, since the last call."""
    made, gateway.requests = gateway.requests, []
    return sum(method == "GET" and path.endswith(".parquet") for method, path in made)


def test_files_come_in_parallel_and_only_once(gateway, address, tmp_path):
    """A damaged copy is fetched again, and a deleted file's copy is not used."""
    fill(address, range(12))
    gateway.delay = 0.05
    assert len(finished_runs(address)) == 12
    assert downloads(gateway) == 12
    assert gateway.most_at_once > 1
    gateway.delay = 0
    assert values(Catalog(address), SEEDS) == [*range(12)]
    assert downloads(gateway) == 0
    next((tmp_path / "s3").iterdir()).write_bytes(b"PAR1")
    catalog = Catalog(address)
    assert (values(catalog, SEEDS), catalog.damaged) == ([*range(12)], {})
    assert downloads(gateway) == 1
    compact(address)
    assert Catalog(address).file_count == 1


@pytest.mark.parametrize("setting", ["RALB_S3_CACHE_MB=0", f"RALB_CACHE={os.devnull}"])
def test_a_bucket_is_read_without_a_cache(gateway, address, monkeypatch, setting):
    fill(address, range(2))
    monkeypatch.setenv(*setting.split("="))
    assert values(Catalog(address), SEEDS) == values(Catalog(address), SEEDS) == [0, 1]
    assert downloads(gateway) == 4


def test_the_cache_keeps_to_its_limit_and_to_what_was_used_last(tmp_path, monkeypatch):
    monkeypatch.setenv("RALB_CACHE", str(tmp_path))
    monkeypatch.setenv("RALB_S3_CACHE_MB", "1")
    data = bytes(90_000)
    names = [f"{n}-{zlib.crc32(data):08x}.parquet" for n in range(40)]
    entries = [StoredFile("runs", name, len(data), 0) for name in names]
    cache = ObjectCache("one")
    for entry in entries:
        cache.put(entry, data)
        for path in (tmp_path / "s3").iterdir():  # a minute passes
            os.utime(path, (0, path.stat().st_mtime - 60))
        assert cache.get(entries[0]) == data
        assert sum(path.stat().st_size for path in (tmp_path / "s3").iterdir()) <= 10**6
    assert (cache.get(entries[1]), cache.get(entries[-1])) == (None, data)
    assert ObjectCache("another").get(entries[0]) is None
    assert cache.get(entries[0]._replace(modified=1)) is None


def test_a_query_sits_out_an_outage_and_says_so(gateway, address, caplog, monkeypatch):
    """It lasts until the warning, as the AWS library rides out a short one in silence."""
    fill(address, range(3))
    gateway.failing, wait = True, outage.Outage.wait

    def recover(*arguments):
        wait(*arguments)
        gateway.failing = False

    monkeypatch.setattr(outage.Outage, "wait", recover)
    assert values(Catalog(address), SEEDS) == [0, 1, 2]
    assert caplog.text.count("is not available") == caplog.text.count("available again") == 1


def test_a_server_that_never_answered_is_not_waited_for(gateway):
    with pytest.raises(CatalogError, match="cannot read the catalog .*NETWORK_CONNECTION"):
        Catalog(f"s3://lines/x?endpoint_override=http://127.0.0.1:{free_port()}")


@pytest.mark.parametrize("interrupted", [False, True])
def test_runs_that_the_bucket_never_took_are_sent_later(
    gateway, address, monkeypatch, caplog, interrupted
):
    """Whether patience ran out or the user's did. The message says where they are."""
    monkeypatch.setattr(outbox, "_LAST_SECONDS", 0)
    gateway.failing, box = True, Outbox(address)
    if interrupted:
        with box.sending(lambda: True):
            fill(box.location, range(2))
        assert f"it lacks are kept in {box.location}" in caplog.text
    else:
        monkeypatch.setattr(outage, "PATIENCE_SECONDS", 0.1)
        with pytest.raises(CatalogError, match="has failed for .* are kept in"):  # noqa: SIM117
            with box.sending(lambda: False):
                fill(box.location, range(2))
    gateway.failing = False
    Outbox(address).send_leftovers()
    assert (len(finished_runs(address)), len(finished_runs(box.location))) == (2, 0)


def test_a_slow_reply_is_waited_for(gateway, address):
    storage, gateway.requests, gateway.delay = S3Storage(address), [], 4.5
    storage.write("runs", "a.parquet", b"PAR1")
    assert len(gateway.requests) == 1


def test_a_bucket_in_another_region_is_named_as_such(gateway, address):
    gateway.error_for = lambda _: ("301 Moved Permanently", "PermanentRedirect")
    with pytest.raises(CatalogError, match="another region; name it in AWS_REGION"):
        Catalog(address)


def test_a_merged_file_goes_up_in_one_request(gateway, address, monkeypatch):
    """Nothing could abort an upload in parts."""
    storage, gateway.requests = S3Storage(address), []
    storage.write("other", "a.parquet", bytes(storage.largest_file))
    assert [method for method, _ in gateway.requests] == ["PUT"]
    fill(address, range(2))
    monkeypatch.setattr(S3Storage, "largest_file", 1000)
    assert compact(address).files_after == 2


@pytest.mark.parametrize("step", ["PUT", "POST"])
def test_an_upload_in_parts_begins_again(gateway, address, caplog, step):
    """After a part that fails, which the user is told of, or a completion that finds no upload."""
    errors = [("500 Error", "InternalError") if step == "PUT" else ("404 No", "NoSuchUpload")]

    def error_for(request):
        if request["QUERY_STRING"].startswith("uploads") and len(gateway.requests) > 1:
            errors.clear()
        if errors and request["REQUEST_METHOD"] == step and "uploadId" in request["QUERY_STRING"]:
            return errors[0]
        return None

    storage, gateway.requests, gateway.error_for = S3Storage(address), [], error_for
    storage.write("runs", "a.parquet", bytes(11 * 2**20))
    assert not errors and [entry.size for entry in storage.list("runs")] == [11 * 2**20]
    assert ("AbortIncompleteMultipartUpload" in caplog.text) == (step == "PUT")
