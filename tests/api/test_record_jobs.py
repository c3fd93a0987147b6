"""Spectra, processing and scaling as jobs, over HTTP."""

import csv
import json
import statistics

import numpy as np
import pytest
from pytest import approx

from records import processing
from records.artificial import artificial_motion
from records.measures.elastic import pseudo_acceleration
from records.units import G
from tests import samples
from tests.processes import shakeq
from tests.records import writers
from tests.records.reading import read
from tests.samples import FIXED, ROCKING

EN = {"type": "en1998", "spectrum_type": 1, "ground": "C", "ag_g": 0.15}


def table(service, job, name):
    return service.get(f"/v1/jobs/{job['id']}/tables/{name}.json").raise_for_status().json()


def spectra_job(records, **analysis):
    return {
        "analysis": {"type": "spectra", **analysis},
        "records": [{"id": each} if isinstance(each, str) else each for each in records],
    }


def psa_g(seed, periods, damping=0.05):
    return pseudo_acceleration(read(samples.quake(seed)).samples, 0.01, np.array(periods, dtype=float), damping) / G


def test_a_spectra_job_and_its_suite_statistics(service):
    job = service.run(
        spectra_job(
            service.quakes(1, 2, 3),
            periods=[0, 0.5, 2],
            damping=[0.05, 0.2],
            scales=[2],
            ductility=[2],
            fourier=True,
            target=EN,
        )
    )
    rows = table(service, job, "spectra")
    assert (job["status"], len(rows), rows[0]["model"], rows[0]["rotd50_g"]) == ("succeeded", 18, None, None)
    for row in rows:
        assert row["psa_g"] == approx(2 * psa_g(int(row["record"][-1]), [row["period_s"]], row["damping"])[0])
        assert row["sd_m"] == approx(row["psa_g"] * G * (row["period_s"] / 2 / np.pi) ** 2)
    for row in table(service, job, "summary"):
        values = [
            each[row["quantity"]]
            for each in rows
            if (each["damping"], each["period_s"]) == (row["damping"], row["period_s"])
        ]
        fractiles = statistics.quantiles(values, n=100, method="inclusive")
        assert (row["count"], row["mean"], row["p16"], row["p84"]) == approx(
            (3, statistics.mean(values), fractiles[15], fractiles[83])
        )
    assert [row["pga_m_s2"] for row in table(service, job, "cases")] == approx([0.8 * G] * 3)
    assert [row["psa_g"] for row in table(service, job, "target")] == approx([0.1725, 0.43125, 0.129375])
    sizes = [
        len(table(service, job, name))
        for name in ("summary", "measures_summary", "inelastic", "inelastic_summary", "fourier")
    ]
    assert sizes == [12, 10, 12, 16, 1503]
    assert service.get(f"/v1/jobs/{job['id']}/results.xlsx").content.startswith(b"PK")


def test_a_pair_gives_rotd_and_can_be_turned(service):
    x, y = ({"id": each} for each in service.quakes(1, 2))
    pairs = [{"name": "as recorded", "x": x, "y": y}, {"name": "turned", "x": x, "y": y, "processing": {"rotate": 90}}]
    plain, turned = table(service, service.run(spectra_job(pairs, periods=[1])), "spectra")
    assert (plain["psa_x_g"], plain["psa_y_g"]) == approx((psa_g(1, [1])[0], psa_g(2, [1])[0]))
    assert (turned["psa_x_g"], turned["rotd50_g"], turned["rotd100_g"]) == approx(
        (plain["psa_y_g"], plain["psa_g"], plain["rotd100_g"])
    )
    along_y, alone = table(service, service.run(samples.job([pairs[1], y], foundations=[FIXED])), "cases")
    assert along_y["peak_drift_ratio"] == approx(alone["peak_drift_ratio"])


