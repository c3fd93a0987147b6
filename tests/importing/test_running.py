"""`shakeq import` on files: both languages, their files, their faults, and the process that they run in."""

import subprocess
import sys
from pathlib import Path

import psutil
import pytest
import yaml
from pytest import approx

import shakeq
from benchmarks.scripts import compare
from shakeq.commands.importing import Request, imported, write_job
from shakeq.errors import ShakeqError
from tests import processes
from tests.importing.both import in_opensees, push
from tests.importing.frames import portal
from tests.needs import opensees

SCRIPTS = Path(__file__).with_name("scripts")
# `portal`, with the columns of `_hinged`.
PORTAL = """
model BasicBuilder -ndm 2 -ndf 3
pset height 144.
node 1 0 0; node 2 240 0; node 3 0 $height; node 4 240 $height
fixY 0 1 1 1
geomTransf LinearWithPDelta 1;  # columns
geomTransf Linear 2
uniaxialMaterial Concrete01 101 -4.5 -0.002 -3.0 -0.012
uniaxialMaterial Steel02 102 60 29000 0.02 18 0.925 0.15
section fiberSec 1 {
    patch quadr 101 8 4 -9 -7 9 -7 9 7 -9 7
    layer straight 102 4 0.8 7 -5 7 5
    layer straight 102 2 0.5 -7 -5 -7 2
}
element nonlinearBeamColumn 1 1 3 4 1 1
element beamWithHinges 2 2 4 1 12 1 18 3600 250 5000 1
element elasticBeamColumn 3 3 4 25 29000 1500 2
pattern Plain 1 Linear {load 3 0 -70 0 -const; load 4 0 -50 0 -const}
pattern Plain 2 "Series -time {0 1 9} -values {0 1 1}" {eleLoad -ele 3 -type beamUniform -0.2}
integrator LoadControl 0.25; analysis Static; analyze 4; loadConst -time 0.0
recorder display view 10 10 400 400 -wipe; prp 0 0 1; vup 0 1 0; display 1 2 3
pattern Plain 3 Linear {load 3 1 0 0}
integrator DisplacementControl 3 1 0.1
analyze 20
"""
SPRING = """model basic -ndm 1
node 0 0; fix 0 1; node 1 0 -mass 1
uniaxialMaterial Elastic 1 50
element zeroLength 1 0 1 -mat 1 -dir 1
"""
PYTHON_SPRING = """from openseespy.opensees import *
model("basic", "-ndm", 1); node(0, 0); fix(0, 1); node(1, 0, "-mass", 1)
uniaxialMaterial("Elastic", 1, 50); element("zeroLength", 1, 0, 1, "-mat", 1, "-dir", 1)
"""


