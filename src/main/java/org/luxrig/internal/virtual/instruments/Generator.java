package org.luxrig.internal.virtual.instruments;

import java.util.Optional;

/** What all generators share: an output that plays a waveform in a loop or in bursts. */
abstract class Generator extends Dialect {
  static final double LEAST_RATE_HZ = 1e-6;
  static final int MOST_CYCLES = 1_000_000;

  final Wiring wiring;
  final OutputStage stage;
  boolean outputOn;
  boolean burstOn;
  int cycles = 1;

  /** The short name of a built-in function, or any other for the arbitrary waveform. */
  String function = "SIN";

  double frequencyHz = 1000;

  Generator(String identity, Syntax syntax, Wiring wiring, OutputStage stage) {
    super(identity, syntax);
    this.wiring = wiring;
    this.stage = stage;
    wiring.hold(GeneratorSignal.OFF);
  }

  /** The arbitrary waveform that is selected. */
  abstract Waveform arbitrary();

  /** How often the arbitrary waveform repeats. */
  double arbitraryFrequencyHz() {
    return frequencyHz;
  }

  /** The converter's highest rate. */
  abstract double clockHz();

  /** Whether the output rests until a trigger comes. Bursts on a timer are taken as a loop. */
  abstract boolean awaitsTrigger();

  /** The level between bursts, across a high impedance. */
  double idleVolts() {
    return stage.levels().volts(waveform().at(0));
  }

  private Optional<Waveform> builtIn() {
    return switch (function) {
      case "SIN", "SINE" -> Optional.of(Waveform.SINE);
      case "SQU", "SQUARE" -> Optional.of(Waveform.SQUARE);
      case "RAMP" -> Optional.of(Waveform.RAMP);
      case "DC" -> Optional.of(Waveform.ZERO);
      default -> Optional.empty();
    };
  }

  final Waveform waveform() {
    return builtIn().orElseGet(this::arbitrary);
  }

  private GeneratorSignal signal(double count, double beforeVolts) {
    return new GeneratorSignal(
        true,
        waveform(),
        stage.levels(),
        builtIn().isPresent() ? frequencyHz : arbitraryFrequencyHz(),
        clockHz(),
        function.equals("DC") ? 0 : count,
        beforeVolts,
        idleVolts());
  }

  /** Plays a burst that rises from a level, if the output is on. */
  final void playBurst(double count, double beforeVolts) {
    if (outputOn) {
      wiring.play(signal(count, beforeVolts));
    }
  }

  final void trigger() {
    if (!awaitsTrigger()) {
      throw ScpiException.triggerIgnored();
    }
    playBurst(cycles, idleVolts());
  }

  @Override
  void afterSetting(Command command) {
    wiring.hold(
        outputOn
            ? signal(awaitsTrigger() ? 0 : Double.POSITIVE_INFINITY, idleVolts())
            : GeneratorSignal.OFF);
  }

  /** Refuses an upload whose length the memory cannot take. */
  final void checkLength(int points, int least, int most) {
    if (points < 2) {
      wiring.log.addEmptyUpload();
    }
    if (points < least) {
      throw ScpiException.outOfRange();
    }
    if (points > most) {
      throw ScpiException.tooMuchData();
    }
  }
}