def test_processing_is_done_only_when_asked_and_is_recorded(service):
    (record,) = service.quakes(4)
    steps = {
        "trim": {"start": 1, "end": 9},
        "baseline": 1,
        "band_pass": {"low": 0.5, "high": 10},
        "pad": {"after": 2},
        "resample": 0.005,
    }
    job = service.run(
        spectra_job([{"id": record, "name": "done"}, {"id": record, "processing": {}}], periods=[0.3])
        | {"processing": steps}
    )
    by_hand = processing.correct_baseline(read(samples.quake(4)).samples[100:901], 1)
    by_hand = processing.resample(
        processing.pad(processing.band_pass(by_hand, 0.01, 0.5, 10, 4), 0.01, 0, 2), 0.01, 0.005
    )
    expected = pseudo_acceleration(by_hand, 0.005, np.array([0.3]))[0] / G, psa_g(4, [0.3])[0]
    assert [row["psa_g"] for row in table(service, job, "spectra")] == approx(expected)
    done, untouched = table(service, job, "records")
    assert (done["npts"], done["dt_s"], untouched["processing"]) == (by_hand.size, 0.005, None)
    assert [step.split()[0] for step in done["processing"].split("; ")] == [
        "trimmed",
        "baseline",
        "kept",
        "padded",
        "resampled",
    ]

    refused = service.post("/v1/jobs", json=spectra_job([{"id": record, "processing": {"band_pass": {"high": 60}}}]))
    assert (refused.status_code, refused.json()["errors"][0]["path"]) == (422, "records[0].processing.band_pass")


def test_scaling_to_a_pga_and_to_sa_t1(service):
    records, models = service.quakes(1, 2), [samples.block(2, "low"), samples.block(5, "high")]
    job = service.run(
        samples.job([records[0], {"id": records[1], "scale": -1}], scaling={"type": "pga", "pga_g": 0.1}, scales=[2])
    )
    assert [(row["scale_factor"], row["pga_m_s2"]) for row in table(service, job, "cases")] == [
        approx((0.5, 0.2 * G)),
        approx((-0.5, 0.2 * G)),
    ] * 3

    job = service.run(samples.job(records, models, [FIXED, ROCKING], scaling={"type": "sa_t1", "sa_g": 0.3}))
    cases = table(service, job, "cases")
    fixed_base = {row["model"]: row["period_1_s"] for row in cases if row["foundation"] == "fixed"}
    for row in cases:
        assert row["scale_factor"] * psa_g(int(row["record"][-1]), [fixed_base[row["model"]]])[0] == approx(
            0.3, rel=1e-5
        )

    refused = service.post(
        "/v1/jobs", json=samples.job([{"id": records[0], "scale": 0.7}], scaling={"type": "pga", "pga_g": 0.1})
    )
    assert "would undo the scale of quake1" in refused.json()["detail"]


@pytest.mark.parametrize("method", ["each", "together"])
def test_a_suite_is_lifted_just_enough_to_meet_en_1998_on_every_foundation(service, method):
    scaling = {"type": "spectrum", "target": EN, "method": method}
    job = service.run(
        samples.job(service.quakes(*range(1, 8)), foundations=[FIXED, ROCKING], scaling=scaling, scales=[1, 0.5])
    )
    cases = [row for row in table(service, job, "cases") if row["scale"] == 1]
    factors, margins = [row["scale_factor"] for row in cases[:7]], []
    assert (
        factors
        == [row["scale_factor"] for row in cases[7:]]
        == [row["factor"] for row in table(service, job, "scaling")]
    )
    assert (len(set(factors)) == 1) == (method == "together")
    for first_period in (cases[0]["period_1_s"], cases[7]["period_1_s"]):
        periods = np.concatenate([[0], np.linspace(0.2, 2, 700) * first_period])
        mean = np.mean([factor * psa_g(seed, periods) for seed, factor in enumerate(factors, 1)], axis=0)
        target = 0.1725 * np.minimum(1 + 7.5 * periods, 2.5 * 0.6 / np.maximum(periods, 0.6))
        margins += [mean[0] / target[0], (mean / target)[1:].min() / 0.9]
    assert min(margins) == approx(1, abs=2e-3)

    checks = table(service, job, "scaling_checks")
    assert [row["satisfied"] for row in checks if row["scale"] == 1] == ["not checked", "yes", "yes", "yes"] * 2
    assert "no" in {row["satisfied"] for row in checks if row["scale"] == 0.5}
    assert "does not meet EN 1998-1" in job["warnings"][0]
    assert {row["design_rule"] for row in table(service, job, "summary")} == {"mean"}


