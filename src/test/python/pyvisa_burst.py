"""Plays a pulse and records it, with pyvisa-py's transports and its reader and writer of blocks.

Usage: pyvisa_burst.py GENERATOR ADDRESS SCOPE ADDRESS. Prints the volts before, in and after the pulse.
"""
import sys

import pyvisa

# At 1 MSa/s, the pulse lasts from 1 ms to 2 ms.
PULSE = [0] * 1000 + [1] * 1000 + [0] * 1000
SECONDS = (0.98e-3, 1.02e-3, 2.02e-3)


def send(instrument, *messages):
    for message in messages:
        instrument.write(message)


def settle(instrument):
    while instrument.query('*OPC?').strip() != '1':
        pass


def load(model, generator):
    def upload(header, low, high, big_endian):
        codes = [high if point else low for point in PULSE]
        generator.write_binary_values(header, codes, datatype='h', is_big_endian=big_endian)
        settle(generator)

    if model == 'keysight-33500':
        upload('DATA:ARB:DAC pulse,', -32767, 32767, True)
        send(generator, 'OUTP:LOAD INF', 'FUNC:ARB pulse', 'FUNC ARB', 'FUNC:ARB:SRAT 1e6', 'TRIG:SOUR BUS')
    elif model == 'rigol-dg1000z':
        upload(':DATA:DAC16 VOLATILE,END,', 0, 16383, False)
        send(generator, ':OUTP:IMP INF', ':FUNC:ARB:MODE SRAT', ':FUNC:ARB:SRAT 1e6', ':BURS:TRIG:SOUR MAN')
    else:
        upload('DATA:DATA EMEM,', 0, 16382, True)
        send(generator, 'OUTP:IMP INF', 'FUNC EMEM', f'FREQ {1e6 / len(PULSE)}', 'TRIG:SOUR EXT')
    send(generator, 'VOLT 0.6', 'VOLT:OFFS 0.5', 'BURS:STAT ON', 'OUTP ON')
    settle(generator)


def arm(model, scope):
    if model == 'tektronix-mso':
        send(scope, 'HEAD 0', 'CH1:SCA 0.1', 'CH1:OFFS 0.3', 'HOR:SCA 1e-3', 'TRIG:A:EDGE:SOU AUX',
             'ACQ:STOPA SEQ', 'ACQ:STATE RUN')
    else:
        offset = -0.3 if model.startswith('rigol') else 0.3
        send(scope, ':CHAN1:PROB 1', ':CHAN1:SCAL 0.1', f':CHAN1:OFFS {offset}', ':TIM:SCAL 1e-3',
             ':TRIG:EDGE:SOUR CHAN2', ':TRIG:EDGE:LEV 1.5', ':SING')
    settle(scope)


def read(model, scope):
    """Returns the volts, the time of the first and the time between them."""
    if model == 'tektronix-mso':
        send(scope, 'DAT:ENC RIB', 'DAT:WID 2')
        yoff, ymult, yzero, trigger, xinc, xzero = (
            float(scope.query(f'WFMO:{name}?')) for name in ('YOFF', 'YMULT', 'YZERO', 'PT_OFF', 'XINCR', 'XZERO'))
        codes = scope.query_binary_values('CURV?', datatype='h', is_big_endian=True)
        return [(code - yoff) * ymult + yzero for code in codes], xzero - trigger * xinc, xinc
    words = model != 'rigol-ds1000z'
    rigol = model.startswith('rigol')
    scope.write(':WAV:FORM ' + ('WORD' if words else 'BYTE'))
    xinc, xorigin, _, yinc, yorigin, yref = scope.query_ascii_values(':WAV:PRE?')[4:]
    codes = scope.query_binary_values(':WAV:DATA?', datatype='H' if words else 'B', is_big_endian=not rigol)
    return [(code - yref) * yinc + (-yorigin * yinc if rigol else yorigin) for code in codes], xorigin, xinc


def main(generator_model, generator_address, scope_model, scope_address):
    manager = pyvisa.ResourceManager('@py')
    options = dict(read_termination='\n', write_termination='\n', timeout=300_000)
    with manager.open_resource(generator_address, **options) as generator, \
            manager.open_resource(scope_address, **options) as scope:
        load(generator_model, generator)
        arm(scope_model, scope)
        generator.write('*TRG')
        settle(generator)
        volts, start, period = read(scope_model, scope)
    print(*(volts[int((seconds - start) / period)] for seconds in SECONDS))


if __name__ == '__main__':
    main(*sys.argv[1:])
