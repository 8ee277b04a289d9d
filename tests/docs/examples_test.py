"""Runs the worked examples as they stand on their pages."""

import math
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from pages import PAGES, PROJECT, blocks, section

PROGRAM = Path(os.environ.get("MOLDWRIGHT", PROJECT / "build/moldwright")).resolve()
JOBS = ["grain", "cavity", "mill", "language", "fit", "simplify"]
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e-?\d+)?")
# Another release of a library may mesh a little differently.
SLACK = 0.05


def says(line, quoted):
    pairs = zip(NUMBER.findall(line), NUMBER.findall(quoted))
    return NUMBER.sub("0", line).split() == NUMBER.sub("0", quoted).split() and all(
        math.isclose(float(a), float(b), rel_tol=SLACK) for a, b in pairs
    )


class Examples(unittest.TestCase):
    def follow(self, text):
        """Runs each shell block. A plain block quotes lines that the one before it prints."""
        self.assertIn("sh", [language for language, _ in blocks(text)])
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(PROJECT / "examples", folder / "examples")
        (folder / "build").mkdir()
        (folder / "build/moldwright").symlink_to(PROGRAM)
        environment = {**os.environ, "PATH": f"{folder / 'build'}:{os.environ['PATH']}"}
        printed = ""
        for language, block in blocks(text):
            if language == "sh":
                done = subprocess.run(
                    ["sh", "-exc", block], cwd=folder, env=environment, capture_output=True,
                    text=True, check=False,
                )
                self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
                printed = done.stdout
            elif not language:
                lines = iter(printed.splitlines())
                for quoted in filter(None, block.splitlines()):
                    found = any(says(line, quoted) for line in lines)
                    self.assertTrue(found, f"'{quoted}' is not in its place in:\n{printed}")

    def test_the_readme_can_be_followed(self):
        self.follow(section(PROJECT / "README.md", "Examples"))

    def test_each_job_has_an_example_that_prints_what_it_quotes(self):
        for job in JOBS:
            with self.subTest(job):
                self.follow(section(PROJECT / f"docs/{job}.md", "Example"))

    def test_every_other_command_line_has_options_that_exist(self):
        helps = {}
        for page in PAGES:
            shell = "".join(text for kind, text in blocks(page.read_text()) if kind == "sh")
            lines = shell.replace("\\\n", "")
            for command, rest in re.findall(r"moldwright (\w+)([^#\n]*)", lines):
                if command not in helps:
                    helps[command] = subprocess.getoutput(f"'{PROGRAM}' {command} --help")
                known = re.findall(r"--[a-z-]+", helps[command])
                for option in re.findall(r"--[a-z-]+", rest):
                    self.assertIn(option, known, f"{page.name}: {command}")
        self.assertIn("mill", helps)


if __name__ == "__main__":
    unittest.main()
