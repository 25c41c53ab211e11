"""A test reads the plant's records only once their chains are verified."""

from msgspec.structs import replace

from rig.log.care import verify_log
from rig.log.location import open_reader
from tests.bench import filter_for


def on_server(url, **wanted):
    with open_reader(url) as plant:
        assert verify_log(plant).problems == []
        return [replace(record, origin="") for record in plant.records(filter_for(**wanted))]