@pytest.fixture
def written(tmp_path):
    """The request for the first of these files."""

    def write(files, **options):
        for name, text in files.items():
            (path := tmp_path / "model" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return Request([tmp_path / "model" / next(iter(files))], **{"units": "kip,in"} | options)

    return write


def faults(request):
    with pytest.raises(ShakeqError) as raised:
        imported(request)
    return raised.value.args


@pytest.mark.parametrize(
    ("names", "units", "node"),
    [
        (["concrete_frame.tcl", "shake.tcl"], "kip,in", 31),
        (["steel_frame.py"], "kN,m", 30),
        (["storeys.ipynb"], "N,mm", 3),
    ],
)
def test_a_script_agrees_with_openseespy(names, units, node):
    opensees()
    found = compare(Request([SCRIPTS / name for name in names], units, node))
    assert found.periods[0] == approx(found.periods[1], rel=1e-4)
    assert found.peaks[0] == approx(found.peaks[1], rel=5e-3)


def _hinged(ops, tag, foot, head):
    ops.beamIntegration(*[("Lobatto", 1, 1, 4), ("HingeRadau", 2, 1, 12.0, 1, 18.0, 2)][tag - 1])
    ops.element("forceBeamColumn", tag, foot, head, 1, tag)


def test_old_forms_mean_what_the_new_ones_do_and_the_job_runs(written, tmp_path):
    (script,), out = written({"portal.tcl": PORTAL}).scripts, tmp_path / "job.yaml"
    done = processes.shakeq("import", script, "--units", "kip,in", "--out", out)
    assert done.returncode == 0, done.stderr
    assert "Passed over: display, prp, recorder, vup." in done.stderr
    solved = shakeq.solve(out)
    theirs = in_opensees(lambda ops: (portal(ops, _hinged), push(ops, 3, [2.0], steps=20))[1])
    assert list(solved.tables["curve"]["load_factor"])[1:] == approx(theirs, rel=1e-3)
    assert any("sets no damping" in each for each in solved.warnings)


@pytest.mark.parametrize("encoding", ["gbk", "cp1252", "utf-16"])
def test_tcl_from_windows(written, encoding):
    """The second byte of 乗 in GBK is a backslash, which would take the next line into the comment."""
    comment = "# café" if encoding == "cp1252" else "# 框架乗"
    text = f"{comment}\nsource {{lib\\Spring.TCL}}\nfile mkdir {{D:\\results}}\n"
    text += "timeSeries Path 1 -dt 0.02 -filePath {C:\\Users\\me\\GM\\Kobe.txt} -factor 2\n"
    text += "pattern UniformExcitation 1 1 -accel 1\nanalysis Transient\nanalyze 3 0.02\n"
    files = {"main.tcl": text.replace("\n", "\r\n").encode(encoding), "Lib/spring.tcl": SPRING}
    found = imported(written(files | {"gm/kobe.TXT": "0 1\r\n-2 0.5\r\n*** End Data ***\r\n\x1a"}))
    assert found["samples"]["x"] == approx([0, 0.0508, -0.1016, 0.0254])
    assert any("is read in its place" in each for each in found["model"]["caveats"])


def test_python_from_windows_with_modules_of_its_own(written):
    text = "import os, math, numpy, vfo.vfo as vfo\nos.chdir('C:\\\\Work')\nfrom spring import *\nvfo.plot_model()\n"
    text += "rayleigh(0.1 * math.sqrt(eigen(1)), 0, 0, 0)\n"
    text += "timeSeries('Path', 1, '-dt', 0.02, '-values', *numpy.loadtxt('GM\\\\a.txt'))\n"
    text += "pattern('UniformExcitation', 1, 1, '-accel', 1); analysis('Transient'); analyze(2, 0.02)\n"
    found = imported(written({"main.py": text, "spring.py": PYTHON_SPRING, "gm/A.txt": "0\n1\n2\n"}))
    assert found["samples"]["x"] == approx([0, 0.0254, 0.0508])
    assert found["model"]["damping"]["coefficients"]["mass"] == approx(0.1 * 50**0.5)
    assert "vfo" in found["passed_over"]


def test_a_loop_over_records_says_that_only_its_first_pass_is_taken(written):
    body = f'{SPRING}pattern UniformExcitation 1 1 -accel "Sine 0 1 1 -factor $scale"\n'
    body += "analysis Transient; analyze 9 0.1; wipe"
    caveats = [
        imported(written({"a.tcl": f"foreach scale {{{scales}}} {{{body}}}"}))["model"]["caveats"]
        for scales in ("1", "1 2")
    ]
    assert ["the rest was not run (a.tcl, line 1)" in str(each) for each in caveats] == [False, True]


def test_all_that_is_unsupported_is_listed_with_its_place(written):
    laws = "\nproc laws {} {\n    uniaxialMaterial BoucWen 2 1 1 1 1 1 1 1 1 1\n}\n"
    text = f"{SPRING}source laws.tcl; laws\nelement zeroLength 2 0 1 -mat 2 -dir 1\nelement quad 3 0 1 2 3\n"
    text += "element zeroLength 4 0 1 -mat 1 -dir 1 -dampMats 1\nputs [expr {sqrt([eigen 1])}]\nsetNodeDisp 1 1 0.1\n"
    assert sorted(faults(written({"main.tcl": text, "laws.tcl": laws}))) == [
        "laws.tcl, line 3: uniaxialMaterial BoucWen is not supported",
        "main.tcl, line 10: setNodeDisp is not supported",
        "main.tcl, line 7: element quad is not supported",
        "main.tcl, line 8: element zeroLength has the option -dampMats, which is not supported",
    ]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "a.tcl",
            f"{SPRING}catch {{open GM/a.at2}}\nputs $dt",
            'a.tcl, line 6: can\'t read "dt": no such variable; before that, it did not find GM/a.at2',
        ),
        ("a.py", f"{PYTHON_SPRING}recorder('Node', '-file', 'u.out')\nopen('u.out')", "u.out is a recorder's"),
        (
            "a.py",
            f"{PYTHON_SPRING}import my_sections\nmy_sections.build()",
            "a.py, line 5: my_sections.build may be part of the model",
        ),
    ],
)
def test_a_script_that_fails_writes_no_job(written, tmp_path, name, text, expected):
    with pytest.raises(ShakeqError) as raised:
        write_job(written({name: text}), tmp_path / "job.yaml")
    assert expected in raised.value.args[0]
    assert not (tmp_path / "job.yaml").exists()


