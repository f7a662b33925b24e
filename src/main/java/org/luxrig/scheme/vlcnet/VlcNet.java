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
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.internal.model.LearnedLinkJson;
import org.luxrig.internal.track.FollowingNetwork;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.MmseAdapter;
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
 * @param trainedLink what the network expects in place of the trained response, if anything
 */
record VlcNet(
    VlcNetSpec size,
    Codebook codebook,
    Fir trainedResponse,
    Span window,
    Supplier<Network> network,
    @Nullable TrainedLink trainedLink)
    implements LearnedScheme, FollowingNetwork {
  private static final String NET = "net";
  private static final String ML = "ml";
  static final List<String> RECEIVERS = List.of(NET, ML);
  private static final String CODEBOOK = "codebook.f32";
  private static final String MANIFEST = "vlcnet.json";
  private static final String FORMAT = "luxrig-vlcnet";

  private static final String LEARNED = "learned";

  VlcNet(
      VlcNetSpec size,
      Codebook codebook,
      Fir trainedResponse,
      Span window,
      Supplier<Network> network) {
    this(size, codebook, trainedResponse, window, network, null);
  }

  static VlcNet load(VlcNetSpec size, Fir trainedResponse, Map<String, byte[]> parts) {
    Settings manifest =
        Settings.json(MANIFEST, parts.getOrDefault(MANIFEST, new byte[0]), FORMAT, 2);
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
    TrainedLink link =
        manifest.has(LEARNED + ".offsets")
            ? new TrainedLink(LearnedLinkJson.parse(manifest))
            : null;
    int inputs = (link == null ? window : link.inputs(window)).length();
    Supplier<Network> network =
        Network.stored(
            () -> Architecture.receiver(inputs, size.messages(), 0), parts, size.toString());
    return new VlcNet(size, new Codebook(words), trainedResponse, window, network, link);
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
            .put("version", trainedLink == null ? 1 : 2)
            .put("windowFrom", window.from())
            .put("windowTo", window.to());
    if (trainedLink != null) {
      manifest.put(LEARNED, LearnedLinkJson.toJson(trainedLink.model()));
    }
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
  public String bestReceiver(LinkModel link) {
    return Detectors.isLearned(link) ? ML : NET;
  }

  @Override
  public Receiver receiver(String name, LinkModel link) {
    if (!name.equals(NET)) {
      return Detectors.forAnyFrames(
          link, known -> Detectors.maximumLikelihood(codebook, size.bits(), known));
    }
    Classifier classifier = Classifier.of(network.get());
    if (trainedLink == null) {
      return reader(classifier, UnaryOperator.identity(), window);
    }
    return Detectors.forAnyFrames(
        link,
        known ->
            reader(classifier, trainedLink.adapter(known, codebook), trainedLink.inputs(window)));
  }

  @Override
  public Receiver solvedFor(LinkModel link) {
    UnaryOperator<Frames> front = MmseAdapter.following(link, trainedResponse, this);
    Network trained = network.get();
    Classifier hidden = Classifier.upTo(trained, trained.layers() - 2);
    Function<float[][], int[]> decide =
        new SimulatedRoom(codebook, ChipStatistics.of(this), link, front, window)
            .outputLayerBehind(hidden)
            .orElseGet(() -> Classifier.of(trained)::classify);
    return frames ->
        Messages.toBits(decide.apply(front.apply(frames).windows(window)), size.bits());
  }

  private Receiver reader(Classifier classifier, UnaryOperator<Frames> adapter, Span inputs) {
    return frames ->
        Messages.toBits(classifier.classify(adapter.apply(frames).windows(inputs)), size.bits());
  }

  @Override
  public Optional<Fir> expectedResponse(String receiver) {
    return receiver.equals(NET) && trainedLink == null
        ? Optional.of(trainedResponse)
        : Optional.empty();
  }

  @Override
  public Trained retrained(Transfer transfer) {
    return ReceiverTransfer.run(this, transfer);
  }
}
