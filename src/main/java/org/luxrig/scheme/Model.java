package org.luxrig.scheme;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.signal.Fir;

/**
 * A trained scheme as a model file holds it, with any MMSE adapter in front of its network.
 *
 * @param history the steps that made it, oldest first
 * @param followsLink whether its adapter is designed anew from each link's calibration, by {@link
 *     MmseAdapter#following}, instead of being stored
 */
public record Model(
    LearnedScheme learned, @Nullable MmseAdapter adapter, List<Origin> history, boolean followsLink)
    implements Scheme {
  /** A model with a stored adapter, or with none. */
  public Model(LearnedScheme learned, @Nullable MmseAdapter adapter, List<Origin> history) {
    this(learned, adapter, history, false);
  }

  /**
   * One step of a model's history: a command that repeats it, and the version of luxrig that ran
   * it.
   *
   * @param provenance how it made each part that it changed; empty if that was not recorded
   */
  public record Origin(
      String command, long seed, String luxrigVersion, List<Provenance> provenance) {
    /** A step that does not say how it made its parts. */
    public Origin(String command, long seed, String luxrigVersion) {
      this(command, seed, luxrigVersion, List.of());
    }

    public Origin with(List<Provenance> parts) {
      return new Origin(command, seed, luxrigVersion, parts);
    }
  }

  /** This model with one more step in its history. */
  public Model after(Origin step) {
    return new Model(
        learned, adapter, Stream.concat(history.stream(), Stream.of(step)).toList(), followsLink);
  }

  @Override
  public Optional<Model> asModel() {
    return Optional.of(this);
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
  public int interleavedFrames() {
    return learned.interleavedFrames();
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
  public String bestReceiver(LinkModel link) {
    return learned.bestReceiver(link);
  }

  @Override
  public Receiver receiver(String name, LinkModel link) {
    Receiver receiver = learned.receiver(name, link);
    UnaryOperator<Frames> front = front(name, link);
    return frames -> receiver.decode(front.apply(frames));
  }

  private UnaryOperator<Frames> front(String receiver, LinkModel link) {
    if (learned.expectedResponse(receiver).isEmpty()) {
      return UnaryOperator.identity();
    }
    if (followsLink) {
      return MmseAdapter.following(link, learned.trainedResponse(), learned);
    }
    return adapter == null
        ? UnaryOperator.identity()
        : adapter.forChips(ChipStatistics.of(learned));
  }

  /** This model with an MMSE adapter for a link, which replaces any earlier adapter. */
  public Model adaptedTo(LinkModel link) {
    if (link.channel().learned() != null) {
      return new Model(learned, null, history, true);
    }
    return new Model(
        learned,
        MmseAdapter.between(link.channel(), learned.trainedResponse(), ChipStatistics.of(learned)),
        history);
  }

  @Override
  public int prefixChips() {
    return learned.prefixChips();
  }

  @Override
  public List<String> warnings(LinkModel link) {
    return learned.warnings(link);
  }

  @Override
  public Optional<Quality> quality(
      String receiver, LinkModel link, Supplier<List<KnownFrames>> known) {
    UnaryOperator<Frames> front = front(receiver, link);
    return learned.quality(
        receiver,
        link,
        () ->
            known.get().stream()
                .map(burst -> burst.withFrames(front.apply(burst.frames())))
                .toList());
  }

  @Override
  public Optional<Fir> expectedResponse(String receiver) {
    return learned
        .expectedResponse(receiver)
        .filter(trained -> !followsLink)
        .map(trained -> adapter == null ? trained : adapter.measured());
  }
}
