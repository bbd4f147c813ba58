"""A process that has done a kernel's slow imports, and forks a copy of itself for each run.

No run executes in this process, so nothing that one does can reach the next. Each line of input
ends the present kernel, and starts another unless it is `null`; the answer is that kernel's process
id. When the input closes, as it does however the sweep ends, the kernel and the scratch folder go.
"""

import gc
import importlib
import json
import os
import select
import shutil
import signal
import sys
import traceback
from contextlib import suppress
from typing import Any, NoReturn

IDLE = 120  # Seconds. A cluster's worker outlives the sweep, and should get its memory back.
_ALWAYS = ["ipykernel.kernelapp", "ipykernel.debugger", "IPython.extensions.storemagic"]


def serve(scratch: str, modules: list[str]) -> None:
    answers, child = os.dup(1), 0
    os.dup2(2, 1)
    try:
        for module in _ALWAYS + modules:
            with suppress(Exception):  # The notebook's own import will report it.
                importlib.import_module(module)
        gc.freeze()  # Or each copy's first collection would touch, and so copy, every page.
        while select.select([sys.stdin], [], [], None if child else IDLE)[0]:
            if not (line := sys.stdin.readline()):
                break
            _end(child)
            child = 0
            if request := json.loads(line):
                child = os.fork()
                if child == 0:  # This is the copy.
                    os.close(answers)
                    _become_kernel(request)
            os.write(answers, b"%d\n" % child)
    except BrokenPipeError:
        pass
    finally:
        _end(child)
        shutil.rmtree(scratch, ignore_errors=True)


def _end(child: int) -> None:
    if child:
        for kill in (os.killpg, os.kill):  # With whatever the notebook started.
            with suppress(ProcessLookupError):
                kill(child, signal.SIGKILL)
        os.waitpid(child, 0)


def _become_kernel(request: dict[str, Any]) -> NoReturn:
    try:
        from ipykernel.kernelapp import IPKernelApp

        os.setsid()
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.chdir(request["cwd"])
        os.environ.update(request["environment"])
        if numpy_random := sys.modules.get("numpy.random"):
            numpy_random.seed()  # Unseeded runs differ, as in new kernels.
        IPKernelApp.launch_instance(request["arguments"], parent_handle=os.getppid())
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
    finally:
        os._exit(1)
