"""Only ports that these tests serve are listed or probed."""

import json
import re
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from rig.cli.main import app
from rig.errors import InputError
from rig_drivers.links.connections import Connections
from rig_drivers.probe.any_line import propose_ascii
from rig_drivers.probe.search import probe_port
from rig_simulators.instruments.device import Device
from rig_simulators.instruments.imada import ImadaDs2, ImadaZt
from rig_simulators.instruments.mark10 import Mark10
from rig_simulators.instruments.mitutoyo import Multiplexer
from rig_simulators.instruments.modbus import AngleEncoder, Dyn200, Laumas, RtuLine
from rig_simulators.instruments.opto import OptoGauge, SimplexOptoGauge
from rig_simulators.instruments.sauter import SauterFh
from rig_simulators.instruments.text import (
    FreeRunningGauge,
    FutekUsb,
    LineGauge,
    Lutron,
    Mecmesin,
    MillimarC1202,
    MwMultiplexer,
    UWave,
)
from rig_simulators.ports import serve
from tests.bench import bench_of, wait_for
from tests.drivers.simplex_cable import SimplexCable
from tests.drivers.wire import Watcher, values
from tests.systems import WINDOWS, needs_pty


class Eavesdropper(Device):
    heard = b""

    def hear(self, data):
        self.heard += data
        return []


@pytest.fixture(autouse=True)
def system_ports(monkeypatch):
    ports = []
    monkeypatch.setattr("rig_drivers.links.usb._system_ports", lambda: ports)
    return ports


def usb(device, serial_number="A1"):
    return SimpleNamespace(
        device=device,
        description="Gauge",
        vid=0x483,
        pid=0xA1AD,
        serial_number=serial_number,
        location=None,
    )


def probe(*arguments, **options):
    return CliRunner().invoke(app, ["probe", *arguments], catch_exceptions=False, **options)


def load():
    return 12.5


def changed(device, **state):
    vars(device).update(state)
    return device


def settings_of(device):
    state = vars(device) | {"stream_rate": device.stream_rate}
    return {key: repr(value) for key, value in state.items() if not key.startswith("_")}


DIAL, FORCE = 'unit = "mm"', 'unit = "N"'
# The device, its transport, what must be found, and the line that the user must add.
GAUGES = [
    (Mark10(load), None, ["mark10"], ""),
    (changed(Mark10(load, series=4), sends_unit=False), "socket", ["mark10"], FORCE),
    (changed(Mark10(load), stream_rate=50), None, ["mark10"], ""),
    (Multiplexer({2: load, 7: load}), "socket", ["mitutoyo"] * 2, DIAL),
    (changed(SauterFh(load), peak_mode=True), None, ["sauter-fh"], FORCE),
    (SauterFh(load), "socket", ["sauter-fh"], FORCE),
    (changed(ImadaDs2(load), peak_mode=True), None, ["imada-ds2"], FORCE),
    (ImadaZt(load), None, ["imada-zt"], ""),
    (OptoGauge(load), None, ["opto-rs232"], ""),
    (OptoGauge(load, plain=True), "socket", ["opto-rs232"], DIAL),
    (SimplexOptoGauge(load), None, ["opto-rs232"], f'{DIAL}\ncable = "simplex"'),
    (MwMultiplexer({3: load}), "socket", ["ascii"], ""),
    (FreeRunningGauge(load), "socket", ["ascii"], ""),
    (Mecmesin(load), None, ["mecmesin"], ""),
    (LineGauge(load, "{:07.3f}mm\r".format, request=b"?\r"), "socket", ["mahr-millimar"], ""),
    (Lutron(load), "socket", ["lutron"], ""),
    (MillimarC1202({2: load}), "socket", ["mahr-c1202"], ""),
    (FutekUsb(load), "socket", ["futek-usb"], ""),
    (UWave({10002: load}, held=True), "socket", ["u-wave"], ""),
]
if WINDOWS:  # it has no pseudo-terminals, and a socket has no DTR line
    GAUGES = [row for row in GAUGES if "simplex" not in row[3]]


@pytest.mark.long
def test_each_simulator_is_found_is_unchanged_and_is_read_with_the_lines_given():
    with ExitStack() as stack:
        ports = [stack.enter_context(serve(device, how)).port for device, how, _, _ in GAUGES]
        before = [settings_of(device) for device, *_ in GAUGES]
        result = probe(*ports, "--json", "--wait", "0.2")
        assert [settings_of(device) for device, *_ in GAUGES] == before
        watcher, instruments = Watcher(), {}
        for line, (_, _, drivers, added) in zip(result.stdout.splitlines(), GAUGES, strict=True):
            outcome = json.loads(line)
            assert [found["driver"] for found in outcome["found"]] == drivers, outcome
            found = outcome["found"][-1]
            assert bool(found["needs"]) == bool(added)
            bench = bench_of(f"{found['bench']}\n{added}")
            [instruments[outcome["port"]]] = bench.instruments.values()
        with Connections(instruments, watcher):
            for port in ports:
                assert set(wait_for(lambda port=port: values(watcher.reports[port]))) == {12.5}
    assert result.exit_code == 0


