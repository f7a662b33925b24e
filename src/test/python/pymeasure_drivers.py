"""Plays two levels and records them, with PyMeasure's drivers for the real instruments.

Usage: pymeasure_drivers.py GENERATOR ADDRESS SCOPE ADDRESS. Prints the volts before, in and after a pulse.
"""
import sys

from pymeasure.adapters import VISAAdapter
from pymeasure.instruments.agilent import Agilent33500
from pymeasure.instruments.keysight import KeysightDSOX1102G
from pymeasure.instruments.tektronix import AFG3152C


def connect(driver, address):
    adapter = VISAAdapter(address, visa_library='@py', read_termination='\n', write_termination='\n')
    instrument = driver(adapter)
    adapter.connection.timeout = 300_000
    return instrument


def prepare_keysight(address):
    generator = connect(Agilent33500, address)
    generator.output_load = 'INF'
    generator.data_volatile_clear()
    generator.data_arb('pulse', [-32767] * 10 + [32767] * 10, data_format='DAC')
    generator.arb_file = 'pulse'
    generator.shape = 'ARB'
    generator.arb_srate = 1e4
    generator.amplitude = 0.6
    generator.offset = 0.5
    generator.burst_state = True
    generator.trigger_source = 'BUS'
    generator.output = True
    assert (generator.amplitude, generator.arb_srate, generator.burst_state) == (0.6, 1e4, True)
    return generator, generator.trigger


def prepare_tektronix(address):
    generator = connect(AFG3152C, address)
    # The load setting is 50 ohm, so the LED's driver gets twice these levels.
    generator.ch1.shape = 'square'
    generator.ch1.frequency = 500
    generator.ch1.amp_vpp = 0.3
    generator.ch1.offset = 0.25
    assert (generator.ch1.amp_vpp, generator.ch1.frequency) == (0.3, 500)
    return generator, generator.ch1.enable


def main(model, generator_address, _, scope_address):
    generator, start = (prepare_keysight if model == 'keysight-33500' else prepare_tektronix)(generator_address)
    scope = connect(KeysightDSOX1102G, scope_address)
    scope.ch1.scale = 0.1
    scope.ch1.offset = 0.3
    scope.timebase_scale = 5e-4
    # This driver has no property for the trigger.
    scope.write(':trigger:level 0.35')
    scope.single()
    scope.ask('*OPC?')
    start()
    generator.ask('*OPC?')
    volts, preamble = scope.download_data('channel1', points=1000)
    print(*(volts[int((seconds - preamble['xorigin']) / preamble['xincrement'])] for seconds in (-3e-5, 3e-5, 1.03e-3)))


if __name__ == '__main__':
    main(*sys.argv[1:])
