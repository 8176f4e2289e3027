"""`precut view` as a user runs it: its own process, and headless Chromium."""

import http.client
import json
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from support import CHECKOUT
from support.process import viewing
from support.tools import find_chromium

expect.set_options(timeout=60_000)

POCKET = (CHECKOUT / "examples/pocket.nc").read_text()
OPTIONS = ("--machine", "fanuc-mill", "--target", CHECKOUT / "examples/pocket.stl", "--grid", "0.5")
PLANTED = POCKET.splitlines().index("X56. Z-6.3") + 1
MARKUP = "</script><script>document.title='RAN'</script><img src=x><!--"
NAME = "<b>$style&amp;.nc"
# With line ends and a comment that a save must keep.
RAW = POCKET.replace("PUMP COVER", f"Gehäuse {MARKUP}").replace("\n", "\r\n").encode("latin-1")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    path = tmp_path_factory.mktemp("view") / NAME
    path.write_bytes(RAW)
    return path


@pytest.fixture(scope="module")
def url(program):
    with viewing(program, *OPTIONS) as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    chromium = find_chromium()
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=["--enable-unsafe-swiftshader"])


@pytest.fixture
def page(browser):
    """Fails a test in which a script fails, or the page asks for what its policy forbids."""
    page, faults = browser.new_page(viewport={"width": 1440, "height": 900}), []
    page.set_default_timeout(60_000)
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
    yield page
    page.close()
    assert faults == []


def chosen_line(page):
    return page.locator(".row[aria-selected=true] .number")


def click_map(page, x, y):
    box = page.locator("#map .nsewdrag").bounding_box()
    (x0, x1), (y0, y1) = page.evaluate("['xaxis', 'yaxis'].map((axis) => map.layout[axis].range)")
    page.mouse.click(
        box["x"] + box["width"] * (x - x0) / (x1 - x0), box["y"] + box["height"] * (y1 - y) / (y1 - y0)
    )


def wait_for_deepest_error(page, depth):
    deepest = "-Math.min(...map.data[0].z.map((row) => Math.min(...row.filter(Number.isFinite))))"
    page.wait_for_function(f"() => map.data && Math.abs({deepest} - {depth}) < 0.02")


def type_block(page, key, text):
    page.keyboard.press(key)
    page.locator("#editor-text").fill(text)
    page.keyboard.press("Enter")


def expect_markup_as_text(page):
    page.keyboard.press("Home")
    page.keyboard.press("ArrowDown")
    expect(page.locator("#line-2")).to_contain_text(f"Gehäuse {MARKUP}")
    expect(page.locator("#why")).to_contain_text(MARKUP)
    expect(page.locator("h1")).to_have_text(NAME)
    assert page.title().startswith(NAME)


def test_click_a_gouge_mend_its_line_and_save(page, url, program):
    page.goto(url)
    expect(page.locator(".finding")).to_contain_text("0.300 mm")
    wait_for_deepest_error(page, 0.3)
    expect_markup_as_text(page)
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")

    click_map(page, 45, 27)
    expect(chosen_line(page)).to_have_text(str(PLANTED))
    expect(page.locator("#state")).to_contain_text("-6.300")

    type_block(page, "Enter", "X56. (외경)")
    expect(page.locator("#editor-fault")).to_contain_text("cannot hold")
    page.keyboard.press("Escape")
    type_block(page, "i", "G987")
    expect(page.locator(".finding.error")).to_contain_text(f"line {PLANTED + 1}")
    page.keyboard.press("Control+z")
    page.locator(".finding.overcut").click()

    type_block(page, "Enter", "X56.")
    expect(page.locator("#verdict")).to_have_text("Within 0.05 mm of the model")
    wait_for_deepest_error(page, 0)
    page.locator("#save").click()
    expect(page.locator("#status")).to_contain_text("Saved")
    assert program.with_stem(f"{program.stem}-edited").read_bytes() == RAW.replace(b"X56. Z-6.3", b"X56.")
    assert program.read_bytes() == RAW


