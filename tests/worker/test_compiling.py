from tests.stack.processes import eventually


def test_a_worker_that_is_ready_goes_on_to_compile_the_rest_and_leaves_no_process_of_that(served):
    served.await_output("the kernels for hire, calendars and modes were ready")
    pool = served.children_running("lowpeak.worker.solvers")
    eventually(lambda: set(pool[0].children()) <= set(served.children_running("lowpeak.worker.solvers")))
