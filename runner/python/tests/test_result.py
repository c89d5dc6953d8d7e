"""Reading results: whole, unfinished, published and damaged ones, and their diagrams."""

import base64
import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from studies import PROGRAM, REPOSITORY, command, endless, flips

import gklab


def traffic(**changes: object) -> dict[str, object]:
    """Rule 184, in which each 1 moves right if there is room."""
    ring = {"pattern": {"background": "0", "at": 0, "cells": "1101110010"}}
    study = flips(protocol="spacetime", model={"elementary": 184}, params={"L": 12}, initial=ring, steps=9, samples=1)
    return study | changes


def test_integers_with_gaps_stay_exact() -> None:
    large = 2**53 + 1
    summary = gklab.run(flips(cases=[{"label": "a", "params": {"k": large}}, {"label": "b"}])).summary
    assert summary["k"].dtype == "Int64"
    assert summary["k"].tolist() == [large, large, pd.NA, pd.NA]
    assert summary["L"].dtype == np.int64


def test_what_is_not_there() -> None:
    result = gklab.run(flips())
    with pytest.raises(gklab.Error, match="no table .*use one of summary, samples"):
        result.table("../histogram")
    for folder in ["nowhere", "results/flips/summary.parquet"]:
        with pytest.raises(gklab.Error, match=folder):
            gklab.load(folder)
    with pytest.raises(gklab.Error, match="folder of results"):
        gklab.load("results")


def test_an_unfinished_result() -> None:
    Path("endless.yaml").write_text(json.dumps(endless()))
    with subprocess.Popen([PROGRAM, "run", "endless.yaml"], stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr or [] if "computing" in line)
        process.terminate()
        process.communicate()
    with pytest.raises(gklab.Error, match="is unfinished.*partial=True"):
        gklab.load("results/flips")
    with pytest.warns(UserWarning, match="samples so far"):
        result = gklab.load("results/flips", partial=True)
    assert (result.finished, result.provenance) == (False, {})
    assert result.summary["tau"].isna().all()
    assert result.summary["warning"].notna().all()
    assert result.samples.empty
    assert "(unfinished)" in result._repr_html_()


def test_partial_changes_nothing_on_a_finished_result() -> None:
    whole = gklab.run(flips())
    assert gklab.load(whole.folder, partial=True).provenance == whole.provenance


def test_a_published_copy() -> None:
    whole = gklab.run(traffic())
    command("publish", whole.folder, "--out", "published")
    copy = gklab.load("published/flips")
    assert set(copy.tables) == {"summary", "densities"}
    assert copy.summary.equals(whole.summary)
    with pytest.raises(gklab.Error, match="published copy without"):
        _ = copy.samples
    assert np.array_equal(copy.replay(), whole.diagram())


@pytest.mark.filterwarnings("ignore:.*estimates")
def test_the_published_paper() -> None:
    result = gklab.load(REPOSITORY / "results/published/fig8-flip-noise")
    assert len(result.summary) == result.provenance["tables"]["summary"]["rows"] > 0


def test_damage_is_refused_and_running_mends_it() -> None:
    expected = gklab.run(flips()).samples
    path = Path("results/flips/samples.parquet")
    pq.write_table(pa.Table.from_pandas(expected.assign(steps=1)), path)
    with pytest.raises(gklab.Error, match="gklab run writes it again"):
        _ = gklab.load(path.parent).samples
    path.write_bytes(path.read_bytes()[:50])
    with pytest.raises(gklab.Error, match="gklab run writes it again"):
        _ = gklab.load(path.parent).samples
    path.with_name("provenance.json").write_text("{")
    with pytest.raises(gklab.Error, match="provenance.json is damaged"):
        gklab.load(path.parent)
    assert gklab.run(flips()).samples.equals(expected)


def test_a_later_run_into_the_folder_is_not_mistaken_for_this_one() -> None:
    first = gklab.run(flips(seed=1))
    second = gklab.run(flips(seed=2))
    assert first.summary["tau"].tolist() != second.summary["tau"].tolist()
    assert "<img" not in first._repr_html_()
    with pytest.raises(gklab.Error, match="has changed since it was loaded"):
        _ = first.samples


def test_the_tables_of_a_protocol_that_the_command_lacks() -> None:
    result = gklab.run(flips())
    record = result.provenance
    record["runs"][0]["program"]["host"] = {"module": "example.org/islands", "version": "devel", "modified": False}
    record["tables"]["islands"] = {"rows": 1, "digest": ""}
    (result.folder / "provenance.json").write_text(json.dumps(record))
    (result.folder / "manifest.yaml").write_text(json.dumps(flips(protocol="island")))
    pq.write_table(pa.table({"length": [7]}), result.folder / "islands.parquet")
    with pytest.warns(UserWarning, match="another program"):
        assert gklab.load(result.folder).table("islands")["length"].tolist() == [7]
    with pytest.raises(gklab.Error, match="island"):
        gklab.load(result.folder, program=PROGRAM)


