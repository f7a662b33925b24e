package org.luxrig.link;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;

/** A link that passes chips through a channel model in software, with perfect timing. */
public record SimulatedLink(LinkModel model) implements Link {
  private static final int CHIPS_PER_BURST = 1 << 15;

  @Override
  public int framesPerBurst() {
    return Math.max(1, CHIPS_PER_BURST / model.framing().stride());
  }

  @Override
  public int burstsInFlight(int threads) {
    return 2 * threads - 1;
  }

  @Override
  public OptionalDouble airSeconds(int frames) {
    return OptionalDouble.empty();
  }

  @Override
  public Supplier<Optional<Frames>> send(float[] chips, UniformRandomProvider random) {
    return () -> Optional.of(model.transmit(chips, random));
  }
}