def test_the_mailed_file_is_whole_and_read_only(page, program, cli, tmp_path):
    report, asked = tmp_path / "report.html", []
    assert cli("verify", program, *OPTIONS, "--html", report).exit_code == 1
    assert str(program.parent) not in report.read_text(encoding="utf-8")
    page.on("request", lambda request: asked.append(request.url))
    page.goto(report.as_uri())
    expect(page.locator("#why")).to_contain_text("Z is where the move ends")
    expect(page.locator("#stock canvas")).to_be_visible()
    expect_markup_as_text(page)
    click_map(page, 45, 27)
    expect(chosen_line(page)).to_have_text(str(PLANTED))
    page.keyboard.press("Enter")
    expect(page.locator("#editor")).to_be_hidden()
    expect(page.locator("#save")).to_be_hidden()
    assert [address for address in asked if not address.startswith(("data:", "blob:"))] == [report.as_uri()]


def test_a_long_lathe_program_leads_from_its_path_to_the_reason(page, write):
    # The last cut runs alone through the middle of the picture.
    passes = "G1 Z-100.\nG1 Z0.\n" * 10_000
    text = f"G21 G98\nG0 X20. Z0.\nF100.\n{passes}G0 X60.\nG1 Z-100.\nG0 X40.\nG1 Z0.\nM30\n"
    with viewing(
        write("shaft.nc", text), "--machine", "fanuc-lathe", "--temp", 30, "--material", 6061
    ) as url:
        page.goto(url)
        expect(page.locator("#no-cut")).to_contain_text("lathe")
        expect(page.locator("#map")).to_be_hidden()
        page.locator("#magnify").select_option("1")
        page.locator("#path").click()
        expect(chosen_line(page)).to_have_text("20007")
        page.keyboard.press("ArrowUp")
        expect(page.locator("#why mark")).to_have_text("X40.005")
        expect(page.locator("#why")).to_contain_text("6061 grows by")
        assert page.locator(".row").count() < 50


@pytest.mark.parametrize(
    ("method", "target", "headers", "body", "status"),
    [
        ("GET", "/?{token}", {"Origin": None}, None, 200),
        ("POST", "/explain?{token}", {}, {"line": 1}, 200),
        ("GET", "/", {}, None, 403),
        ("GET", "/?token=%C3%A9", {}, None, 403),
        ("POST", "/page", {}, {}, 403),
        ("GET", "/?{token}", {"Host": "other.invalid", "Origin": None}, None, 403),
        ("POST", "/page?{token}", {"Origin": "http://other.invalid"}, {}, 403),
        ("POST", "/page?{token}", {"Origin": None}, {}, 403),
        ("GET", "/../pyproject.toml?{token}", {}, None, 404),
        ("POST", "/_check?{token}", {}, {}, 404),
        ("POST", "/save?{token}", {}, {"revision": 0, "corrected": False, "path": "x.nc"}, 400),
        ("POST", "/explain?{token}", {}, {"line": "1"}, 400),
        ("POST", "/explain?{token}", {}, {"line": 10**9}, 422),
    ],
)
def test_the_server_answers_only_its_own_page(url, method, target, headers, body, status):
    address = urlsplit(url)
    assert address.hostname == "127.0.0.1"
    sent = {
        name: value for name, value in ({"Origin": f"http://{address.netloc}"} | headers).items() if value
    }
    connection = http.client.HTTPConnection(address.netloc, timeout=60)
    connection.request(
        method, target.format(token=address.query), None if body is None else json.dumps(body), sent
    )
    response = connection.getresponse()
    assert response.status == status
    assert response.getheader("Content-Security-Policy").startswith("default-src 'none'")
    connection.close()


def test_a_port_in_use_is_refused(url, cli):
    done = cli(
        "view", CHECKOUT / "examples/plasma.nc", "--machine", "kaist-plasma", "--port", urlsplit(url).port
    )
    assert done.exit_code == 2 and "--port" in done.stderr