def test_a_diagram_follows_its_rule() -> None:
    result = gklab.run(traffic())
    rows = [np.array([1, 1, 0, 1, 1, 1, 0, 0, 1, 0, 0, 0])]
    for _ in range(9):
        ring = rows[-1]
        rows.append(184 >> (4 * np.roll(ring, 1) + 2 * ring + np.roll(ring, -1)) & 1)
    assert result.states() == ("left", "right")
    assert result.diagram(0, 0).tolist() == np.array(rows).tolist()
    assert result.replay(0, 0, start=2, steps=3).tolist() == np.array(rows[2:6]).tolist()
    with pytest.raises(gklab.Error, match="no diagram of point 0, sample 1"):
        result.diagram(0, 1)


def test_the_diagram_of_a_search_follows_its_best_rule() -> None:
    space = {"model": {"radius": 1}, "params": {"L": 15}, "initial": {"random": {"right": 1, "left": 1}}}
    result = gklab.run(flips(protocol="search", effort=1e5, rings=100, samples=2, **space))
    table = np.array(list(f"{int(result.summary['rule'].item(), 16):08b}"), dtype=int)
    diagram = result.diagram(0, 0)
    before = diagram[:-1]
    assert len(before) > 0
    assert np.array_equal(diagram[1:], table[4 * np.roll(before, 1, axis=1) + 2 * before + np.roll(before, -1, axis=1)])
    with pytest.raises(gklab.Error, match="no diagram of point 0, sample 1"):
        result.diagram(0, 1)


def test_stored_and_recomputed_diagrams_agree_for_each_sample() -> None:
    result = gklab.run(flips(protocol="spacetime", relax=5, steps=30, samples=2))
    assert result.states(1) == ("right", "left", "up", "down")
    for point, sample in [(0, 1), (1, 0), (1, 1)]:
        assert np.array_equal(result.diagram(point, sample), result.replay(point, sample, start=5, steps=30))
    assert not np.array_equal(result.diagram(1, 0), result.diagram(1, 1))


def test_the_diagram_of_a_flip_ends_at_the_flip() -> None:
    result = gklab.run(flips())
    steps = result.samples.query("point == 1 and sample == 3")["steps"].item()
    n_left = (result.diagram(1, 3) == result.states(1).index("left")).sum(axis=1)
    assert np.flatnonzero(n_left > 20).tolist() == [steps]


def test_the_diagram_of_damage_counts_the_distance() -> None:
    result = gklab.run(flips(protocol="damage", block=6, steps=8, diagram=1, samples=1))
    diagram = result.diagram(0, 0)
    distances = result.table("distances").query("point == 0")["distance"]
    assert diagram.sum(axis=1).tolist() == distances.tolist()[: len(diagram)]
    assert diagram[0].sum() == 6


def test_the_display_has_figure_summary_and_warnings() -> None:
    result = gklab.run(flips(cases=[{"label": "<b>x & y</b>"}], max_steps=20))
    page = result._repr_html_()
    assert base64.b64encode((result.folder / "figure.png").read_bytes()).decode() in page
    assert "<th>tau</th>" in page
    assert "&lt;b&gt;x &amp; y&lt;/b&gt;" in page
    assert "<b>x" not in page
    assert "<b>Warning</b> at point" in page
    assert "cut short" in page.partition("<b>Warning</b>")[2]


def test_the_display_has_the_fits_and_rounds_as_show_does() -> None:
    fit = {"name": "arr", "y": "ln(tau)", "law": "a + b/alpha", "by": "L"}
    tiny = {"name": "tiny", "y": "tau / 1e9", "law": "a + b/alpha"}
    result = gklab.run(flips(fits=[fit, tiny]))
    page = result._repr_html_()
    printed = re.findall(r"\S+ ± \S+", command("show", result.folder))
    assert len(printed) == 6
    assert re.findall(r"<td>(\S+ ± \S+)</td>", page) == printed
    assert "at fits arr (L=40), tiny: value: there are as many parameters as rows" in page

    gklab.run(flips(fits=[fit]))
    assert "has changed since it was loaded" in result._repr_html_()


def test_a_manifest_stands_for_its_result() -> None:
    path = Path("study.yaml")
    path.write_text(json.dumps(flips()))
    with pytest.raises(gklab.Error, match="run it first"):
        gklab.load(path)
    folder = gklab.run(path).folder
    assert gklab.load(path).folder == gklab.load(folder / "manifest.yaml").folder == folder

    path.write_text(json.dumps(flips(fits=[{"name": "arr", "y": "ln(tau)", "law": "a + b/alpha"}])))
    with pytest.warns(UserWarning, match="edits to fits in study.yaml are not used"):
        assert "fits" not in gklab.load("study.yaml").tables
    with pytest.raises(gklab.Error, match="give the dict to run"):
        gklab.load(flips())  # type: ignore[arg-type]
