"""The stored rows of a log, for the tests that look behind its typed answers."""

from rig.log.storage import jobs
from rig.log.storage.query import Query


def rows_of(log, *kinds):
    return list(log.table.rows(Query(kinds=kinds)))


def job_rows(log, job):
    return jobs.job_rows(log.stored, job)
