"""A study that is shared with an account that may only view. test_routes has who is let in."""

import io
import re

import pytest
from python_calamine import CalamineWorkbook

from app.errors import Forbidden
from app.http.services import Permit


def screens_reached(person, study):
    """Follows every link within the study."""
    pages, waiting = {}, {study.url}
    while waiting:
        url = waiting.pop()
        response = person.get(url)
        assert response.status_code == 200, url
        pages[url] = response.text
        found = re.findall(rf'(?:href|hx-get)="({study.url}[a-z/-]*)["?#]', response.text)
        waiting |= set(found) - pages.keys()
    return pages


@pytest.mark.parametrize("kind", ["", "count", "self_report"])
def test_every_link_opens_for_a_viewer_and_no_screen_has_a_form_that_posts(site, manager, kind):
    study = manager.study_at(manager.submit("/demo", kind=kind).headers["HX-Redirect"])
    viewer = site.account("viewer")
    manager.submit(f"{study.url}/viewers", username="Viewer")
    assert f'href="{study.url}"' in viewer.get("/").text
    pages = screens_reached(viewer, study)
    assert {study.url + tail for tail in ("/live", "/time", "/pages", "/report")} <= pages.keys()
    for url, page in pages.items():
        assert "hx-post" not in page and "Next round" not in page, url


def test_a_viewer_does_not_get_the_refresh_that_was_made_for_the_manager(manager, viewer, study):
    assert "Invite an observer" in manager.read(f"{study.url}/live", version="0")
    assert "Invite an observer" not in viewer.read(f"{study.url}/live", version="0")


def test_a_viewer_downloads_figures_but_no_observations_or_coming_rounds(viewer, study):
    study.record(Working=3)
    study.schedule()
    for home in (study.url, study.api):
        assert "Working,,3,3" in viewer.get(f"{home}/summary.csv").text
        for table in ("observations", "all-observations", "schedule", "corrections", "moments"):
            assert viewer.get(f"{home}/{table}.csv").status_code == 403
        book = CalamineWorkbook.from_filelike(
            io.BytesIO(viewer.get(f"{home}/workbook.xlsx").content)
        )
        assert book.sheet_names == ["At a glance", "Summary", "Pages", "Method"]


def test_a_viewer_is_told_why_a_change_is_refused(site, viewer, study):
    assert "view only" in viewer.refusal(f"{study.url}/status", status="paused")
    with pytest.raises(Forbidden), Permit(site.database, None, study.id, view_only=True).write():
        pass


def test_sharing_twice_is_once_and_stopping_holds_at_once(manager, viewer, study):
    manager.submit(f"{study.url}/viewers", username="viewer")
    assert manager.read(f"{study.url}/settings").count("Stop sharing") == 1
    manager.submit(f"{study.url}/viewers/{viewer.user_id}/remove")
    assert viewer.get(f"{study.url}/report").status_code == 404
    assert "Line 1" not in viewer.read("/")


def test_a_shared_study_can_be_deleted(manager, viewer, study):
    manager.submit(f"{study.url}/delete", confirm="Line 1")
    assert viewer.get(study.url).status_code == 404


def test_a_name_that_cannot_be_a_viewer_is_refused_with_the_cause(manager, administrator, study):
    assert "No account is called" in manager.refusal(f"{study.url}/viewers", username="nobody")
    for name in ("manager", "administrator"):
        assert "can already" in manager.refusal(f"{study.url}/viewers", username=name)


def test_a_disabled_account_is_given_no_study(site, administrator, study):
    gone = site.account("gone")
    administrator.submit(f"/admin/accounts/{gone.user_id}/disable")
    assert ">gone<" not in administrator.get(f"{study.url}/settings").text
    assert "is disabled" in administrator.refusal(f"{study.url}/owner", owner=gone.user_id)
    assert "is disabled" in administrator.refusal(f"{study.url}/viewers", username="gone")
