package org.luxrig.scheme.vlcnet;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.MaximumLikelihood;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Transfer;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Span;

/**
 * A trained VLCnet. Its transmitter is only a table, so it is kept as one.
 *
 * @param window the samples that the network sees, counted from the start of a frame
 * @param network gives the receiver; a loaded one is read, and ND4J started, only if it is used
 */
record VlcNet(
    VlcNetSpec size, Codebook codebook, Fir trainedResponse, Span window, Supplier<Network> network)
    implements LearnedScheme {
  private static final String NET = "net";
  static final List<String> RECEIVERS = List.of(NET, "ml");
  private static final String CODEBOOK = "codebook.f32";
  private static final String MANIFEST = "vlcnet.json";
  private static final String FORMAT = "luxrig-vlcnet";

  static VlcNet load(VlcNetSpec size, Fir trainedResponse, Map<String, byte[]> parts) {
    Settings manifest =
        Settings.json(MANIFEST, parts.getOrDefault(MANIFEST, new byte[0]), FORMAT, 1);
    Span window =
        new Span(
            manifest.integer("windowFrom", 0, -1024, 0),
            manifest.integer("windowTo", size.chips(), size.chips(), 1024));
    FloatBuffer stored =
        ByteBuffer.wrap(parts.getOrDefault(CODEBOOK, new byte[0]))
            .order(ByteOrder.LITTLE_ENDIAN)
            .asFloatBuffer();
    if (stored.remaining() != size.messages() * size.chips()) {
      throw new IllegalArgumentException("its codebook is not of the size that " + size + " has");
    }
    float[][] words = new float[size.messages()][size.chips()];
    for (float[] word : words) {
      stored.get(word);
      if (!size.frau().admits(word)) {
        throw new IllegalArgumentException("a codeword breaks the limits of " + size);
      }
    }
    Supplier<Network> network =
        Network.stored(
            () -> Architecture.receiver(window.length(), size.messages(), 0),
            parts,
            size.toString());
    return new VlcNet(size, new Codebook(words), trainedResponse, window, network);
  }

  @Override
  public Map<String, byte[]> parts() {
    ByteBuffer words =
        ByteBuffer.allocate(Float.BYTES * size.messages() * size.chips())
            .order(ByteOrder.LITTLE_ENDIAN);
    Arrays.stream(codebook.words()).forEach(words.asFloatBuffer()::put);
    Json manifest =
        new Json()
            .put("format", FORMAT)
            .put("version", 1)
            .put("windowFrom", window.from())
            .put("windowTo", window.to());
    Map<String, byte[]> parts = new HashMap<>(network.get().parts());
    parts.put(CODEBOOK, words.array());
    parts.put(MANIFEST, (manifest + "\n").getBytes(StandardCharsets.UTF_8));
    return parts;
  }

  @Override
  public String spec() {
    return size.toString();
  }

  @Override
  public int bitsPerFrame() {
    return size.bits();
  }

  @Override
  public int chipsPerFrame() {
    return size.chips();
  }

  @Override
  public float[] encode(byte[] bits) {
    return codebook.encode(Messages.of(bits, size.bits()));
  }

  @Override
  public int guardChips(int channelMemory) {
    return size.backToBack() ? 0 : Math.max(channelMemory, window.length() - size.chips());
  }

  @Override
  public List<String> receivers() {
    return RECEIVERS;
  }

  @Override
  public Receiver receiver(String name, LinkModel link) {
    if (!name.equals(NET)) {
      return MaximumLikelihood.of(codebook, size.bits(), link);
    }
    Classifier classifier = Classifier.of(network.get());
    return frames -> Messages.toBits(classifier.classify(frames.windows(window)), size.bits());
  }

  @Override
  public Optional<Fir> expectedResponse(String receiver) {
    return receiver.equals(NET) ? Optional.of(trainedResponse) : Optional.empty();
  }

  @Override
  public Trained retrained(Transfer transfer) {
    return ReceiverTransfer.run(this, transfer);
  }
}