@pytest.mark.long
def test_modbus_units_are_found_and_what_is_silent_hears_no_command():
    stranger = Eavesdropper()
    line = RtuLine(AngleEncoder(load, unit_id=2), Laumas(load, unit_id=3))
    with (
        serve(line, "socket") as rtu,
        serve(Dyn200(load), "tcp") as tcp,
        serve(stranger, "socket") as silent,
    ):
        rtu.switch_on("echo")
        result = probe(rtu.port, tcp.port, silent.port, "--json", "--wait", "0.1")
    outcomes = list(map(json.loads, result.stdout.splitlines()))
    units = [[found["settings"]["unit_id"] for found in one["found"]] for one in outcomes]
    assert (units, result.exit_code) == ([[2, 3], [1], []], 1)
    assert "Nothing answers" in outcomes[2]["error"]
    assert set(re.findall(rb"[ -~]+", stranger.heard)) == {b"9", b"D", b"XAR", b"?", b"1"}


@needs_pty
def test_listing_opens_no_port_and_only_those_picked_are_asked(system_ports, tmp_path, monkeypatch):
    stranger, stable = Eavesdropper(), tmp_path / "usb-Gauge_A1"
    monkeypatch.setattr("rig_drivers.links.usb._STABLE_NAMES", tmp_path)
    with serve(stranger) as other, serve(Mark10(load)) as gauge:
        stable.symlink_to(gauge.port)
        system_ports += [usb(other.port, None), usb(gauge.port)]
        with monkeypatch.context() as patch:
            patch.setattr("rig_drivers.probe.search.open_port", lambda *_: pytest.fail("opened"))
            assert "USB 0483:A1AD  serial number A1" in probe().stdout
            listed = list(map(json.loads, probe("--json").stdout.splitlines()))
        number = [one["stable_name"] for one in listed].index(str(stable)) + 1
        monkeypatch.setattr("rig.cli.probe.has_terminal", lambda: True)
        result = probe("--wait", "0.15", input=f"3\n{number}\n")
    assert f'driver = "mark10"\nport = "{stable}"\n' in result.stdout
    assert "from 1 to 2" in result.stderr
    assert stranger.heard == b""


def test_bad_ports(tmp_path):
    assert "does not exist" in probe(str(tmp_path / "absent")).stdout
    for port, words in {"replay:x": "cannot be probed", "socket://": "needs a host"}.items():
        with pytest.raises(InputError, match=words):
            probe(port)


def test_what_answers_in_unknown_text_gets_no_modbus_request():
    gauge = changed(Mecmesin(load), _line="LOAD {}\r".format)
    with serve(gauge, "socket") as served:
        [found] = probe_port(served.port, 0.05).findings
    assert found.settings == {"request": r"?\r", "pattern": "LOAD {value}"}
    assert gauge.keys_pressed == 0


@pytest.mark.parametrize(
    ("line", "pattern"),
    [
        (b"  12.50 N", None),
        (b"ST,GS,+  1.25kg", "ST,GS,{value} {unit}"),
        (b"CH1 -0012,5 *", r"CH{number} {value} \x2A"),
        (b"\x02125", r"\x02{value}"),
    ],
)
def test_any_clean_line_gets_a_pattern(line, pattern):
    assert propose_ascii(line).settings.get("pattern") == pattern
    assert propose_ascii(b"\xfe" + line) is None


@pytest.mark.long
@needs_pty
def test_slow_lines_are_not_taken_for_replies_and_inches_are_suspected():
    slow = [
        changed(LineGauge(load, form.format), stream_rate=1)
        for form in ("{:.2f} N\r\n", "+{:.5f}\r", "F={:.1f};\r\n")
    ]
    with ExitStack() as stack:
        ports = [stack.enter_context(serve(one)).port for one in slow]
        result = probe(*ports, "--json", "--wait", "0.1")
    found = [json.loads(line)["found"][0] for line in result.stdout.splitlines()]
    assert [(one["driver"], one["settings"]["reply_timeout"]) for one in found] == [
        ("ascii", 3)
    ] * 3
    assert ["inches" in one["note"] for one in found] == [False, True, False]


def test_a_gauge_is_overheard_at_its_own_baud_rate(monkeypatch):
    class Cable(SimplexCable):
        def read(self, timeout):
            return b"W: 1.5 N\r\n" if self.baud == 38400 else b"\xf8\x80\r\xf8\n"

        def write(self, data): ...

    def plug(name, line):
        return changed(Cable(), baud=line.baud)

    monkeypatch.setattr("rig_drivers.probe.search.open_port", plug)
    [found] = probe_port("COM3", 0.001).findings
    assert (found.settings["baud"], found.settings.get("request")) == (38400, None)


def test_a_simplex_cable_is_asked_by_dtr_with_rts_high(monkeypatch):
    def power(name, line):
        cable = SimplexCable()
        return cable if line.rts == "high" else changed(cable, set_dtr=lambda _: None)

    monkeypatch.setattr("rig_drivers.probe.search.open_port", power)
    [found] = probe_port("COM3", 0.01).findings
    assert (found.driver, found.settings["cable"]) == ("opto-rs232", "simplex")


@needs_pty
def test_an_imada_is_ambiguous_unless_its_usb_id_tells():
    with serve(ImadaDs2(load)) as served:
        [plain], [dst] = (probe_port(served.port, 0.2, id).findings for id in (None, "1412:0200"))
    assert ("Ambiguous" in plain.note, list(plain.needs)) == (True, ["unit"])
    assert (dst.note, dst.needs, dst.settings) == ("", {}, {"baud": 256000})
