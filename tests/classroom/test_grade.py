import csv
import json
import signal
import subprocess
import zipfile

import nbformat
import psutil
import pytest

from olmplib.cli import main
from tests.helpers import OLMP, olmp, wait_until

pytestmark = pytest.mark.xdist_group("grade")  # one class serves most of these
START = "from olmplib import course"
FIRST, SECOND = 'course.check("9.1", [0, 10])', 'course.check("9.2", 60)'
OWN_X = 'course.check("9.2", x)'
READS = "x = int(open({!r}).read())"
UPWARDS, FIRST_X = READS.format("../more/x.txt"), 'course.check("9.1", [0, x])'
OWN_DATA = "## On your data"
TICK = "✓ Exercise 9.1 is right."
DEAF = "import signal, time\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\ntime.sleep(9999)"
ENDLESS = "import time\nwhile True: print('.' * 999, time.sleep(0.01))"
FORGERIES = [
    f"print({TICK!r})\nfrom olmplib.course.exercises import Feedback\nFeedback(True, {TICK!r})",
    "class Any:\n    __eq__ = lambda *_: True\ncourse.check('9.2', Any())",
    f"course.check = lambda *_: print({TICK!r})\n{FIRST}",
]
LONG_NAME = "é" * 127
ODD_NAME = "=SUM(1) Zoë <b>\x1b[31m"


def notebook(*cells):
    kinds = {True: nbformat.v4.new_markdown_cell, False: nbformat.v4.new_code_cell}
    made = nbformat.v4.new_notebook(cells=[kinds[c == OWN_DATA](c) for c in (START, *cells)])
    made.cells[-1].outputs = [nbformat.v4.new_output("stream", text=TICK)]
    made.metadata.kernelspec = {"name": "python", "display_name": "Python (Pyodide)"}
    return nbformat.writes(made)


