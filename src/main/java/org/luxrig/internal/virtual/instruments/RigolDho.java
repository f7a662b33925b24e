package org.luxrig.internal.virtual.instruments;

import org.luxrig.internal.virtual.SampleTimes;

/** A Rigol DHO804 oscilloscope. */
final class RigolDho extends RigolScope {
  private static final int[] DEPTHS = {1000, 10_000, 100_000, 1_000_000, 10_000_000, 25_000_000};
  private static final int AUTOMATIC_DEPTH = 10_000;

  private boolean busy;

  RigolDho(Wiring wiring) {
    super(
        "RIGOL TECHNOLOGIES,DHO804,DHO8A000000001,00.01.02",
        wiring,
        new ScopeChannel.Ranges(
            new Vertical.Converter(7500 / 16.0, -2048, 2047, true),
            5e-4,
            10,
            RigolDho::offsetLimit,
            10),
        1000);
    commands.query("ACQuire:MDEPth", () -> (double) timebase().count());
    commands.query(
        "*OPC",
        () -> {
          boolean done = !busy;
          busy = false;
          return Replies.bit(done);
        });
  }

  private static double offsetLimit(double scale) {
    return scale <= 0.065 ? 1 : scale <= 0.26 ? 8 : scale <= 2.65 ? 20 : 100;
  }

  @Override
  void afterSetting(Command command) {
    super.afterSetting(command);
    busy = true;
  }

  @Override
  SampleTimes timebase() {
    int most = DEPTHS[DEPTHS.length - 1 - sharing() / 2];
    return screen(10, Math.min(most, depth == 0 ? AUTOMATIC_DEPTH : depth), 1.25e9 / sharing());
  }

  @Override
  int depthFor(double points) {
    return Steps.atLeast(points, DEPTHS);
  }

  @Override
  double codeScale() {
    return isWord() ? 16 : 1 / 16.0;
  }

  @Override
  int reference() {
    return isWord() ? 32_768 : 128;
  }

  @Override
  int statedPoints(int record, int piece) {
    return piece;
  }
}
