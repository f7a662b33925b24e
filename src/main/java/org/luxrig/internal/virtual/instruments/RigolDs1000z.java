package org.luxrig.internal.virtual.instruments;

import org.luxrig.internal.virtual.SampleTimes;

/** A Rigol DS1104Z oscilloscope. */
final class RigolDs1000z extends RigolScope {
  private static final int[] DEPTHS = {12_000, 120_000, 1_200_000, 12_000_000, 24_000_000};
  private static final int AUTOMATIC_DEPTH = 12_000_000;

  RigolDs1000z(Wiring wiring) {
    super(
        "RIGOL TECHNOLOGIES,DS1104Z,DS1ZA000000001,00.04.04.SP4",
        wiring,
        new ScopeChannel.Ranges(
            new Vertical.Converter(25, -127, 128, true),
            1e-3,
            10,
            scale -> scale < 0.5 ? 2 : 100,
            10),
        1200);
    commands.query(
        "ACQuire:MDEPth", () -> depth == 0 ? "AUTO" : Integer.toString(depth / sharing()));
  }

  @Override
  SampleTimes timebase() {
    return screen(12, (depth == 0 ? AUTOMATIC_DEPTH : depth) / sharing(), 1e9 / sharing());
  }

  @Override
  int depthFor(double points) {
    return Steps.atLeast(points * sharing(), DEPTHS);
  }

  @Override
  double codeScale() {
    return 1;
  }

  @Override
  int reference() {
    return 127;
  }

  @Override
  int statedPoints(int record, int piece) {
    return record;
  }
}