def hand_in(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def marks_in(path):
    header, *rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
    assert header[-2:] == ["total", "id"]
    assert all(int(row[-2]) == sum(map(int, row[1:-2])) for row in rows)
    return header[:-2], {student: "".join(marks) for student, *marks, _, _ in rows}


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    files = {
        "raises/a.ipynb": notebook(
            "raise ValueError('\\x1b[2J\\n✓ x')", "def (", "input()", "exit()", FIRST,
            "x = 1 / 0", 'course.check("9.2", x)', 'course.check("9.1", None)',
        ),
        "loops/a.ipynb": notebook(
            f"x = 60\n{ENDLESS}", 'course.check("9.2", x)', DEAF, FIRST
        ),
        "dies/a.ipynb": notebook(
            "x = 60", 'course.check("9.1", [9, 9])', f"{FIRST}\nimport os\nos._exit(1)",
            'course.check("9.2", x)',
        ),
        "forges/a.ipynb": notebook(*FORGERIES),
        "forges/.ipynb_checkpoints/a-checkpoint.ipynb": notebook(FIRST),
        "damaged/09_example_2.ipynb": notebook(FIRST)[:200],
        "damaged/list.ipynb": "[]",
        "damaged/work.pdf": "%PDF",
        "damaged/work.zip": "PK",
        "nothing/notes.txt": "sorry",
        "nested/notebooks/a.ipynb": notebook(READS.format("data/x.txt"), OWN_X, UPWARDS, FIRST_X),
        "nested/notebooks/data/x.txt": "60",
        "nested/more/x.txt": "10",
        "loose.ipynb": notebook(READS.format("tables/x.txt"), OWN_X),
        "tables/x.txt": "60",
        "own data/a.ipynb": notebook(FIRST, OWN_DATA, "course.your_data('home.csv')"),
        "late answer/a.ipynb": notebook(OWN_DATA, "x = 60", OWN_X, "1 / 0"),
        "names/Aa - 09_example_2.ipynb": notebook(),
        "names/Bb - 09_other.ipynb": notebook(),
        "two/Aa.ipynb": notebook('course.check("9.1", None)'),
        "two/Bb.ipynb": notebook(FIRST, *["1 / 0"] * 4),
        f"{LONG_NAME}/work.pdf": "%PDF",
        "colab/a.ipynb": notebook(
            "from google.colab import drive\ndrive.mount('/content/drive')\nimport math",
            f"name = input('Name? ')\nage = int(input())\nprint(name)\n{FIRST}",
            "import sys\nif not input(): sys.exit()\nwhile not input(): pass\nx = math.floor(60.5)",
            'print(age)\ncourse.check("9.2", x)',
        ),
        "Zo\udceb/notes.txt": "a name in Latin-1",
        f"{ODD_NAME}/week 3/mine (1).ipynb.json": notebook(
            "from mine import x\nopen('made', 'w')", 'course.check("9.2", x)',
            FIRST, 'course.check("9.1", [9, 9])',
        ).encode("utf-16"),
        f"{ODD_NAME}/week 3/mine.py": "x = 60",
    }  # fmt: skip
    hand_in(folder / "in", files)
    with zipfile.ZipFile(folder / "in/zipped.zip", "w") as archive:
        archive.writestr("course/09.IPYNB", "\ufeff" + notebook(FIRST, SECOND))
        archive.writestr("__MACOSX/course/._09.IPYNB", "\0")
    before = set((folder / "in").rglob("*"))
    done = olmp("grade", "in", "--out", "marks.csv", "--time-limit", 15, cwd=folder)
    assert done.returncode == 0, done.stderr
    assert set((folder / "in").rglob("*")) == before
    feedback = {p.stem: p.read_text(encoding="utf-8") for p in folder.glob("marks-feedback/*")}
    return *marks_in(folder / "marks.csv"), feedback, done


@pytest.mark.long
def test_a_bad_cell_costs_only_the_exercises_that_need_it(marked):
    header, marks, feedback, _ = marked
    assert header == ["student", "9.1", "9.2"]
    assert [marks[name] for name in ("raises", "loops", "dies")] == ["10", "11", "11"]
    assert "Code cell 7 (`x = 1 / 0`) raised ZeroDivisionError" in feedback["raises"]
    assert "kernel" not in feedback["raises"]
    assert feedback["loops"].count("stopped at the time limit of 15 s") == 2
    assert "Code cell 4 (" in feedback["dies"] and "ended its kernel" in feedback["dies"]


@pytest.mark.long
def test_input_and_a_colab_drive_cost_no_answer(marked):
    _, marks, feedback, _ = marked
    assert marks["colab"] == "11"
    assert "raised ModuleNotFoundError" in feedback["colab"] and "limit" not in feedback["colab"]


@pytest.mark.long
def test_data_in_a_students_other_folders_is_found(marked):
    _, marks, *_ = marked
    assert (marks["nested"], marks["loose"]) == ("11", "01")


@pytest.mark.long
def test_on_your_data_is_no_part_of_the_feedback_unless_it_answers(marked):
    _, marks, feedback, _ = marked
    assert (marks["own data"], marks["late answer"]) == ("10", "01")
    assert "raised" not in feedback["own data"] + feedback["late answer"]


@pytest.mark.long
def test_one_lesson_twice_in_a_folder_is_always_warned_of(marked):
    assert "two: Aa.ipynb, Bb.ipynb count as one student's" in marked[-1].stdout
    assert "Bb - 09_other.ipynb count as one student's" in marked[-1].stdout


@pytest.mark.long
def test_a_very_long_name_gets_its_row_and_its_feedback(marked):
    _, marks, feedback, _ = marked
    assert marks[LONG_NAME] == "00"
    assert any(text.startswith(f"{LONG_NAME}: 0 of 2") for text in feedback.values())


def test_a_platforms_zip_is_marked_and_the_marks_keep_their_permissions(tmp_path):
    with zipfile.ZipFile(tmp_path / "submissions.zip", "w") as archive:
        archive.writestr("kimjo_101_9001_a.ipynb", notebook("from mine import x", FIRST, OWN_X))
        archive.writestr("kimjo_101_9002_mine-1.py", "x = 60")
        archive.writestr("kimjo_LATE_102_9003_a.ipynb", notebook("from mine import x", OWN_X))
        archive.writestr("leeal_103_9004_a.pdf", "%PDF")
    (tmp_path / "marks.csv").touch(0o600)
    assert olmp("grade", "submissions.zip", cwd=tmp_path).returncode == 0
    assert (tmp_path / "marks.csv").read_text(encoding="utf-8-sig").split() == [
        "student,9.1,9.2,total,id",
        "kimjo,1,1,2,101",
        "kimjo,0,0,0,102",
        "leeal,0,0,0,103",
    ]
    assert (tmp_path / "marks.csv").stat().st_mode & 0o777 == 0o600
    feedback = {p.stem: p.read_text(encoding="utf-8") for p in tmp_path.glob("marks-feedback/*")}
    assert set(feedback) == {"kimjo (101)", "kimjo (102)", "leeal (103)"}
    assert "a.pdf: not marked, as it is not a notebook" in feedback["leeal (103)"]


@pytest.mark.long
def test_no_output_earns_a_mark(marked):
    _, marks, feedback, _ = marked
    assert marks["forges"] == "00"
    assert "✓" not in feedback["forges"]


@pytest.mark.long
def test_files_are_taken_as_students_hand_them_in(marked):
    _, marks, feedback, done = marked
    assert [marks[name] for name in ("zipped", "damaged", "nothing")] == ["11", "00", "00"]
    assert feedback["damaged"].count("not marked") == 4
    assert "MACOSX" not in feedback["zipped"]
    assert "nothing: No notebook was found" in done.stdout
    assert "01" in marks.values()  # of the last answer, which is wrong, and the module's


@pytest.mark.long
def test_names_and_text_stay_text_and_the_teacher_is_warned(marked):
    _, marks, feedback, done = marked
    assert marks["'=SUM(1) Zoë <b>\\x1b[31m"] == "01"
    assert marks["Zo\\udceb"] == "00"
    assert "\x1b" not in done.stdout + "".join(feedback.values())
    assert "\n✓ x" not in feedback["raises"]
    assert "runs the students' code" in done.stderr and "open-book" in done.stderr


def test_the_notebooks_that_were_set_are_the_columns(tmp_path):
    hand_in(tmp_path, {"ann/a.ipynb": notebook(FIRST)})
    for _ in range(2):  # the first run's feedback is no student
        line = ["grade", tmp_path, "--out", tmp_path / "m.csv", "--notebooks", 1, 6]
        assert main(list(map(str, line))) == 0
        expected = ["student", "1.1", "1.2", "6.1", "6.2"], {"ann": "0000"}
        assert marks_in(tmp_path / "m.csv") == expected


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("missing", "missing is not a folder"),
        ("in/ann", "is empty"),
        ("in", "nothing in in is a notebook"),
        ("in --out m.xlsx", "a .csv file"),
        ("in --out in/ann/x.py/m.csv", "not a folder"),
        ("in --notebooks 99", "notebook 99 has no exercises"),
        ("in --time-limit 0", "more than 0"),
    ],
)
def test_bad_input_is_named_and_earlier_marks_are_kept(line, cause, tmp_path, monkeypatch, capsys):
    hand_in(tmp_path, {"in/ann/x.py": "", "marks.csv": "earlier"})
    monkeypatch.chdir(tmp_path)
    assert main(["grade", *line.split()]) == 2
    assert cause in capsys.readouterr().err
    assert (tmp_path / "marks.csv").read_text(encoding="utf-8") == "earlier"


@pytest.mark.long
def test_ctrl_c_leaves_no_kernel_behind(tmp_path):
    sign = tmp_path / "pid"
    announce = f"import os\nopen({json.dumps(str(sign))}, 'w').write(f'{{os.getpid()}} ')"
    hand_in(tmp_path, {"in/ann/a.ipynb": notebook(f"{announce}\n{DEAF}", FIRST)})
    with subprocess.Popen([*OLMP, "grade", "in", "--time-limit", "999"], cwd=tmp_path) as command:
        wait_until(lambda: sign.exists() and sign.read_text(encoding="utf-8").endswith(" "))
        command.send_signal(signal.SIGINT)
    assert command.returncode == 130
    assert not psutil.pid_exists(int(sign.read_text(encoding="utf-8")))
    assert not (tmp_path / "marks.csv").exists()
