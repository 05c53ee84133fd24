"""No file stops the server, or makes it take much memory."""

import asyncio
import io
import os
import sys
import zipfile
from functools import partial

import openpyxl
import psutil
import pytest

from app.errors import TooLarge
from app.http import memory_cap, workers
from tests.support.loops import in_own_thread
from tests.support.server import Server
from tests.support.site import ApiStudy, words

pytestmark = pytest.mark.slow

linux = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a cap on memory")


def workbook(rows):
    blank, out = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(blank)
    with zipfile.ZipFile(blank) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
            new.writestr(name, sheet if name.endswith("sheet1.xml") else old.read(name))
    return out.getvalue()


def oversized():
    cell = "<c><v>1</v></c>"
    corners = '<row><c r="A1"><v>1</v></c></row><row><c r="ALK20000"><v>1</v></c></row>'
    return [
        (workbook(f"<row>{cell * 1000}</row>" + f"<row>{cell}</row>" * 99_000), "1,000 columns"),
        (workbook(corners), "as far as ALK20000"),
    ]


@linux
def test_oversized_files_are_refused_on_every_way_in_by_a_server_with_little_memory(tmp_path):
    with Server(f"sqlite:///{tmp_path}/site.db", tmp_path) as server:
        http = server.signed_in()
        study = ApiStudy(http)

        def send(path, content, **form):
            return http.post(path, data=form, files={"file": ("a", content)})

        as_list = partial(send, f"/studies/{study.id}/lists", list="subjects")
        assert as_list(b"Ann\nBo").is_success
        main = psutil.Process(server.process.pid)
        family = [main, *main.children()]
        for process in family:
            process.rlimit(psutil.RLIMIT_AS, (process.memory_info().vms + 500 * 2**20,) * 2)

        for content, cause in oversized():
            assert cause in as_list(content).json()["detail"]
            assert cause in send("/studies/new/roster", content).json()["detail"]
            assert cause in words(http.get(send("/uploads", content).headers["HX-Redirect"]))
        names = "\n".join(map("P{}".format, range(900_000))).encode()
        assert "more than 1,000 names" in as_list(names).json()["detail"]
        study.record(Working=1)
        assert all(process.is_running() for process in family)


@linux
@pytest.mark.parametrize("work", [partial(bytes, memory_cap.FILE_BYTES + 2**28), os.abort])
def test_a_reading_that_runs_out_of_memory_is_refused_and_the_next_one_works(work):
    async def read_twice():
        with pytest.raises(TooLarge, match="more memory"):
            await workers.read_file(work)
        assert await workers.read_file(partial(len, "abc")) == 3

    in_own_thread(asyncio.run, read_twice())


def test_the_preview_refuses_more_subjects_than_the_import_takes(study, manager):
    def file(people):
        return ("subject,activity\n" + "".join(f"P{at},A\n" for at in range(people))).encode()

    refusal = "at most 1,000 subjects"
    assert refusal in manager.read(manager.upload(file(1001)))
    assert refusal not in manager.read(manager.upload(file(1000)))
    manager.import_file(b"subject,activity\nAnn,A", study)
    assert refusal in manager.read(manager.upload(file(1000), study))
    assert refusal in manager.import_file(file(1000), study)["detail"]
