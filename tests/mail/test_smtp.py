"""Settings, encryption, signing in, and text that must stay text."""

import email
import email.policy
import ssl
from contextlib import closing
from urllib.parse import quote

import pytest
from aiosmtpd.smtp import AuthResult
from hypothesis import example, given, settings
from hypothesis import strategies as st

from app.access import certificate_authority
from app.errors import Invalid
from app.mail import mime_messages, smtp_account
from app.mail.failures import Cause, NotSent
from app.mail.mime_messages import Letter, Mailbox
from app.mail.smtp import Session
from app.settings import Settings
from tests.mail.test_queue import Office
from tests.support.mail import SENDER, PostOffice
from tests.support.site import running_site, words

PASSWORD = "hünter/2@:#%"
TO = "a@example.org"
LINK = "https://s.example/answer/" + "0123456789abcdef" * 6

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data")


def send(url, to=TO, lines=("Hello",)):
    given = smtp_account.from_settings(Settings(smtp_url=url, mail_from=SENDER))
    with closing(Session(given)) as session:
        session.address(to)
        session.hand_over(Letter("Subject", list(lines), "en"), Mailbox("", to))


def failure_of(url, to=TO):
    with pytest.raises(NotSent) as raised:
        send(url, to)
    return raised.value.failure


def with_password(post, scheme="smtp", password=PASSWORD):
    return f"{scheme}://me%40example.org:{quote(password, safe='')}@127.0.0.1:{post.port}"


def check_password(_server, _session, _envelope, _way, given):
    right = (given.login.decode(), given.password.decode()) == ("me@example.org", PASSWORD)
    echo = None if right else f"535 {given.password.decode()} is wrong"
    return AuthResult(success=right, handled=False, message=echo)


