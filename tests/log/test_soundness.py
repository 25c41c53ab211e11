from rig.log.bench.store import BenchLog
from rig.procedure.view import Action


def test_a_log_is_sound_though_the_bench_saves_between_any_two_queries(
    open_bench, log, monkeypatch
):
    bench = open_bench(serial="1")
    with BenchLog(log) as reader:
        rows = reader.table.query

        def rows_and_a_note(*query, **options):
            found = list(rows(*query, **options))
            bench.runner.act(Action.NOTE)
            bench.type("meanwhile")
            return iter(found)

        monkeypatch.setattr(reader.table, "query", rows_and_a_note)
        assert reader.is_intact()
    assert len(bench.runner.job.notes) > 1