def test_it_works_in_a_copy_without_opensees_or_the_services_keys(written, tmp_path, monkeypatch):
    monkeypatch.setenv("SHAKEQ_API_KEYS", "secret")
    text = f"{PYTHON_SPRING}import os, sys\nos.remove('old.txt'); open('new.txt', 'w'); open('../up.txt', 'w')\n"
    text += "assert 'SHAKEQ_API_KEYS' not in os.environ\n"
    text += "assert not hasattr(sys.modules['openseespy.opensees'], '__file__')\n"
    request = written({"a: #b.py": text, "old.txt": "kept"}, heights="120")
    write_job(request, tmp_path / "job.yaml")
    assert sorted(each.name for each in tmp_path.rglob("*.*")) == ["a: #b.py", "job.yaml", "old.txt"]
    (model,) = yaml.safe_load((tmp_path / "job.yaml").read_text())["models"]
    assert (model["name"], model["storeys"][0]["height"]) == ("a: #b", approx(3.048))


def test_a_script_that_never_ends_is_ended_with_its_children(written, tmp_path):
    text = "import subprocess, sys, time\n"
    text += "child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(60)'])\n"
    text += f"with open({str(tmp_path / 'pid')!r}, 'w') as file: file.write(str(child.pid))\ntime.sleep(60)\n"
    assert "still running after 6 s" in faults(written({"a.py": text}, time_limit=6))[0]
    pid = int((tmp_path / "pid").read_text())
    processes.until(lambda: not psutil.pid_exists(pid) or psutil.Process(pid).status() == "zombie", 20)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"units": "kip"}, "--units: needs a force"),
        ({"units": "mN,m"}, "--units: needs a force"),
        ({"floors": "1;2"}, "--floors: needs numbers"),
        ({"up": "X"}, "--up: must be Y or Z"),
        ({"heights": "0"}, "--heights: must be from"),
        ({"roof": 1, "centre_of_mass": True}, "give one of them"),
    ],
)
def test_a_bad_option_is_refused_before_the_script_runs(written, options, expected):
    assert expected in faults(written({"a.tcl": "error ran"}, **options))[0]


def test_the_service_holds_nothing_that_runs_a_script():
    code = "import sys, pkgutil, api, workers\nfor package in (api, workers):\n"
    code += "    for each in pkgutil.walk_packages(package.__path__, package.__name__ + '.'):\n"
    code += "        'migrations' in each.name or '__main__' in each.name or __import__(each.name)\n"
    code += "print([name for name in sys.modules if 'from_opensees' in name or name.startswith('shakeq.scripts')])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
