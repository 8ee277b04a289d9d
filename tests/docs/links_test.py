"""Every link leads somewhere, and every page and picture is linked."""

import re
import unittest

from pages import PAGES, PROJECT, prose


def links(page):
    """The file and the anchor of each."""
    text = re.sub(r"`[^`\n]*`", "", prose(page.read_text()))
    for target in re.findall(r'(?:\]\(|src=")([^)"]+)', text):
        name, _, anchor = target.partition("#")
        if "://" not in name:
            yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page.read_text()), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


class Links(unittest.TestCase):
    def test_each_leads_to_a_file_and_a_heading(self):
        for page in PAGES:
            for target, anchor in links(page):
                with self.subTest(page=page.name, target=target.name):
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_the_readme_lists_every_page(self):
        listed = {target for target, _ in links(PROJECT / "README.md")}
        self.assertEqual(set(PAGES[1:]) - listed, set())

    def test_every_picture_is_shown(self):
        shown = {target for page in PAGES for target, _ in links(page)}
        self.assertEqual(set((PROJECT / "docs/images").iterdir()) - shown, set())


if __name__ == "__main__":
    unittest.main()
