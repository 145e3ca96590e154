import { LAB_REQUIREMENTS } from "../../install/jupyterlab.ts";
import { silentMonitor } from "../../lib/support/monitor.ts";
import { type PythonEnvironment, pythonEnvironment } from "../../lib/support/python-environment.ts";

const requirements = [
  ...LAB_REQUIREMENTS,
  "jupyter_kernel_test>=0.7,<0.8",
  "jupyter_kernel_gateway>=3,<4",
  "papermill>=2.6,<3",
];

/** Jupyter and the tools that the kernel is tested with, installed on first use. */
export function testPython(): PythonEnvironment {
  return pythonEnvironment("test", requirements, { ...silentMonitor, note: ({ message }) => console.log(message) });
}
