package org.luxrig.rig.board;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class PacketCodecTest {
  private static List<Packet> decode(byte[]... pieces) {
    List<Packet> packets = new ArrayList<>();
    PacketCodec codec = new PacketCodec();
    for (byte[] piece : pieces) {
      codec.decode(piece, piece.length, packets::add);
    }
    return packets;
  }

  @Test
  void crcHasTheCataloguesCheckValue() {
    assertThat(PacketCodec.crc("123456789".getBytes(StandardCharsets.US_ASCII), 9))
        .isEqualTo(0x29B1);
  }

  /** The examples of PROTOCOL.md, whose checksums came from Python's binascii.crc_hqx. */
  @Test
  void writesTheBytesThatTheSpecificationShows() throws IOException {
    String specification = Files.readString(Path.of("firmware-interface/PROTOCOL.md"));
    for (Packet packet :
        List.of(
            new Packet(Packet.HELLO, 0, new byte[] {1}),
            new Packet(Packet.START, 1, new Start(7, 512, 4, 128, 3, 16).encode()),
            new Packet(
                Packet.STATUS,
                1,
                new Status(Status.State.LOADING, Status.Refusal.NONE, 256).encode()))) {
      assertThat(specification)
          .contains(
              HexFormat.ofDelimiter(" ").withUpperCase().formatHex(PacketCodec.encode(packet)));
    }
  }

  @Test
  void agreesWithTheVectorsThatTheFirmwareIsHeldTo() throws IOException {
    List<String> vectors = Files.readAllLines(Path.of("firmware-interface/tests/vectors.txt"));

    assertThat(vectors.stream().filter(line -> !line.startsWith("#")))
        .isNotEmpty()
        .allSatisfy(
            line -> {
              byte[] frame = HexFormat.of().parseHex(line.split(" ")[0]);
              byte[] wire = HexFormat.of().parseHex(line.split(" ")[1]);
              Packet packet =
                  new Packet(
                      frame[0] & 0xFF, frame[1] & 0xFF, Arrays.copyOfRange(frame, 2, frame.length));
              assertThat(PacketCodec.encode(packet)).isEqualTo(wire);
              assertThat(decode(wire)).singleElement().usingRecursiveComparison().isEqualTo(packet);
            });
  }

  @Property(seed = "1")
  void anyPayloadSurvivesInAnyTwoPieces(
      @ForAll @Size(max = 1024) byte[] payload, @ForAll @IntRange(max = 2000) int cut) {
    byte[] wire = PacketCodec.encode(new Packet(3, 200, payload));
    int at = cut % wire.length;

    assertThat(Arrays.copyOf(wire, wire.length - 1)).doesNotContain(0);
    assertThat(decode(Arrays.copyOf(wire, at), Arrays.copyOfRange(wire, at, wire.length)))
        .singleElement()
        .usingRecursiveComparison()
        .isEqualTo(new Packet(3, 200, payload));
  }

  @Test
  void survivesEveryLengthOfPayloadWithoutZeros() {
    for (int length = 0; length <= Packet.LARGEST_PAYLOAD; length++) {
      byte[] payload = new byte[length];
      Arrays.fill(payload, (byte) 7);
      assertThat(decode(PacketCodec.encode(new Packet(3, 1, payload))).get(0).payload())
          .isEqualTo(payload);
    }
  }

  @Property(seed = "2")
  void isBackInStepAfterAnyRubbish(@ForAll @Size(max = 3000) byte[] rubbish) {
    List<Packet> packets =
        decode(rubbish, new byte[1], PacketCodec.encode(new Packet(6, 9, new byte[0])));

    assertThat(packets.get(packets.size() - 1).sequence()).isEqualTo(9);
  }

  @Property(seed = "3")
  void dropsAFrameWithAFlippedBit(
      @ForAll @Size(max = 64) byte[] payload, @ForAll @IntRange(max = 10_000) int bit) {
    byte[] wire = PacketCodec.encode(new Packet(3, 1, payload));
    wire[bit / 8 % (wire.length - 1)] ^= (byte) (1 << bit % 8);

    assertThat(decode(wire)).isEmpty();
  }
}
