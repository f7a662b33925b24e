package org.luxrig.rig.board;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.rig.Emulator;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.serial.Ports;
import org.luxrig.rig.virtual.BoardServer;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/** What PROTOCOL.md asks of every board, through jSerialComm. */
@ParameterizedClass
@ValueSource(strings = {"virtual", "uno", "pico", "pico-usb"})
@Tag(Bed.LONG)
class ConformanceTest {
  private static AutoCloseable server;
  private static Path link;

  @Parameter String kind;

  private final PacketCodec codec = new PacketCodec();
  private final Deque<Packet> heard = new ArrayDeque<>();
  private Transport port;
  private BoardSession session;
  private BoardInfo info;

  @BeforeParameterizedClassInvocation
  static void start(String kind, @TempDir Path folder) throws Exception {
    Bed.needPseudoTerminals();
    link = folder.resolve(kind);
    String quiet =
        "symbol-rate = 5000; samples-per-chip = 4; room.taps = [1]; noise.snr-db = 30; board.memory"
            + " = 1024";
    server =
        kind.equals("virtual")
            ? BoardServer.start(RigFile.load(Bed.rig(folder, quiet)), link)
            : new Emulator(kind, folder);
  }

  @AfterParameterizedClassInvocation
  static void stop() throws Exception {
    if (server != null) {
      server.close();
    }
    server = null;
  }

  @BeforeEach
  void connect() {
    port = Ports.open(link);
    session = new BoardSession(kind, port, Duration.ofSeconds(10));
    info = session.handshake().board();
  }

  @AfterEach
  void disconnect() {
    session.turnOff();
    port.close();
  }

  private Packet next(Predicate<Packet> wanted) {
    byte[] buffer = new byte[4096];
    for (long began = System.nanoTime(); System.nanoTime() - began < Bed.HANG_SECONDS * 1e9; ) {
      for (Packet packet = heard.poll(); packet != null; packet = heard.poll()) {
        if (wanted.test(packet)) {
          return packet;
        }
      }
      codec.decode(buffer, port.read(buffer), heard::add);
    }
    throw new AssertionError("no answer");
  }

  /** Sends one frame, and returns the acknowledged number and the refusal. */
  private String ask(int type, int sequence, byte[] payload) {
    port.write(PacketCodec.encode(new Packet(type, sequence, payload)));
    Packet reply = next(packet -> packet.type() == Packet.STATUS);
    return reply.sequence() + " " + Status.decode(reply).orElseThrow().refusal();
  }

  private Start burst(int levels, int samples) {
    return new Start(1, info.defaultDivisor(), info.defaultHold(), 0, levels, samples);
  }

  @Test
  void statesWhatItCanDo() {
    assertThat(List.of(info.name(), info.ledPin(), info.adcPin())).noneMatch(String::isBlank);
    assertThat(info.timerHz() / info.defaultDivisor()).isGreaterThanOrEqualTo(20_000);
    assertThat(info.watchdogMillis()).isBetween(500, 1500);
  }

  @Test
  void acceptsEachCommandOnceAndInOrder() {
    byte[] none = new byte[0];

    assertThat(ask(Packet.PING, 1, none)).isEqualTo("1 NONE");
    assertThat(ask(0x7F, 1, none)).as("a repeat is not carried out").isEqualTo("1 NONE");
    assertThat(ask(Packet.PING, 3, none)).isEqualTo("1 OUT_OF_ORDER");
    assertThat(ask(0x7F, 2, none)).isEqualTo("2 UNKNOWN_COMMAND");
    assertThat(ask(Packet.PING, 3, new byte[9])).as("later fields are ignored").isEqualTo("3 NONE");
  }

  @Test
  void refusesWhatIsOutOfRange() {
    assertThat(ask(Packet.START, 1, new Start(1, info.minDivisor() - 1, 4, 0, 1, 4).encode()))
        .isEqualTo("1 BAD_ARGUMENT");
    assertThat(ask(Packet.START, 2, new Start(1, info.minDivisor(), 0, 0, 1, 4).encode()))
        .isEqualTo("2 BAD_ARGUMENT");
    assertThat(ask(Packet.START, 3, new byte[5])).isEqualTo("3 BAD_ARGUMENT");
    assertThat(ask(Packet.START, 4, burst(3, 12).encode())).isEqualTo("4 NONE");
    assertThat(ask(Packet.LEVELS, 5, new byte[8]))
        .as("more levels than the burst has")
        .isEqualTo("5 BAD_ARGUMENT");
  }

  @Test
  void ignoresRubbishAndDamagedFrames() {
    byte[] rubbish = new byte[200];
    new Random(1).nextBytes(rubbish);
    byte[] damaged = PacketCodec.encode(new Packet(0x7F, 1, new byte[] {1, 2, 3}));
    damaged[3] ^= 0x10;
    port.write(rubbish);
    port.write(new byte[1]);
    port.write(damaged);

    assertThat(ask(Packet.LIGHT, 1, new byte[2])).isEqualTo("1 NONE");
  }

  @Test
  void sendsNoMoreThanTheHostAllowsAndRewinds() {
    IntFunction<byte[]> take =
        have -> Packet.buffer(9).putInt(have).putInt(20).put((byte) 1).array();
    ask(Packet.START, 1, burst(0, 100).encode());
    port.write(PacketCodec.encode(new Packet(Packet.TAKE, 2, take.apply(0))));
    Packet first = next(packet -> packet.type() == Packet.SAMPLES);
    port.write(PacketCodec.encode(new Packet(Packet.TAKE, 3, take.apply(10))));
    Packet again = next(packet -> packet.type() == Packet.SAMPLES);

    assertThat(first.payload()).hasSize(4 + 2 * 20);
    assertThat(again.fields().getInt()).isEqualTo(10);
    assertThat(Arrays.copyOfRange(again.payload(), 4, 24))
        .isEqualTo(Arrays.copyOfRange(first.payload(), 24, 44));
  }

  @Test
  void playsEachLevelInStepWithItsSamplesAcrossItsRings() {
    int blocks = Math.max(3 * info.levelCapacity() / 2, 2000) / 16;
    int[] bits = new Random(2).ints(blocks, 0, 2).toArray();
    int[] levels =
        IntStream.range(0, 16 * blocks).map(chip -> bits[chip / 16] * info.topLevel()).toArray();
    int perBlock = 16 * info.defaultHold();

    float[] samples =
        new BurstStreamer(session, info, burst(levels.length, blocks * perBlock), levels, () -> {})
            .run()
            .samples();

    double middle = Signals.mean(samples);
    int[] seen =
        IntStream.range(0, blocks)
            .map(
                i ->
                    Signals.mean(samples, new Span(i * perBlock + 4, i * perBlock + 16)) > middle
                        ? 1
                        : 0)
            .toArray();
    assertThat(seen).isEqualTo(bits);
  }

  @Test
  void itsWatchdogEndsTheLight() {
    ask(Packet.LIGHT, 1, new byte[] {100, 0});

    Packet unasked = next(packet -> packet.type() == Packet.STATUS);

    assertThat(Status.decode(unasked).orElseThrow().state()).isEqualTo(Status.State.WATCHDOG);
  }
}
