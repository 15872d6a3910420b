"""The folder that importers and `export yaml` write."""

from datetime import date

import pandas as pd
from hypothesis import example, given
from hypothesis import strategies as st

from compliance.formats.yaml.reader import read_yaml
from compliance.formats.yaml.writer import folder_files


def test_the_document_is_tidy_and_the_tables_are_plain():
    document = {
        "format": 1,
        "agent": {"name": "Río Claro S.A.", "code": "010"},
        "declared_on": date(2025, 12, 10),
        "pumps": [{"id": "no", "nameplate_flows_m3s": (0.6, 2.0)}, {"id": "b", "sddp": {"loss": 1e-5}}],
    }
    flows = pd.DataFrame({"month": pd.to_datetime(["2020-01-01", "2020-02-01"]), "flow_m3s": [1.25, 3.0]})
    files = folder_files(document, {"flows.csv": flows}, "Fictional.\nformat: 2")
    assert files["flows.csv"] == b"month,flow_m3s\n2020-01,1.25\n2020-02,3\n"
    assert files["submission.yaml"].decode().splitlines() == [
        "# Fictional.",
        "# format: 2",
        "format: 1",
        "agent:",
        "  name: Río Claro S.A.",
        '  code: "010"',
        "declared_on: 2025-12-10",
        "",
        "pumps:",
        '  - id: "no"',
        "    nameplate_flows_m3s: [0.6, 2]",
        "",
        "  - id: b",
        "    sddp:",
        "      loss: 0.00001",
    ]


KEYS = st.text(max_size=8).filter(lambda key: key != "<<")
DATA = st.recursive(
    st.none() | st.text(), lambda inner: st.lists(inner) | st.dictionaries(KEYS, inner), max_leaves=12
)


@given(DATA, st.text())
@example(["null", "Null", "NULL", "~", "true", "False", "1e5", "010", "a: b", "a #b", " a", "a "], "")
def test_any_text_reads_back(data, header):
    content = folder_files({"data": data}, {}, header)["submission.yaml"]
    assert read_yaml(content, "submission.yaml") == ({"data": data}, [])
