"""These functions collect what a bench shows and records."""


def limits(record):
    return {r.name: (r.value, r.lower, r.upper, r.verdict) for r in record.findings.results}


def texts_until(bench, key):
    texts = []
    while key not in bench.prompt.key:
        texts += [bench.prompt.title, *bench.prompt.lines, *bench.prompt.warnings]
        bench.type("")
        assert len(texts) < 100
    return " ".join(texts)
