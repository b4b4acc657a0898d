import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from tests.helpers import ROOT, olmp, write_notebook

pytestmark = pytest.mark.xdist_group("reproduce")  # one run of the course serves all of these
COURSE = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("build")
    done = olmp("reproduce", "--out", folder, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return folder, done.stdout


def test_the_whole_course_runs_and_agrees_with_the_paper(build):
    folder, out = build
    assert re.search(r"Example 1: the optimal sequence +1, 3, 2, 4, 5 +1, 3, 2, 4, 5 +ok", out)
    assert re.search(r"Example 2: total tardiness.* +50 +50 +ok", out)
    assert re.search(rf"\n(\d\d) of \1 values agree; 0 of {len(COURSE)} notebooks failed", out)
    made = {path.name for path in (folder / "figures").iterdir()}
    assert made == {path.name for path in (ROOT / "figures").iterdir()}
    assert made >= {f"figure{n}.{kind}" for n in range(1, 6) for kind in ("svg", "png")}


def test_the_edition_reads_offline(build, browser):
    folder, _ = build
    page, fetched, formulas = browser.new_context(offline=True).new_page(), [], 0
    page.on("request", lambda request: fetched.append(request.url))
    pages = sorted(folder.glob("*.html"))
    assert len(pages) == len(COURSE)
    for path in pages:
        page.goto(path.as_uri())
        links = page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")
        assert all(link.startswith("file:") for link in links)
        assert all(Path(unquote(urlsplit(link).path)).is_file() for link in links), path
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        widths = page.eval_on_selector_all(
            "math", "all => all.map(m => m.getBoundingClientRect().width)"
        )
        assert all(widths)
        formulas += len(widths)
        prose = " ".join(page.locator(".text_cell_render").all_inner_texts())
        assert not re.search(r"[$\\]", prose), path
    assert formulas > 300
    assert all(url.startswith(("file:", "data:")) for url in fetched)


def test_a_value_that_differs_fails_the_command(tmp_path):
    (tmp_path / "notebooks").mkdir()
    wrong = "from olmplib import course\ncourse.Lesson(1).compare('total', 21, 20)"
    write_notebook(tmp_path / "notebooks/00_index.ipynb", "", wrong)
    done = olmp("reproduce", cwd=tmp_path)
    assert done.returncode == 1
    assert re.search("Example 1: total +20 +21 +DIFFERS", done.stdout)
    (tmp_path / "notebooks/01_broken.ipynb").write_text("{")
    assert "01_broken.ipynb is not a notebook" in olmp("reproduce", cwd=tmp_path).stderr
