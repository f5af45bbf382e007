from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]

CHECKS = """
assert abs(locked.sum() - found["width_pendulum"][0] / np.diff(curve["rho"])[0]) < 1.5
assert np.all(np.diff(np.flatnonzero(locked)) == 1)
assert len(longer["rho"]) == unstable.sum() > 0
kamscan._watcher.PATIENCE = 0
kamscan.scan("kerr", a=0.9, E=0.95, Lz=3, r=8, crossings=8000, device="cpu");
"""


def test_the_tutorial_runs_with_progress_and_one_picture_for_each_plot(
    package, program, tmp_path, monkeypatch
):
    notebook = nbformat.read(ROOT / "examples/tutorial.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in code), "store the notebook without its outputs"
    notebook.cells.append(nbformat.v4.new_code_cell(CHECKS))

    monkeypatch.setenv("PYTHONPATH", str(Path(package.__file__).parents[1]))
    monkeypatch.setenv("KAMSCAN_CACHE", str(program.parents[1] / "kernel_cache"))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    shown = []

    class Client(NotebookClient):
        def process_message(self, msg, cell, cell_index):
            if cell is notebook.cells[-1] and msg["msg_type"].endswith("display_data"):
                shown.append(msg["content"]["data"]["text/html"])
            return super().process_message(msg, cell, cell_index)

    Client(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in code:
        pictures = sum("image/png" in output.get("data", {}) for output in cell.outputs)
        assert pictures == cell.source.count(".plot("), cell.source
        assert not [output.text for output in cell.outputs if output.get("name") == "stderr"]
    assert shown[0].startswith("<progress")
    assert shown[-1] == ""
