"""The Python package, against a real luxrig process. PythonTest runs this."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np
import pandas

import luxrig

EXAMPLES = Path(__file__).resolve().parents[3] / "examples" / "python"
FLAT = "symbol-rate = 1e6\nsamples-per-chip = 4\nroom.taps = [1.0]\n"


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except FileNotFoundError:
        return False


class PackageTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.random = np.random.default_rng(1)

    def rig(self, text):
        (self.folder / "a rig.toml").write_text(text)
        return self.folder / "a rig.toml"

    def example(self, name, *arguments):
        output = subprocess.run([sys.executable, EXAMPLES / name, *arguments], stdout=subprocess.PIPE, check=True)
        return [float(rate) for rate in re.findall(r": (\S+)$", output.stdout.decode(), re.MULTILINE)]

    def test_a_refused_call_leaves_the_rig_working_and_a_dead_process_is_named(self):
        with luxrig.open_rig(self.rig(FLAT + "noise.snr-db = 50"), progress=False) as rig:
            for levels, said in [([0, np.nan], r"levels\[1\] is NaN"), ([0, 1, 1.5], r"levels\[2\] is 1.5"),
                                 (np.zeros((2, 3)), r"shape \(2, 3\)"), ([], "shape"), ([1j], "real")]:
                self.assertRaisesRegex(luxrig.InputError, said, rig.transmit, levels)
            self.assertRaisesRegex(luxrig.InputError, "samplesPerSymbol", rig.transmit, [0.5], 0)
            for levels in (self.random.random(3000), np.zeros(50), np.array([1.0])):
                np.testing.assert_allclose(rig.transmit(levels), levels, atol=0.04)
            self.assertEqual(rig.transmit([0, 1, 0], samples_per_symbol=4).shape, (12,))

            os.kill(rig.pid, signal.SIGKILL)
            self.assertRaisesRegex(luxrig.RigError, "has ended", rig.transmit, [0.5])

    @unittest.skipUnless(Path("/proc/self").exists(), "needs /proc")
    def test_luxrig_ends_when_python_is_killed_during_a_long_waveform(self):
        program = ("import luxrig, numpy\n"
                   "rig = luxrig.open_rig('virtual', progress=False)\n"
                   "print(rig.pid, flush=True)\n"
                   "while True: rig.transmit(numpy.full(20_000_000, 0.5))")
        with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as python:
            pid = int(python.stdout.readline())
            time.sleep(2)
            python.kill()
        deadline = time.monotonic() + 60
        while is_running(pid) and time.monotonic() < deadline:
            time.sleep(0.1)
        self.assertFalse(is_running(pid))

    def test_a_command_gives_plain_data_or_its_own_message(self):
        result = luxrig.simulate("ook", channel="awgn", ebn0=np.array([-2, 4]), min_errors=2000, progress=False)
        # On-off keying has a bit error rate of Q(sqrt(Eb/N0)).
        np.testing.assert_allclose(pandas.json_normalize(result["points"])["ber"], [0.2135, 0.0565], rtol=0.1)
        self.assertRaisesRegex(luxrig.InputError, "--channel", luxrig.simulate, "ook", chanel="awgn")
        self.assertRaisesRegex(luxrig.InputError, "no such rig file", luxrig.open_rig, "nowhere")

    def test_the_gradient_is_that_of_finite_differences(self):
        luxrig.calibrate(rig="virtual-harsh", out=self.folder / "link.json", progress=False)
        # These lie between the knots of the LED's curve, at which it has no slope of its own.
        levels = (self.random.integers(24, 216, 40) + 0.5) / 240
        weights = self.random.normal(size=40)
        with luxrig.open_model(self.folder / "link.json") as model:
            step = 1e-3
            slopes = [weights @ (model(levels + one) - model(levels - one)) / (2 * step) for one in step * np.eye(40)]
            np.testing.assert_allclose(model.gradient(levels, weights), slopes, atol=0.02 * np.std(slopes))

    def test_the_numpy_modem_has_the_error_rate_of_the_formula(self):
        [rate] = self.example("numpy_modem.py", self.rig(FLAT + "noise.snr-db = 23"))
        # Three quarters of Q(x), where x is a sixth of the swing over the noise: 2.354.
        self.assertAlmostEqual(rate / 6.96e-3, 1, delta=0.2)

    def test_the_autoencoder_does_over_the_rig_as_it_did_on_the_model(self):
        modelled, measured = self.example("torch_autoencoder.py")
        self.assertLess(measured, 0.1)
        self.assertTrue(modelled / 2 < measured < 2 * modelled, (modelled, measured))


if __name__ == "__main__":
    unittest.main()
