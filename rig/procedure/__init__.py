"""The procedure takes a technician through a bearing, step by step.

    keys, scans, gauges -> the step in hand -> event -> log -> Job -> next_step(job) -> Prompt

Nothing counts until its event is in the log. A module imports only those below it in this list.

runner                           joins it all. Every front end drives this one class.
saving, gauge_input              store an event; give the gauges' reports to the steps.
jobs                             between two bearings, and what can be done at any step of a job.
gauge_proof, gauge_check         a gauge along its whole chain, and against references.
appraisal                        whether a bench suits a part.
flow                             a job's stages, its next step and its verdict.
plans                            the stages of each kind of part.
preload                          the stages that set the preload.
dials, instructions, resistance  the other stages.
invalidation, review, loop       which steps a change undoes; a result out of limits; driving steps.
step                             what a stage and a step are.
gauges, directory                the instruments, and the questions to the log.
view                             what a front end shows.
"""
