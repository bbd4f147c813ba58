"""One notebook: its parameters, and its execution by papermill."""

import logging
import os
import tempfile
from collections.abc import Mapping
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from moorbook._errors import InputError
from moorbook.workbook._locate import DATA_VARIABLE
from moorbook.workbook._parameters import assigned, refuse_unknown


class RunError(Exception):
    """A notebook stopped. `executed` is what had run, unless a user's mistake says it all."""

    def __init__(self, message: str, executed: Any = None) -> None:
        super().__init__(message)
        self.executed = executed


def read_notebook(path: Path) -> Any:
    text = path.read_bytes()
    try:
        return nbformat.reads(text.decode("utf-8-sig"), as_version=4)
    except Exception:  # nbformat lets many kinds of error through on what is no notebook.
        raise InputError(f"{path} is not a Jupyter notebook. Save it again from Jupyter.") from None


@dataclass(frozen=True)
class Notebook:
    path: Path
    node: Any

    @classmethod
    def open(cls, path: Path) -> "Notebook":
        return cls(path.resolve(), read_notebook(path))

    @property
    def defaults(self) -> dict[str, Any]:
        return assigned(self._source("parameters"))

    def validate(self, values: Mapping[str, Any], cwd: Path) -> dict[str, Any]:
        """`values` as the cell tagged `validation` leaves them. No kernel is started."""
        refuse_unknown(values, self.defaults)
        namespace: dict[str, Any] = {}
        if not (validation := self._source("validation")):
            return dict(values)
        try:
            with chdir(cwd):
                exec(self._source("parameters"), namespace)
                namespace |= values
                exec(validation, namespace)
        except InputError:
            raise
        except Exception as error:
            problem = f"{type(error).__name__}: {error}"
            raise InputError(f"The validation cell of {self.path.name} fails: {problem}") from None
        return {name: namespace[name] for name in values}

    def execute(self, values: Mapping[str, Any], cwd: Path, progress: bool = False) -> Any:
        """The executed notebook. Relative paths in `values` start from `cwd`."""
        logging.getLogger("papermill").setLevel(logging.CRITICAL)
        with tempfile.TemporaryDirectory(prefix="moorbook") as scratch:
            source, target = Path(scratch, "in.ipynb"), Path(scratch, "out.ipynb")
            nbformat.write(self.node, source)
            bar = {"desc": self.path.stem, "leave": False, "disable": None}
            try:
                executed = papermill.execute_notebook(
                    source,
                    target,
                    dict(values),
                    kernel_name="python3",
                    language="python",
                    progress_bar=progress and bar,
                    request_save_on_cell_execute=False,
                    kernel_manager_class=self._kernel_manager(Path(scratch)),
                    shutdown_kernel="immediate",
                    resources={"metadata": {"path": str(cwd)}},
                )
            except papermill.PapermillExecutionError as error:
                if error.ename == InputError.__name__:
                    raise RunError(error.evalue) from None
                message = f"cell {error.exec_count} raised {error.ename}: {error.evalue:.300}"
                raise RunError(message, _without_paths(read_notebook(target))) from None
            except DeadKernelError:
                raise RunError("the kernel died, perhaps for lack of memory.") from None
        _refuse_unfinished(executed)
        return _without_paths(executed)

    def _source(self, tag: str) -> str:
        tagged = (cell for cell in self.node.cells if tag in cell.metadata.get("tags", []))
        return next((str(cell.source) for cell in tagged), "")

    def _kernel_manager(self, scratch: Path) -> type[AsyncKernelManager]:
        environment = {DATA_VARIABLE: str(self.path.parent.parent / "data")} | dict(os.environ)
        environment.pop("MPLBACKEND", None)  # Any but the inline backend would store no figures.

        class ThisInterpreter(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                # With no folders to search, a user's own python3 kernel cannot shadow this one.
                options["kernel_spec_manager"] = KernelSpecManager(kernel_dirs=[])
                # Private sockets need no ports, which parallel runs would race for. Their paths
                # are limited to about 100 bytes.
                if os.name == "posix" and len(os.fsencode(scratch)) < 90:
                    options |= {"transport": "ipc", "ip": str(scratch / "k")}
                super().__init__(**options)

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                await super().start_kernel(**options, env=environment)

        return ThisInterpreter


def _refuse_unfinished(executed: Any) -> None:
    """papermill takes sys.exit(0) for success, and the cells below it keep their old outputs."""
    for cell in executed.cells:
        stopped = any(output.output_type == "error" for output in cell.get("outputs", []))
        if stopped and "raises-exception" not in cell.metadata.tags:
            message = f"cell {cell.execution_count} ended the notebook early."
            raise RunError(message, _without_paths(executed))


def _without_paths(executed: Any) -> Any:
    for key in ("input_path", "output_path"):
        executed.metadata.papermill.pop(key, None)
    return executed
