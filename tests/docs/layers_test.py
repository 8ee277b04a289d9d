"""The code keeps to the table of layers in docs/architecture.md."""

import re
import unittest

from pages import PROJECT, section

TABLE = section(PROJECT / "docs/architecture.md", "Layers")
LAYERS = {name: int(layer) for layer, name in re.findall(r"^\| (\d+) \| `(.*?)`", TABLE, re.M)}
LIBRARIES = PROJECT / "src/moldwright"


def includes():
    """The folder, the file and the header of each #include."""
    for name in LAYERS:
        folder = LIBRARIES / name if (LIBRARIES / name).is_dir() else PROJECT / name
        for source in folder.rglob("*.[ch]pp"):
            for header in re.findall(r'^#include ["<](.*)[">]', source.read_text(), re.M):
                yield name, source, header


class Layers(unittest.TestCase):
    def test_every_folder_has_a_layer(self):
        self.assertEqual({folder.name for folder in LIBRARIES.iterdir()} - set(LAYERS), set())

    def test_a_folder_includes_only_the_public_headers_of_lower_layers(self):
        crossings = [
            (name, source, header) for name, source, header in includes()
            if header.startswith("moldwright/") and header.split("/")[1] != name
        ]
        self.assertTrue(crossings)
        faults = [
            f"{source}: {header}" for name, source, header in crossings
            if LAYERS[header.split("/")[1]] >= LAYERS[name] or "/detail/" in header
        ]
        self.assertEqual(faults, [])

    def test_an_installed_header_needs_none_that_is_not(self):
        faults = [
            f"{source}: {header}" for name, source, header in includes()
            if source.parent == LIBRARIES / name and source.suffix == ".hpp"
            and "/detail/" in header
        ]
        self.assertEqual(faults, [])

    def test_only_cad_includes_open_cascade(self):
        users = {name for name, _, header in includes() if header.endswith(".hxx")}
        self.assertEqual(users, {"cad"})


if __name__ == "__main__":
    unittest.main()