@pytest.fixture
def tls(tmp_path, monkeypatch):
    """A mail server's context, whose authority this machine trusts."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate_authority.server_certificate(tmp_path, ["127.0.0.1"]))
    trusted = tmp_path / "trusted.pem"
    trusted.write_text(ssl.DER_cert_to_PEM_cert(certificate_authority.authority_der(tmp_path)))
    monkeypatch.setenv("SSL_CERT_FILE", str(trusted))
    return context


@pytest.mark.parametrize("without", ["LOGIN", "PLAIN"])
def test_a_password_goes_over_starttls_and_a_wrong_one_is_not_repeated(tls, without):
    options = {"authenticator": check_password, "auth_exclude_mechanism": [without]}
    with PostOffice(tls_context=tls, require_starttls=True, auth_required=True, **options) as post:
        send(with_password(post))
        wrong = failure_of(with_password(post, password="hunter3"))
    assert post.recipients == [TO]
    assert (wrong, wrong.is_refusal) == ((Cause.SIGN_IN, "535 … is wrong"), False)


def test_a_password_is_never_sent_in_the_clear():
    heard = []
    with PostOffice(auth_require_tls=False, authenticator=lambda *given: heard.append(1)) as post:
        assert failure_of(with_password(post)).cause == Cause.NO_STARTTLS
        assert failure_of(with_password(post, "smtps")).cause == Cause.ENCRYPTION
    assert heard == []


@pytest.mark.parametrize(("scheme", "option"), [("smtp", "tls_context"), ("smtps", "ssl_context")])
def test_the_certificate_is_verified(tls, monkeypatch, scheme, option):
    with PostOffice(**{option: tls}) as post:
        send(f"{scheme}://127.0.0.1:{post.port}")
        monkeypatch.delenv("SSL_CERT_FILE")
        assert failure_of(f"{scheme}://127.0.0.1:{post.port}").cause == Cause.CERTIFICATE
    assert post.recipients == [TO]


@pytest.mark.parametrize("form", ["pem", "der"])
def test_a_company_authority_is_trusted_through_a_setting(tls, tmp_path, monkeypatch, form):
    monkeypatch.delenv("SSL_CERT_FILE")
    (tmp_path / "trusted.der").write_bytes(certificate_authority.authority_der(tmp_path))
    monkeypatch.setenv("SNAPREAD_SMTP_CA_FILE", str(tmp_path / f"trusted.{form}"))
    with PostOffice(tls_context=tls, require_starttls=True) as post:
        send(post.url)
        assert failure_of(f"smtp://localhost:{post.port}").cause == Cause.CERTIFICATE
        (tmp_path / f"trusted.{form}").write_text("not a certificate")
        with pytest.raises(Invalid, match="SNAPREAD_SMTP_CA_FILE"):
            send(post.url)
    assert post.recipients == [TO]


def test_the_greeting_is_a_real_host_name(monkeypatch):
    monkeypatch.setattr(smtp_account, "_machine_name", lambda: "localhost.localdomain")
    with PostOffice() as post:
        for name, value in (
            ("PUBLIC_URL", "http://192.168.1.9:8000"),
            ("PUBLIC_URL", "https://snapread.example.com:8443"),
            ("SMTP_HELO", "out.example.com"),
        ):
            monkeypatch.setenv(f"SNAPREAD_{name}", value)
            send(post.url)
        monkeypatch.setenv("SNAPREAD_SMTP_HELO", "two words")
        with pytest.raises(Invalid, match="SNAPREAD_SMTP_HELO"):
            send(post.url)
    assert post.greetings == ["example.org", "snapread.example.com", "out.example.com"]


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_wrong_password_is_tried_once_and_then_after_long_pauses(tls, site, tmp_path, later):
    tries = []

    def refuse(*_given):
        tries.append(1)
        said = "535 5.7.139 Authentication unsuccessful, basic authentication is disabled."
        return AuthResult(success=False, handled=False, message=said)

    with PostOffice(tls_context=tls, authenticator=refuse) as post:
        office = Office(site, post, tmp_path, smtp_url=with_password(post))
        office.due("A", count=3), office.due("B", count=3)
        for seconds, so_far in ((0, 1), (50, 1), (11, 2), (280, 2), (21, 3)):
            later(seconds)
            office.send()
            assert len(tries) == so_far
    assert "Microsoft 365 has turned off" in office.sender.outage[1].in_words


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("me:hunter2@127.0.0.1", "must start with smtp://"),
        ("smtp://me:hunter2", "host or port"),
        ("smtp://me:hunter2/x@127.0.0.1:25", "%2F"),
        ("smtp://me:hunter2@127.0.0.1:99999", "host or port"),
        ("smtp://me:hunter2@127.0.0.1:25?tls=0", "nothing may follow"),
        ("smtp://me:hunter2@", "needs a host"),
        ("smtp://hunter2@127.0.0.1", "both a user name and a password"),
        ("smtp://me:hunter2@127.0.0.1", "SNAPREAD_MAIL_FROM"),
    ],
)
def test_a_bad_setting_is_refused_at_the_start_without_the_password(
    snapread, monkeypatch, url, cause
):
    monkeypatch.setenv("SNAPREAD_SMTP_URL", url)
    code, printed, error = snapread("serve")
    assert code == 1
    assert cause in error
    assert "hunter2" not in printed + error + repr(Settings())


def test_links_take_the_public_address_or_else_the_chosen_one_or_else_the_servers_own(tmp_path):
    known = {"data_dir": tmp_path, "own_url": "http://127.0.0.1:81"}
    assert Settings(**known).best_known_origin() == "http://127.0.0.1:81"
    known["lan_urls"] = ["http://a.test:81", "http://b.test:81"]
    (tmp_path / "chosen-address.txt").write_text("b.test")
    assert Settings(**known).best_known_origin() == "http://b.test:81"
    assert Settings(**known, public_url="https://c.test/").best_known_origin() == "https://c.test"


def test_international_addresses_and_lines_of_one_dot_arrive():
    with PostOffice(enable_SMTPUTF8=True) as post:
        send(post.url, "a@straße.example", [".", "Grüße", LINK])
        send(post.url, "jörg@example.org")
    assert post.recipients == ["a@xn--strae-oqa.example", "jörg@example.org"]
    assert post.received[0].content.endswith(f"\r\n.\r\nGrüße\r\n{LINK}\r\n".encode())
    with PostOffice(enable_SMTPUTF8=False) as post:
        for address in ("jörg@example.org", f"{TO}>\r\nRCPT TO:<b@example.org", f"{TO},{TO}"):
            assert failure_of(post.url, address).cause == Cause.UNUSABLE_ADDRESS
    assert post.heard == []


@settings(max_examples=60)
@given(st.text('aü"\\,;:<>@()=?.字\r\n\x85\u2028 ', min_size=1, max_size=200), st.booleans())
@example("x\r\nBcc: b@example.org", True)
@example("=?utf-8?q?x=0D=0ABcc:_b@example.org?=", True)
@example("😀" * 300, True)
def test_names_and_titles_stay_text(text, eight_bit):
    letter = Letter(text, [text, LINK], "de")
    raw = mime_messages.as_bytes(
        letter, Mailbox("S", SENDER), Mailbox(text, TO), eight_bit=eight_bit
    )
    mail = email.message_from_bytes(raw, policy=email.policy.default)
    flat = " ".join(text.split())
    assert (len(mail), mail["Subject"], mail.get_content().splitlines()) == (11, flat, [flat, LINK])
    (to,) = mail["To"].addresses
    # Python's reader puts a space between the encoded words of a long name.
    assert (to.addr_spec, to.display_name.replace(" ", "")) == (TO, flat.replace(" ", ""))
    assert max(map(len, raw.split(b"\r\n"))) <= 998
    assert eight_bit or raw.isascii()


def test_a_test_mail_arrives_or_says_why_not(new_database_url, tmp_path):
    url = new_database_url("sqlite", True)
    with (
        PostOffice() as post,
        running_site(url, tmp_path, smtp_url=post.url, mail_from=SENDER) as site,
    ):
        admin = site.account("administrator", is_admin=True)
        assert "opens only on the server's own machine" in admin.read("/admin")
        assert "took the test mail" in words(admin.submit("/admin/mail/test", to=TO))
        assert post.link_for(TO) == "http://127.0.0.1:8000"
        assert "one mail address" in admin.refusal("/admin/mail/test", to="nobody")
        post.replies["RCPT", TO] = "550 No such user"
        assert "550 No such user" in admin.refusal("/admin/mail/test", to=TO)
        post.close()
        assert "cannot be reached" in admin.refusal("/admin/mail/test", to=TO)
