"""A result folder: its tables, provenance and space-time diagrams."""

import json
import os
import re
import tempfile
import warnings
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from gklab import _html, _program
from gklab._errors import Error
from gklab._program import StrPath

DAMAGE_STATES = ("same", "different")


def load(folder: StrPath, *, partial: bool = False, program: StrPath | None = None) -> "Result":
    """Open a folder that a run wrote, or a published copy of one.

    Args:
        folder: Such as "results/study". A manifest's path or an embedded experiment stands
            for its result in results/, with a warning if it has been edited since the run.
        partial: If the result is unfinished, use its samples so far.
        program: A gklab with protocols of your own, in place of the installed one.
    """
    return Result(folder, partial=partial, program=program)


class Result:
    """What a run wrote, as it was when it was loaded.

    Attributes:
        folder: Where it is.
        provenance: The content of provenance.json; empty while the result is unfinished.
    """

    __module__ = "gklab"

    def __init__(self, folder: StrPath, *, partial: bool = False, program: StrPath | None = None) -> None:
        if isinstance(folder, Mapping):
            raise Error("load takes a path; give the dict to run, which computes only what is missing")
        self._program = _program.find(program)
        path = Path(folder).expanduser()
        if not path.is_dir():
            path, note = _program.find_result(self._program, str(path))
            if note:
                warnings.warn(note, stacklevel=3)
        self.folder = path.absolute()
        self.provenance: dict[str, Any] = {}
        if partial:
            self._summary = self._read_so_far("summary")
            if b"gklab.partial" in (self._summary.schema.metadata or {}):
                warnings.warn(f"{self.folder} is unfinished; its tables come from the samples so far", stacklevel=3)
                return

        if not self._read_provenance():
            _program.check_table(self._program, self.folder, "summary")  # says what the folder is instead
        self.provenance = self._read_provenance()
        # The installed command cannot open the result of a protocol that it does not know.
        self._foreign = program is None and any("host" in run["program"] for run in self.provenance["runs"])
        self._summary = self._read("summary")

    @property
    def finished(self) -> bool:
        """Whether every sample is computed and the tables are written."""
        return bool(self.provenance)

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of the tables that the folder holds; none while it is unfinished."""
        return tuple(name for name in self.provenance.get("tables", ()) if self._path(name).exists())

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row a point, with the estimates, their errors and the column warning."""
        return self.table("summary")

    @cached_property
    def samples(self) -> pd.DataFrame:
        """One row a sample, with what was observed."""
        return self.table("samples")

    def table(self, name: str) -> pd.DataFrame:
        """Return any of the tables, after checking it against its digest.

        A column of integers or booleans with missing values has pandas' type Int64 or boolean.
        """
        if name == "summary":
            return _data_frame(self._summary)
        return _data_frame(self._read(name) if self.finished else self._read_so_far(name))

    def states(self, point: int = 0) -> tuple[str, ...]:
        """Return the names of the states of a point's model, in the order that diagrams number them."""
        model = _program.output([self._program, "model", f"--point={point}", str(self.folder / "manifest.yaml")])
        of_rule = re.findall(r"^states: +(.+?)(?: \(right is 1, left is 0\))?$", model, flags=re.MULTILINE)
        of_search = re.findall(r"^This is a space .* over the states (.+)\. It has", model, flags=re.MULTILINE)
        names = (of_rule or of_search)[0]
        # A binary model's rule is written with 1 for right and 0 for left.
        return ("left", "right") if names == "right, left" else tuple(names.split(", "))

    def diagram(self, point: int = 0, sample: int = 0) -> npt.NDArray[np.uint8]:
        """Return a sample's space-time diagram, with a row for each step and a column for each cell.

        Its numbers index states(point). For the protocol damage, they are 1 where the copies differ.
        If the protocol stores no diagrams, this is replay(point, sample).
        """
        if not self.finished:
            raise Error(f"{self.folder} is unfinished and stores no diagrams yet; replay() computes any sample")
        if "cells" not in self.provenance["tables"]:
            return self.replay(point, sample)
        # A search has no column sample here: it stores only sample 0 of its best rule.
        stored = pc.scalar(0) if self.provenance["protocol"] == "search" else pc.field("sample")
        rows = (pc.field("point") == pc.scalar(point)) & (stored == pc.scalar(sample))
        cells = _data_frame(self._read("cells", ["t", "x", "state"], rows))
        if cells.empty:
            raise Error(f"{self.folder} stores no diagram of point {point}, sample {sample}; both count from 0")
        found = set(cells["state"].unique())
        known = DAMAGE_STATES if self.provenance["protocol"] == "damage" else self.states(point)
        names = [*known, *sorted(found.difference(known))]
        cells["state"] = pd.Index(names).get_indexer(pd.Index(cells["state"]))
        return np.array(cells.pivot(index="t", columns="x", values="state"), dtype=np.uint8, order="C")

    def replay(
        self, point: int = 0, sample: int = 0, *, start: int | None = None, steps: int | None = None
    ) -> npt.NDArray[np.uint8]:
        """Compute a sample again, and return its ring at step start and at each of the next steps.

        The array is like a diagram. A negative start counts back from the sample's end. By default
        it holds a short history whole, and of a long one the steps around the end, such as the flip.
        """
        self._check_unchanged()
        options = {"point": point, "sample": sample, "from": start, "steps": steps}
        flags = [f"--{name}={value}" for name, value in options.items() if value is not None]
        with tempfile.TemporaryDirectory() as scratch:
            path = os.path.join(scratch, "history.npy")
            _program.output([self._program, "replay", *flags, "-o", path, str(self.folder)])
            return np.asarray(np.load(path), dtype=np.uint8)

    def __repr__(self) -> str:
        state = ", ".join(self.tables) if self.finished else "unfinished"
        return f"<gklab.Result {str(self.folder)!r}: {state}>"

    def _repr_html_(self) -> str:
        figure = self.folder / "figure.png"
        # A link in someone else's folder could put a private file into the notebook.
        shown = self.finished and figure.is_file() and not figure.is_symlink() and not self._changed()
        heading = self.folder.name if self.finished else f"{self.folder.name} (unfinished)"
        return _html.page(heading, figure.read_bytes() if shown else None, self.table("summary"), self._shown_fits())

    def _shown_fits(self) -> pd.DataFrame | str | None:
        """Return the table of fits, or why it cannot be read, or None if there are no fits."""
        if "fits" not in self.tables:
            return None
        try:
            return self.table("fits")
        except Error as error:
            return str(error)

    def _path(self, name: str) -> Path:
        return self.folder / f"{name}.parquet"

    def _read_provenance(self) -> dict[str, Any]:
        path = self.folder / "provenance.json"
        try:
            record = json.loads(path.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except ValueError:
            record = None
        if not isinstance(record, dict) or not {"tables", "runs"} <= record.keys():
            raise Error(f"{path} is damaged; run the experiment again to write it anew")
        return record

    def _changed(self) -> bool:
        return self.finished and self._read_provenance().get("tables") != self.provenance["tables"]

    def _check_unchanged(self) -> None:
        if self._changed():
            raise Error(f"{self.folder} has changed since it was loaded; load it again, or give each run its own name")

    def _read(self, name: str, columns: list[str] | None = None, rows: pc.Expression | None = None) -> pa.Table:
        self._check_unchanged()
        if self._foreign:
            if name not in self.tables:
                raise Error(f"{self.folder} has no table {name!r}; use one of {', '.join(self.tables)}")
            note = f"{self.folder} comes from another program; give that as program= to have its tables checked"
        else:
            note = _program.check_table(self._program, self.folder, name)
        if note:
            warnings.warn(note, stacklevel=2)
        try:
            with self._path(name).open("rb") as file:
                return pq.read_table(file, columns=columns, filters=rows)
        except (OSError, pa.ArrowException) as error:
            raise Error(f"{self._path(name)} cannot be read: {error}; gklab run writes it again") from error

    def _read_so_far(self, name: str) -> pa.Table:
        """Have the command derive a table from the samples that are stored by now."""
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, "table.arrow")
            _program.output([self._program, "export", "--partial", f"--table={name}", f"-o{path}", str(self.folder)])
            return pa.ipc.open_file(pa.py_buffer(path.read_bytes())).read_all()


def _data_frame(table: pa.Table) -> pd.DataFrame:
    """Convert a table, without turning integers that have gaps into floating point."""
    nullable = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
    data: pd.DataFrame = table.to_pandas()
    for name in table.column_names:
        column = table[name]
        if column.null_count and column.type in nullable:
            data[name] = column.to_pandas(types_mapper=nullable.get)
    return data
