import pytest

import blockyard


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a table, by default for one row of two slots."""

    def call(content, **flags):
        (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return blockyard.read_instance(tmp_path / "t.csv", **{"rows": 1, "row_capacity": 2} | flags)

    return call
