package org.luxrig.rig.virtual;

import org.luxrig.calibration.Calibration;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Settings;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.board.BoardInfo;
import org.luxrig.rig.board.FrontEnd;
import org.luxrig.rig.board.Start;

/**
 * The truth of a virtual rig. Light is counted so that the LED at full drive gives 1.
 *
 * @param thermalDensity the variance of thermal noise averaged over one second
 * @param shotDensity what each unit of light adds to it
 */
record Bench(
    BoardInfo board,
    Room room,
    Led led,
    Ambient ambient,
    Amplifier amplifier,
    double thermalDensity,
    double shotDensity,
    long seed)
    implements FrontEnd {
  private static final double LARGEST_TIMER_HZ = 4e9;
  private static final int LEVEL_BITS = 12;
  private static final int WATCHDOG_MILLIS = 1500;

  static Bench read(RigFile file) {
    Settings settings = file.settings();
    double symbolRateHz = file.symbolRateHz(1e8);
    Room room = Room.read(file, symbolRateHz);
    Amplifier amplifier = Amplifier.read(file, symbolRateHz);

    // The file states noise as calibrate does: for taps of unit energy and on-off keying.
    Calibration measured = room.measured();
    double snrDb = measured == null ? 20 : -10 * Math.log10(measured.channel().darkVariance());
    double zeta = measured == null ? 0 : measured.measured().noise().zeta().value();
    double norm = Math.sqrt(room.echoes().taps(symbolRateHz).energy()) / room.brightness();
    double thermal =
        norm
            * norm
            / Math.pow(10, settings.number("noise.snr-db", snrDb, -60, 200) / 10)
            / symbolRateHz;
    double shot =
        thermal * Math.pow(settings.number("noise.zeta", zeta, 0, 100), 2) * Math.sqrt(2) / norm;
    return new Bench(
        board(file, symbolRateHz, amplifier.adcBits()),
        room,
        Led.read(
            settings,
            symbolRateHz,
            measured == null ? LedCurve.STRAIGHT : measured.curve().normalised()),
        Ambient.read(settings),
        amplifier,
        thermal,
        shot,
        settings.seed("seed", 1));
  }

  private static BoardInfo board(RigFile file, double symbolRateHz, int adcBits) {
    int hold = file.samplesPerChip(12);
    double sampleRateHz = symbolRateHz * hold;
    if (sampleRateHz > LARGEST_TIMER_HZ) {
      throw file.settings()
          .error(
              "symbol-rate",
              "times samples-per-chip is above the virtual board's 4 GHz; lower one of them");
    }
    long divisor = (long) (LARGEST_TIMER_HZ / sampleRateHz);
    int bytes = file.settings().integer("board.memory", 1 << 17, 512, 1 << 24);
    return new BoardInfo(
        "virtual",
        "LED",
        "ADC",
        Math.round(sampleRateHz * divisor),
        divisor,
        0xFFFFFFFFL,
        divisor,
        hold,
        LEVEL_BITS,
        adcBits,
        bytes / 8,
        bytes * 3 / 8,
        Math.max(64, Math.min(1024, bytes / 32)),
        WATCHDOG_MILLIS);
  }

  @Override
  public Run begin(Start start, double sampleRateHz, double idleLevel) {
    return new LightPath(this, start, sampleRateHz, idleLevel);
  }
}
