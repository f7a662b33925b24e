package org.luxrig.internal.virtual;

import java.util.List;
import java.util.Objects;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Settings;
import org.luxrig.internal.room.MovableRoom;
import org.luxrig.internal.room.Placement;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.board.BoardInfo;
import org.luxrig.rig.board.FrontEnd;
import org.luxrig.rig.board.Start;

/**
 * The simulated LED, room, amplifier and noise of a virtual rig. Receivers never see these values.
 * Light is in units in which the LED at full drive gives 1.
 *
 * @param symbolRateHz the rate at which the rig file describes the link
 * @param thermalDensity the variance of thermal noise averaged over one second
 * @param shotDensity what each unit of light adds to it
 * @param learned what takes the place of the room, the LED and the noise, if anything
 */
public record VirtualFrontEnd(
    BoardInfo board,
    double symbolRateHz,
    LinkChanges changes,
    Led led,
    Ambient ambient,
    Amplifier amplifier,
    double thermalDensity,
    double shotDensity,
    Interference interference,
    long seed,
    @Nullable LearnedRoom learned)
    implements FrontEnd {
  private static final double LARGEST_TIMER_HZ = 4e9;
  private static final int SAMPLES_PER_CHIP = 12;
  private static final int LEVEL_BITS = 12;
  private static final int WATCHDOG_MILLIS = 1500;
  private static final double SETTLED_TIME_CONSTANTS = 9;

  public static VirtualFrontEnd read(RigFile file) {
    Settings settings = file.settings();
    double usualHz = LearnedRoom.symbolRateHz(file).orElse(1e8);
    double symbolRateHz = file.symbolRateHz(usualHz);
    // Taps and noise are stated for one rate, and stay as they are in seconds at any other.
    double statedHz =
        settings.has(RigFile.STATED_RATE)
                && settings.word(RigFile.STATED_RATE).equals(RigFile.USUAL_RATE)
            ? usualHz
            : settings.quantity(RigFile.STATED_RATE, "Hz", symbolRateHz, 1, 2e9);
    boolean placed = Placement.isGiven(settings);
    if (placed && settings.has("motion.path")) {
      throw settings.error(
          "motion.path",
          "cannot stand beside room.x, room.y, room.distance, room.tilt or room.lamps; keep one");
    }
    int samplesPerChip = file.samplesPerChip(SAMPLES_PER_CHIP);
    LinkChanges changes =
        LinkChanges.read(file, Room.read(file, statedHz), statedHz, samplesPerChip);
    Room room = changes.motion().room();
    Objects.requireNonNull(Room.checked(room.echoes(), settings, "symbol-rate", symbolRateHz));
    // Nearer than the file has it, the receiver's gain is turned down, as its user would do.
    Amplifier amplifier =
        Amplifier.read(file, symbolRateHz)
            .withGainTimes(placed ? Math.min(1, 1 / room.brightness()) : 1);

    // The file states noise as calibrate does: for taps of unit energy and on-off keying.
    Calibration measured = room.measured();
    double snrDb =
        settings.number(
            "noise.snr-db",
            measured == null ? 20 : -10 * Math.log10(measured.channel().darkVariance()),
            -60,
            200);
    boolean moved = placed || file.receiverPosition().isPresent() || changes.motion().followsPath();
    if (moved && MovableRoom.of(settings).isDefault()) {
      snrDb = Math.min(200, snrDb + MovableRoom.DEFAULT_ROOM_GAIN_DB);
    }
    double zeta = measured == null ? 0 : measured.measured().noise().zeta().value();
    double norm = placed ? 1 : Math.sqrt(room.echoes().taps(statedHz).energy()) / room.brightness();
    double thermal = norm * norm / Math.pow(10, snrDb / 10) / statedHz;
    double shot =
        thermal * Math.pow(settings.number("noise.zeta", zeta, 0, 100), 2) * Math.sqrt(2) / norm;
    BoardInfo board = board(file, symbolRateHz, amplifier.adcBits());
    double sampleRateHz = symbolRateHz * samplesPerChip;
    return new VirtualFrontEnd(
        board,
        symbolRateHz,
        changes,
        Led.read(
            settings,
            symbolRateHz,
            measured == null ? LedCurve.STRAIGHT : measured.curve().normalised()),
        Ambient.read(settings),
        amplifier,
        thermal,
        shot,
        Interference.read(
            settings,
            Math.abs(amplifier.gain()) * Math.sqrt(thermal * (statedHz * samplesPerChip)),
            sampleRateHz),
        settings.seed("seed", 1),
        measured == null || statedHz != symbolRateHz
            ? null
            : LearnedRoom.of(measured, file, symbolRateHz, snrDb).orElse(null));
  }

  /** What was assumed in reading the room's file. */
  public List<String> warnings() {
    return changes.motion().room().warnings();
  }

  private static BoardInfo board(RigFile file, double symbolRateHz, int adcBits) {
    int hold = file.samplesPerChip(SAMPLES_PER_CHIP);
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
    return begin(
        start,
        sampleRateHz,
        idleLevel,
        BurstSpan.startingAt(0, start.levels(), sampleRateHz / start.hold()));
  }

  /** Starts a burst at any time on the rig's clock, which {@link RoomChange} keeps. */
  Run begin(Start start, double sampleRateHz, double idleLevel, BurstSpan span) {
    SampleClock clock = SampleClock.of(start, sampleRateHz, amplifier.clockOffsetPpm());
    LightPath path = new LightPath(this, start.id(), span, clock, idleLevel);
    Run run = interference.addTo(path, clock, seed, start.id());
    DroppedSamples drops = changes.droppedSamples();
    return drops == null ? run : new SampleDropper(run, path, drops, span);
  }

  /** The seconds that pass on the transmitter's clock during one on the receiver's. */
  public double clockRatio() {
    return 1 / (1 + amplifier.clockOffsetPpm() * 1e-6);
  }

  /** How long after a change of the drive the reading has settled, AC coupling aside. */
  public double responseSeconds() {
    return amplifier.delaySeconds() + settlingSeconds();
  }

  /** The length of the signal chain's memory. */
  double settlingSeconds() {
    // A rate equation is several times slower when dim than its bandwidth says.
    double ledSeconds = (led.rateEquation() == null ? 1 : 4) / (2 * Math.PI * led.bandwidthHz());
    return changes.motion().room().echoes().lengthChips(1)
        + SETTLED_TIME_CONSTANTS * (ledSeconds + amplifier.response().timeConstantSeconds())
        + (learned == null ? 0 : 2 * LearnedChain.latencyChips(learned.link()) / symbolRateHz);
  }

  /** Whether the chain is linear after the LED's curve. */
  boolean isLinear() {
    return led.rateEquation() == null && amplifier.response().isIdeal();
  }

  /**
   * The signal chain for one burst. It is simulated in time steps only if some part needs them,
   * since that is slower.
   */
  SignalChain chain(
      Propagation propagation,
      SampleClock clock,
      double idleLevel,
      double ambientLight,
      UniformRandomProvider random) {
    if (learned != null) {
      return learned.chain(propagation, clock, idleLevel, random);
    }
    NormalizedGaussianSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    return isLinear()
        ? new TabulatedChain(this, propagation, clock, idleLevel, gaussian)
        : new SteppedChain(this, propagation, clock, idleLevel, ambientLight, gaussian);
  }
}
