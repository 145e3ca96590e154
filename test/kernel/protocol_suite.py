"""Jupyter's own test suite for kernels, given Edgewise's examples. jupyter-tools.test.ts runs it."""

import unittest

import jupyter_kernel_test


class EdgewiseTests(jupyter_kernel_test.KernelTests):
    kernel_name = "edgewise"
    language_name = "tcl"
    file_extension = ".tcl"
    code_hello_world = 'puts "hello, world"'
    code_stderr = "puts stderr oops"
    completion_samples = [{"text": "lrever", "matches": {"lreverse"}}]
    complete_code_samples = ["set a 1", "proc f {} {\n  return 1\n}"]
    incomplete_code_samples = ["proc f {} {", 'puts "open']
    invalid_code_samples = ["%%fortran"]
    code_generate_error = "error oops"
    code_execute_result = [{"code": "expr 6*7", "result": "42"}, {"code": "string toupper abc", "result": "ABC"}]
    code_display_data = [{"code": "%%ts\ndisplay(aq.table({ a: [1] }))", "mime": "text/html"}]
    code_history_pattern = "expr 6*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "create_clock"


if __name__ == "__main__":
    unittest.main()
