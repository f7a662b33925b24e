package org.luxrig.rig.board;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.RigException;
import org.luxrig.rig.BrokenBurstException;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Playback;
import org.luxrig.rig.RigFile;

class BoardRigTest {
  /** An Uno's numbers: 16 MHz, 8 and 10 bits, and 1 kB of buffers. */
  private static final BoardInfo SMALL =
      new BoardInfo("uno", "D9", "A0", 16_000_000, 512, 65_536, 512, 4, 8, 10, 256, 384, 64, 500);

  /** An ADC wired straight to the LED's pin. */
  private static final FrontEnd WIRE =
      (start, rate, idle) ->
          new FrontEnd.Run() {
            private int taken;
            private double level = idle;

            @Override
            public int levelsNeeded() {
              return taken / start.hold() + 1;
            }

            @Override
            public void play(double next) {
              level = next;
            }

            @Override
            public double sample() {
              taken++;
              return level;
            }
          };

  @TempDir Path folder;
  private final AtomicLong clock = new AtomicLong();
  private final List<String> warnings = new ArrayList<>();

  /** A line that loses and damages bytes, both ways. */
  private final class Line implements Transport {
    private final ByteArrayOutputStream toHost = new ByteArrayOutputStream();
    private final Random random = new Random(1);
    private SoftBoard board = new SoftBoard(SMALL, WIRE, clock::get, toHost::writeBytes);
    private double errorRate;
    private UnaryOperator<Packet> rewrite;

    private byte[] damaged(byte[] bytes) {
      ByteArrayOutputStream kept = new ByteArrayOutputStream();
      for (byte value : bytes) {
        if (random.nextDouble() >= errorRate) {
          kept.write(random.nextDouble() < errorRate ? random.nextInt() : value);
        }
      }
      return kept.toByteArray();
    }

    @Override
    public synchronized void write(byte[] bytes) {
      byte[] arriving = damaged(bytes);
      board.receive(arriving, arriving.length);
    }

    @Override
    public synchronized int read(byte[] buffer) {
      byte[] sent = toHost.toByteArray();
      toHost.reset();
      if (rewrite != null) {
        new PacketCodec()
            .decode(
                sent,
                sent.length,
                packet -> toHost.writeBytes(PacketCodec.encode(rewrite.apply(packet))));
        sent = toHost.toByteArray();
        toHost.reset();
      }
      byte[] arriving = damaged(sent);
      System.arraycopy(arriving, 0, buffer, 0, arriving.length);
      return arriving.length;
    }

    @Override
    public void close() {}
  }

  private final Line line = new Line();

  private BoardRig connect(String settings) {
    return BoardRig.connect(
        "COM9",
        line,
        RigFile.load(Bed.rig(folder, settings + "; version = 1")),
        Bed.job(1, warnings).progress(),
        Duration.ofMillis(600));
  }

  private static Playback ramp(int chips) {
    float[] levels = new float[chips];
    for (int i = 0; i < chips; i++) {
      levels[i] = i * 37 % 256 / 255f;
    }
    return new Playback(1, levels, 0.4, chips + 5);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e-4, 1e-3})
  void streamsABurstFarLongerThanTheBoardsMemoryOverABadLine(double errorRate) {
    line.errorRate = errorRate;
    Playback playback = ramp(6000);
    try (BoardRig rig = connect("")) {
      Capture capture = rig.play(playback);

      assertThat(capture.samples()).hasSize(4 * 6005);
      for (int n = 0; n < capture.samples().length; n++) {
        assertThat(capture.samples()[n])
            .isCloseTo(n < 4 * 6000 ? playback.levels()[n / 4] : 0.4f, within(0.51f / 1023));
      }
    }
  }

  @Test
  void holdsTheIdleLevelBetweenBurstsAndGoesDarkOnClose() {
    BoardRig rig = connect("");
    rig.play(ramp(10));
    assertThat(line.board.isLit()).isTrue();

    rig.close();

    assertThat(line.board.isLit()).isFalse();
  }

  @Test
  void theWatchdogTurnsTheLedOffWhenTheHostFallsSilent() {
    BoardSession session = new BoardSession("COM9", line, Duration.ofSeconds(1));
    assertThat(session.handshake().board()).isEqualTo(SMALL);
    session.call(Packet.LIGHT, new byte[] {100, 0});

    clock.set(500);
    line.write(new byte[0]);
    assertThat(line.board.isLit()).isTrue();
    clock.set(501);
    line.write(new byte[] {1, 2, 3, 0});

    assertThat(line.board.isLit()).isFalse();
    session.call(Packet.PING, new byte[0]);
    assertThat(session.status().state()).isEqualTo(Status.State.WATCHDOG);
  }

  @Test
  void refusesLevelsBeyondItsCredit() {
    BoardSession session = new BoardSession("COM9", line, Duration.ofSeconds(1));
    session.handshake();
    session.call(Packet.START, new Start(1, 512, 4, 0, 5000, 20_000).encode());

    assertThatThrownBy(
            () -> IntStream.range(0, 10).forEach(i -> session.call(Packet.LEVELS, new byte[64])))
        .hasMessageContaining("refused");
  }

  @Test
  void anOverrunIsReportedWithItsRemedy() {
    try (BoardRig rig = connect("")) {
      byte[] overrun = new Status(Status.State.OVERRUN, Status.Refusal.NONE, 0).encode();
      line.rewrite =
          packet ->
              packet.type() == Packet.STATUS
                  ? new Packet(Packet.STATUS, packet.sequence(), overrun)
                  : packet;

      assertThatThrownBy(() -> rig.play(ramp(100)))
          .isInstanceOf(BrokenBurstException.class)
          .hasMessageContaining("lower the symbol rate");
    }
  }

  @Test
  void saysWhenTheBoardRestartsOrStopsAnswering() {
    try (BoardRig rig = connect("")) {
      line.board = new SoftBoard(SMALL, WIRE, clock::get, line.toHost::writeBytes);
      assertThatThrownBy(() -> rig.play(ramp(10)))
          .isInstanceOf(RigException.class)
          .hasMessageStartingWith("COM9: the board has restarted");
      line.errorRate = 1;
      assertThatThrownBy(() -> rig.play(ramp(10)))
          .hasMessageStartingWith("COM9: the board has stopped answering");
    }
  }

  @Test
  void namesBothVersionsWhenTheyDiffer() {
    line.rewrite = packet -> new Packet(packet.type(), 0, new byte[] {2});

    assertThatThrownBy(() -> connect(""))
        .hasMessageContaining("version 2 of the protocol and this luxrig speaks 1");
  }

  @Test
  void neverRunsAtAnotherRateSilently() {
    assertThatThrownBy(() -> connect("symbol-rate = '50 kHz'"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(
            ".toml:1: symbol-rate 50 kHz at 4 samples a chip needs 200 kHz, which is above this"
                + " board's 31.25 kHz");
    try (BoardRig rig = connect("symbol-rate = 3902; samples-per-chip = 8")) {
      assertThat(rig.clocking().sampleRateHz()).isEqualTo(16e6 / 513);
    }
    line.board =
        new SoftBoard(
            new BoardInfo("coarse", "", "", 100_000, 4, 99, 4, 4, 8, 10, 256, 384, 64, 500),
            WIRE,
            clock::get,
            line.toHost::writeBytes);
    line.toHost.reset();
    connect("symbol-rate = 4500").close();
    assertThat(warnings)
        .containsExactly(
            "the board's timer cannot make a symbol rate of 4.5 kHz, so it runs at 4.167 kHz");
  }
}
