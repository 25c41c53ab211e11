"""What the log has to say to the technician, beside the procedure."""

from collections.abc import Callable

from rig import figures
from rig.errors import InputError
from rig.log.bench.network_share import share_warning
from rig.log.filters import Filter
from rig.procedure.runner import Runner
from rig_text import phrase


def _clock_notice(runner: Runner) -> str | None:
    if (last := runner.log.time_ahead()) is None:
        return None
    when = figures.local_time(last)
    return phrase(
        "The log's last entry is dated {when}, in the future. Check this computer's clock.",
        when=when,
    )


def log_notices(runner: Runner) -> Callable[[], list[str]]:
    """Shown between bearings and during assembly, when there is room and still time to act."""
    kept_copy = runner.log.kept_copy
    share = share_warning(runner.log.path)
    looked_at: object = None
    found: list[str] = []
    first_frame = True

    def notices() -> list[str]:
        nonlocal looked_at, found, first_frame
        if runner.overview.stage > 1:
            return []
        if first_frame:  # it must not wait for the adviser to load
            first_frame = False
            return list(filter(None, [share]))
        if runner.part and looked_at != (now := (runner.part, runner.last_record)):
            from rig.quality.drift import LOOKS_BACK, drift_notice

            looked_at = now
            wanted = Filter(runner.part, simulated=runner.station.bench.simulated)
            try:
                records = runner.log.latest(wanted, LOOKS_BACK)
                found = [
                    *filter(None, [_clock_notice(runner), drift_notice(records)]),
                    *(
                        runner.workplace.outlook(runner.part, runner.overview.lot)
                        if records
                        else ()
                    ),
                ]
            except InputError as error:
                found = [str(error)]
        upgrade = kept_copy.notice if kept_copy and not runner.last_record else None
        return [*filter(None, [share, upgrade]), *found]

    return notices
