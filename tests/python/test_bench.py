import json
import subprocess


def test_json_holds_the_machine_and_every_measurement(program):
    words = [program, "bench", "--json", "--device", "cpu", "--threads", "1", "--seconds", "0.4"]
    report = json.loads(subprocess.run(words, capture_output=True, text=True, check=True).stdout)
    assert [run["vectors"] for run in report["runs"]] == [0, 1, 0, 1]
    speeds = report["bumpy_crossings_per_second"]
    assert set(speeds) == {"estimated", "one_orbit", "single_precision", "scan", "scan_of_own_constants"}
    assert min(speeds.values()) > 0
    assert report["machine"]["cpu"] == report["detail"]
    assert report["commit"] in subprocess.run([program, "--version"], capture_output=True, text=True).stdout
