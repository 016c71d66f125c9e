import json
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("data/*/names.json"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder with a release's files."""
    return request.param


@pytest.fixture
def names(release):
    """A release's public names."""
    return json.loads((release / "names.json").read_text(encoding="utf-8"))