def test_checking_a_suite_against_a_table_changes_no_scale(service):
    def scaled(points):
        scaling = {"type": "spectrum", "method": "check", "target": {"type": "table", "points": points}}
        return samples.job(service.quakes(1, 2), foundations=[FIXED], scaling=scaling)

    job = service.run(scaled([[0.05, 3], [3, 3]]))
    assert [row["satisfied"] for row in table(service, job, "scaling_checks")] == [
        "not checked",
        "no",
        "not checked",
        "no",
    ]
    assert {row["scale_factor"] for row in table(service, job, "cases")} == {1}
    assert (
        service.post("/v1/jobs", json=scaled([[0.5, 1], [3, 1]])).json()["errors"][0]["path"]
        == "analysis.scaling.target.points"
    )


def test_artificial_records_are_labelled_and_their_samples_can_be_fetched(service):
    answer = service.post("/v1/records/artificial", json={"target": EN, "count": 2, "seed": 5})
    first, second = answer.json()["records"]
    assert (answer.status_code, first["name"], second["name"]) == (201, "artificial-5", "artificial-6")
    assert "not a recorded earthquake" in service.run(spectra_job([first["id"]], periods=[1]))["warnings"][0]
    assert read(service.get(f"/v1/records/{first['id']}/samples.csv").content).digest() == first["sha256"]


def test_a_job_file_with_channels_pairs_verticals_and_artificial_records(service, tmp_path):
    motions = [artificial_motion(seed, 300, 4) for seed in range(3)]
    (tmp_path / "site.v2").write_text("\n".join(writers.csmip(motions, 0.01)))
    download = {
        "a-090.AT2": samples.quake(1),
        "a-UP.AT2": samples.at2([0.1, 0.2], component="UP"),
        "a.VT2": samples.at2([1, 2], quantity="VELOCITY"),
    }
    (tmp_path / "peer.zip").write_bytes(samples.zipped(download))

    def run(records):
        (tmp_path / "job.json").write_text(json.dumps(spectra_job(records, periods=[0.5])))
        return shakeq("run", tmp_path / "job.json", "--out", tmp_path, "--url", service.url)

    assert "has the channels 0 (90 Deg), 1 (Up), 2 (360 Deg)" in run([{"file": "site.v2"}]).stderr
    x, y, up = ({"file": "site.v2", "channel": channel} for channel in (0, "360 deg", "Up"))
    result = run(
        [{"file": "peer.zip"}, x, up, {"name": "pair", "x": x, "y": y}, {"artificial": {"target": EN, "count": 1}}]
    )
    assert result.returncode == 0, result.stderr
    with (tmp_path / "spectra.csv").open(encoding="utf-8-sig") as file:
        assert [row["record"] for row in csv.DictReader(file)] == [
            "a-090",
            "site 90 Deg",
            "site Up",
            "pair",
            "artificial-1",
        ]
    for words in ("a-UP.AT2: it is a vertical", "a.VT2: holds velocity", "record site Up: this is a vertical"):
        assert words in result.stderr
    assert "PSA at 0.5 s, 5 %, g" in result.stdout


def test_a_rate_from_past_the_hazard_curve_is_among_the_findings(service):
    settings = {"type": "ida", "limit_states": {"damage": 0.01}, "hazard": [[0.01, 0.1], [0.02, 0.02]]}
    job = service.run(samples.job(service.quakes(1, 2, 3, 4), foundations=[samples.FIXED], **settings))
    assert any("past the hazard curve's ends" in row["message"] for row in service.rows(job["id"], "findings"))
