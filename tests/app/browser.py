"""A user of the page in Chromium, who goes by roles and words alone."""

from playwright.sync_api import expect

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
PATIENCE_MS = 120_000


class User:
    def __init__(self, browser, link, folder, width=400, height=800):
        self.page, self.folder = browser.new_page(viewport={"width": width, "height": height}), folder
        self.browser, self.asked, self.faults = browser, [], []
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.on("request", lambda request: self.asked.append(request.url))
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        self.page.goto(link)

    def second_tab(self):
        return User(self.browser, self.page.url, self.folder)

    def press(self, role, name):
        """With the keyboard."""
        with self.page.expect_navigation():
            self.page.get_by_role(role, name=name, exact=True).press("Enter")

    def choose(self, label, files):
        chosen = [{"name": name, "mimeType": "", "buffer": content} for name, content in files.items()]
        with self.page.expect_navigation():
            self.page.get_by_label(label).set_input_files(chosen)

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("link", name=name).press("Enter")
        started.value.save_as(path := self.folder / started.value.suggested_filename)
        return path

    def sees(self, text, in_report=False):
        """It also fits the window's width."""
        where = self.page.frame_locator("iframe") if in_report else self.page
        expect(where.get_by_text(text).first).to_be_visible(timeout=PATIENCE_MS)
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    def sees_verdict(self, verdict):
        expect(self.page).to_have_title(f"{verdict} · compliance", timeout=PATIENCE_MS)

    def misses(self, text):
        expect(self.page.get_by_text(text)).to_have_count(0)
