package org.luxrig.scheme.csnet;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.luxrig.code.Beliefs;
import org.luxrig.code.line.Line;
import org.luxrig.code.line.VariableLengthLine;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.scheme.ChipOdds;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Transfer;
import org.luxrig.signal.Fir;

/**
 * A constrained sequence (line) code with a trained decoder. As in the paper, the network sees each
 * chip's likelihood ratio. Those come from the link's own model, so it needs no adapter in a new
 * room.
 *
 * @param network gives the decoder; a loaded one is read, and ND4J started, only if it is used
 */
record CsNet(CsNetSpec size, Line line, Fir trainedResponse, Supplier<Network> network)
    implements LearnedScheme {
  private static final String NET = "net";
  private static final String HARD = "hard";
  private static final String GREEDY = "greedy";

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
    return line.chips();
  }

  @Override
  public boolean hasMemory() {
    return line.hasMemory();
  }

  @Override
  public float[] encode(byte[] bits) {
    int frameBits = bitsPerFrame();
    float[] chips = new float[bits.length / frameBits * line.chips()];
    for (int frame = 0, state = 0; frame < bits.length / frameBits; frame++) {
      byte[] own = Arrays.copyOfRange(bits, frame * frameBits, (frame + 1) * frameBits);
      state = line.encode(own, state, chips, frame * line.chips());
    }
    return chips;
  }

  @Override
  public int guardChips(int channelMemory) {
    return size.backToBack() ? 0 : channelMemory;
  }

  @Override
  public List<String> receivers() {
    return receivers(line);
  }

  static List<String> receivers(Line line) {
    return line instanceof VariableLengthLine
        ? List.of(NET, "trellis", HARD, GREEDY)
        : List.of(NET, "ml", HARD);
  }

  @Override
  public Receiver receiver(String name, LinkModel link) {
    return Detectors.forAnyFrames(link, known -> build(name, known));
  }

  private Receiver build(String name, LinkModel link) {
    if (name.equals(HARD) || name.equals(GREEDY)) {
      ChipOdds chips = new ChipOdds(link, ChipStatistics.of(this));
      return name.equals(GREEDY) && line instanceof VariableLengthLine words
          ? frames -> decodeEach(chips.levels(frames), levels -> words.bitByBit(levels, false))
          : frames ->
              decodeEach(
                  chips.levels(frames), levels -> line.decodeSliced(levels).bits(bitsPerFrame()));
    }
    ChipInputs inputs = ChipInputs.on(link, this);
    if (name.equals(NET)) {
      Classifier classifier = Classifier.of(network.get());
      return frames -> decide(classifier, inputs.scaled(frames));
    }
    return frames -> exactDecode(inputs.odds().apply(frames));
  }

  byte[] decide(Classifier classifier, float[][] inputs) {
    int frameBits = bitsPerFrame();
    ByteBuffer bits = ByteBuffer.allocate(inputs.length * frameBits);
    classifier.run(
        inputs,
        (frame, outputs) ->
            bits.put(
                line instanceof VariableLengthLine words
                    ? words.readAt(outputs, inputs[frame])
                    : Beliefs.ofOdds(outputs).bits(frameBits)));
    return bits.array();
  }

  /** The maximum-likelihood bits for these ratios, which no network can beat on a flat channel. */
  byte[] exactDecode(float[][] odds) {
    return decodeEach(odds, frame -> line.decode(frame).bits(bitsPerFrame()));
  }

  private byte[] decodeEach(float[][] frames, Function<float[], byte[]> decoder) {
    return Vectors.joinBits(frames.length, bitsPerFrame(), i -> decoder.apply(frames[i]));
  }

  CsNet with(Network trained, Fir response) {
    return new CsNet(size, line, response, () -> trained);
  }

  @Override
  public Trained retrained(Transfer transfer) {
    return CsNetTraining.transfer(this, transfer);
  }

  @Override
  public Map<String, byte[]> parts() {
    return network.get().parts();
  }
}
