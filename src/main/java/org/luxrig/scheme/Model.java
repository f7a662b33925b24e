package org.luxrig.scheme;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.signal.Fir;

/**
 * A trained scheme as it is stored, with any adapter in front of its network.
 *
 * @param history the steps that made it, the first first
 */
public record Model(LearnedScheme learned, @Nullable MmseAdapter adapter, List<Origin> history)
    implements Scheme {

  /** One step in the making of a model: a command that repeats it, and the luxrig that ran it. */
  public record Origin(String command, long seed, String luxrigVersion) {}

  /** This model with one more step in its history. */
  public Model after(Origin step) {
    return new Model(learned, adapter, Stream.concat(history.stream(), Stream.of(step)).toList());
  }

  @Override
  public String spec() {
    return learned.spec();
  }

  @Override
  public int bitsPerFrame() {
    return learned.bitsPerFrame();
  }

  @Override
  public int chipsPerFrame() {
    return learned.chipsPerFrame();
  }

  @Override
  public boolean hasMemory() {
    return learned.hasMemory();
  }

  @Override
  public float[] encode(byte[] bits) {
    return learned.encode(bits);
  }

  @Override
  public int guardChips(int channelMemory) {
    return learned.guardChips(channelMemory);
  }

  @Override
  public List<String> receivers() {
    return learned.receivers();
  }

  @Override
  public Receiver receiver(String name, LinkModel link) {
    Receiver receiver = learned.receiver(name, link);
    if (adapter == null || learned.expectedResponse(name).isEmpty()) {
      return receiver;
    }
    UnaryOperator<Frames> front = adapter.forChips(ChipStatistics.of(learned));
    return frames -> receiver.decode(front.apply(frames));
  }

  @Override
  public Optional<Fir> expectedResponse(String receiver) {
    return learned
        .expectedResponse(receiver)
        .map(trained -> adapter == null ? trained : adapter.measured());
  }
}
